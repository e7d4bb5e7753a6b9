//! What the files apply to each object, and so what a void attribute may stand for.

use rustc_hash::FxHashMap;

use super::applications::Applications;
use super::sources::Sources;
use super::{Meaning, Program, Source};
use crate::eo::name::Name;
use crate::eo::syntax::{
    ApplicationId, AttributeId, AttributeRole, Body, Kind, Mark, NodeId, ObjectId,
};

impl Program<'_> {
    /// Whether `node` may stand for more objects than it shows, once the voids have arguments.
    pub fn depends_on_arguments(&self, node: NodeId) -> bool {
        match self.meaning(node) {
            Meaning::Choice(choice) => self.resolution.choices[choice].is_open,
            meaning => meaning.is_from_argument(),
        }
    }

    /// The applications that may apply `object`.
    pub fn applications_of(&self, object: ObjectId) -> impl Iterator<Item = ApplicationId> {
        self.applications.get_or_init(|| Applications::new(self)).of(&self.tree, object)
    }

    /// Each void of `object` that `application` binds, with its argument. An earlier application
    /// has taken the voids that are not `is_free`.
    pub fn bindings(
        &self,
        application: ApplicationId,
        object: ObjectId,
        is_free: impl Fn(AttributeId) -> bool,
    ) -> impl Iterator<Item = (AttributeId, NodeId)> {
        let tree = &self.tree;
        let mut free = tree
            .voids(object)
            .filter(move |&void| tree[void].name != Name::PARENT && is_free(void));
        let binding = move |&argument: &NodeId| {
            let void = match tree[argument].kind {
                Kind::Labelled { label, .. } => self.labelled_void(object, label),
                Kind::Marked { mark: Mark::Spread, .. } => None,
                _ => free.next(),
            };
            Some((void.filter(|&void| tree[void].role == AttributeRole::Void)?, argument))
        };
        tree.arguments(application).iter().map_while(binding)
    }

    /// A label is the name of a void attribute, or its position.
    fn labelled_void(&self, object: ObjectId, label: Name) -> Option<AttributeId> {
        let by_position = || self.tree.voids(object).nth(self.text(label).parse().ok()?);
        self.own_attribute(object, label).or_else(by_position)
    }

    /// Whether `receiver.name` may be the program's own, because an object that has it is passed as
    /// `receiver`.
    pub fn may_redefine(&self, receiver: NodeId, name: Name) -> bool {
        self.unwrapped(receiver).is_from_argument() && self.may_have(receiver, name)
    }

    /// Whether the files let `node` stand for an object that has or inherits `name`.
    pub fn may_have(&self, node: NodeId, name: Name) -> bool {
        Sources::of_nodes(self, [node]).has(name)
    }

    /// Whether the files let `node` stand for, or decorate, an object that `is_wanted` accepts.
    pub fn may_be(&self, node: NodeId, is_wanted: impl Fn(ObjectId) -> bool) -> bool {
        Sources::of_nodes(self, [node]).any(is_wanted)
    }

    /// Whether the files apply to `void` an object that has or inherits `name`.
    pub fn is_given(&self, void: AttributeId, name: Name) -> bool {
        Sources::of_voids(self, [void]).has(name)
    }

    /// Whether `dispatch` takes from an object around it an attribute that a decorator of that
    /// object defines.
    pub fn is_supplied_by_a_decorator(&self, dispatch: NodeId) -> bool {
        let tree = &self.tree;
        let Kind::Dispatch { receiver, name } = tree[dispatch].kind else { return false };
        let Some(holder) = self.meaning(receiver).object() else { return false };
        let definitions = self.attributes_named(name).iter();
        let decoratees = definitions.filter_map(|&id| tree[tree[id].owner].decoratee);
        tree[holder].contains(dispatch)
            && Sources::of_nodes(self, decoratees).any(|object| object == holder)
    }

    /// Whether evaluating `node` fails on purpose, or jumps by the token of a `goto`.
    pub fn is_jump(&self, node: NodeId) -> bool {
        let is_failure = |name| matches!(name, Name::ERROR | Name::BOTTOM);
        match (self.tree[self.tree.bare(node)].kind, self.meaning(node)) {
            (_, Meaning::Runtime(name)) => is_failure(name),
            // The runtime's own sources are among the files.
            (_, Meaning::Object(object)) => {
                self.tree[object].body == Body::Atom && self.last_name(node).is_some_and(is_failure)
            }
            (Kind::Dispatch { receiver, name: name @ (Name::FORWARD | Name::BACKWARD) }, _) => {
                self.resolved(node).source == Source::Outside && !self.may_have(receiver, name)
            }
            _ => false,
        }
    }

    /// The attributes called `name`, other than void ones.
    pub fn attributes_named(&self, name: Name) -> &[AttributeId] {
        let by_name = self.attributes_by_name.get_or_init(|| {
            let mut by_name = FxHashMap::<_, Vec<_>>::default();
            for id in self.tree.attribute_ids().filter(|&id| !self.tree[id].is_void()) {
                by_name.entry(self.tree[id].name).or_default().push(id);
            }
            by_name
        });
        by_name.get(&name).map_or(&[], Vec::as_slice)
    }
}
