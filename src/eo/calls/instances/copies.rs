//! Finds every copy that the files make of some objects, also inside the factories that they apply.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{InstanceId, Instances};
use crate::eo::calls::Program;
use crate::eo::lower::{FormationId, NodeId};
use crate::eo::name::Name;

/// The expressions that make a wanted object, or a factory of one.
#[derive(Default)]
struct Sites {
    /// Those in no factory come last.
    all: Vec<NodeId>,
    /// By each factory, an object with void attributes, that they stand in.
    inside: FxHashMap<FormationId, Vec<NodeId>>,
}

impl Sites {
    fn new(program: &Program<'_>, wanted: &[FormationId]) -> Self {
        let code = program.code;
        let mut sites = Self::default();
        let mut outermost = Vec::new();
        let mut seen: FxHashSet<_> = wanted.iter().copied().collect();
        let applications = |object| program.applications_of(object).map(|it| code[it].node);
        let of_wanted = |&object: &FormationId| applications(object).chain([code[object].node]);
        let mut pending: Vec<_> =
            wanted.iter().flat_map(of_wanted).take(code.nodes.len()).collect();
        let mut is_listed = vec![false; code.nodes.len()];
        while let Some(site) = pending.pop() {
            if std::mem::replace(&mut is_listed[site.index()], true) {
                continue;
            }
            let around = code.formations_around(site);
            let mut factories = around.filter(|&it| code.voids(it).next().is_some()).peekable();
            if factories.peek().is_some() { &mut sites.all } else { &mut outermost }.push(site);
            for factory in factories {
                sites.inside.entry(factory).or_default().push(site);
                if seen.insert(factory) {
                    pending.extend(applications(factory));
                }
            }
        }
        sites.all.append(&mut outermost);
        sites
    }
}

impl Instances<'_> {
    /// The copies of the sorted `wanted` objects that are given some known object. The ones that are made
    /// outside any factory come first.
    pub fn copies_of(&mut self, wanted: &[FormationId]) -> Vec<InstanceId> {
        let code = self.program.code;
        let sites = Sites::new(self.program, wanted);
        let in_place = |&site: &NodeId| Some((site, code.formation_around(site)?.into()));
        let mut pending: Vec<(_, InstanceId)> = sites.all.iter().filter_map(in_place).collect();
        let mut seen = FxHashSet::default();
        let mut copies = Vec::new();
        while let Some((site, outer)) = pending.pop()
            && self.spend(1, outer)
        {
            let scope = self.scope(site, outer);
            for made in self.values(site, scope) {
                if !self.is_copy(made) || !seen.insert(made) || !self.is_given_an_object(made) {
                    continue;
                }
                let object = self.object(made);
                copies.extend(wanted.binary_search(&object).is_ok().then_some(made));
                if let Some(inside) = sites.inside.get(&object)
                    && self.spend(inside.len(), made)
                {
                    pending.extend(inside.iter().map(|&site| (site, made)));
                }
            }
        }
        copies
    }

    /// Whether a copy is given any known object, and so may differ from its formation as written.
    pub fn is_given_an_object(&mut self, copy: InstanceId) -> bool {
        let code = self.program.code;
        let mut voids = code.voids(self.object(copy));
        self.parent(copy).is_some_and(|parent| self.is_copy(parent))
            || voids.any(|void| {
                !matches!(code[void].name, Name::SELF | Name::THIS)
                    && !self.given(copy, void).is_empty()
            })
    }
}
