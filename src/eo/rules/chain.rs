//! What the rules that report an EO loop share.

use crate::base::graph::rotate_to_min_by_key;
use crate::diagnostic::{Finding, LoopKind, Rule, Step, spell_loop};
use crate::eo::calls::Program;
use crate::eo::inherit::MethodLoop;
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::source::Location;

pub fn spelled_out(chain: &[Step]) -> String {
    spell_loop(chain.iter().map(Step::path))
}

/// Orders the members of a loop. It is reported at the first, so checked files come first.
pub fn rank(program: &Program<'_>, member: NodeId) -> (bool, Location) {
    (!program.is_checked(member), program.location(member))
}

/// The path of the object or the application that closes the loop.
pub fn closer(program: &Program<'_>, found: &MethodLoop) -> String {
    found.application.map_or_else(|| program.path(found.object), |node| program.path_at(node))
}

/// A finding at what closes the loop. `message` gets the object and the chain.
pub fn of_methods(
    program: &Program<'_>,
    rule: Rule,
    found: &MethodLoop,
    message: impl FnOnce(&str, &str) -> String,
) -> Finding {
    let code = program.code;
    let step =
        |&(method, call): &(FormationId, NodeId)| Some(program.step(code[method].binding?, call));
    let chain: Vec<_> = found.steps.iter().filter_map(step).collect();
    let object = closer(program, found);
    let location = program.location(found.application.unwrap_or(code[found.closing.1].value));
    let mut finding = Finding::new(rule, location, message(&object, &spelled_out(&chain)));
    finding.family = Some(found.family(program));
    finding.object = Some(object).filter(|path| !path.is_empty());
    finding.inherited_by = found.inherited_by.clone();
    finding.chain = chain;
    finding.loop_kind = LoopKind::ObjectCalls;
    finding
}

/// A finding at the first attribute in a checked file, and if it can be at one that is not innocent.
/// `message` gets its path and the chain.
pub fn of_attributes(
    program: &Program<'_>,
    rule: Rule,
    steps: &[(AttributeId, NodeId)],
    is_innocent: impl Fn(AttributeId) -> bool,
    message: impl FnOnce(&str, &str) -> String,
) -> Finding {
    let mut steps = steps.to_vec();
    rotate_to_min_by_key(&mut steps, |step| {
        let (is_in_library, location) = rank(program, program.code[step.0].value);
        (is_in_library, is_innocent(step.0), location)
    });
    let chain: Vec<_> =
        steps.iter().map(|&(attribute, used)| program.step(attribute, used)).collect();
    let first = &chain[0];
    let mut finding =
        Finding::new(rule, first.definition, message(&first.path(), &spelled_out(&chain)));
    finding.object = first.defined_in.clone();
    finding.chain = chain;
    finding
}
