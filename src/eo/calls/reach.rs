//! Which parts of a method can run: what its `@` needs, and the attributes that a caller may take.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::flows::Flow;
use super::{Meaning, Program, Source, needs};
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;

pub struct Reach<'a> {
    program: &'a Program<'a>,
    /// Worked out only if some call is not reached without it.
    taken: OnceLock<Taken>,
}

impl<'a> Reach<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self { program, taken: OnceLock::new() }
    }

    /// Those of `nodes`, which stand in `method`, that cannot run.
    pub fn unreached(
        &self,
        method: FormationId,
        nodes: impl Iterator<Item = NodeId>,
    ) -> FxHashSet<NodeId> {
        let code = self.program.code;
        let mut left: FxHashSet<_> =
            nodes.filter(|&it| Some(it) != code[method].decoratee).collect();
        for with_attributes in [false, true] {
            if left.is_empty() {
                break;
            }
            needs::walk(self.program, method, |node, pending| {
                left.remove(&node);
                if left.is_empty() {
                    return false;
                }
                if with_attributes && let Op::Formation(inner) = code[node].op {
                    let taken = code[inner].attributes().filter(|&it| self.may_take(it));
                    pending.extend(taken.map(|it| code[it].value));
                }
                true
            });
        }
        left
    }

    /// Whether the files show how an object comes to a dispatch that takes the attribute.
    pub fn is_seen_taken(&self, id: AttributeId) -> bool {
        self.taken.get_or_init(|| Taken::new(self.program)).attributes.contains(&id)
    }

    /// Whether something may take the attribute from an object that a method returns or passes on.
    pub fn may_take(&self, id: AttributeId) -> bool {
        let (code, attribute) = (self.program.code, &self.program.code[id]);
        if !attribute.is_nameable() || attribute.name == Name::DECORATEE {
            return false;
        }
        // Whoever gets hold of an object can call its methods.
        if code.formation(id).is_some_and(|inner| code.is_method(inner)) {
            return true;
        }
        let taken = self.taken.get_or_init(|| Taken::new(self.program));
        let is_exposed = || code.ancestors(attribute.owner).any(|it| taken.exposed.contains(&it));
        taken.attributes.contains(&id)
            || taken.from_any.contains(&attribute.name)
            || taken.from_outside.contains(&attribute.name) && is_exposed()
            // An object without `@` is passed for its attributes, whoever gets it.
            || code[attribute.owner].decoratee.is_none() && taken.exposed.contains(&attribute.owner)
    }
}

/// What the program's dispatches take, as in `(self.parse self).rest`.
#[derive(Default)]
struct Taken {
    attributes: FxHashSet<AttributeId>,
    /// The names that are taken from what may be any object, or any that code outside the files has.
    from_any: FxHashSet<Name>,
    from_outside: FxHashSet<Name>,
    /// The objects that such code may have, with their decoratees.
    exposed: FxHashSet<FormationId>,
}

impl Taken {
    fn new(program: &Program<'_>) -> Self {
        let mut taken = Self::default();
        program.code.node_ids().for_each(|node| taken.add(program, node));
        let mut pending = Vec::from_iter(program.flows().exposed.iter().copied());
        // What a caller outside the files passes may have any attribute of the name, and give its result.
        let named = taken.from_outside.iter().flat_map(|&name| program.attributes_named(name));
        pending.extend(named.flat_map(|&it| program.objects(program.code[it].value)));
        while let Some(object) = pending.pop() {
            if taken.exposed.insert(object)
                && let Some(decoratee) = program.code[object].decoratee
            {
                pending.extend(program.possible_objects(decoratee));
            }
        }
        taken
    }

    fn add(&mut self, program: &Program<'_>, node: NodeId) {
        let (code, flows) = (program.code, program.flows());
        let Op::Dispatch { receiver, name, .. } = code[node].op else { return };
        match (program.resolved(node).source, program.meaning(receiver)) {
            // A use inside the method is followed by the walk itself.
            (Source::Attribute(attribute), _) => {
                let owner = code[attribute].owner;
                if !code[code.method_around(owner).unwrap_or(owner)].contains(node) {
                    self.attributes.insert(attribute);
                }
            }
            (_, Meaning::Void(void)) if code.method_of_self(void).is_some() => {}
            _ if flows.may_be(code, node, Flow::Many) => {
                self.from_any.insert(name);
            }
            _ => {
                self.attributes.extend(flows.taken(code, node));
                if flows.may_be(code, receiver, Flow::Outside) || flows.is_open(code, receiver) {
                    self.from_outside.insert(name);
                }
            }
        }
    }
}
