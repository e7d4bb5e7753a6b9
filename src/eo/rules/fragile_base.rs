//! Runs the three rules of the group `fragile-base`, and holds what their findings share.

use super::{direct_state_access, liskov_principle, unjustified_assumption};
use crate::diagnostic::{Analysis, Finding, Options, Rule};
use crate::eo::calls::Program;
use crate::eo::fragile::{self, Defect, FailingCall, Problem};
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;
use crate::source::Language;

/// More would bury the failure.
const SHOWN_CALLS: usize = 4;
const NAMED_METHODS: usize = 8;

const PROBLEMS: [(Rule, Problem); 2] = [
    (Rule::UnjustifiedAssumption, Problem::Assumption),
    (Rule::LiskovPrinciple, Problem::Substitution),
];

pub fn check(program: &Program<'_>, options: &Options) -> Analysis {
    let runs = |rule| options.runs(rule, Language::Eo);
    let (mut findings, mut notices) = (Vec::new(), Vec::new());
    if runs(Rule::DirectStateAccess) {
        let accesses = fragile::state_accesses(program);
        findings.extend(accesses.iter().map(|it| direct_state_access::finding(program, it)));
    }
    let problems: Vec<_> = PROBLEMS.iter().filter(|it| runs(it.0)).map(|it| it.1).collect();
    if !problems.is_empty() {
        let finding = |defect: &Defect| match defect.problem {
            Problem::Assumption => unjustified_assumption::finding(program, defect),
            Problem::Substitution => liskov_principle::finding(program, defect),
        };
        let (defects, cuts) = fragile::defects(program, &problems);
        findings.extend(defects.iter().map(finding));
        notices = cuts;
    }
    Analysis { findings, notices, ..Analysis::default() }
}

/// A finding at the redefinition, which quotes the calls and the failure. `fails` is what the
/// failure does: "fails" or "would fail".
pub fn of_defect(
    program: &Program<'_>,
    rule: Rule,
    defect: &Defect,
    [message, help]: [String; 2],
    fails: &str,
) -> Finding {
    let redefinition = &program.code[defect.redefinition];
    // A decorator from a library is reported where it is applied.
    let place = defect.application.filter(|_| !program.is_checked(redefinition.value));
    let mut finding =
        Finding::new(rule, program.location(place.unwrap_or(redefinition.value)), message);
    finding.object = Some(program.path(redefinition.owner));
    let home = defect.application.unwrap_or(redefinition.value);
    finding.witness = defect.call.spelled.call.clone().map(|it| program.witness(it, home));
    if let Some(application) = defect.application {
        finding = finding.with_label(program.location(application), "with these arguments");
    }
    let failure = &defect.call.failure;
    for &(call, callee) in failure.calls.iter().take(SHOWN_CALLS) {
        let remark = format!("this calls `{}`", program.path(callee));
        finding = finding.with_label(program.location(call), remark);
    }
    let remark = match divides(program, failure.site) {
        Some(_) => format!("this {fails}: the divisor is zero"),
        None => format!("this assertion {fails}"),
    };
    let site = failure.site;
    let finding = finding.with_label(program.location(site), remark);
    match divides(program, site) {
        Some(Name::DIV) if !program.release(site).has_integers() => finding.with_help(format!(
            "{help}\nFrom EO 0.39 this division gives an infinity or NaN, and no error."
        )),
        _ => finding.with_help(help),
    }
}

/// `div` or `mod`, if `node` applies one of them.
fn divides(program: &Program<'_>, node: NodeId) -> Option<Name> {
    let Op::Application(application) = program.code[node].op else { return None };
    program
        .last_name(program.code[application].head)
        .filter(|it| matches!(*it, Name::DIV | Name::MOD))
}

/// The path of `base`, with its package if `decorator` has the same path in another file.
pub fn base_path(program: &Program<'_>, base: FormationId, decorator: &str) -> String {
    let (code, path) = (program.code, program.path(base));
    let top_level = code.ancestors(base).filter_map(|object| code[object].binding).last();
    match top_level.filter(|_| path == decorator) {
        Some(top_level) => {
            let inner = path.find('.').map_or("", |dot| &path[dot..]);
            program.global_name(top_level) + inner
        }
        None => path,
    }
}

/// ` on 0`, ` on (0, 1)`, or nothing for a method without arguments.
pub fn on_arguments(call: &FailingCall) -> String {
    match &call.spelled.arguments[..] {
        [] => String::new(),
        [only] => format!(" on {only}"),
        several => format!(" on ({})", several.join(", ")),
    }
}

/// A clause on the other methods that a defect affects, if there are any.
pub fn others(program: &Program<'_>, defect: &Defect) -> String {
    let name = |&method: &AttributeId| format!("`{}`", program.text(program.code[method].name));
    let mut names: Vec<_> = defect.others.iter().take(NAMED_METHODS).map(name).collect();
    match defect.others.len() - names.len() {
        0 if names.is_empty() => return String::new(),
        0 => {}
        more => names.push(format!("{more} more")),
    }
    format!("; it also affects {}", names.join(", "))
}
