//! Finds an object's own attribute by name.

use rustc_hash::FxHashMap;

use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, ObjectId, Tree};

/// Objects with up to this many attributes are searched one by one.
const SMALL: usize = 24;

pub struct Members {
    of_large_objects: FxHashMap<(ObjectId, Name), AttributeId>,
}

impl Members {
    pub fn new(tree: &Tree) -> Self {
        let large = tree.objects.iter().filter(|object| object.attributes.len() > SMALL);
        // Backwards, so that the first of two definitions holds.
        let attributes = large.flat_map(|object| object.attributes().rev());
        let nameable = attributes.filter(|&id| tree[id].is_nameable());
        Self {
            of_large_objects: nameable.map(|id| ((tree[id].owner, tree[id].name), id)).collect(),
        }
    }

    pub fn get(&self, tree: &Tree, object: ObjectId, name: Name) -> Option<AttributeId> {
        if tree[object].attributes.len() > SMALL {
            return self.of_large_objects.get(&(object, name)).copied();
        }
        tree[object].attributes().find(|&id| tree[id].name == name && tree[id].is_nameable())
    }
}
