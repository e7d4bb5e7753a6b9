//! What objects have or inherit as they are written, whatever the program passes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::eo::calls::Program;
use crate::eo::lower::{AttributeId, FormationId};
use crate::eo::name::Name;
use crate::eo::semantics;

/// Through how many decoratees a name is looked up.
const MAX_DECORATEES: usize = 1_000;

pub struct Members<'a> {
    program: &'a Program<'a>,
    found: FxHashMap<(FormationId, Name), Vec<AttributeId>>,
}

impl<'a> Members<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        Self { program, found: FxHashMap::default() }
    }

    /// What `objects` have under `name`, or inherit through any of their decoratees.
    pub fn find(&mut self, objects: &[FormationId], name: Name) -> Vec<AttributeId> {
        let (mut pending, mut seen, mut found) =
            (objects.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(object) = pending.pop().filter(|_| seen.len() < MAX_DECORATEES) {
            match semantics::select(self.program.code, object, name.into()).attribute() {
                _ if !seen.insert(object) => {}
                Some(attribute) => found.push(attribute),
                None if let Some(known) = self.found.get(&(object, name)) => found.extend(known),
                None => pending.extend(self.program.decoratees(object)),
            }
        }
        if let (&[only], 2..) = (objects, seen.len()) {
            self.found.insert((only, name), found.clone());
        }
        found
    }
}
