//! What code outside the files may do with an object that is exposed to it: keep it, give it back,
//! take its attributes, and apply it to the others.

use super::solver::{Place, Solver, Use};
use super::{Applied, Flow};
use crate::eo::calls::{Operation, Program};
use crate::eo::lower::{ApplicationId, AttributeId};
use crate::eo::name::Name;
use crate::eo::semantics;

/// Whether `application` exposes its arguments, if what it applies is outside the files.
pub fn exposes_arguments(program: &Program<'_>, application: ApplicationId) -> bool {
    match program.operation(application) {
        Operation::If { .. } | Operation::Seq(_) => false,
        Operation::Builtin { name, .. } => !name.is_operator(),
        Operation::Other => true,
    }
}

impl Solver<'_> {
    pub fn apply_outside(&mut self, head: Flow, application: ApplicationId) {
        let (code, arguments) = (self.code, self.code.arguments(application));
        let result = Place::from(code[application].node);
        match (head, self.program.operation(application)) {
            (Flow::Cage(cage), _) => {
                self.add(result, head);
                self.flows.written.entry(cage).or_default().extend(arguments);
                arguments.iter().for_each(|&it| self.watch_node(it, Use::Value(cage.into())));
            }
            (Flow::Exposed | Flow::Many, _) => {
                self.add(result, Flow::Exposed);
                arguments.iter().for_each(|&it| self.watch_node(it, Use::Expose(Some(result))));
            }
            (_, Operation::If { then, otherwise, .. }) => {
                self.watch_node(then, Use::Value(result));
                self.watch_node(otherwise, Use::Value(result));
            }
            (_, Operation::Seq(&[.., last])) => self.watch_node(last, Use::Value(result)),
            _ => {
                self.add(result, Flow::Outside);
                if exposes_arguments(self.program, application) {
                    arguments.iter().for_each(|&it| self.watch_node(it, Use::Expose(Some(result))));
                }
            }
        }
    }

    pub fn expose(&mut self, object: Applied) {
        let (code, formation) = (self.code, object.formation);
        if !self.exposed.insert(object) {
            return;
        }
        for void in code.voids(formation).filter(|&it| object.is_free(code[it].slot)) {
            self.add(code[void].value.into(), Flow::Exposed);
            self.add(code[void].value.into(), Flow::Outside);
        }
        if !self.flows.exposed.insert(formation) {
            return;
        }
        if semantics::is_adoptable(code, formation) {
            self.give_parent(formation, Flow::Exposed);
        }
        let is_taken = |it: &AttributeId| self.taken_from_exposed.contains(&code[*it].name);
        for attribute in code[formation].attributes().filter(is_taken).collect::<Vec<_>>() {
            self.watch_node(code[attribute].value, Use::Expose(None));
        }
    }

    /// The attributes of this name that exposed objects have are exposed too.
    pub fn take_from_exposed(&mut self, name: Name, into: Place) {
        self.add(into, Flow::Exposed);
        self.add(into, Flow::Outside);
        if !self.taken_from_exposed.insert(name) {
            return;
        }
        for attribute in self.program.attributes_named(name).iter().map(|&it| &self.code[it]) {
            if self.flows.exposed.contains(&attribute.owner) || self.code[attribute.owner].is_file()
            {
                self.watch_node(attribute.value, Use::Expose(None));
            }
        }
    }
}
