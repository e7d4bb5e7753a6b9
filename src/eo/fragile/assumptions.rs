//! Finds the arguments on which an inherited method works only because it calls a redefinition.

use super::Problem;
use super::decorator::{self, Decorator, Defect, FailingCall};
use super::helpers::with_helpers;
use crate::eo::eval::trial::{Call, Trial};
use crate::eo::lower::AttributeId;
use crate::eo::semantics;

pub fn defects(decorator: &Decorator<'_>, trial: &mut Trial<'_, '_>) -> Vec<Defect> {
    let defect = |&redefinition: &AttributeId| {
        let callers = callers(decorator, redefinition);
        let calls = callers.into_iter().filter_map(|it| pasted(decorator, trial, redefinition, it));
        decorator.defect(Problem::Assumption, redefinition, calls)
    };
    decorator.redefinitions.iter().filter_map(defect).collect()
}

/// The inherited methods that name `redefinition`.
fn callers(decorator: &Decorator<'_>, redefinition: AttributeId) -> Vec<AttributeId> {
    let name = decorator.program.code[redefinition].name;
    let bases = decorator.lineage.objects[1..].iter();
    let mut callers: Vec<_> = bases.flat_map(|&base| decorator.uses.users(base, name)).collect();
    callers.dedup();
    callers.retain(|caller| decorator.methods.contains(caller));
    callers
}

/// A call that the decorator accepts, and that fails once `caller` uses its own object's version
/// of `redefinition`.
fn pasted(
    decorator: &Decorator<'_>,
    trial: &mut Trial<'_, '_>,
    redefinition: AttributeId,
    caller: AttributeId,
) -> Option<FailingCall> {
    let Decorator { program, lineage, .. } = *decorator;
    let (level, _) = decorator.namesake(caller, 0)?;
    let (_, original) = decorator.namesake(redefinition, level)?;
    decorator::method(program, original)?;
    let name = program.code[redefinition].name;
    let nearer =
        lineage.objects[..level].iter().filter_map(|&it| semantics::own(program.code, it, name));
    let without: Vec<_> = nearer.collect();
    let as_written = Call::new(0, caller);
    let within = with_helpers(program, decorator::method(program, caller)?);
    let pasted = Call { without: &without, within: &within, ..as_written };
    trial.search(decorator::arity(program, caller)?, |trial, arguments| {
        let failure = trial.run(pasted, arguments).failure()?;
        let accepts = trial.run(as_written, arguments).accepts();
        (accepts && trial.taken().any(|it| it == redefinition)).then(|| FailingCall {
            method: caller,
            base: program.code[original].owner,
            spelled: trial.spell(caller, arguments),
            failure,
        })
    })
}
