//! Binds each name to the nearest enclosing attribute, in one pass.

use super::{Access, AttributeId, Code, FormationId, NodeId, Op, Sign};
use crate::eo::name::Name;

#[derive(Default)]
pub struct Scopes {
    /// What each name means at the current node.
    visible: Vec<Visible>,
    /// What the names of the open formations meant outside them.
    hidden: Vec<(Name, Visible)>,
    /// The formations around the current node.
    open: Vec<Open>,
    free: Vec<Name>,
}

#[derive(Clone, Copy, Default)]
struct Visible {
    attribute: Option<AttributeId>,
    /// Whether any of the open formations has a `>> name` of this name.
    is_private: bool,
}

pub struct Unbound {
    /// The names that the file uses and does not define, sorted.
    pub free: Vec<Name>,
    /// Each `name` in `given.name.write`, where `given` is a void attribute other than `self`.
    pub written: Vec<Name>,
}

struct Open {
    formation: FormationId,
    first: NodeId,
    /// The length of `hidden` outside it.
    outside: usize,
}

impl Scopes {
    /// Binds the names that the file defines, and returns what leads outside it.
    pub fn bind(&mut self, code: &mut Code) -> Unbound {
        let mut written = Vec::new();
        self.free.clear();
        // Backwards, a formation comes before all that it holds.
        for node in code.node_ids().rev() {
            match code[node].op {
                Op::Formation(formation) => self.enter(code, formation),
                Op::Name(name) => match self.meaning(code, name) {
                    Some(op) => code.nodes[node].op = op,
                    None if self.free.last() == Some(&name) => {}
                    None => self.free.push(name),
                },
                Op::Dispatch { receiver, name, .. } => {
                    if name == Name::WRITE {
                        written.extend(self.attribute_of_void(code, receiver));
                    }
                    code.nodes[node].op =
                        Op::Dispatch { receiver, name, access: self.access(name) };
                }
                _ => {}
            }
            while let Some(Open { outside, .. }) = self.open.pop_if(|open| open.first == node) {
                for (name, meaning) in self.hidden.drain(outside..).rev() {
                    self.visible[name.index()] = meaning;
                }
            }
        }
        self.free.sort_unstable();
        self.free.dedup();
        Unbound { free: self.free.clone(), written }
    }

    fn enter(&mut self, code: &mut Code, formation: FormationId) {
        code.formations[formation].parent = self.open.last().map(|parent| parent.formation);
        self.open.push(Open {
            formation,
            first: code[formation].first,
            outside: self.hidden.len(),
        });
        // Backwards, so that the first of two definitions holds.
        for id in code[formation].attributes().rev() {
            if code[id].is_nameable() {
                let hidden = self.define(code[id].name, id, code[id].is_private());
                let is_rival = |it: AttributeId| {
                    (code[it].owner, code[it].access) == (formation, code[id].access)
                };
                if let Some(rival) = hidden.filter(|&it| is_rival(it) && !code[it].is_void()) {
                    code.attributes[rival].is_duplicated = true;
                    code.attributes[id].is_duplicated = !code[id].is_void();
                }
            }
        }
        if let Some(binding) = code[formation].binding.filter(|&it| code[it].is_private()) {
            self.define(Name::ITSELF, binding, false);
        }
    }

    /// Returns the attribute that the new one hides.
    #[inline]
    fn define(&mut self, name: Name, id: AttributeId, is_private: bool) -> Option<AttributeId> {
        if self.visible.len() <= name.index() {
            self.visible.resize(name.index() + 1, Visible::default());
        }
        let outer = self.visible[name.index()];
        self.visible[name.index()] =
            Visible { attribute: Some(id), is_private: is_private || outer.is_private };
        self.hidden.push((name, outer));
        outer.attribute
    }

    fn visible(&self, name: Name) -> Visible {
        self.visible.get(name.index()).copied().unwrap_or_default()
    }

    fn access(&self, name: Name) -> Access {
        match self.open.len() {
            _ if self.visible(name).is_private => Access::Private,
            1 => Access::Test,
            _ => Access::Public,
        }
    }

    fn attribute_of_void(&self, code: &Code, node: NodeId) -> Option<Name> {
        let (receiver, name) = code.dispatch(node)?;
        let Op::Name(given) = code[receiver].op else { return None };
        let given = &code[self.visible(given).attribute?];
        (given.is_void() && !matches!(given.name, Name::SELF | Name::THIS)).then_some(name)
    }

    fn meaning(&self, code: &Code, name: Name) -> Option<Op> {
        let own = self.open.last()?.formation;
        let outer = |sign| code[own].parent.map_or(Op::External, |it| Op::Scope(it, sign));
        Some(match (name, self.visible(name).attribute) {
            (Name::OWN, _) => Op::Scope(own, Sign::Own),
            // A top-level object that declares `^` gets it from its caller.
            (Name::PARENT, Some(void)) if self.open.len() == 2 => Op::Attribute(void),
            (Name::PARENT, _) => outer(Sign::Parent),
            (Name::HOME, _) => outer(Sign::Home),
            (_, Some(attribute)) => Op::Attribute(attribute),
            (Name::DECORATEE | Name::ITSELF | Name::VERTEX, None) => Op::External,
            (_, None) => return None,
        })
    }
}
