//! Makes instances: of a formation in its parent, of an application, and of a method as it runs.

use super::{Argument, Instance, InstanceId, Instances, Values};
use crate::eo::calls::resolver::MAX_CHOICES;
use crate::eo::lower::{ApplicationId, FormationId, NodeId};
use crate::eo::semantics;

/// Through how many calls an object that a method makes keeps its arguments.
const MAX_CALLS: u8 = 2;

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

    pub(super) fn formation(&mut self, object: FormationId, parent: InstanceId) -> InstanceId {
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
        let (code, outermost) = (self.program.code, self.object(outer));
        let around = code.formations_around(node);
        let between: Vec<_> = around.take_while(|&object| object != outermost).collect();
        between.into_iter().rev().fold(outer, |parent, object| self.formation(object, parent))
    }

    pub(super) fn apply(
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
        let code = self.program.code;
        let is_free =
            |slot| code[copy.object].void(slot).is_some_and(|it| self.bound(head, it).is_none());
        let new = semantics::bindings(code, application, copy.object, is_free).into_iter();
        let before = copy.arguments.len();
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
        for (position, void) in self.program.code.voids(object).enumerate() {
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
