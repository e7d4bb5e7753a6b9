//! Finds the loops of method calls, each at the object that closes it.
//!
//! A loop that an object does not inherit passes through one of its own methods. So the search
//! starts only from those, and only if something outside the object calls them.

use std::collections::hash_map::Entry;

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use super::closing::{Closing, MethodLoop};
use super::{Hierarchy, Table, between};
use crate::base::graph::{self, CallEnds, CallGraph};
use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::Notice;
use crate::eo::budget;
use crate::eo::calls::Reach;
use crate::eo::lower::{AttributeId, FormationId};

/// Which loops to look for.
#[derive(Clone, Copy)]
pub struct SearchOptions<'a> {
    /// Also those whose methods are all in one object.
    pub inside_one_object: bool,
    /// The most loops for one object.
    pub max_chains: usize,
    /// `None` counts every call, whatever its conditions.
    pub reach: Option<&'a Reach<'a>>,
}

pub fn search(
    hierarchy: &Hierarchy<'_>,
    options: SearchOptions<'_>,
) -> (Vec<MethodLoop>, Vec<Notice>) {
    let budget = budget::METHOD_CALLS
        .for_size(hierarchy.calls.all().len() + hierarchy.decorations.copy_count());
    let mut search = Search {
        closing: Closing::new(hierarchy, options),
        options,
        budget,
        graph: CallGraph::new(),
        nodes: FxHashMap::default(),
        cut_at: None,
    };
    if options.inside_one_object || hierarchy.shares_methods() {
        hierarchy.for_each_table(|table| search.visit(table));
    }
    let cut = between::search(hierarchy, options, &mut search.closing, &mut search.budget);
    let (loops, mut notices) = search.closing.finish();
    notices.extend(cut);
    notices.extend(search.cut_at.map(|object| {
        let program = hierarchy.program;
        let path = program.path(object);
        let message = format!(
            "Too many calls to follow; from \"{path}\" on, long loops were not searched for"
        );
        program.notice(object, message)
    }));
    (loops, notices)
}

struct Search<'a> {
    closing: Closing<'a>,
    options: SearchOptions<'a>,
    /// How many more calls may be followed.
    budget: usize,
    /// The methods that the current object's entries lead to. The entries come first.
    graph: CallGraph<FormationId, ()>,
    nodes: FxHashMap<FormationId, NodeIndex>,
    cut_at: Option<FormationId>,
}

impl Search<'_> {
    fn visit(&mut self, table: &Table<'_>) {
        stop_if_cancelled();
        let hierarchy = table.hierarchy;
        let object = &hierarchy.program.code[table.object()];
        for attribute in object.attributes() {
            if let Some(method) = hierarchy.calling_method(attribute)
                && self.is_entry(table, attribute, method)
            {
                self.node(method);
            }
        }
        if self.follow_calls(table) {
            for calls in graph::components(&self.graph, |_| true) {
                let mut callers: Vec<_> =
                    calls.iter().map(|&call| self.graph.caller(call)).collect();
                callers.dedup();
                let methods: Vec<_> = callers.into_iter().map(|node| self.graph[node]).collect();
                self.closing.examine(table, &methods, &mut self.budget);
            }
        }
        for method in self.graph.node_weights() {
            self.nodes.remove(method);
        }
        self.graph.clear();
    }

    fn is_entry(&self, table: &Table<'_>, attribute: AttributeId, method: FormationId) -> bool {
        let name = table.hierarchy.program.code[attribute].name;
        self.options.inside_one_object && table.is_called(name)
            || table.inherited_calls(name).next().is_some()
            || table.hierarchy.borrowed.called_names.contains(&name)
            || table.hierarchy.is_borrowed(method)
    }

    fn node(&mut self, method: FormationId) -> NodeIndex {
        match self.nodes.entry(method) {
            Entry::Occupied(node) => *node.get(),
            Entry::Vacant(slot) => *slot.insert(self.graph.add_node(method)),
        }
    }

    /// Adds all that the entries lead to, and tells whether any call leads back to one.
    fn follow_calls(&mut self, table: &Table<'_>) -> bool {
        let calls = table.hierarchy.calls;
        let entries = self.graph.node_count();
        let mut steps_left = self.budget.max(budget::METHOD_CALLS_OF_OBJECT);
        let mut leads_back = false;
        let mut next = 0;
        while next < self.graph.node_count() {
            let caller = NodeIndex::new(next);
            let made = calls.of(self.graph[caller]);
            let Some(left) = steps_left.checked_sub(made.len()) else {
                self.cut_at.get_or_insert(table.object());
                break;
            };
            steps_left = left;
            for callee in made.iter().filter_map(|call| table.target(call.callee)) {
                if !calls.of(callee).is_empty() {
                    let callee = self.node(callee);
                    leads_back |= callee.index() < entries;
                    self.graph.add_edge(caller, callee, ());
                }
            }
            next += 1;
        }
        self.budget = self.budget.min(steps_left);
        leads_back
    }
}
