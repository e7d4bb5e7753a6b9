//! What no EO release defines, but the original Odin and j2eo, the translator from Java, write.

use super::{Program, Source};
use crate::eo::lower::{AttributeId, FormationId, Idiom, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics::{self, Lookup};

/// Through how many names an attribute is followed to its state.
const MAX_ALIASES: usize = 16;

impl Program<'_> {
    /// Whether `node` is an `assert` that the program does not define.
    pub fn is_assert(&self, node: NodeId) -> bool {
        matches!(self.code[node].op, Op::Name(Name::ASSERT) | Op::Runtime(Name::ASSERT))
    }

    /// Whether `attribute` is bound to a `memory`, a `cage` or a Java primitive.
    pub fn is_state(&self, attribute: AttributeId) -> bool {
        self.makes_state(self.code[attribute].value)
    }

    /// The expression that `node` is, or is another name for.
    pub fn unaliased(&self, node: NodeId) -> NodeId {
        let code = &self.code;
        let aliased = |&node: &NodeId| match self.resolved(node).source {
            _ if matches!(code[node].op, Op::Application(_)) => None,
            Source::Attribute(other) if !code[other].is_void() => {
                Some(code.bare(code[other].value))
            }
            _ => None,
        };
        let nodes = std::iter::successors(Some(code.bare(node)), aliased);
        nodes.take(MAX_ALIASES).last().unwrap_or(node)
    }

    /// Whether `node` is or names a `memory`, a `cage` or a Java primitive.
    pub fn makes_state(&self, node: NodeId) -> bool {
        let code = &self.code;
        let mut maker = self.unaliased(node);
        if let Op::Application(application) = code[maker].op {
            if matches!(code[application].idiom, Some(Idiom::Constant | Idiom::Variable)) {
                return true;
            }
            maker = self.unaliased(code[application].head);
        }
        if let Op::Dispatch { receiver, name: Name::NEW, .. } = code[maker].op {
            maker = receiver;
        }
        matches!(code[maker].op, Op::Runtime(Name::MEMORY | Name::CAGE))
    }

    /// Whether the undefined name at `node` is state that an object around its method inherits.
    /// j2eo writes a field without its `this`.
    pub fn is_inherited_field(&self, node: NodeId) -> bool {
        let code = &self.code;
        let Op::Name(name) = code[node].op else { return false };
        let has_it = |&object: &FormationId| matches!(self.find(object, name), Lookup::Found(field) if self.is_state(field));
        let inherits_it = |&object: &FormationId| self.decoratees(object).iter().any(has_it);
        // A constructor stands beside the `new` that it sets up.
        let instances = |class| {
            semantics::own(code, class, Name::NEW)
                .map_or(&[][..], |new| self.objects(code[new].value))
        };
        let around = code.formations_around(node);
        around
            .skip_while(|&object| !code.is_method(object))
            .skip(1)
            .any(|object| inherits_it(&object) || instances(object).iter().any(inherits_it))
    }
}
