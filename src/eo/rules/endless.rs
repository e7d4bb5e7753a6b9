//! Runs the three rules about attributes that never return, and gives each loop to one rule.

use rustc_hash::{FxHashMap, FxHashSet};

use super::duplicates::Duplicates;
use super::{infinite_recursion, non_finite_recursion, runaway_recursion};
use crate::diagnostic::{Analysis, Finding, Missing, Notice, Options, Rule};
use crate::eo::calls::needs::Need;
use crate::eo::calls::{self, AttributeLoop, FunctionGraph, Program, Reach};
use crate::eo::eval::trace::Tracer;
use crate::eo::eval::{self, EndlessLoop, Judgements, Searched, Trigger};
use crate::eo::inherit::{MethodLoop, Verdict};
use crate::eo::lower::AttributeId;
use crate::eo::name::Name;
use crate::source::Language;

#[derive(Default)]
pub struct Endless {
    /// The loops that the text alone shows.
    needed: Vec<AttributeLoop>,
    evaluated: Vec<EndlessLoop>,
    notices: Vec<Notice>,
    missing: Vec<Missing>,
}

/// A loop that never returns, whether or not its rule is selected.
pub struct EndlessFinding {
    pub finding: Finding,
    pub steps: AttributeLoop,
}

impl EndlessFinding {
    /// Whether it does so on the program's own input or an ordinary one.
    pub fn hangs(&self) -> bool {
        self.finding.rule != Rule::NonFiniteRecursion
    }
}

impl Endless {
    /// The verdicts need it under any selection of rules.
    pub fn search(
        program: &Program<'_>,
        reach: &Reach<'_>,
        functions: &FunctionGraph,
        options: &Options,
    ) -> (Self, Judgements) {
        let runs = |rule| options.runs(rule, Language::Eo);
        let mut tracer = None;
        let needed = calls::endless_loops(program, |condition| {
            tracer
                .get_or_insert_with(|| Tracer::new(program, std::iter::empty()))
                .constant_truth(condition)
        });
        let (Searched { loops: mut evaluated, mut notices, mut missing }, judgements) =
            eval::search(program, reach, functions, runs(Rule::NonFiniteRecursion), options.focus);
        let is_ring =
            |it| program.code.formation(it).is_some_and(|it| program.is_in_decoration_cycle(it));
        evaluated.retain(|it| !attributes(&it.steps).any(is_ring));
        if ![Rule::InfiniteRecursion, Rule::RunawayRecursion, Rule::NonFiniteRecursion]
            .into_iter()
            .any(runs)
        {
            (notices, missing) = Default::default();
        }
        (Self { needed, evaluated, notices, missing }, judgements)
    }

    /// Leaves to `mutual-recursion` the loops that it reports. One that a run never leaves becomes an
    /// error there.
    pub fn yield_to(
        &mut self,
        program: &Program<'_>,
        methods: &mut [MethodLoop],
        options: &Options,
    ) {
        let mut by_step = FxHashMap::<_, Vec<_>>::default();
        for (at, found) in methods.iter().enumerate().filter(|it| it.1.crosses_objects) {
            found.attributes(program).for_each(|step| by_step.entry(step).or_default().push(at));
        }
        self.evaluated.retain(|found| {
            let mut touched =
                attributes(&found.steps).filter_map(|it| by_step.get(&it)).flatten().copied();
            if !found.is_entered || !options.runs(rule_of(found.trigger), Language::Eo) {
                return touched.next().is_none();
            }
            if touched.clone().any(|at| methods[at].verdict.is_certain()) {
                return false;
            }
            let steps: FxHashSet<_> = attributes(&found.steps).collect();
            let same =
                touched.find(|&at| methods[at].attributes(program).all(|it| steps.contains(&it)));
            same.map(|at| {
                methods[at].verdict = Verdict::Entered(found.witness.clone(), found.exits.clone())
            })
            .is_none()
        });
    }

    /// The notices, and the loops.
    pub fn report(
        mut self,
        program: &Program<'_>,
        duplicates: &mut Duplicates<'_>,
    ) -> (Analysis, Vec<EndlessFinding>) {
        self.needed.retain(|steps| duplicates.keep(attributes(steps), Need::Always));
        let Self { needed: mut loops, evaluated, notices, missing } = self;
        let mut findings: Vec<_> =
            loops.iter().map(|steps| infinite_recursion::of_needs(program, steps)).collect();
        // A run counts an `@` for its object.
        let with_its_object = |step: AttributeId| {
            let (code, is_decoratee) = (program.code, program.code[step].name == Name::DECORATEE);
            [step].into_iter().chain(code[code[step].owner].binding.filter(|_| is_decoratee))
        };
        let needed: FxHashMap<_, _> = (0..)
            .zip(&loops)
            .flat_map(|(at, steps)| {
                attributes(steps).flat_map(with_its_object).map(move |it| (it, at))
            })
            .collect();
        for found in evaluated {
            if let Some(&at) = attributes(&found.steps).find_map(|attribute| needed.get(&attribute))
            {
                let known: &mut Finding = &mut findings[at];
                known.witness = known.witness.take().or(found.witness);
                continue;
            }
            findings.push(match rule_of(found.trigger) {
                Rule::RunawayRecursion => runaway_recursion::finding(program, &found),
                Rule::NonFiniteRecursion => non_finite_recursion::finding(program, &found),
                _ => infinite_recursion::of_evaluation(program, &found),
            });
            loops.push(found.steps);
        }
        let found = findings
            .into_iter()
            .zip(loops)
            .map(|(finding, steps)| EndlessFinding { finding, steps });
        (Analysis { notices, missing, ..Analysis::default() }, found.collect())
    }
}

fn attributes(steps: &AttributeLoop) -> impl Iterator<Item = AttributeId> + Clone {
    steps.iter().map(|&(attribute, _)| attribute)
}

fn rule_of(trigger: Trigger) -> Rule {
    match trigger {
        Trigger::Always | Trigger::OnceEntered | Trigger::OwnInput => Rule::InfiniteRecursion,
        Trigger::OrdinaryInput => Rule::RunawayRecursion,
        Trigger::NonFiniteInput => Rule::NonFiniteRecursion,
    }
}
