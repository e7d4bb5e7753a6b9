//! Who uses whom, as closely as the files show it. The graph and the editor both ask here.

use rustc_hash::FxHashSet;

use super::flows::{Detail, Flow, Flows};
use super::{Holders, Meaning, Program, SHORT_WALK, Source};
use crate::eo::lower::{AttributeId, Definition, FormationId, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics;

pub struct Uses<'a> {
    program: &'a Program<'a>,
    flows: Flows,
    holders: Holders,
    /// By formation: whether it is named, as are all around it, and is or lies in no method or test.
    shows_its_parts: Vec<bool>,
}

impl<'a> Uses<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let code = program.code;
        let mut shows_its_parts = vec![true; code.formations.len()];
        for object in code.formation_ids().rev() {
            let Some(parent) = code[object].parent else { continue };
            shows_its_parts[object.index()] = shows_its_parts[parent.index()]
                && !code.is_method(object)
                && code[object].binding.is_some_and(|it| code[it].is_named_value());
        }
        let (flows, holders) = (Flows::new(program, Detail::Fine), Holders::new(code));
        Self { program, flows, holders, shows_its_parts }
    }

    /// Whether the budget ran out, so that only what the names alone show is known.
    pub fn is_cut(&self) -> bool {
        self.flows.is_cut
    }

    /// Whether `attribute` can be a caller or a callee: an object, a function, a test or a computed
    /// value. The parts of a method, a test or an anonymous object count for what holds them.
    pub fn is_routine(&self, attribute: AttributeId) -> bool {
        let (code, own) = (self.program.code, &self.program.code[attribute]);
        let is_constant = own.definition == Definition::Literal
            || matches!(code[own.value].op, Op::Runtime(_) | Op::Scope(..))
            || matches!(code[own.value].op, Op::Attribute(it) if matches!(code[it].name, Name::TRUE | Name::FALSE));
        let is_shown = self.is_shown(attribute)
            || code.formation(attribute).is_some_and(|it| code.is_method(it));
        is_shown && (own.is_named_value() && !is_constant || own.is_test())
    }

    /// Whether `attribute` stands in the open, and in no method, test or anonymous object.
    pub fn is_shown(&self, attribute: AttributeId) -> bool {
        self.shows_its_parts[self.program.code[attribute].owner.index()]
    }

    /// The innermost routine whose text holds `node`.
    pub fn routine_around(&self, node: NodeId) -> Option<AttributeId> {
        self.holders.around(node).find(|&it| self.is_routine(it))
    }

    /// The objects that `node` may stand for.
    pub fn objects(&self, node: NodeId) -> Vec<FormationId> {
        let mut objects = self.program.objects(node).to_vec();
        objects.extend(self.flows.objects(self.program.code, node));
        objects.sort_unstable();
        objects.dedup();
        objects
    }

    /// The attributes that the name which `node` ends in may take, when the program runs.
    pub fn attributes(&self, node: NodeId) -> Vec<AttributeId> {
        let (program, code) = (self.program, self.program.code);
        let mut found = match (code[node].op, program.resolved(node).source) {
            (Op::Attribute(it), _) => vec![it],
            (Op::Runtime(name), _) => Vec::from_iter(program.runtime_global(name)),
            (Op::Dispatch { receiver, name, .. }, source) => {
                let written = if let Source::Attribute(it) = source { Some(it) } else { None };
                let mut exposed = self.of_exposed(receiver, name);
                // Nearly all of the runtime's objects are exposed, so several tell nothing.
                if exposed.len() > 1 {
                    exposed.retain(|&it| !program.file(code[it].value).is_in_runtime);
                }
                self.flows.taken(code, node).chain(written).chain(exposed).collect()
            }
            _ => Vec::new(),
        };
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Whether the receiver `node` names an object as it is written, as `shop` does in `shop.total`.
    pub fn only_leads_the_way(&self, node: NodeId) -> bool {
        let (code, named) = (self.program.code, self.attributes(node));
        let is_plain =
            |it: FormationId| code[it].extends.is_none() && code[it].declared_parent.is_none();
        matches!(self.program.meaning(node), Meaning::Object(_))
            && named.iter().all(|&it| code.formation(it).is_some_and(is_plain))
    }

    /// What the dispatch `node` takes if its receiver is data or an exposed object, where it may be one.
    pub fn candidates(&self, node: NodeId) -> Vec<AttributeId> {
        let Some((receiver, name)) = self.program.code.dispatch(node) else { return Vec::new() };
        let own = |it| semantics::select(self.program.code, it, name.into()).attribute();
        let of_data = self.any_data(receiver).into_iter().filter_map(own);
        of_data.chain(self.of_exposed(receiver, name)).collect()
    }

    /// All the attributes that `node` may offer. Of those with one name, an heir's comes first.
    pub fn members(&self, node: NodeId) -> Vec<AttributeId> {
        let code = self.program.code;
        let mut objects = self.objects(node);
        if objects.is_empty() {
            objects = self.any_data(node);
        }
        let (mut seen, mut at): (FxHashSet<_>, _) = (objects.iter().copied().collect(), 0);
        while let Some(&heir) = objects.get(at) {
            let decoratees = code[heir].decoratee.into_iter().flat_map(|it| self.objects(it));
            let result = self.flows.data.as_ref().and_then(|data| data.result(heir));
            objects.extend(decoratees.chain(result).filter(|&it| seen.insert(it)));
            at += 1;
        }
        let of_object = |object: FormationId| {
            let added = code.package_members.iter().filter(move |it| it.0.0 == object);
            code[object].attributes().chain(added.map(|it| *it.1))
        };
        let is_inside = |it: AttributeId| code[code[it].owner].contains(node);
        let is_visible =
            |&it: &AttributeId| code[it].is_nameable() && (!code[it].is_private() || is_inside(it));
        objects.into_iter().flat_map(of_object).filter(is_visible).collect()
    }

    /// The classes of literals, if `node` may be something that is not followed.
    fn any_data(&self, node: NodeId) -> Vec<FormationId> {
        let (code, flows) = (self.program.code, &self.flows);
        let is_unknown = flows.is_open(code, node) || flows.may_be(code, node, Flow::Outside);
        flows.data.iter().filter(|_| is_unknown).flat_map(|data| data.of_literals()).collect()
    }

    /// The attributes called `name` of the objects that may come back at `receiver` from where they
    /// are not followed, such as a tuple.
    fn of_exposed(&self, receiver: NodeId, name: Name) -> Vec<AttributeId> {
        let (program, code) = (self.program, self.program.code);
        if !self.flows.is_open(code, receiver) {
            return Vec::new();
        }
        let holder = |it: AttributeId| {
            code.formation(it).and_then(|it| code[it].extends).unwrap_or(code[it].owner)
        };
        let is_exposed =
            |&it: &AttributeId| !code[it].is_private() && self.flows.exposed.contains(&holder(it));
        program.attributes_named(name).iter().copied().take(SHORT_WALK).filter(is_exposed).collect()
    }
}
