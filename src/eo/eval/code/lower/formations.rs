//! The members of each formation, and the table that finds them by name.

use super::{Lowering, Unit, is_cell};
use crate::eo::eval::code::{Definition, Formation, FormationId, Label, Member, MemberId, Op};
use crate::eo::eval::native::Native;
use crate::eo::name::Name;
use crate::eo::syntax::{AttributeId, AttributeRole, Body, Kind, ObjectId};

impl Lowering<'_> {
    pub(super) fn add_formation(&mut self, object: ObjectId, definitions: &[Op]) {
        let (tree, id) = (self.tree, self.code.formation_of(object));
        let mut slots = 0;
        let first_void = self.code.voids.len() as u32;
        for attribute in tree[object].attributes() {
            let definition = self.definition(attribute, definitions[attribute.index()], slots);
            slots += u32::from(matches!(
                definition,
                Definition::Void { .. } | Definition::Expression { .. }
            ));
            if matches!(definition, Definition::Void { .. }) {
                self.code.voids.push(self.code.member_of(attribute));
            }
            let label = self.own_label(attribute);
            self.code.members.push(Member { label, owner: id, definition, shortcut: None });
        }
        let mut nodes = tree[object].inner_nodes();
        let is_broken = |attribute: AttributeId| tree[tree[attribute].value].kind == Kind::Broken;
        // The core has only some of the attributes that the runtime's `tuple` has.
        let is_partial = matches!(self.unit, Unit::Core { .. })
            && tree[object].attributes().all(|it| tree[it].name != Name::DECORATEE)
            && tree[object].body != Body::Atom;
        self.code.formations.push(Formation {
            members: 0..0,
            first_void,
            voids: self.code.voids.len() as u32 - first_void,
            slots,
            decoratee: None,
            atom: None,
            home: tree[object].parent.map(|parent| self.code.formation_of(parent)),
            extends: None,
            class: None,
            is_open: is_partial
                || tree[object].parent.is_none()
                || tree[object].attributes().any(is_broken),
            is_variadic: tree.voids(object).any(|void| tree[void].role == AttributeRole::Varargs),
            rebinds_parent: self.release(tree[object].node).rebinds_parent(),
            takes_receiver: false,
            has_cells: self.code.has_cells && nodes.any(|it| is_cell(tree[it].kind)),
        });
    }

    fn definition(&mut self, attribute: AttributeId, value: Op, slot: u32) -> Definition {
        let declared = self.tree[attribute];
        let op = match value {
            _ if declared.is_void() && declared.name == Name::PARENT => Op::Parent,
            _ if declared.is_void() => return Definition::Void { slot },
            _ if declared.is_constant() => self.constant(value, declared.value),
            // With cells, an object must stay the same one from one use to the next.
            Op::Formation(formation) if !self.code.has_cells => {
                return Definition::Formation(formation);
            }
            _ => value,
        };
        match op {
            Op::Literal(datum) => Definition::Datum(datum),
            _ => Definition::Expression { slot, op: self.add(op, declared.value) },
        }
    }

    pub(super) fn add_decoratee(&mut self, object: ObjectId) {
        let (tree, id) = (self.tree, self.code.formation_of(object));
        if tree[object].body != Body::Atom {
            let is_decoratee =
                |&it: &AttributeId| tree[it].name == Name::DECORATEE && !tree[it].is_test();
            let decoratee = tree[object].attributes().find(is_decoratee);
            self.code.formations[id].decoratee = decoratee.map(|it| self.code.member_of(it));
            return;
        }
        let (atom, slot) = (self.native(object), self.code.formations[id].slots);
        let definition = match atom {
            Some(native) => Definition::Native { slot, native },
            None => Definition::Unknown(self.code.op_of(tree[object].node)),
        };
        let decoratee = Some(MemberId::new(self.code.members.len()));
        self.code.members.push(Member {
            label: Label::DECORATEE,
            owner: id,
            definition,
            shortcut: None,
        });
        let formation = &mut self.code.formations[id];
        (formation.atom, formation.decoratee, formation.slots) = (atom, decoratee, slot + 1);
    }

    fn native(&self, atom: ObjectId) -> Option<Native> {
        let tree = self.tree;
        let mut path = tree.ancestors(atom).map_while(|object| tree[object].binding);
        let (own, owner) = (path.next()?, path.next());
        let global = owner.unwrap_or(own);
        let text = |attribute: AttributeId| self.names.text(tree[attribute].name);
        let is_in_runtime = match self.unit {
            Unit::Core { .. } => true,
            Unit::Program { runtime, .. } => runtime.global(text(global)) == Some(global),
        };
        Native::named(owner.map_or("", text), text(own)).filter(|_| is_in_runtime)
    }

    pub(super) fn add_lookup(&mut self, object: ObjectId, package: &[AttributeId]) {
        let (tree, id) = (self.tree, self.code.formation_of(object));
        let mut named: Vec<_> = tree[object].attributes().chain(package.iter().copied()).collect();
        named.retain(|&attribute| tree[attribute].name != Name::ANONYMOUS);
        let label = |attribute| self.code.members[self.code.member_of(attribute)].label;
        let rank = |it: AttributeId| (label(it), tree[it].is_test(), tree[it].owner != object);
        named.sort_by_key(|&attribute| rank(attribute));
        let is_duplicate =
            |pair: &&[AttributeId]| rank(pair[0]) == rank(pair[1]) && !self.code.is_open;
        let duplicates: Vec<_> = named.windows(2).filter(is_duplicate).flatten().copied().collect();
        named.dedup_by_key(|attribute| label(*attribute));
        let entries: Vec<_> =
            named.iter().map(|&it| (label(it), self.code.member_of(it))).collect();
        let start = self.code.lookup.len() as u32;
        self.code.lookup.extend(entries);
        self.code.formations[id].members = start..self.code.lookup.len() as u32;
        // EO refuses two definitions of one name, and either would be a guess.
        for attribute in duplicates.into_iter().filter(|&it| !tree[it].is_void()) {
            let (member, op) =
                (self.code.member_of(attribute), self.code.op_of(tree[attribute].value));
            self.code.members[member].definition = Definition::Unknown(op);
        }
        package.iter().for_each(|&member| self.extend(id, member));
    }

    fn extend(&mut self, extended: FormationId, member: AttributeId) {
        let tree = self.tree;
        let Kind::Formation(object) = tree[tree[member].value].kind else { return };
        let mut nodes = tree[object].inner_nodes();
        let uses_parent = nodes.any(|node| match tree[node].kind {
            Kind::Scope(scope) => scope == tree[member].owner,
            Kind::Void => self.text(node).ends_with('^'),
            _ => false,
        });
        let id = self.code.formation_of(object);
        let formation = &mut self.code.formations[id];
        formation.extends = Some(extended);
        formation.takes_receiver = formation.voids > 0 && !uses_parent;
    }
}
