//! EO's rules, one to a file, and the pass that runs the selected ones on a program.

mod advice;
mod chain;
mod decoration_cycle;
mod direct_state_access;
mod duplicates;
mod endless;
mod evaluated;
mod fragile_base;
pub mod infinite_recursion;
mod liskov_principle;
mod mutual_recursion;
mod non_finite_recursion;
mod recursion;
mod runaway_recursion;
mod similar;
mod throwing_tests;
mod undefined_decoratee;
mod undefined_method;
mod unjustified_assumption;
mod unproven_recursion;

use crate::diagnostic::{Analysis, Finding, Notice, Options, Rule, Verdict};
use crate::eo::calls::needs::Need;
use crate::eo::calls::{AttributeLoop, Program, Reach, function_calls};
use crate::eo::inherit::{self, Calls, Hierarchy, MethodLoop, SearchOptions};
use crate::eo::structure::StructureBuilder;
use crate::source::Language;
use duplicates::Duplicates;
use endless::Endless;
use recursion::Recursions;

pub fn check(program: &Program<'_>, options: &Options) -> Analysis {
    let checker = Checker { program, options, reach: Reach::new(program) };
    // A whole repository may be one program, so its rules share the cores too.
    let (calls, (functions, (mut endless, judgements))) = rayon::join(
        || Calls::new(program, checker.reach_filter()),
        || {
            let functions = function_calls(program);
            let endless = Endless::search(program, &checker.reach, &functions, options);
            (functions, endless)
        },
    );
    let (hierarchy, mut duplicates) = (Hierarchy::new(program, &calls), Duplicates::new(program));
    let (findings, (mut of_methods, notices)) = rayon::join(
        || checker.names(&hierarchy, &mut duplicates),
        || checker.method_loops(&hierarchy),
    );
    let mut analysis = Analysis { findings, notices, ..Analysis::default() };
    // A loop that is only counted gives no notice.
    let mut quiet = Duplicates::new(program);
    of_methods.retain(|found| {
        if checker.reports(found) { duplicates.keep_calls(found) } else { quiet.keep_calls(found) }
    });
    if checker.runs(Rule::MutualRecursion) {
        endless.yield_to(program, &mut of_methods, options);
        let crossing = of_methods.iter().filter(|it| it.crosses_objects);
        analysis.findings.extend(crossing.map(|it| mutual_recursion::finding(program, it)));
    }
    let (remarks, endless) = endless.report(program, &mut duplicates);
    analysis.append(remarks);

    let mut recursions = Recursions::new(program, options, &endless);
    of_methods.iter().for_each(|found| recursions.add_methods(found));
    recursions.add_functions(
        &functions,
        &judgements,
        if checker.runs(Rule::Recursion) { &mut duplicates } else { &mut quiet },
    );
    let (listed, mut of_attributes) = recursions.finish();
    for found in endless.into_iter().filter(|it| checker.runs(it.finding.rule)) {
        analysis.findings.push(found.finding);
        of_attributes.push(found.steps);
    }
    analysis.append(listed);
    if options.with_structure {
        of_methods.retain(|found| checker.reports(found));
        analysis.append(checker.structure(&hierarchy, &of_methods, &of_attributes));
    }
    analysis.append(fragile_base::check(program, options));
    analysis.notices.extend(program.cuts().chain(hierarchy.cut()).chain(duplicates.notices()));
    throwing_tests::drop_findings(program, &mut analysis);
    analysis
}

struct Checker<'a> {
    program: &'a Program<'a>,
    options: &'a Options,
    reach: Reach<'a>,
}

impl Checker<'_> {
    fn runs(&self, rule: Rule) -> bool {
        self.options.runs(rule, Language::Eo)
    }

    /// Tells which calls can run. `None` under `--include-unreachable`, where every call counts.
    fn reach_filter(&self) -> Option<&Reach<'_>> {
        (!self.options.include_unreachable).then_some(&self.reach)
    }

    /// The rules about what names mean.
    fn names(&self, hierarchy: &Hierarchy<'_>, duplicates: &mut Duplicates<'_>) -> Vec<Finding> {
        let program = self.program;
        let mut findings = Vec::new();
        if self.runs(Rule::DecorationCycle) {
            for cycle in &program.decoration_cycles {
                if duplicates
                    .keep(cycle.iter().filter_map(|&it| program.code[it].binding), Need::Always)
                {
                    findings.push(decoration_cycle::finding(program, cycle));
                }
            }
        }
        if self.runs(Rule::UndefinedDecoratee) {
            findings.extend(undefined_decoratee::check(program, hierarchy.calls));
        }
        if self.runs(Rule::UndefinedMethod) {
            findings.extend(undefined_method::check(hierarchy, self.reach_filter()));
        }
        findings
    }

    /// Whether a selected rule is about `found`.
    fn reports(&self, found: &MethodLoop) -> bool {
        self.runs(Rule::Recursion)
            || found.crosses_objects && self.runs(Rule::MutualRecursion)
            || !found.verdict.is_certain()
                && found.judgement.verdict == Verdict::Unknown
                && self.runs(Rule::UnprovenRecursion)
    }

    /// The loops inside one object are searched for apart unless they are listed, so that they take
    /// nothing from the budget and the quota of the others.
    fn method_loops(&self, hierarchy: &Hierarchy<'_>) -> (Vec<MethodLoop>, Vec<Notice>) {
        let search = |inside_one_object| {
            let (max_chains, reach) = (self.options.max_chains, self.reach_filter());
            inherit::search(hierarchy, SearchOptions { inside_one_object, max_chains, reach })
        };
        if self.runs(Rule::Recursion) {
            return search(true);
        }
        let (mut loops, mut notices) = search(false);
        notices.retain(|_| self.runs(Rule::MutualRecursion));
        if hierarchy.calls.may_loop_inside_one_object(self.program.code) {
            loops.retain(|it| it.crosses_objects);
            loops.extend(search(true).0.into_iter().filter(|it| !it.crosses_objects));
        }
        (loops, notices)
    }

    fn structure(
        &self,
        hierarchy: &Hierarchy<'_>,
        loops: &[MethodLoop],
        endless: &[AttributeLoop],
    ) -> Analysis {
        let mut builder = StructureBuilder::new(self.program);
        builder.add_methods(hierarchy);
        loops.iter().for_each(|found| builder.add_loop(found));
        endless.iter().for_each(|steps| builder.add_attribute_loop(steps));
        // A library's files are not in this program, so its uses are added in another.
        if !self.program.has_library() {
            builder.add_uses();
        }
        builder.finish()
    }
}
