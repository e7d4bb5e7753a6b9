//! What the files apply to each object, and so what a void attribute may stand for.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Meaning, Program, Source};
use crate::eo::data::Class;
use crate::eo::link::atoms::{self, Atom};
use crate::eo::link::core;
use crate::eo::link::native::Native;
use crate::eo::lower::{ApplicationId, AttributeId, Body, FormationId, NodeId};
use crate::eo::name::Name;
use crate::eo::semantics;

/// Through how many objects and decoratees a question goes, before the answer is yes.
const MAX_SEARCH: usize = 1_000;

/// The program's applications, by what they apply.
#[derive(Default)]
pub struct Applications {
    of_object: FxHashMap<FormationId, Vec<ApplicationId>>,
    /// Those that may apply an object which is not listed, by the name that they take.
    of_name: FxHashMap<Name, Vec<ApplicationId>>,
}

impl Applications {
    fn new(program: &Program<'_>) -> Self {
        let mut index = Self::default();
        for application in program.code.application_ids() {
            let head = program.code[application].head;
            for object in program.possible_objects(head) {
                index.of_object.entry(object).or_default().push(application);
            }
            if program.flows().is_open(program.code, head)
                && program.depends_on_arguments(head)
                && let Some(name) = program.last_name(head)
            {
                index.of_name.entry(name).or_default().push(application);
            }
        }
        index
    }
}

impl Program<'_> {
    /// Whether `node` may stand for more objects than it shows, once the voids have arguments.
    pub fn depends_on_arguments(&self, node: NodeId) -> bool {
        match self.meaning(node) {
            Meaning::Choice(choice) => self.resolution.choices[choice].is_open,
            meaning => meaning.is_from_argument(),
        }
    }

    /// The objects that `node` may stand for with any of the arguments that the files apply, sorted.
    pub fn possible_objects(&self, node: NodeId) -> Vec<FormationId> {
        let mut objects = self.objects(node).to_vec();
        objects.extend(self.flows().objects(self.code, node));
        objects.sort_unstable();
        objects.dedup();
        objects
    }

    /// The same for the attributes that `dispatch` may take.
    pub fn possible_attributes(&self, dispatch: NodeId) -> impl Iterator<Item = AttributeId> {
        self.flows().taken(self.code, dispatch)
    }

    /// The applications that may apply `object`.
    pub fn applications_of(&self, object: FormationId) -> impl Iterator<Item = ApplicationId> {
        let all = self.applications.get_or_init(|| Applications::new(self));
        let by_name = self.code[object].binding.and_then(|it| all.of_name.get(&self.code[it].name));
        all.of_object.get(&object).into_iter().chain(by_name).flatten().copied()
    }

    /// Whether `receiver.name` may be the program's own, because an object that has it is passed as
    /// `receiver`.
    pub fn may_redefine(&self, receiver: NodeId, name: Name) -> bool {
        self.unwrapped(receiver).is_from_argument() && self.may_have(receiver, name)
    }

    /// Whether the files let `node` stand for an object that has or inherits `name`.
    pub fn may_have(&self, node: NodeId, name: Name) -> bool {
        self.attributes_named(name).iter().any(|&it| !self.code[it].is_void())
            && self.may_be([node], |object| semantics::own(self.code, object, name).is_some())
    }

    /// Whether the files let one of `nodes` stand for, or decorate, an object that `is_wanted` accepts.
    pub fn may_be(
        &self,
        nodes: impl IntoIterator<Item = NodeId>,
        is_wanted: impl Fn(FormationId) -> bool,
    ) -> bool {
        let mut pending: Vec<_> = nodes.into_iter().take(MAX_SEARCH + 1).collect();
        let (flows, mut seen) = (self.flows(), FxHashSet::default());
        while let Some(node) = pending.pop() {
            let is_open = flows.is_open(self.code, node);
            if seen.len() + pending.len() + if is_open { flows.exposed.len() } else { 0 }
                >= MAX_SEARCH
                || flows.is_cut
            {
                return true;
            }
            let exposed = flows.exposed.iter().copied().take_while(|_| is_open);
            for object in
                flows.objects(self.code, node).chain(exposed).filter(|&it| seen.insert(it))
            {
                if is_wanted(object) {
                    return true;
                }
                pending.extend(self.code[object].decoratee);
            }
        }
        false
    }

    /// Whether `dispatch` takes from an object around it an attribute that a decorator of that
    /// object defines.
    pub fn is_supplied_by_a_decorator(&self, dispatch: NodeId) -> bool {
        let code = self.code;
        let Some((receiver, name)) = code.dispatch(dispatch) else { return false };
        let Some(holder) = self.meaning(receiver).object() else { return false };
        let definitions = self.attributes_named(name).iter().filter(|&&it| !code[it].is_void());
        let decoratees = definitions.filter_map(|&id| code[code[id].owner].decoratee);
        code[holder].contains(dispatch) && self.may_be(decoratees, |object| object == holder)
    }

    /// Whether evaluating `node` fails on purpose, or jumps by the token of a `goto`.
    pub fn is_jump(&self, node: NodeId) -> bool {
        let is_failure = |name| matches!(name, Name::ERROR | Name::BOTTOM);
        match (self.code.dispatch(node), self.meaning(node)) {
            (_, Meaning::Runtime(name)) => is_failure(name),
            // The runtime's own sources are among the files.
            (_, Meaning::Object(object)) => {
                self.code[object].body == Body::Atom && self.last_name(node).is_some_and(is_failure)
            }
            (Some((receiver, name @ (Name::FORWARD | Name::BACKWARD))), _) => {
                self.resolved(node).source == Source::Outside && !self.may_have(receiver, name)
            }
            _ => false,
        }
    }

    pub fn attributes_named(&self, name: Name) -> &[AttributeId] {
        let by_name = self.attributes_by_name.get_or_init(|| {
            let mut by_name = FxHashMap::<_, SmallVec<_>>::default();
            for id in self.code.attribute_ids().filter(|&id| self.code[id].is_nameable()) {
                by_name.entry(self.code[id].name).or_default().push(id);
            }
            by_name
        });
        by_name.get(&name).map_or(&[], SmallVec::as_slice)
    }

    /// Those of the program's names that the core may take from an object.
    pub(super) fn names_taken_by_the_core(&self) -> &[Name] {
        let is_defined = |name: &Name| !self.attributes_named(*name).is_empty();
        self.taken_by_the_core
            .get_or_init(|| core::taken_names().iter().copied().filter(is_defined).collect())
    }

    /// The runtime's global object of this name, if its source is among the files.
    pub fn runtime_global(&self, name: Name) -> Option<AttributeId> {
        self.runtime_globals.get(&name).copied()
    }

    pub(super) fn runtime_object(&self, name: &str) -> Option<FormationId> {
        self.code.formation(self.runtime_global(self.world.names.get(name)?)?)
    }

    /// What the machine takes `atom` for, if that is one of the runtime's.
    pub(super) fn native(&self, atom: FormationId) -> Option<Native> {
        let path = (self.code[atom].body == Body::Atom)
            .then(|| self.code.path(atom, |it| self.text(it)))?;
        match atoms::meaning(&path, self.code[atom].release)? {
            Atom::Native(native) => Some(native),
            Atom::Lenient(function) => Some(Native::Function(function)),
            Atom::Written(_) => None,
        }
    }

    /// The runtime's objects that literals and atoms give, as far as their sources are there.
    pub(super) fn runtime_classes(&self) -> Vec<FormationId> {
        let classes = Class::GLOBALS.iter().filter_map(|class| self.world.names.get(class.1));
        let names = classes.chain([Name::TRUE, Name::FALSE, Name::TUPLE_CLASS, Name::CHUNK]);
        names
            .flat_map(|it| self.runtime_global(it))
            .flat_map(|it| self.objects(self.code[it].value))
            .copied()
            .collect()
    }
}
