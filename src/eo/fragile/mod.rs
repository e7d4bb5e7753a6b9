//! The fragile base class problem: the ways in which a decorator leans on how its base is written.

mod assumptions;
mod decorator;
mod helpers;
mod state;
mod substitution;
mod uses;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub use decorator::{Defect, FailingCall};
pub use state::{StateAccess, state_accesses};

use super::calls::Program;
use super::eval::trial::{Machine, Monitor, Trial};
use super::inherit::{self, Lineage};
use super::lower::{FormationId, NodeId};
use super::name::Name;
use crate::base::workers::stop_if_cancelled;
use crate::diagnostic::Notice;
use decorator::Decorator;
use uses::Uses;

/// With how many of its applications a decorator is run.
const MAX_APPLICATIONS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Problem {
    /// The decorator fails on arguments that an object it decorates accepts.
    Substitution,
    /// It would fail if a base's method were pasted into the one that calls it.
    Assumption,
}

/// At most one defect of each of the `problems` for each redefinition, and what was left out.
pub fn defects(program: &Program<'_>, problems: &[Problem]) -> (Vec<Defect>, Vec<Notice>) {
    let sites = uses::failure_sites(program);
    let decorators = if sites.is_empty() { Vec::new() } else { decorators(program) };
    let mut lineages = inherit::lineages(program, &decorators);
    lineages.retain(|lineage| decorator::redefinitions(program, lineage).next().is_some());
    if lineages.is_empty() {
        return Default::default();
    }
    let mut cut = FxHashSet::default();
    let lineages: Vec<_> =
        lineages.into_iter().flat_map(|it| as_applied(program, it, &mut cut)).collect();
    let uses = Uses::new(program, &sites);
    let decorators = lineages.par_iter().filter_map(|it| Decorator::new(program, &uses, it));
    let decorators: Vec<_> = decorators.collect();
    if decorators.is_empty() {
        return Default::default();
    }

    let found = decorators.par_iter().map_init(
        || Machine::new(program.image_without_library(), Monitor::default()),
        |machine, decorator| {
            stop_if_cancelled();
            let Lineage { objects, applications } = decorator.lineage;
            let mut trial = Trial::new(program, machine, objects, applications);
            let of_problem = |problem: &Problem| match problem {
                Problem::Substitution => substitution::defects(decorator, &mut trial),
                Problem::Assumption => assumptions::defects(decorator, &mut trial),
            };
            problems.iter().flat_map(of_problem).collect::<Vec<_>>()
        },
    );
    let mut defects: Vec<_> = found.flatten_iter().collect();
    let mut seen = FxHashSet::default();
    defects.retain(|defect| seen.insert((defect.problem, defect.redefinition)));
    let run = decorators.iter().map(|it| it.lineage.decorator());
    (defects, run.filter(|it| cut.remove(it)).map(|it| cut_notice(program, it)).collect())
}

fn cut_notice(program: &Program<'_>, decorator: FormationId) -> Notice {
    let path = program.path(decorator);
    let message = format!(
        "\"{path}\" has too many applications; its methods were run with {MAX_APPLICATIONS} of them"
    );
    program.notice(decorator, message)
}

/// `lineage` with each application that gives its decorator arguments. Only where the files have
/// none does the search choose those. A decorator with too many is added to `cut`.
fn as_applied(
    program: &Program<'_>,
    lineage: Lineage,
    cut: &mut FxHashSet<FormationId>,
) -> Vec<Lineage> {
    let code = program.code;
    let maker = code.ancestors(lineage.decorator()).find(|&it| code.voids(it).next().is_some());
    let maker = maker.filter(|&it| lineage.applications.is_empty() && !code.is_method(it));
    let applications = maker.into_iter().flat_map(|maker| {
        let nodes = program.applications_of(maker).map(|it| code[it].node);
        nodes.filter(move |&node| program.objects(node) == [maker] && !code[maker].contains(node))
    });
    let mut applications: Vec<NodeId> = applications.collect();
    if applications.len() > MAX_APPLICATIONS {
        cut.insert(lineage.decorator());
        // Which of them are left out must not depend on the order of the lines.
        let text = |&node: &NodeId| program.source_text(node);
        applications.sort_by_key(|node| (text(node).len(), text(node)));
    }
    let applied = |node| Lineage { objects: lineage.objects.clone(), applications: vec![node] };
    let lineages: Vec<_> = applications.into_iter().take(MAX_APPLICATIONS).map(applied).collect();
    if lineages.is_empty() { vec![lineage] } else { lineages }
}

/// The objects that may redefine something. A method's locals redefine nothing.
fn decorators(program: &Program<'_>) -> Vec<FormationId> {
    let code = program.code;
    let may_redefine = |&object: &FormationId| {
        let mut named = code[object].attributes().filter(|&it| code[it].name != Name::DECORATEE);
        code[object].decoratee.is_some()
            && match code.ancestors(object).any(|it| code.is_method(it)) {
                true => named.any(|it| decorator::method(program, it).is_some()),
                false => named.next().is_some(),
            }
    };
    code.formation_ids().filter(may_redefine).collect()
}
