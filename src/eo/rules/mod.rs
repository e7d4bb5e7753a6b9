//! EO's rules, one to a file, and the pass that runs the selected ones on a refined program.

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

use std::cell::LazyCell;

use crate::diagnostic::{Analysis, Options, Rule};
use crate::eo::eval::AttributeLoop;
use crate::eo::flow::{self, Calls, FunctionGraph, Reach};
use crate::eo::inherit::{self, Hierarchy, MethodLoop, SearchOptions};
use crate::eo::refine::Program;
use crate::eo::structure::StructureBuilder;
use crate::source::Language;
use endless::Endless;

pub fn check(program: &Program<'_>, options: &Options) -> Analysis {
    let mut analysis = run_rules(program, options);
    analysis.append(fragile_base::check(program, options));
    throwing_tests::drop_findings(program, &mut analysis.findings);
    duplicates::confirm_loops(program, &mut analysis, |variant| run_rules(variant, options));
    analysis
}

fn run_rules(program: &Program<'_>, options: &Options) -> Analysis {
    let checker = Checker { program, options, reach: Reach::new(program) };
    // A whole repository may be one program, so its rules share the cores too.
    let (calls, found) = rayon::join(
        || Calls::new(program, checker.reach_filter()),
        || Endless::search(program, options),
    );
    let hierarchy = Hierarchy::new(program, &calls);
    let (mut analysis, (loops, of_loops)) =
        rayon::join(|| checker.names(&hierarchy), || checker.method_loops(&hierarchy));
    analysis.append(of_loops);
    let (findings, endless) = found.report(program, &loops);
    analysis.findings.extend(findings);
    analysis.notices.extend(program.cut().into_iter().chain(hierarchy.cut()));
    let functions = LazyCell::new(|| flow::function_calls(program, &checker.reach, &found.calls));
    if checker.runs(Rule::Recursion) {
        analysis.append(recursion::of_functions(program, &functions, &endless, options.max_chains));
    }
    if options.with_structure {
        analysis.append(checker.structure(&hierarchy, &loops, &endless, &functions));
    }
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
    fn names(&self, hierarchy: &Hierarchy<'_>) -> Analysis {
        let program = self.program;
        let mut findings = Vec::new();
        if self.runs(Rule::DecorationCycle) {
            findings.extend(
                program
                    .decoration_cycles
                    .iter()
                    .map(|cycle| decoration_cycle::finding(program, cycle)),
            );
        }
        if self.runs(Rule::UndefinedDecoratee) {
            findings.extend(undefined_decoratee::check(program, hierarchy.calls));
        }
        if self.runs(Rule::UndefinedMethod) {
            findings.extend(undefined_method::check(hierarchy, self.reach_filter()));
        }
        Analysis { findings, ..Analysis::default() }
    }

    fn method_loops(&self, hierarchy: &Hierarchy<'_>) -> (Vec<MethodLoop>, Analysis) {
        let inside_one_object = self.runs(Rule::Recursion);
        if !(inside_one_object || self.runs(Rule::MutualRecursion)) {
            return Default::default();
        }
        let search = SearchOptions {
            inside_one_object,
            max_chains: self.options.max_chains,
            reach: self.reach_filter(),
        };
        let (loops, notices) = inherit::search(hierarchy, search);
        let finding = |found: &MethodLoop| {
            if found.crosses_objects && self.runs(Rule::MutualRecursion) {
                mutual_recursion::finding(self.program, found)
            } else {
                recursion::of_methods(self.program, found)
            }
        };
        let findings = loops.iter().map(finding).collect();
        (loops, Analysis { findings, notices, ..Analysis::default() })
    }

    fn structure(
        &self,
        hierarchy: &Hierarchy<'_>,
        loops: &[MethodLoop],
        endless: &[AttributeLoop],
        functions: &FunctionGraph,
    ) -> Analysis {
        let mut builder = StructureBuilder::new(hierarchy);
        loops.iter().for_each(|found| builder.add_loop(found));
        endless.iter().for_each(|steps| builder.add_attribute_loop(steps));
        builder.add_functions(functions);
        let (structure, notice) = builder.finish();
        Analysis { structure, notices: Vec::from_iter(notice), ..Analysis::default() }
    }
}
