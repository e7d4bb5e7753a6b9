//! What each expression and attribute gives the solver to start from.

use super::solver::{Place, Shared, Solver, Use};
use super::{Applied, Detail, Flow, source};
use crate::eo::lower::{AttributeId, Definition, Mark, NodeId, Op, Sign};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Selector};

impl Solver<'_> {
    /// `nodes` are those of whole files.
    pub fn add_nodes(&mut self, nodes: &[NodeId]) {
        let code = self.code;
        nodes.iter().for_each(|&node| self.add_expression(node));
        let is_orphan =
            |it: &Shared| matches!(*it, Shared::Parent(it) if semantics::is_adoptable(code, it));
        let may_adopt = self.detail == Detail::Fine || self.shared.keys().any(is_orphan);
        for &node in nodes {
            if let Op::Formation(formation) = code[node].op {
                code[formation].attributes().for_each(|it| self.add_attribute(it, may_adopt));
            }
        }
    }

    fn add_expression(&mut self, node: NodeId) {
        let (code, place) = (self.code, Place::from(node));
        match code[node].op {
            _ if self.core_objects.contains(&node) => self.add(place, Flow::Outside),
            _ if self.data.is_some_and(|data| self.add_data(data, node)) => {}
            Op::Scope(_, Sign::Parent) if let Some(own) = code.formation_around(node) => {
                let parent = self.shared(Shared::Parent(own));
                self.watch(parent, Use::Value(place));
            }
            Op::Formation(it) | Op::Scope(it, _) => self.add(place, self.object(Applied::bare(it))),
            Op::Dispatch { receiver, name, access } => {
                self.watch_node(
                    receiver,
                    Use::Take { selector: Selector { name, access }, into: place },
                );
            }
            Op::Application(it) => self.watch_node(code[it].head, Use::Apply(it)),
            Op::Marked { value, mark } if mark != Mark::Bytes => {
                self.watch_node(value, Use::Value(place))
            }
            Op::Runtime(Name::CAGE) => self.add(place, Flow::Cage(node)),
            // The runtime gets its arguments from data too, which is not followed.
            Op::Void if self.data.is_none() && self.program.file(node).is_in_runtime => {
                self.add(place, Flow::Outside)
            }
            Op::Attribute(_) | Op::Void => {}
            _ => self.add(place, Flow::Outside),
        }
    }

    fn add_attribute(&mut self, id: AttributeId, may_adopt: bool) {
        let (code, attribute) = (self.code, &self.code[id]);
        let place = Place::from(attribute.value);
        if attribute.definition == Definition::Parent {
            let parent = self.shared(Shared::Parent(attribute.owner));
            self.watch(parent, Use::Value(place));
        } else if let Some(extended) = code[attribute.owner].extends
            && code[attribute.owner].takes_receiver
            && code[attribute.owner].void(0) == Some(id)
        {
            self.add(place, self.object(Applied::whole(code, extended)));
        } else if let Some(method) = code.method_of_self(id) {
            let own = code[method].parent.filter(|_| self.detail == Detail::Fine);
            self.add(
                place,
                own.map_or(Flow::AnyReceiver, |it| Flow::Object(Applied::whole(code, it))),
            );
        } else if source(code, attribute.value) != attribute.value {
            self.watch_node(attribute.value, Use::Value(place));
        }
        if may_adopt {
            self.watch(place, Use::Adopt(attribute.owner));
        }
    }
}
