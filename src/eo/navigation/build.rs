//! From a refined program to the index of each of its files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{FileIndex, Reference, Symbol, SymbolId, SymbolKind, Target};
use super::receivers::{Receiver, Receivers, owner_of_self};
use super::{sorted, text};
use crate::base::workers::stop_if_cancelled;
use crate::eo::name::Name;
use crate::eo::refine::{Program, Source};
use crate::eo::syntax::{AttributeId, Kind, NodeId, ObjectId};
use crate::source::{FileId, Span};

pub fn add_files(files: &mut Vec<(FileId, FileIndex)>, program: &Program<'_>) {
    let builder = Builder::new(program);
    let objects: Vec<_> = program.tree.object_ids().collect();
    for objects in objects.split_inclusive(|&object| program.tree[object].parent.is_none()) {
        stop_if_cancelled();
        files.extend(builder.file(objects));
    }
}

struct Builder<'a> {
    program: &'a Program<'a>,
    /// The symbol of each attribute.
    attributes: Vec<SymbolId>,
    /// The symbol of each object that is no attribute's value.
    unbound: Vec<Option<SymbolId>>,
    package_members: FxHashMap<ObjectId, Vec<AttributeId>>,
}

impl<'a> Builder<'a> {
    /// Numbers the symbols of each file: an object's attributes, then the object if it is unbound.
    fn new(program: &'a Program<'a>) -> Self {
        let (mut attributes, mut unbound) = (Vec::new(), Vec::new());
        let mut indices = 0..;
        for object in &program.tree.objects {
            let file = program.file(object.node).id;
            let mut ids = indices.by_ref().map(|index| SymbolId { file, index });
            attributes.extend(ids.by_ref().take(object.attributes.len()));
            unbound.push(if object.binding.is_none() { ids.next() } else { None });
            if object.parent.is_none() {
                indices = 0..;
            }
        }
        Self { program, attributes, unbound, package_members: program.package_members() }
    }

    fn id_of(&self, object: ObjectId) -> Option<SymbolId> {
        let bound = self.program.tree[object].binding.map(|it| self.attributes[it.index()]);
        bound.or(self.unbound[object.index()])
    }

    fn ids_of(&self, objects: &[ObjectId]) -> impl Iterator<Item = SymbolId> {
        objects.iter().filter_map(|&object| self.id_of(object))
    }

    /// `objects` are all of one file's, which is the last of them.
    fn file(&self, objects: &[ObjectId]) -> Option<(FileId, FileIndex)> {
        let Self { program, .. } = self;
        let root = &program.tree[*objects.last()?];
        let file = program.file(root.node);
        let text = &program.world.sources[file.id].text;
        let mut index = FileIndex {
            package_members: self.package_members(objects),
            package: program.world.index.package_of(file.index).to_owned(),
            is_in_runtime: file.is_in_runtime,
            release: Some(program.release(root.node)),
            ..<_>::default()
        };
        for &object in objects {
            for attribute in program.tree[object].attributes() {
                self.add_attribute(attribute, text, &mut index);
            }
            if program.tree[object].binding.is_none() {
                self.add_object(object, None, &mut index);
            }
        }
        let nodes = root.inner_nodes();
        let receiver = |node: NodeId| match program.tree[node].kind {
            Kind::Dispatch { receiver, .. } => Some(receiver),
            _ => None,
        };
        let qualifiers: FxHashSet<_> = nodes.clone().filter_map(receiver).collect();
        let mut receivers = Receivers::new(program);
        for node in nodes {
            self.add_references(node, qualifiers.contains(&node), &mut receivers, &mut index);
        }
        Some((file.id, index))
    }

    fn package_members(&self, objects: &[ObjectId]) -> Vec<(u32, SymbolId)> {
        let extended = |&it| self.package_members.get(&it).zip(self.id_of(it));
        sorted(objects.iter().filter_map(extended).flat_map(|(members, object)| {
            members.iter().map(move |member| (object.index, self.attributes[member.index()]))
        }))
    }

    fn add_attribute(&self, id: AttributeId, text: &str, index: &mut FileIndex) {
        let Self { program, .. } = self;
        let attribute = &program.tree[id];
        let value = program.tree[attribute.value];
        let name = text::naming(text, value.span, program.text(attribute.name));
        if let Kind::Formation(object) = value.kind
            && program.tree[object].binding == Some(id)
        {
            return self.add_object(object, name, index);
        }
        let kind = match attribute {
            it if it.is_void() => SymbolKind::Void,
            it if it.is_test() => SymbolKind::Test,
            _ => SymbolKind::Value,
        };
        // In `[a b]` no arrow stands before the name.
        let in_brackets = text::leading(text, value.span, program.text(attribute.name));
        let name = if attribute.is_void() { in_brackets.or(name) } else { name };
        let symbol = self.symbol(kind, name, value.span, Some(attribute.owner));
        self.add(symbol, program.objects(attribute.value), index);
    }

    fn add_object(&self, id: ObjectId, name: Option<Span>, index: &mut FileIndex) {
        let tree = &self.program.tree;
        let object = &tree[id];
        let kind = match (object.parent, object.binding) {
            (None, _) => SymbolKind::File,
            (_, Some(binding)) if tree[binding].is_test() => SymbolKind::Test,
            _ if tree.is_method(id) => SymbolKind::Method,
            _ => SymbolKind::Object,
        };
        let first = object.attributes().next().map_or(0, |it| self.attributes[it.index()].index);
        let members = first..first + object.attributes.len() as u32;
        let symbol = self.symbol(kind, name, tree[object.node].span, object.parent);
        self.add(Symbol { members, ..symbol }, self.program.decoratees(id), index);
    }

    fn symbol(
        &self,
        kind: SymbolKind,
        name: Option<Span>,
        value: Span,
        holder: Option<ObjectId>,
    ) -> Symbol {
        let name = name.unwrap_or(Span { end: value.start, ..value });
        let holder = holder.and_then(|object| self.id_of(object)).map(|id| id.index);
        Symbol { kind, name, extent: value.cover(name), holder, members: 0..0 }
    }

    fn add(&self, symbol: Symbol, decoratees: &[ObjectId], index: &mut FileIndex) {
        let own = index.symbols.len() as u32;
        index.decoratees.extend(self.ids_of(decoratees).map(|decoratee| (own, decoratee)));
        index.symbols.push(symbol);
    }

    fn add_references(
        &self,
        node: NodeId,
        is_qualifier: bool,
        receivers: &mut Receivers<'_>,
        index: &mut FileIndex,
    ) {
        let Self { program, .. } = self;
        let mut add = |target| {
            let holder = program.tree.object_around(node).and_then(|object| self.id_of(object));
            let name = program.name_span(node);
            let reference =
                |id: SymbolId| Reference { name, target, holder: id.index, is_qualifier };
            index.references.extend(holder.map(reference));
        };
        let fixed = |attribute: AttributeId| Target::Symbol(self.attributes[attribute.index()]);
        let member_of = |receiver| match receiver {
            Receiver::Object(object) => self.id_of(object).map(Target::MemberOf),
            Receiver::Data(data) => Some(Target::MemberOfData(data)),
        };
        match program.tree[node].kind {
            Kind::Attribute(attribute) => add(fixed(attribute)),
            Kind::Dispatch { name: Name::PARENT | Name::HOME | Name::OWN, .. } => {}
            Kind::Dispatch { receiver, .. } => {
                match (owner_of_self(program, receiver), program.resolved(node).source) {
                    (Some(owner), _) => {
                        self.ids_of(&[owner]).map(Target::MemberOfSelf).for_each(add)
                    }
                    (None, Source::Attribute(attribute)) => add(fixed(attribute)),
                    _ => receivers.of(receiver).into_iter().filter_map(member_of).for_each(add),
                }
            }
            _ => {}
        }
    }
}
