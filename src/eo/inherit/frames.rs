//! Follows calls from one known object to another. A frame is a method with the objects that it is
//! given, so each call is judged with its own arguments.

use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Hierarchy;
use super::calls::{Callee, passed_as_self};
use super::suspects::Suspect;
use crate::base::graph::CallGraph;
use crate::eo::budget;
use crate::eo::calls::{InstanceId, Instances, Program};
use crate::eo::lower::{FormationId, Op};

pub struct Frames<'a> {
    program: &'a Program<'a>,
    pub instances: Instances<'a>,
    pub graph: CallGraph<InstanceId, Suspect>,
    nodes: FxHashMap<InstanceId, NodeIndex>,
}

impl<'a> Frames<'a> {
    /// All the frames that `suspects`, which are sorted by caller, lead to.
    pub fn new(hierarchy: &Hierarchy<'a>, suspects: &[Suspect]) -> Self {
        let program = hierarchy.program;
        let instances = Instances::new(program);
        let mut frames =
            Self { program, instances, graph: CallGraph::new(), nodes: FxHashMap::default() };
        let leaving = suspects.iter().filter(|suspect| suspect.changes_self);
        let mut methods: Vec<_> = leaving.map(|suspect| suspect.call.caller).collect();
        methods.dedup();
        frames.start(hierarchy, &methods);
        let mut caller = NodeIndex::new(0);
        while let Some(&frame) = frames.graph.node_weight(caller) {
            let method = frames.instances.object(frame);
            let rest = &suspects[suspects.partition_point(|it| it.call.caller < method)..];
            for &suspect in rest.iter().take_while(|it| it.call.caller == method) {
                for callee in frames.callees(frame, suspect) {
                    let callee = frames.node(callee);
                    frames.graph.add_edge(caller, callee, suspect);
                }
            }
            caller = NodeIndex::new(caller.index() + 1);
        }
        frames
    }

    fn node(&mut self, frame: InstanceId) -> NodeIndex {
        *self.nodes.entry(frame).or_insert_with(|| self.graph.add_node(frame))
    }

    /// Adds each of `methods` as the files apply it, and as each object that has it runs it.
    fn start(&mut self, hierarchy: &Hierarchy<'_>, methods: &[FormationId]) {
        let code = self.program.code;
        let mut budget = budget::HEIRS_TRIED.for_size(code.formations.len());
        let mut inherited = FxHashMap::<FormationId, Vec<_>>::default();
        for &method in methods {
            let (Some(owner), Some(binding)) = (code[method].parent, code[method].binding) else {
                continue;
            };
            let heirs = hierarchy.heirs(owner.into(), &mut budget).unwrap_or_default();
            let holders: FxHashSet<_> = heirs.iter().map(|&heir| hierarchy.object(heir)).collect();
            for holder in holders.into_iter().filter(|&heir| heir != owner).chain([owner]) {
                inherited.entry(holder).or_default().push(code[binding].name);
            }
        }
        let mut wanted: Vec<_> = inherited.keys().chain(methods).copied().collect();
        wanted.sort_unstable();
        wanted.dedup();
        let copies = self.instances.copies_of(&wanted);
        for id in wanted.into_iter().map(InstanceId::from).chain(copies) {
            let object = self.instances.object(id);
            if code.is_method(object) {
                let frame = self.instances.frame(id, None, None);
                self.node(frame);
            }
            for &name in inherited.get(&object).into_iter().flatten() {
                if !self.instances.spend(1, id) {
                    return;
                }
                for method in self.instances.lookup(id, name) {
                    let frame = self.instances.frame(method, None, Some(id));
                    self.node(frame);
                }
            }
        }
    }

    fn callees(&mut self, frame: InstanceId, suspect: Suspect) -> Vec<InstanceId> {
        let code = self.program.code;
        let Op::Application(application) = code[suspect.call.node].op else {
            return Vec::new();
        };
        if !self.instances.spend(1, frame) {
            return Vec::new();
        }
        let scope = self.instances.scope(suspect.call.node, frame);
        let head = code.bare(code[application].head);
        let selves = passed_as_self(code, application)
            .map_or(Vec::new(), |node| self.instances.values(node, scope));
        let mut targets = Vec::new();
        match code[head].op {
            // In `x.m x`, whichever object `x` is gets its own `m`.
            Op::Dispatch { receiver, name, .. }
                if self.instances.values(receiver, scope) == selves =>
            {
                for &id in &selves {
                    targets.extend(
                        self.instances.lookup(id, name).into_iter().map(|it| (it, Some(id))),
                    );
                }
            }
            _ => {
                targets.extend(self.instances.values(head, scope).into_iter().map(|it| (it, None)))
            }
        }
        targets.retain(|target| code.is_method(self.instances.object(target.0)));
        if let Callee::Fixed(method) = suspect.call.callee {
            let is_known = !targets.is_empty() && suspect.changes_self;
            targets.retain(|target| self.instances.object(target.0) == method);
            targets.extend((targets.is_empty() && !is_known).then_some((method.into(), None)));
        }
        let call = Some((application, scope));
        targets.into_iter().map(|(method, id)| self.instances.frame(method, call, id)).collect()
    }
}
