//! The top-level objects of a program: their files, their packages and their full names.

use rustc_hash::FxHashMap;

use super::Program;
use crate::eo::runtime;
use crate::eo::syntax::{AttributeId, Kind, ObjectId};

impl Program<'_> {
    /// The object of each file.
    pub fn roots(&self) -> impl Iterator<Item = ObjectId> {
        self.files.iter().map(|file| file.root)
    }

    /// The objects that the package of the same name adds attributes to, with those attributes.
    pub fn package_members(&self) -> FxHashMap<ObjectId, Vec<AttributeId>> {
        let mut members = FxHashMap::<_, Vec<_>>::default();
        for &(extended, member) in &self.package_members {
            if let Kind::Formation(object) = self.tree[self.tree[extended].value].kind {
                members.entry(object).or_default().push(member);
            }
        }
        members
    }

    /// The global objects that the runtime's sources define, if they are among the files.
    pub fn runtime_globals(&self) -> impl Iterator<Item = AttributeId> {
        let files = self.files.iter().filter(|file| {
            file.is_in_runtime
                && runtime::PACKAGES.contains(&self.world.index.package_of(file.index))
        });
        files.flat_map(|file| self.tree[file.root].attributes())
    }

    /// How a file without a package names a top-level attribute.
    pub fn global_name(&self, attribute: AttributeId) -> String {
        let (index, attribute) = (&self.world.index, &self.tree[attribute]);
        let package = index.package_of(self.file(attribute.value).index);
        let is_plain = index.named(attribute.name).len() == 1 && !index.is_runtime(attribute.name);
        match self.text(attribute.name) {
            name if is_plain || package.is_empty() => name.to_owned(),
            name => format!("Q.{package}.{name}"),
        }
    }
}
