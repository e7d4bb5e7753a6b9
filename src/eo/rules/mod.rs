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

use rustc_hash::FxHashSet;

use crate::diagnostic::{Analysis, Finding, Notice, Options, Rule};
use crate::eo::calls::needs::Need;
use crate::eo::calls::{AttributeLoop, Program, Reach};
use crate::eo::inherit::{self, Calls, Hierarchy, MethodLoop, SearchOptions};
use crate::eo::structure::StructureBuilder;
use crate::source::Language;
use duplicates::Duplicates;
use endless::Endless;

pub fn check(program: &Program<'_>, options: &Options) -> Analysis {
    let checker = Checker { program, options, reach: Reach::new(program) };
    // A whole repository may be one program, so its rules share the cores too.
    let (calls, mut endless) = rayon::join(
        || Calls::new(program, checker.reach_filter()),
        || Endless::search(program, options),
    );
    let (hierarchy, mut duplicates) = (Hierarchy::new(program, &calls), Duplicates::new(program));
    let (findings, (mut of_methods, notices)) = rayon::join(
        || checker.names(&hierarchy, &mut duplicates),
        || checker.method_loops(&hierarchy),
    );
    let mut analysis = Analysis { findings, notices, ..Analysis::default() };
    of_methods.retain(|found| duplicates.keep_calls(found));
    if checker.runs(Rule::MutualRecursion) {
        endless.yield_to(program, &mut of_methods);
    }
    let (found, mut of_attributes) = endless.report(program, &mut duplicates);
    analysis.append(found);
    analysis.findings.extend(checker.method_findings(&of_methods, &of_attributes));
    if checker.runs(Rule::Recursion) {
        analysis.append(recursion::of_functions(
            program,
            &mut of_attributes,
            &mut duplicates,
            options.max_chains,
        ));
    }
    if options.with_structure {
        analysis.append(checker.structure(&hierarchy, &of_methods, &of_attributes));
    }
    analysis.append(fragile_base::check(program, options));
    analysis.notices.extend(program.cuts().chain(hierarchy.cut()).chain(duplicates.notices()));
    throwing_tests::drop_findings(program, &mut analysis.findings);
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

    fn method_loops(&self, hierarchy: &Hierarchy<'_>) -> (Vec<MethodLoop>, Vec<Notice>) {
        let inside_one_object = self.runs(Rule::Recursion);
        if !(inside_one_object || self.runs(Rule::MutualRecursion)) {
            return Default::default();
        }
        let search = SearchOptions {
            inside_one_object,
            max_chains: self.options.max_chains,
            reach: self.reach_filter(),
        };
        inherit::search(hierarchy, search)
    }

    /// `recursion` gets the loops that neither `mutual-recursion` nor a rule about `endless` reports.
    fn method_findings(&self, loops: &[MethodLoop], endless: &[AttributeLoop]) -> Vec<Finding> {
        let reported: FxHashSet<_> = endless.iter().flatten().map(|step| step.0).collect();
        let finding = |found: &MethodLoop| {
            if found.crosses_objects && self.runs(Rule::MutualRecursion) {
                return Some(mutual_recursion::finding(self.program, found));
            }
            let is_new = !found.attributes(self.program).all(|it| reported.contains(&it));
            is_new.then(|| recursion::of_methods(self.program, found))
        };
        loops.iter().filter_map(finding).collect()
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
