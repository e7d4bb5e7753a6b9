//! Keeps a loop only if it holds with each definition of the names that are defined twice.

use rustc_hash::FxHashMap;

use crate::diagnostic::{Analysis, Finding, Notice, Step};
use crate::eo::name::Name;
use crate::eo::refine::{Definitions, Program};
use crate::eo::syntax::{AttributeId, NodeId};

/// How many definitions of one name are tried.
const MAX_DEFINITIONS: usize = 8;

/// For how many dropped loops the duplicate at fault is looked for.
const MAX_NOTICES: usize = 200;

/// Replaces each loop that rests on a guess with a notice. `check` runs the rules on a program.
pub fn confirm_loops(
    program: &Program<'_>,
    analysis: &mut Analysis,
    check: impl Fn(&Program<'_>) -> Analysis,
) {
    let is_loop = |finding: &Finding| !finding.chain.is_empty();
    if !analysis.findings.iter().any(is_loop) {
        return;
    }
    let duplicates = program.duplicates();
    let most = duplicates.iter().map(Vec::len).max().unwrap_or(0).min(MAX_DEFINITIONS);
    let mut dropped = Vec::new();
    for index in 1..most {
        let others = check(&program.with_definitions(&duplicates, index)).findings;
        let others: FxHashMap<_, _> = others.iter().map(|it| (identity(it), it)).collect();
        dropped.extend(analysis.findings.extract_if(.., |finding| {
            match others.get(&identity(finding)) {
                Some(&other) if other.severity < finding.severity => *finding = other.clone(),
                Some(_) => {}
                None => return is_loop(finding),
            }
            false
        }));
    }
    let at_fault =
        dropped.iter().take(MAX_NOTICES).flat_map(|it| suspects(program, &duplicates, it));
    let mut at_fault: Vec<_> = at_fault.map(|definitions| definitions[1]).collect();
    at_fault.sort_unstable();
    at_fault.dedup();
    analysis.notices.extend(at_fault.into_iter().map(|second| notice(program, second)));
}

/// What stays the same when another definition takes the place of one of a loop's steps.
fn identity(finding: &Finding) -> impl Eq + std::hash::Hash + use<> {
    let mut steps: Vec<_> = finding.chain.iter().map(Step::path).collect();
    steps.sort_unstable();
    let place = steps.is_empty().then_some(finding.location);
    (finding.rule, finding.location.file, place, finding.object.clone(), steps)
}

/// The duplicates nearest to the loop: those on it, else those in its objects, else any.
fn suspects<'d>(
    program: &Program<'_>,
    duplicates: &'d [Definitions],
    finding: &Finding,
) -> impl Iterator<Item = &'d Definitions> + use<'d> {
    let tree = &program.tree;
    let is_step = |node: NodeId| {
        let place = program.location(node);
        finding.chain.iter().any(|step| place == step.definition || place == step.call)
    };
    let distance = |definitions: &Definitions| {
        let first = &tree[definitions[0]];
        let is_in_step = || tree.ancestors(first.owner).any(|outer| is_step(tree[outer].node));
        let is_in_object = || Some(program.path(first.owner)) == finding.object;
        let is_decoratee = first.name == Name::DECORATEE;
        let ties =
            [is_step(first.value) || is_in_step(), is_decoratee && is_in_object(), is_decoratee];
        ties.iter().position(|&holds| holds).unwrap_or(ties.len())
    };
    let distances: Vec<_> = duplicates.iter().map(distance).collect();
    let least = distances.iter().copied().min();
    duplicates.iter().zip(distances).filter(move |it| Some(it.1) == least).map(|it| it.0)
}

fn notice(program: &Program<'_>, second: AttributeId) -> Notice {
    let second = &program.tree[second];
    let (name, owner) = (program.text(second.name), program.family(second.owner).name);
    let message = format!(
        "\"{owner}\" defines \"{name}\" more than once; a loop that only some of the definitions \
         close is not reported"
    );
    Notice { location: program.location(second.value), message }
}
