//! Objects that only wrap their decoratee. The translator from Java wraps every name in one.

use rustc_hash::FxHashMap;

use super::{Meaning, Program, SHORT_WALK};
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;

impl Program<'_> {
    /// The meaning of `node`, seen through objects that only wrap it.
    pub fn unwrapped(&self, node: NodeId) -> Meaning {
        let inner = |meaning: &Meaning| match *meaning {
            Meaning::Object(wrapper) if self.only_wraps(wrapper) => self.decoratee(wrapper),
            _ => None,
        };
        let meanings = std::iter::successors(Some(self.meaning(node)), inner);
        meanings.take(SHORT_WALK).last().unwrap_or(Meaning::Unknown)
    }

    /// The method whose `self` is `node`.
    pub fn method_of_self(&self, node: NodeId) -> Option<FormationId> {
        let Meaning::Void(void) = self.unwrapped(node) else { return None };
        self.code.method_of_self(void)
    }

    /// Whether nothing that is handed `object` can tell it from its decoratee.
    pub fn only_wraps(&self, object: FormationId) -> bool {
        let Some(mut readers) = self.readers(object).map(Iterator::peekable) else { return false };
        readers.peek().is_none()
            || matches!(self.decoratee(object), Some(Meaning::Void(_)))
                && !self.may_be(readers.map(|void| self.code[void].value), |given| given == object)
    }

    /// The void attributes from which some expression takes a name that `object` defines. `None`
    /// if it is no wrapper in any case.
    fn readers(&self, object: FormationId) -> Option<impl Iterator<Item = AttributeId>> {
        let object = &self.code[object];
        let names = object.attributes().map(|attribute| self.code[attribute].name);
        let voids = names
            .filter(|&name| name != Name::DECORATEE)
            .filter_map(|name| self.voids_by_member().get(&name));
        (object.decoratee.is_some() && object.attributes.len() <= SHORT_WALK)
            .then(|| voids.flatten().copied())
    }

    fn voids_by_member(&self) -> &FxHashMap<Name, Vec<AttributeId>> {
        self.voids_by_member.get_or_init(|| {
            let mut voids = FxHashMap::<_, Vec<_>>::default();
            for node in self.code.node_ids() {
                if let Meaning::Member { void, name } = self.meaning(node) {
                    voids.entry(name).or_default().push(void);
                }
            }
            voids.values_mut().for_each(Vec::dedup);
            voids
        })
    }
}
