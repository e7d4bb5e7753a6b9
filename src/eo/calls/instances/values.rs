//! Which instances an expression may stand for.
//!
//! Answers only grow, and a goal is tried again whenever one that it read has grown, so the order
//! of the questions does not matter. A question is answered in full, unless another one asks it.

use rustc_hash::FxHashMap;

use super::{Argument, InstanceId, Instances, Values};
use crate::eo::calls::resolver::MAX_CHOICES;
use crate::eo::calls::{Meaning, Operation};
use crate::eo::lower::{AttributeId, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Selection, Selector};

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

#[derive(Default)]
pub struct Answers {
    all: Vec<Answer>,
    by_goal: FxHashMap<Goal, usize>,
    pending: Vec<usize>,
    /// The answer being worked on.
    reader: Option<usize>,
}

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
        match self.program.code[object].decoratee {
            _ if self.program.is_in_decoration_cycle(object) => Vec::new(),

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
        let at = *self.answers.by_goal.entry(goal).or_insert_with(|| {
            self.answers.pending.push(self.answers.all.len());
            self.answers.all.push(Answer {
                goal,
                values: Vec::new(),
                readers: Vec::new(),
                is_pending: true,
            });
            self.answers.all.len() - 1
        });
        match self.answers.reader {
            Some(reader) => self.answers.all[at].readers.push(reader),
            None => self.settle(),
        }
        self.answers.all[at].values.clone()
    }

    fn settle(&mut self) {
        while let Some(at) = self.answers.pending.pop() {
            let goal @ (Goal::Value(_, id) | Goal::Lookup(id, _)) = self.answers.all[at].goal;
            self.answers.all[at].is_pending = false;
            if !self.spend(1 + self.answers.all[at].values.len() / 2, id) {
                continue;
            }
            self.answers.reader = Some(at);
            let mut values = self.attempt(goal);
            self.answers.reader = None;
            values.extend(&self.answers.all[at].values);
            values.sort_unstable();
            values.dedup();
            if values.len() > MAX_CHOICES {
                values.truncate(MAX_CHOICES);
                self.cut_at = self.cut_at.or(Some(self.object(id)));
            }
            if values != self.answers.all[at].values {
                self.answers.all[at].values = values;
                for reader in std::mem::take(&mut self.answers.all[at].readers) {
                    let was_pending =
                        std::mem::replace(&mut self.answers.all[reader].is_pending, true);
                    self.answers.pending.extend((!was_pending).then_some(reader));
                }
            }
        }
    }

    fn attempt(&mut self, goal: Goal) -> Values {
        match goal {
            Goal::Value(node, scope) => self.evaluate(node, scope),
            Goal::Lookup(id, name) => self.take(id, name.into()),
        }
    }

    fn evaluate(&mut self, node: NodeId, scope: InstanceId) -> Values {
        let (program, code) = (self.program, self.program.code);
        match code[code.bare(node)].op {
            Op::Formation(object) => vec![self.formation(object, scope)],
            Op::Scope(object, _) => vec![self.enclosing(scope, object)],
            Op::Attribute(id) => self.attribute(self.enclosing(scope, code[id].owner), id),

            Op::Void if let Meaning::Void(void) = program.meaning(node) => self.given(scope, void),
            Op::Dispatch { receiver, name, access } => {
                let receivers = self.values(receiver, scope).into_iter();
                receivers.flat_map(|holder| self.take(holder, Selector { name, access })).collect()
            }
            Op::Application(application) => match program.operation(application) {
                Operation::If { then, otherwise, .. } => {
                    [self.values(then, scope), self.values(otherwise, scope)].concat()
                }
                Operation::Seq(&[.., last]) => self.values(last, scope),
                _ => {
                    let heads = self.values(code[application].head, scope).into_iter();
                    heads.map(|head| self.apply(head, application, scope)).collect()
                }
            },
            _ => Vec::new(),
        }
    }

    fn take(&mut self, id: InstanceId, selector: Selector) -> Values {
        let code = self.program.code;
        match semantics::select(code, self.object(id), selector) {
            Selection::Own(attribute) => self.attribute(id, attribute),
            Selection::InPackage(member) => self.attribute(code[member].owner.into(), member),
            Selection::Parent | Selection::Home => Vec::from_iter(self.parent(id)),
            Selection::Inherited(_) | Selection::Unknown => self
                .decoratees(id)
                .into_iter()
                .flat_map(|it| self.lookup(it, selector.name))
                .collect(),
            Selection::Missing => Vec::new(),
        }
    }

    fn attribute(&mut self, holder: InstanceId, id: AttributeId) -> Values {
        let attribute = &self.program.code[id];
        if attribute.is_void() {
            self.given(holder, id)
        } else {
            self.values(attribute.value, holder)
        }
    }
}
