//! What in a file may lead to its recursive functions, going by names.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::eo::calls::{Holders, Program, Source};
use crate::eo::lower::{AttributeId, NodeId, Op};

pub struct Callers<'a> {
    program: &'a Program<'a>,
    holders: &'a Holders,
    /// The expressions that name each attribute in its own file.
    uses: FxHashMap<AttributeId, Vec<NodeId>>,
    /// The expression that each is a part of.
    outer: FxHashMap<NodeId, NodeId>,
    /// The attributes that something may take where `uses` does not show it: from another file, or from
    /// an object that was passed.
    taken_elsewhere: FxHashSet<AttributeId>,
}

impl<'a> Callers<'a> {
    /// It knows the files of `functions`.
    pub fn new(
        program: &'a Program<'a>,
        holders: &'a Holders,
        functions: impl Iterator<Item = AttributeId>,
    ) -> Self {
        let (code, mut uses, mut outer) =
            (program.code, FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        for file in BTreeSet::from_iter(functions.map(|it| program.file(code[it].value).root)) {
            for node in code[file].inner_nodes() {
                code.for_each_part(node, |part| _ = outer.insert(part, node));
                if let (Op::Attribute(_) | Op::Dispatch { .. }, Source::Attribute(used)) =
                    (code[node].op, program.resolved(node).source)
                    && code[file].contains(code[used].value)
                {
                    uses.entry(used).or_default().push(node);
                }
            }
        }
        let mut taken_elsewhere = FxHashSet::default();
        for node in
            code.outside_tests(|_| true).filter(|&it| matches!(code[it].op, Op::Dispatch { .. }))
        {
            let is_listed = |&it: &AttributeId| {
                program.resolved(node).source == Source::Attribute(it)
                    && program.in_one_file(node, code[it].value)
            };
            let taken = program.possible_attributes(node).filter(|it| uses.contains_key(it));
            taken_elsewhere.extend(taken.filter(|it| !is_listed(it)));
        }
        Self { program, holders, uses, outer, taken_elsewhere }
    }

    pub fn is_taken_elsewhere(&self, attribute: AttributeId) -> bool {
        self.taken_elsewhere.contains(&attribute)
    }

    /// Whether the `evaluated` expressions hold all that calls `helper`.
    pub fn are_among(&self, helper: AttributeId, evaluated: &FxHashSet<NodeId>) -> bool {
        !self.is_taken_elsewhere(helper) && self.uses(helper).all(|it| evaluated.contains(&it))
    }

    /// What a test passes to a helper outside itself does not count.
    pub fn uses(&self, attribute: AttributeId) -> impl Iterator<Item = NodeId> {
        let code = self.program.code;
        let test = |node| self.holders.around(node).find(|&it| code[it].is_test());
        let own = test(code[attribute].value);
        self.uses.get(&attribute).into_iter().flatten().copied().filter(move |&it| test(it) == own)
    }

    /// The attributes that `is_traced` accepts and that come to `helper` through no other such attribute.
    pub fn nearest(
        &self,
        helper: AttributeId,
        is_traced: impl Fn(AttributeId) -> bool,
    ) -> Vec<AttributeId> {
        let (mut seen, mut pending, mut found) = (FxHashSet::default(), vec![helper], Vec::new());
        while let Some(used) = pending.pop() {
            for node in self.uses(used) {
                for holder in self.holders.around(node).take_while(|&it| seen.insert(it)) {
                    if is_traced(holder) {
                        found.push(holder);
                        break;
                    }
                    pending.push(holder);
                }
            }
        }
        found
    }

    /// The applications of `helper`, and its other uses, that stand in no function which `is_inside` accepts.
    pub fn calls_from_outside(
        &self,
        helper: AttributeId,
        is_inside: impl Fn(AttributeId) -> bool,
    ) -> Vec<NodeId> {
        let code = self.program.code;
        let application = |head: NodeId| {
            self.outer.get(&head).copied().filter(|&it| {
                code.application(it).is_some_and(|it| code.bare(code[it].head) == code.bare(head))
            })
        };
        let outside = self.uses(helper).filter(|&it| !self.holders.around(it).any(&is_inside));
        outside.map(|it| application(it).unwrap_or(it)).collect()
    }

    /// The expressions that may lead to one of `calls`, or to a use of one of `functions`.
    pub fn leading_to(
        &self,
        calls: impl Iterator<Item = NodeId>,
        functions: &[AttributeId],
    ) -> FxHashSet<NodeId> {
        let uses = |attribute| self.uses.get(&attribute).into_iter().flatten().copied();
        let (mut leads, mut seen) =
            (FxHashSet::default(), FxHashSet::from_iter(functions.iter().copied()));
        let mut pending: Vec<_> = functions.iter().flat_map(|&it| uses(it)).chain(calls).collect();
        while let Some(node) = pending.pop() {
            if leads.insert(node) {
                pending.extend(self.outer.get(&node));
                pending.extend(
                    self.holders.around(node).take_while(|&it| seen.insert(it)).flat_map(uses),
                );
            }
        }
        leads
    }
}
