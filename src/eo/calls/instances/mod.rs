//! Objects with their arguments and parents: two copies of one formation are two instances.
//!
//! [`Meaning`] leaves each void attribute open. This goes on from there, on demand, for the few
//! expressions where the arguments matter.

mod copies;
mod making;
mod values;

use rustc_hash::FxHashMap;

use super::{Meaning, Program};
use crate::base::id::id;
use crate::diagnostic::Notice;
use crate::eo::budget;
use crate::eo::lower::{ApplicationId, AttributeId, FormationId, NodeId};
use values::Answers;

/// The longest recursion of factories that is noticed before the budget ends it.
const MAX_PERIOD: usize = 32;

id! {
    /// The first ids are those of the formations as they are written, with no arguments.
    InstanceId
}

impl From<FormationId> for InstanceId {
    fn from(object: FormationId) -> Self {
        Self::new(object.index())
    }
}

/// Sorted.
type Values = Vec<InstanceId>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    object: FormationId,
    parent: Option<InstanceId>,
    arguments: Vec<(AttributeId, Argument)>,
    /// The application that made it or its parent, and the instance in which that stands.
    origin: Option<(ApplicationId, InstanceId)>,
    /// The last of the applications that `origin` leads to.
    outermost: Option<ApplicationId>,
    /// How many method calls lie on the way to it.
    calls: u8,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Argument {
    /// An expression, and the instance in which it stands.
    Lazy(NodeId, InstanceId),
    Known(Values),
}

pub struct Instances<'a> {
    program: &'a Program<'a>,
    copies: Vec<Instance>,
    ids: FxHashMap<Instance, InstanceId>,
    answers: Answers,
    steps_left: usize,
    /// The first object at which a limit left something unfollowed.
    cut_at: Option<FormationId>,
}

impl<'a> Instances<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self {
            program,
            copies: Vec::new(),
            ids: FxHashMap::default(),
            answers: Answers::default(),
            steps_left: budget::INSTANCES.for_size(program.code.nodes.len()),
            cut_at: None,
        }
    }

    /// Every id is below this.
    pub fn count(&self) -> usize {
        self.program.code.formations.len() + self.copies.len()
    }

    fn copy(&self, id: InstanceId) -> Option<&Instance> {
        self.copies.get(id.index().checked_sub(self.program.code.formations.len())?)
    }

    pub fn is_copy(&self, id: InstanceId) -> bool {
        self.copy(id).is_some()
    }

    pub fn object(&self, id: InstanceId) -> FormationId {
        self.copy(id).map_or_else(|| FormationId::new(id.index()), |copy| copy.object)
    }

    pub fn parent(&self, id: InstanceId) -> Option<InstanceId> {
        let written = || self.program.code[self.object(id)].parent.map(InstanceId::from);
        self.copy(id).map_or_else(written, |copy| copy.parent)
    }

    /// The application that reports name `id` by: the one in the text that set off its making.
    /// `None` for an object as it is written, or one that a call made.
    pub fn application(&self, id: InstanceId) -> Option<NodeId> {
        let application = self.copy(id).filter(|copy| copy.calls == 0)?.outermost?;
        Some(self.program.code[application].node)
    }

    pub fn name(&self, id: InstanceId) -> String {
        match self.application(id) {
            Some(application) => self.program.path_at(application),
            None => self.program.path(self.object(id)),
        }
    }

    /// The application that made `id`, then the one that made the object in which that stands,
    /// and so on for a short way.
    pub fn origins(&self, id: InstanceId) -> impl Iterator<Item = ApplicationId> {
        let origin = |id| self.copy(id)?.origin;
        std::iter::successors(origin(id), move |&(_, scope)| origin(scope))
            .map(|origin| origin.0)
            .take(MAX_PERIOD)
    }

    fn calls(&self, id: InstanceId) -> u8 {
        self.copy(id).map_or(0, |copy| copy.calls)
    }

    /// The expression that `void` of `id` is given, past the voids that only hand it on.
    pub fn argument(&self, id: InstanceId, void: AttributeId) -> Option<NodeId> {
        let given = |id, void| match self.bound(id, void)? {
            &Argument::Lazy(node, scope) => Some((node, scope)),
            Argument::Known(_) => None,
        };
        let handed_on = |&(node, scope): &(NodeId, InstanceId)| match self.program.meaning(node) {
            Meaning::Void(void) => {
                given(self.enclosing(scope, self.program.code[void].owner), void)
            }
            _ => None,
        };
        std::iter::successors(given(id, void), handed_on).take(MAX_PERIOD).last().map(|it| it.0)
    }

    fn bound(&self, id: InstanceId, void: AttributeId) -> Option<&Argument> {
        self.copy(id)?.arguments.iter().find(|pair| pair.0 == void).map(|pair| &pair.1)
    }

    /// The instance of `object` that `scope` is or lies in.
    fn enclosing(&self, scope: InstanceId, object: FormationId) -> InstanceId {
        let mut around = std::iter::successors(Some(scope), |&inner| self.copy(inner)?.parent);
        around.find(|&id| self.object(id) == object).unwrap_or(object.into())
    }

    pub fn cut(&self) -> Option<Notice> {
        let path = self.program.path(self.cut_at?);
        let message =
            format!("Too many arguments to follow; from \"{path}\" on, some were left out");
        Some(self.program.notice(self.cut_at?, message))
    }

    /// Takes `steps` for work on `id` from the budget, and tells whether it had them.
    pub fn spend(&mut self, steps: usize, id: InstanceId) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        if self.steps_left == 0 {
            self.cut_at = self.cut_at.or(Some(self.object(id)));
        }
        self.steps_left > 0
    }
}
