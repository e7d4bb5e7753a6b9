//! The runtime's objects behind literals, where its sources are among the files.

use super::index::Data;
use super::{Navigation, SymbolId};
use crate::eo::runtime;
use crate::source::FileId;

impl Navigation {
    /// Finds those objects. A number and a string decorate the bytes that a literal gives them.
    pub(super) fn link_data(&mut self) {
        let homes = self.files.iter().enumerate().filter(|(_, file)| {
            file.is_in_runtime && runtime::PACKAGES.contains(&file.package.as_str())
        });
        let roots = homes.filter_map(|(index, _)| self.root(FileId::new(index)));
        let globals = roots.flat_map(|root| self.members(root));
        self.data = super::sorted(globals.filter_map(|it| Some((Data::named(self.name(it))?, it))));

        let bytes: Vec<_> = self.objects_of(Data::Bytes).collect();
        let wrappers = self.objects_of(Data::Number).chain(self.objects_of(Data::String));
        for SymbolId { file, index } in wrappers.collect::<Vec<_>>() {
            let decoratees = &mut self.files[file.index()].decoratees;
            decoratees.extend(bytes.iter().map(|&bytes| (index, bytes)));
            *decoratees = super::sorted(decoratees.drain(..));
        }
    }

    pub(super) fn objects_of(&self, data: Data) -> impl Iterator<Item = SymbolId> {
        super::values_of(&self.data, data)
    }
}

impl Data {
    /// By the name of its object in any release.
    fn named(name: &str) -> Option<Self> {
        match name {
            "number" | "int" | "float" => Some(Self::Number),
            "string" => Some(Self::String),
            "bytes" => Some(Self::Bytes),
            "bool" => Some(Self::Bool),
            "tuple" | "array" => Some(Self::Tuple),
            _ => None,
        }
    }
}
