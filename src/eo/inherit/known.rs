//! The loops that were found, so that each is reported once for each application that closes it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Table;
use crate::base::graph::rotate_to_min_by_key;
use crate::eo::calls::{InstanceId, Instances};
use crate::eo::lower::{ApplicationId, FormationId, NodeId};

/// A loop, and the copy of an object in which it was found.
#[derive(Clone)]
pub struct Occurrence {
    methods: usize,
    /// See [`Instances::origins`].
    origins: Vec<ApplicationId>,
}

#[derive(Default)]
pub struct Known {
    /// A number for the methods of each loop, in an order that is the same from any of them.
    numbers: FxHashMap<Vec<FormationId>, usize>,
    /// The object that last closed each loop, with its depth in its chain of decoratees.
    closers: FxHashMap<usize, (InstanceId, usize)>,
    reported: FxHashSet<(usize, Option<NodeId>)>,
    origins: FxHashSet<(usize, Vec<ApplicationId>)>,
}

impl Known {
    fn number(&mut self, steps: &[(FormationId, NodeId)]) -> usize {
        let mut methods: Vec<_> = steps.iter().map(|&(method, _)| method).collect();
        rotate_to_min_by_key(&mut methods, |&method| method);
        let next = self.numbers.len();
        *self.numbers.entry(methods).or_insert(next)
    }

    /// Adds a loop of the visited object, unless it is known, or a decoratee has it already.
    pub fn add_of_table(
        &mut self,
        steps: &[(FormationId, NodeId)],
        table: &Table<'_>,
    ) -> Option<Occurrence> {
        let methods = self.number(steps);
        let closer = self.closers.get(&methods);
        if closer.is_some_and(|&(closer, depth)| table.instance_at(depth) == Some(closer)) {
            return None;
        }
        self.closers.insert(methods, (table.instance(), table.length() - 1));
        self.add(steps, &table.hierarchy.decorations.instances, table.instance())
    }

    /// Adds a loop of `holder`, unless it is known.
    pub fn add(
        &mut self,
        steps: &[(FormationId, NodeId)],
        instances: &Instances<'_>,
        holder: InstanceId,
    ) -> Option<Occurrence> {
        let (methods, application) = (self.number(steps), instances.application(holder));
        let origins: Vec<_> = instances.origins(holder).filter(|_| application.is_some()).collect();
        self.origins.insert((methods, origins.clone()));
        let occurrence = Occurrence { methods, origins };
        (self.needs_its_arguments(&occurrence) && self.reported.insert((methods, application)))
            .then_some(occurrence)
    }

    /// A loop that a factory has whatever it is given belongs to the factory, not to its callers.
    pub fn needs_its_arguments(&self, Occurrence { methods, origins }: &Occurrence) -> bool {
        !(0..origins.len())
            .any(|inner| self.origins.contains(&(*methods, origins[..inner].to_vec())))
    }
}
