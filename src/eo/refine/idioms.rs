//! What no EO release defines, but the original Odin and j2eo, the translator from Java, write.

use super::{Lookup, Operation, Program, Source};
use crate::eo::name::Name;
use crate::eo::syntax::{ApplicationId, AttributeId, Kind, NodeId, ObjectId};

/// Through how many names an attribute is followed to its state.
const MAX_ALIASES: usize = 16;

/// A value of one of Java's primitive types: `prim__int.constructor_2 prim__int.new 5`.
pub enum Primitive {
    /// Nothing can write to it.
    Constant(NodeId),
    Variable {
        initial: Option<NodeId>,
    },
}

impl Program<'_> {
    /// Whether `node` is an `assert` that the program does not define.
    pub fn is_assert(&self, node: NodeId) -> bool {
        matches!(self.tree[node].kind, Kind::Name(Name::ASSERT) | Kind::Runtime(Name::ASSERT))
    }

    /// The condition of a Java `assert`. That is an `if` whose second branch has only a `msg`.
    pub fn asserted(&self, application: ApplicationId) -> Option<NodeId> {
        let tree = &self.tree;
        let &[.., last] = tree.arguments(application) else { return None };
        let Kind::Formation(error) = tree[last].kind else { return None };
        let only = tree[error].attributes().next().filter(|_| tree[error].attributes.len() == 1);
        let message = tree[only.filter(|&it| tree[it].name == Name::MESSAGE)?].value;
        let Operation::If { condition, then, .. } = self.operation(application) else {
            return None;
        };
        let is_error = self.source_text(message) == "\"AssertionError\"";
        (is_error || tree[then].kind == Kind::Runtime(Name::OLD_TRUE)).then_some(condition)
    }

    /// The same whether or not j2eo's library is among the files.
    pub fn primitive(&self, application: ApplicationId) -> Option<Primitive> {
        let tree = &self.tree;
        let (node, head) = (tree[application].node, tree[application].head);
        let Kind::Dispatch { receiver, name } = tree[head].kind else { return None };
        if !name.is_primitive_constructor() || !self.source_text(receiver).starts_with("prim__") {
            return None;
        }
        let is_decoratee =
            || tree.object_around(node).is_some_and(|it| tree[it].decoratee == Some(node));
        Some(match tree.arguments(application).get(1) {
            Some(&value) if is_decoratee() => Primitive::Constant(value),
            initial => Primitive::Variable { initial: initial.copied() },
        })
    }

    /// Whether `attribute` is bound to a `memory`, a `cage` or a Java primitive.
    pub fn is_state(&self, attribute: AttributeId) -> bool {
        self.makes_state(self.tree[attribute].value)
    }

    /// The expression that `node` is, or is another name for.
    pub fn unaliased(&self, node: NodeId) -> NodeId {
        let tree = &self.tree;
        let aliased = |&node: &NodeId| match self.resolved(node).source {
            _ if matches!(tree[node].kind, Kind::Application(_)) => None,
            Source::Attribute(other) if !tree[other].is_void() => {
                Some(tree.bare(tree[other].value))
            }
            _ => None,
        };
        let nodes = std::iter::successors(Some(tree.bare(node)), aliased);
        nodes.take(MAX_ALIASES).last().unwrap_or(node)
    }

    /// Whether `node` is or names a `memory`, a `cage` or a Java primitive.
    pub fn makes_state(&self, node: NodeId) -> bool {
        let tree = &self.tree;
        let mut maker = self.unaliased(node);
        if let Kind::Application(application) = tree[maker].kind {
            if self.primitive(application).is_some() {
                return true;
            }
            maker = self.unaliased(tree[application].head);
        }
        if let Kind::Dispatch { receiver, name: Name::NEW } = tree[maker].kind {
            maker = receiver;
        }
        matches!(tree[maker].kind, Kind::Runtime(Name::MEMORY | Name::CAGE))
    }

    /// Whether the undefined name at `node` is state that an object around its method inherits.
    /// j2eo writes a field without its `this`.
    pub fn is_inherited_field(&self, node: NodeId) -> bool {
        let tree = &self.tree;
        let Kind::Name(name) = tree[node].kind else { return false };
        let has_it = |&object: &ObjectId| matches!(self.find(object, name), Lookup::Found(field) if self.is_state(field));
        let inherits_it = |&object: &ObjectId| self.decoratees(object).iter().any(has_it);
        // A constructor stands beside the `new` that it sets up.
        let instances = |class| {
            self.own_attribute(class, Name::NEW)
                .map_or(&[][..], |new| self.objects(tree[new].value))
        };
        let around = tree.object_around(node).into_iter().flat_map(|it| tree.ancestors(it));
        around
            .skip_while(|&object| !tree.is_method(object))
            .skip(1)
            .any(|object| inherits_it(&object) || instances(object).iter().any(inherits_it))
    }
}
