//! Runs the selected rules on one refined program.

use super::flow::{self, Calls, Reach};
use super::inherit::{self, Hierarchy, Scope};
use super::refine::Program;
use super::structure::Drawing;
use crate::analysis::Analysis;
use crate::language::Language;
use crate::options::Options;
use crate::rules::{
    Rule, decoration_cycle, infinite_recursion, mutual_recursion, recursion, undefined_decoratee,
    undefined_method,
};

pub fn check(program: &Program<'_>, options: &Options) -> Analysis {
    let runs = |rule| options.runs(rule, Language::Eo);
    let reach = Reach::new(program);
    let counted = (!options.include_unreachable).then_some(&reach);
    let calls = Calls::new(program, counted);
    let hierarchy = Hierarchy::new(program, &calls);
    let mut analysis = Analysis::default();
    let Analysis { findings, notices, .. } = &mut analysis;
    notices.extend(program.cut().into_iter().chain(hierarchy.cut()));

    if runs(Rule::DecorationCycle) {
        findings.extend(program.rings.iter().map(|ring| decoration_cycle::finding(program, ring)));
    }
    if runs(Rule::UndefinedDecoratee) {
        findings.extend(undefined_decoratee::check(program, &calls));
    }
    if runs(Rule::UndefinedMethod) {
        findings.extend(undefined_method::check(&hierarchy, counted));
    }
    let mut loops = Vec::new();
    if !calls.all().is_empty() && (runs(Rule::MutualRecursion) || runs(Rule::Recursion)) {
        let scope = Scope {
            inside_one_object: runs(Rule::Recursion),
            max_chains: options.max_chains,
            reach: counted,
        };
        let search_notices;
        (loops, search_notices) = inherit::search(&hierarchy, scope);
        notices.extend(search_notices);
    }
    for found in &loops {
        findings.push(if found.crosses_objects && runs(Rule::MutualRecursion) {
            mutual_recursion::finding(program, found)
        } else {
            recursion::of_methods(program, found)
        });
    }
    let rings =
        if runs(Rule::InfiniteRecursion) { flow::endless_rings(program) } else { Vec::new() };
    findings.extend(rings.iter().map(|ring| infinite_recursion::finding(program, ring)));
    let functions = (runs(Rule::Recursion) || options.with_structure)
        .then(|| flow::function_calls(program, &reach));
    if let Some(functions) = functions.as_ref().filter(|_| runs(Rule::Recursion)) {
        analysis.append(recursion::of_functions(program, functions, &rings, options.max_chains));
    }

    if let Some(functions) = functions.filter(|_| options.with_structure) {
        let mut drawing = Drawing::new(&hierarchy);
        loops.iter().for_each(|found| drawing.add_loop(found));
        rings.iter().for_each(|ring| drawing.add_ring(ring));
        drawing.add_functions(&functions);
        let cut;
        (analysis.structure, cut) = drawing.finish();
        analysis.notices.extend(cut);
    }
    analysis
}
