//! From a program to the index of each of its files.

use rustc_hash::{FxHashMap, FxHashSet};

use super::index::{FileIndex, Reference, Symbol, SymbolId, SymbolKind, Target};
use super::members::Members;
use super::{sorted, text};
use crate::base::workers::stop_if_cancelled;
use crate::eo::calls::{Program, Source, Uses};
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;
use crate::source::{FileId, Span};

pub fn add_files(files: &mut Vec<(FileId, FileIndex)>, program: &Program<'_>) {
    let (uses, members) = (Uses::new(program), Members::new(program));
    let mut builder = Builder { program, uses, members, unbound: FxHashMap::default() };
    let formations: Vec<_> = program.code.formation_ids().collect();
    let by_file = || formations.split_inclusive(|&it| program.code[it].is_file());
    by_file().for_each(|formations| builder.number_unbound(formations));
    for formations in by_file() {
        stop_if_cancelled();
        files.extend(builder.file(formations));
    }
}

/// A file's symbols are its attributes, and then the formations that are no attribute's value.
struct Builder<'a> {
    program: &'a Program<'a>,
    uses: Uses<'a>,
    members: Members<'a>,
    unbound: FxHashMap<FormationId, SymbolId>,
}

impl Builder<'_> {
    fn number_unbound(&mut self, formations: &[FormationId]) {
        let code = self.program.code;
        let count = formations.iter().map(|&it| code[it].attributes.len() as u32).sum();
        let unbound = formations.iter().filter(|&&it| code[it].binding.is_none());
        for (index, &formation) in (count..).zip(unbound) {
            self.unbound.insert(
                formation,
                SymbolId { file: self.program.file(code[formation].node).id, index },
            );
        }
    }

    fn attribute_id(&self, attribute: AttributeId) -> SymbolId {
        let file = self.program.file(self.program.code[attribute].value);
        SymbolId { file: file.id, index: (attribute.index() - file.offsets.attributes) as u32 }
    }

    fn formation_id(&self, formation: FormationId) -> SymbolId {
        match self.program.code[formation].binding {
            Some(binding) => self.attribute_id(binding),
            None => self.unbound[&formation],
        }
    }

    /// `formations` are all of one file's, which is the last of them.
    fn file(&mut self, formations: &[FormationId]) -> Option<(FileId, FileIndex)> {
        let (program, code) = (self.program, self.program.code);
        let (root, file) = (*formations.last()?, program.file(code[formations[0]].node));
        let text = &program.world.sources[file.id].text;
        let mut index = FileIndex {
            package: program.world.index.package_of(file.index).to_owned(),
            release: Some(code[root].release),
            ..<_>::default()
        };
        for attribute in formations.iter().flat_map(|&it| code[it].attributes()) {
            self.add_attribute(attribute, text, &mut index);
        }
        for &formation in formations.iter().filter(|&&it| code[it].binding.is_none()) {
            self.add_formation(formation, None, &mut index);
        }
        self.add_references(root, &mut index);
        for alias in &file.aliases {
            let Some((home, attribute)) = alias.target else { continue };
            let target = Target::Symbol(SymbolId {
                file: program.world.ids[home],
                index: attribute.index() as u32,
            });
            index.references.push(Reference {
                name: alias.span,
                target,
                caller: self.formation_id(root).index,
                is_qualifier: true,
            });
        }
        Some((file.id, index))
    }

    fn add_references(&mut self, root: FormationId, index: &mut FileIndex) {
        let (program, code) = (self.program, self.program.code);
        let receivers = code[root].inner_nodes().filter_map(|node| code.dispatch(node));
        let receivers: FxHashSet<_> = receivers.map(|it| it.0).collect();
        for node in code[root].inner_nodes() {
            let targets = self.targets(node);
            if targets.is_empty() {
                continue;
            }
            let routine = self.uses.routine_around(node).map(|it| self.attribute_id(it));
            let caller = routine.unwrap_or_else(|| self.formation_id(root)).index;
            let is_qualifier = receivers.contains(&node) && self.uses.only_leads_the_way(node);
            let name = program.name_span(node);
            index.references.extend(targets.into_iter().map(|target| Reference {
                name,
                target,
                caller,
                is_qualifier,
            }));
        }
    }

    fn add_attribute(&mut self, id: AttributeId, text: &str, index: &mut FileIndex) {
        let (program, attribute) = (self.program, &self.program.code[id]);
        let (span, spelled) = (program.code[attribute.value].span, program.text(attribute.name));
        if attribute.is_nameable() && attribute.name != Name::DECORATEE {
            let redefined = self.members.find(program.decoratees(attribute.owner), attribute.name);
            let own = index.symbols.len() as u32;
            index.redefined.extend(redefined.into_iter().map(|it| (own, self.attribute_id(it))));
        }
        let name = text::naming(text, span, spelled);
        if let Some(formation) =
            program.code.formation(id).filter(|&it| program.code[it].binding == Some(id))
        {
            return self.add_formation(formation, name, index);
        }
        let (kind, name) = match attribute {
            // In `[a b]` no arrow stands before the name.
            it if it.is_void() => (SymbolKind::Void, text::leading(text, span, spelled).or(name)),
            it if it.is_test() => (SymbolKind::Test, name),
            _ => (SymbolKind::Value, name),
        };
        let symbol = self.symbol(kind, name, span, Some(attribute.owner));
        let is_routine = self.uses.is_routine(id);
        self.add(Symbol { is_routine, ..symbol }, program.objects(attribute.value), index);
    }

    fn add_formation(&self, id: FormationId, name: Option<Span>, index: &mut FileIndex) {
        let (code, formation) = (self.program.code, &self.program.code[id]);
        let kind = match (formation.parent, formation.binding) {
            (None, _) => SymbolKind::File,
            (_, Some(binding)) if code[binding].is_test() => SymbolKind::Test,
            _ if code.is_method(id) => SymbolKind::Method,
            _ => SymbolKind::Object,
        };
        let first = formation.attributes().next().map_or(0, |it| self.attribute_id(it).index);
        let members = first..first + formation.attributes.len() as u32;
        let symbol = self.symbol(kind, name, code[formation.node].span, formation.parent);
        let is_routine = formation.binding.is_some_and(|it| self.uses.is_routine(it));
        self.add(Symbol { members, is_routine, ..symbol }, self.program.decoratees(id), index);
    }

    fn symbol(
        &self,
        kind: SymbolKind,
        name: Option<Span>,
        value: Span,
        holder: Option<FormationId>,
    ) -> Symbol {
        let name = name.unwrap_or(Span { end: value.start, ..value });
        let holder = holder.map(|formation| self.formation_id(formation).index);
        Symbol { kind, name, extent: value.cover(name), is_routine: false, holder, members: 0..0 }
    }

    fn add(&self, symbol: Symbol, decoratees: &[FormationId], index: &mut FileIndex) {
        let own = index.symbols.len() as u32;
        // The `^` of a package's member is no file when it runs.
        let decoratees = decoratees.iter().filter(|&&it| !self.program.code[it].is_file());
        index.decoratees.extend(decoratees.map(|&it| (own, self.formation_id(it))));
        index.symbols.push(symbol);
    }

    /// What the name that `node` ends in may mean.
    fn targets(&mut self, node: NodeId) -> Vec<Target> {
        let (program, code) = (self.program, self.program.code);
        let dispatch = match code[node].op {
            Op::Attribute(_) if code.in_place(node) != node => return Vec::new(),
            Op::Dispatch { name: Name::PARENT | Name::HOME | Name::OWN, .. } => return Vec::new(),
            Op::Dispatch { receiver, name, .. } => Some((receiver, name)),
            Op::Attribute(_) | Op::Runtime(_) => None,
            _ => return Vec::new(),
        };
        let owner = dispatch.and_then(|it| code[program.method_of_self(it.0)?].parent);
        let mut attributes = match (owner.zip(dispatch), program.resolved(node).source) {
            (Some((owner, (_, name))), _) => self.members.find(&[owner], name),
            (_, Source::Attribute(attribute)) => vec![attribute],
            _ => self.uses.attributes(node),
        };
        if attributes.is_empty() && owner.is_none() {
            attributes = self.uses.candidates(node);
        }
        let symbols = sorted(attributes.into_iter().map(|it| self.attribute_id(it)));
        let on_self = owner
            .map(|it| Target::OnSelf { owner: self.formation_id(it), has_it: !symbols.is_empty() });
        symbols.into_iter().map(Target::Symbol).chain(on_self).collect()
    }
}
