//! Finds the arguments that a decorator fails on, and an object that it decorates accepts.

use std::collections::BTreeMap;

use super::Problem;
use super::decorator::{self, Decorator, Defect, FailingCall};
use crate::eo::eval::trial::{Arguments, Call, Failure, Trial, Verdict};
use crate::eo::lower::{AttributeId, FormationId};

/// With how many versions of a method its redefinition is compared.
const MAX_VERSIONS: usize = 8;

pub fn defects(decorator: &Decorator<'_>, trial: &mut Trial<'_, '_>) -> Vec<Defect> {
    let mut by_culprit = BTreeMap::<_, Vec<_>>::new();
    for &method in &decorator.methods {
        let Some(arity) = decorator::arity(decorator.program, method) else { continue };
        if !has_same_arity(decorator, method, 1) {
            continue;
        }
        // One method may reach several redefinitions, each with a defect of its own.
        let mut blamed = Vec::new();
        while blamed.len() < decorator.redefinitions.len()
            && let Some((culprit, call)) = trial.search(arity, |trial, arguments| {
                violation(decorator, trial, method, arguments).filter(|it| !blamed.contains(&it.0))
            })
        {
            blamed.push(culprit);
            by_culprit.entry(culprit).or_default().push(call);
        }
    }
    let defect = |(culprit, calls)| decorator.defect(Problem::Substitution, culprit, calls);
    by_culprit.into_iter().filter_map(defect).collect()
}

/// Whether the object at `level` has `method` too. With other parameters it is another method.
fn has_same_arity(decorator: &Decorator<'_>, method: AttributeId, level: usize) -> bool {
    let arity = |attribute| decorator::arity(decorator.program, attribute);
    decorator.namesake(method, level).is_some_and(|(_, other)| arity(other) == arity(method))
}

/// The redefinition that makes the decorator fail on `arguments`, where a base does not.
fn violation(
    decorator: &Decorator<'_>,
    trial: &mut Trial<'_, '_>,
    method: AttributeId,
    arguments: &Arguments,
) -> Option<(AttributeId, FailingCall)> {
    let failure = trial.run(Call::new(0, method), arguments).failure()?;
    let suspects = suspects(decorator, trial, method, &failure);
    let &likeliest = suspects.first()?;
    let base = accepting_base(decorator, trial, method, arguments, &failure)?;
    let is_needed = |suspect: &AttributeId| {
        let without = std::slice::from_ref(suspect);
        trial.run(Call { without, ..Call::new(0, method) }, arguments).accepts()
    };
    let culprit = match suspects.len() {
        1 => likeliest,
        _ => suspects.into_iter().find(is_needed).unwrap_or(likeliest),
    };
    Some((culprit, FailingCall { method, base, spelled: trial.spell(method, arguments), failure }))
}

/// The redefinitions that the last run took. Those that lead to `failure` are first, from the
/// innermost, and the others follow from the latest.
fn suspects(
    decorator: &Decorator<'_>,
    trial: &Trial<'_, '_>,
    method: AttributeId,
    failure: &Failure,
) -> Vec<AttributeId> {
    let code = decorator.program.code;
    let callees = failure.calls.iter().rev().filter_map(|&(_, callee)| code[callee].binding);
    let mut suspects = Vec::new();
    for attribute in callees.chain([method]).chain(trial.taken().rev()) {
        if decorator.redefinitions.contains(&attribute) && !suspects.contains(&attribute) {
            suspects.push(attribute);
        }
    }
    suspects
}

/// A base that fails at the same place is itself at fault, and so is one whose method the decorator
/// only inherits. Otherwise an object further in may accept the arguments.
fn accepting_base(
    decorator: &Decorator<'_>,
    trial: &mut Trial<'_, '_>,
    method: AttributeId,
    arguments: &Arguments,
    failure: &Failure,
) -> Option<FormationId> {
    let (code, objects) = (decorator.program.code, &decorator.lineage.objects);
    let versions = if decorator.redefinitions.contains(&method) { MAX_VERSIONS } else { 1 };
    let mut level = 1;
    for _ in 0..versions {
        let verdict = trial.run(Call::new(level, method), arguments);
        // The objects that took no part only pass the call on.
        level = (level..objects.len())
            .find(|&at| trial.taken().any(|it| code[it].owner == objects[at]))?;
        match verdict {
            Verdict::Accepts => return Some(objects[level]),
            Verdict::Fails(other) if other.site == failure.site => return None,
            _ if has_same_arity(decorator, method, level + 1) => level += 1,
            _ => return None,
        }
    }
    None
}
