//! Decoration cycles: following `@` by names and dotted paths alone comes back to the same object.

use super::{Meaning, Program};
use crate::eo::lower::FormationId;

/// Each cycle, in the order in which its objects decorate each other.
pub fn decoration_cycles(program: &Program<'_>) -> Vec<Vec<FormationId>> {
    let next = |object: FormationId| match program.decoratee(object) {
        Some(Meaning::Object(decoratee)) => Some(decoratee),
        _ => None,
    };
    // An object has one such decoratee at most, so a walk that meets its own trail found a cycle.
    let mut walked_from = vec![None; program.code.formations.len()];
    let mut cycles = Vec::new();
    for start in program.code.formation_ids() {
        let mut current = Some(start);
        while let Some(object) = current.filter(|object| walked_from[object.index()].is_none()) {
            walked_from[object.index()] = Some(start);
            current = next(object);
        }
        if let Some(first) = current.filter(|object| walked_from[object.index()] == Some(start)) {
            let following = |&object: &FormationId| next(object).filter(|&next| next != first);
            cycles.push(std::iter::successors(Some(first), following).collect());
        }
    }
    cycles
}
