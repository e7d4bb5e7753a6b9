//! Finds an object's own attribute by name.

use rustc_hash::FxHashMap;

use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId, Tree};

/// Objects with up to this many attributes are searched one by one.
const SMALL: usize = 24;

pub struct Members {
    of_large_objects: FxHashMap<(ObjectId, Name), AttributeId>,
    /// What the package of the same name adds to an object.
    of_packages: FxHashMap<(ObjectId, Name), AttributeId>,
}

impl Members {
    pub fn new(tree: &Tree, package_members: &[(AttributeId, AttributeId)]) -> Self {
        let large = tree.objects.iter().filter(|object| object.attributes.len() > SMALL);
        // Backwards, so that the first of two definitions holds.
        let attributes = large.flat_map(|object| object.attributes().rev());
        let nameable = attributes.filter(|&id| tree[id].is_nameable());
        let of_package = |&(extended, member): &(AttributeId, AttributeId)| {
            let Kind::Formation(object) = tree[tree[extended].value].kind else { return None };
            Some(((object, tree[member].name), member))
        };
        Self {
            of_large_objects: nameable.map(|id| ((tree[id].owner, tree[id].name), id)).collect(),
            of_packages: package_members.iter().filter_map(of_package).collect(),
        }
    }

    /// The attribute that `object` shows to any other, which a `>> name` is not.
    pub fn get(&self, tree: &Tree, object: ObjectId, name: Name) -> Option<AttributeId> {
        self.defined(tree, object, name).filter(|&id| !tree[id].is_local())
    }

    /// The attribute that `dispatch` takes from `object` itself, before any decoratee.
    pub fn taken_at(
        &self,
        tree: &Tree,
        object: ObjectId,
        name: Name,
        dispatch: NodeId,
    ) -> Option<AttributeId> {
        let is_visible =
            |&id: &AttributeId| !tree[id].is_local() || tree[object].contains(dispatch);
        self.defined(tree, object, name).filter(is_visible)
    }

    pub fn of_package(&self, object: ObjectId, name: Name) -> Option<AttributeId> {
        self.of_packages.get(&(object, name)).copied()
    }

    pub fn defined(&self, tree: &Tree, object: ObjectId, name: Name) -> Option<AttributeId> {
        if tree[object].attributes.len() > SMALL {
            return self.of_large_objects.get(&(object, name)).copied();
        }
        tree[object].attributes().find(|&id| tree[id].name == name && tree[id].is_nameable())
    }
}
