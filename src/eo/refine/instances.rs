//! Objects with their arguments and parents: two copies of one formation are two instances.
//!
//! [`Meaning`] leaves each void attribute open. This goes on from there, on demand, for the few
//! expressions where the arguments matter. Answers only grow, and a goal is tried again whenever
//! one that it read has grown, so the order of the questions does not matter.

use rustc_hash::FxHashMap;

use super::resolver::MAX_CHOICES;
use super::{Meaning, Operation, Program};
use crate::base::id::id;
use crate::diagnostic::Notice;
use crate::eo::name::Name;
use crate::eo::syntax::{ApplicationId, AttributeId, Kind, NodeId, ObjectId};

/// The steps for one program.
const BASE_STEPS: usize = 200_000;
const STEPS_PER_NODE: usize = 16;
const MAX_STEPS: usize = 8_000_000;

/// The longest recursion of factories that is noticed before the budget ends it.
const MAX_PERIOD: usize = 32;

/// Through how many calls an object that a method makes keeps its arguments.
const MAX_CALLS: u8 = 2;

id! {
    /// The first ids are those of the formations as they are written, with no arguments.
    InstanceId
}

impl From<ObjectId> for InstanceId {
    fn from(object: ObjectId) -> Self {
        Self::new(object.index())
    }
}

/// Sorted.
type Values = Vec<InstanceId>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    object: ObjectId,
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

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    Value(NodeId, InstanceId),
    Lookup(InstanceId, Name),
}

struct Answer {
    goal: Goal,
    values: Values,
    readers: Vec<usize>,
    is_pending: bool,
}

pub struct Instances<'a> {
    pub(super) program: &'a Program<'a>,
    copies: Vec<Instance>,
    ids: FxHashMap<Instance, InstanceId>,
    answers: Vec<Answer>,
    answer_of: FxHashMap<Goal, usize>,
    pending: Vec<usize>,
    /// The answer being worked on.
    reader: Option<usize>,
    steps_left: usize,
    /// The first object at which a limit left something unfollowed.
    cut_at: Option<ObjectId>,
}

/// What is known of an instance without any search.
impl<'a> Instances<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self {
            program,
            copies: Vec::new(),
            ids: FxHashMap::default(),
            answers: Vec::new(),
            answer_of: FxHashMap::default(),
            pending: Vec::new(),
            reader: None,
            steps_left: MAX_STEPS.min(BASE_STEPS + STEPS_PER_NODE * program.tree.nodes.len()),
            cut_at: None,
        }
    }

    /// Every id is below this.
    pub fn count(&self) -> usize {
        self.program.tree.objects.len() + self.copies.len()
    }

    fn copy(&self, id: InstanceId) -> Option<&Instance> {
        self.copies.get(id.index().checked_sub(self.program.tree.objects.len())?)
    }

    pub fn is_copy(&self, id: InstanceId) -> bool {
        self.copy(id).is_some()
    }

    pub fn object(&self, id: InstanceId) -> ObjectId {
        self.copy(id).map_or_else(|| ObjectId::new(id.index()), |copy| copy.object)
    }

    pub fn parent(&self, id: InstanceId) -> Option<InstanceId> {
        let written = || self.program.tree[self.object(id)].parent.map(InstanceId::from);
        self.copy(id).map_or_else(written, |copy| copy.parent)
    }

    /// The application that reports name `id` by: the one in the text that set off its making.
    /// `None` for an object as it is written, or one that a call made.
    pub fn application(&self, id: InstanceId) -> Option<NodeId> {
        let application = self.copy(id).filter(|copy| copy.calls == 0)?.outermost?;
        Some(self.program.tree[application].node)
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
                given(self.enclosing(scope, self.program.tree[void].owner), void)
            }
            _ => None,
        };
        std::iter::successors(given(id, void), handed_on).take(MAX_PERIOD).last().map(|it| it.0)
    }

    fn bound(&self, id: InstanceId, void: AttributeId) -> Option<&Argument> {
        self.copy(id)?.arguments.iter().find(|pair| pair.0 == void).map(|pair| &pair.1)
    }

    /// The instance of `object` that `scope` is or lies in.
    fn enclosing(&self, scope: InstanceId, object: ObjectId) -> InstanceId {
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

/// Making instances.
impl Instances<'_> {
    fn intern(&mut self, instance: Instance) -> InstanceId {
        let next = InstanceId::new(self.count());
        self.steps_left = self.steps_left.saturating_sub(instance.arguments.len());
        *self.ids.entry(instance).or_insert_with_key(|instance| {
            self.copies.push(instance.clone());
            next
        })
    }

    fn instance(&self, id: InstanceId) -> Instance {
        self.copy(id).cloned().unwrap_or_else(|| Instance {
            object: self.object(id),
            parent: self.parent(id),
            arguments: Vec::new(),
            origin: None,
            outermost: None,
            calls: 0,
        })
    }

    fn formation(&mut self, object: ObjectId, parent: InstanceId) -> InstanceId {
        let Some(&Instance { origin, outermost, calls, .. }) = self.copy(parent) else {
            return object.into();
        };
        self.intern(Instance {
            object,
            parent: Some(parent),
            arguments: Vec::new(),
            origin,
            outermost,
            calls,
        })
    }

    /// The instance in which `node` stands, where `node` lies somewhere inside `outer`.
    pub fn scope(&mut self, node: NodeId, outer: InstanceId) -> InstanceId {
        let (tree, outermost) = (&self.program.tree, self.object(outer));
        let around = tree.object_around(node).into_iter().flat_map(|it| tree.ancestors(it));
        let between: Vec<_> = around.take_while(|&object| object != outermost).collect();
        between.into_iter().rev().fold(outer, |parent, object| self.formation(object, parent))
    }

    fn apply(
        &mut self,
        head: InstanceId,
        application: ApplicationId,
        scope: InstanceId,
    ) -> InstanceId {
        // A factory that applies itself would make instances without end.
        if self.origins(scope).any(|outer| outer == application) {
            return head;
        }
        let mut copy = self.instance(head);
        let is_free = |void| self.bound(head, void).is_none();
        let bindings = self.program.bindings(application, copy.object, is_free);
        let before = copy.arguments.len();
        let new = bindings.filter(|binding| is_free(binding.0));
        copy.arguments.extend(new.map(|(void, node)| (void, Argument::Lazy(node, scope))));
        if copy.arguments.len() == before {
            return head;
        }
        copy.origin = Some((application, scope));
        copy.outermost = self.copy(scope).and_then(|it| it.outermost).or(Some(application));
        copy.calls = copy.calls.max(self.calls(scope));
        self.intern(copy)
    }

    /// `method` as it runs: an instance that is the same wherever it gets the same objects. It has
    /// the arguments of `call`, if there is one, and then `receiver` as its `self`, if there is one.
    pub fn frame(
        &mut self,
        method: InstanceId,
        call: Option<(ApplicationId, InstanceId)>,
        receiver: Option<InstanceId>,
    ) -> InstanceId {
        let method = self.shortened(method);
        let applied = call.map_or(method, |(call, scope)| self.apply(method, call, scope));
        let (object, parent) = (self.object(method), self.parent(method));
        let mut arguments = Vec::new();
        let mut calls = parent.map_or(0, |parent| self.calls(parent));
        for (position, void) in self.program.tree.voids(object).enumerate() {
            let given = match receiver.filter(|_| position == 0) {
                Some(receiver) => vec![receiver],
                None => self.given(applied, void),
            };
            let given = self.unwrapped(given);
            let mut values: Values = given.into_iter().map(|id| self.shortened(id)).collect();
            values.sort_unstable();
            values.dedup();
            calls = values.iter().map(|&id| self.calls(id)).fold(calls, u8::max);
            arguments.push((void, Argument::Known(values)));
        }
        self.intern(Instance {
            object,
            parent,
            arguments,
            origin: None,
            outermost: None,
            calls: calls + 1,
        })
    }

    /// `values`, with what is inside in place of each mere wrapper that a call made.
    fn unwrapped(&mut self, mut values: Values) -> Values {
        let (mut unwrapped, mut wrappers) = (Vec::new(), 0);
        while let Some(id) = values.pop() {
            if wrappers < MAX_CHOICES
                && self.calls(id) > 0
                && self.program.only_wraps(self.object(id))
            {
                wrappers += 1;
                values.extend(self.decoratees(id));
            } else {
                unwrapped.push(id);
            }
        }
        unwrapped
    }

    /// Methods that wrap what they hand to each other would make instances without end.
    fn shortened(&self, id: InstanceId) -> InstanceId {
        if self.calls(id) < MAX_CALLS { id } else { self.object(id).into() }
    }
}

/// Questions. Each is answered in full, unless it is asked by another that is being answered.
impl Instances<'_> {
    /// What `node` may stand for in `scope`.
    pub fn values(&mut self, node: NodeId, scope: InstanceId) -> Values {
        match self.program.meaning(node) {
            Meaning::Object(object) if !self.is_copy(scope) => vec![object.into()],
            Meaning::Object(_) | Meaning::Copy(_) | Meaning::Choice(_) | Meaning::Unknown => {
                self.ask(Goal::Value(node, scope))
            }
            meaning if meaning.is_from_argument() => self.ask(Goal::Value(node, scope)),
            _ => Vec::new(),
        }
    }

    /// What the attribute `name`, which `id` has or inherits, may stand for.
    pub fn lookup(&mut self, id: InstanceId, name: Name) -> Values {
        self.ask(Goal::Lookup(id, name))
    }

    pub fn decoratees(&mut self, id: InstanceId) -> Values {
        let object = self.object(id);
        match self.program.tree[object].decoratee {
            _ if self.program.is_in_decoration_cycle(object) => Vec::new(),
            _ if self.program.decoratee(object) == Some(Meaning::External) => Vec::new(),
            Some(decoratee) => self.values(decoratee, id),
            None => Vec::new(),
        }
    }

    /// What `void` of `id` may stand for.
    pub fn given(&mut self, id: InstanceId, void: AttributeId) -> Values {
        match self.bound(id, void) {
            Some(&Argument::Lazy(node, scope)) => self.values(node, scope),
            Some(Argument::Known(values)) => values.clone(),
            None => Vec::new(),
        }
    }

    fn ask(&mut self, goal: Goal) -> Values {
        let at = *self.answer_of.entry(goal).or_insert_with(|| {
            self.pending.push(self.answers.len());
            self.answers.push(Answer {
                goal,
                values: Vec::new(),
                readers: Vec::new(),
                is_pending: true,
            });
            self.answers.len() - 1
        });
        match self.reader {
            Some(reader) => self.answers[at].readers.push(reader),
            None => self.settle(),
        }
        self.answers[at].values.clone()
    }

    fn settle(&mut self) {
        while let Some(at) = self.pending.pop() {
            let goal @ (Goal::Value(_, id) | Goal::Lookup(id, _)) = self.answers[at].goal;
            self.answers[at].is_pending = false;
            if !self.spend(1 + self.answers[at].values.len() / 2, id) {
                continue;
            }
            self.reader = Some(at);
            let mut values = self.attempt(goal);
            self.reader = None;
            values.extend(&self.answers[at].values);
            values.sort_unstable();
            values.dedup();
            if values.len() > MAX_CHOICES {
                values.truncate(MAX_CHOICES);
                self.cut_at = self.cut_at.or(Some(self.object(id)));
            }
            if values != self.answers[at].values {
                self.answers[at].values = values;
                for reader in std::mem::take(&mut self.answers[at].readers) {
                    let was_pending = std::mem::replace(&mut self.answers[reader].is_pending, true);
                    self.pending.extend((!was_pending).then_some(reader));
                }
            }
        }
    }

    fn attempt(&mut self, goal: Goal) -> Values {
        match goal {
            Goal::Value(node, scope) => self.evaluate(node, scope),
            Goal::Lookup(id, name) => match self.program.own_attribute(self.object(id), name) {
                Some(attribute) => self.attribute(id, attribute),
                None => {
                    self.decoratees(id).into_iter().flat_map(|it| self.lookup(it, name)).collect()
                }
            },
        }
    }

    fn evaluate(&mut self, node: NodeId, scope: InstanceId) -> Values {
        let (program, tree) = (self.program, &self.program.tree);
        match tree[tree.bare(node)].kind {
            Kind::Formation(object) => vec![self.formation(object, scope)],
            Kind::Scope(object) => vec![self.enclosing(scope, object)],
            Kind::Attribute(id) => self.attribute(self.enclosing(scope, tree[id].owner), id),
            Kind::Dispatch { receiver, name: Name::PARENT | Name::HOME } => {
                self.values(receiver, scope).into_iter().filter_map(|id| self.parent(id)).collect()
            }
            Kind::Dispatch { receiver, name } => {
                let receivers = self.values(receiver, scope).into_iter();
                receivers.flat_map(|id| self.lookup(id, name)).collect()
            }
            Kind::Application(application) => match program.operation(application) {
                Operation::If { then, otherwise, .. } => {
                    [self.values(then, scope), self.values(otherwise, scope)].concat()
                }
                Operation::Seq(&[.., last]) => self.values(last, scope),
                _ => {
                    let heads = self.values(tree[application].head, scope).into_iter();
                    heads.map(|head| self.apply(head, application, scope)).collect()
                }
            },
            _ => Vec::new(),
        }
    }

    fn attribute(&mut self, holder: InstanceId, id: AttributeId) -> Values {
        let attribute = &self.program.tree[id];
        if attribute.is_void() {
            self.given(holder, id)
        } else if attribute.is_constant()
            && self.program.release(attribute.value).constant_is_bytes()
        {
            Vec::new()
        } else {
            self.values(attribute.value, holder)
        }
    }
}
