//! Names that an object defines more than once. EO forbids that, but translated Java has overloads.

use super::Program;
use crate::eo::link::Group;
use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, Kind};

/// The definitions of one name in one object, in the order of the text.
pub type Definitions = Vec<AttributeId>;

impl<'a> Program<'a> {
    /// Each name that is defined more than once. Its first definition is the one that holds.
    pub fn duplicates(&self) -> Vec<Definitions> {
        let tree = &self.tree;
        let bound =
            tree.attribute_ids().filter(|&id| tree[id].is_nameable() && !tree[id].is_void());
        let mut shadowed: Vec<_> = bound
            .filter_map(|id| Some((self.members.defined(tree, tree[id].owner, tree[id].name)?, id)))
            .filter(|&(first, id)| first != id && !tree[first].is_void())
            .collect();
        shadowed.sort_unstable();
        let definitions = |pairs: &[(AttributeId, AttributeId)]| {
            [pairs[0].0].into_iter().chain(pairs.iter().map(|pair| pair.1)).collect()
        };
        shadowed.chunk_by(|a, b| a.0 == b.0).map(definitions).collect()
    }

    /// The program in which definition `index` of each of `duplicates` holds, or else its last.
    pub fn with_definitions(&self, duplicates: &[Definitions], index: usize) -> Program<'a> {
        let mut tree = self.tree.clone();
        for definitions in duplicates {
            let (first, chosen) = (definitions[0], definitions[index.min(definitions.len() - 1)]);
            tree.attributes.swap(first.index(), chosen.index());
            for id in [first, chosen] {
                if let Kind::Formation(object) = tree[tree[id].value].kind {
                    tree.objects[object].binding = Some(id);
                }
            }
            let holding = tree[first];
            if holding.name == Name::DECORATEE {
                tree.objects[holding.owner].decoratee = Some(holding.value);
            }
        }
        let (files, package_members) = (self.files.clone(), self.package_members.clone());
        Program::new(Group { tree, files, package_members }, self.world)
    }
}
