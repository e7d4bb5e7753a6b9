//! The chains of decoratees of a few chosen objects.

use rustc_hash::FxHashSet;

use super::decorations::Decorations;
use super::traversal::MAX_CHAINS;
use crate::eo::calls::{InstanceId, Program};
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::name::Name;
use crate::eo::semantics;

/// The most objects of one chain that are looked at.
const MAX_LENGTH: usize = 256;

/// A decorator with one of its chains of decoratees.
pub struct Lineage {
    /// The decorator, then its decoratee, and so on. An object's place here is its *level*.
    pub objects: Vec<FormationId>,
    /// The applications that give the decorator its arguments, the outermost first.
    pub applications: Vec<NodeId>,
}

impl Lineage {
    pub fn decorator(&self) -> FormationId {
        self.objects[0]
    }

    /// The nearest definition of `name` at `level` or beyond, with its own level.
    pub fn find(
        &self,
        program: &Program<'_>,
        name: Name,
        level: usize,
    ) -> Option<(usize, AttributeId)> {
        let (lookup, passed) =
            semantics::find(program.code, self.objects.iter().copied().skip(level), name);
        Some((level + passed, lookup.found()?))
    }
}

/// The lineages of those of the sorted `objects` that decorate a known object.
pub fn lineages(program: &Program<'_>, objects: &[FormationId]) -> Vec<Lineage> {
    let decorations = Decorations::new(program, objects.to_vec(), &FxHashSet::default());
    let instances = &decorations.instances;
    let mut lineages = Vec::new();
    for &heir in &decorations.relevant {
        if objects.binary_search(&instances.object(heir)).is_err() {
            continue;
        }
        let mut applications: Vec<_> =
            instances.origins(heir).map(|application| program.code[application].node).collect();
        applications.reverse();
        for chain in chains(&decorations, heir) {
            let objects = chain.into_iter().map(|id| instances.object(id)).collect();
            lineages.push(Lineage { objects, applications: applications.clone() });
        }
    }
    lineages
}

fn chains(decorations: &Decorations<'_>, heir: InstanceId) -> Vec<Vec<InstanceId>> {
    let (mut chains, mut chain) = (Vec::new(), Vec::new());
    let mut pending = vec![(heir, 0)];
    while let Some((instance, level)) = pending.pop()
        && chains.len() < MAX_CHAINS.into()
    {
        chain.truncate(level);
        chain.push(instance);
        let waiting = pending.len();
        let next = decorations.decoratees(instance).filter(|&it| it != heir && it != instance);
        pending.extend(next.filter(|_| chain.len() < MAX_LENGTH).map(|it| (it, level + 1)));
        pending[waiting..].reverse();
        if pending.len() == waiting && level > 0 {
            chains.push(chain.clone());
        }
    }
    chains
}
