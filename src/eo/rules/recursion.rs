//! `recursion` in EO: any loop of calls that no other selected rule reports. Each loop gets its verdict here.

use rustc_hash::{FxHashMap, FxHashSet};

use super::duplicates::Duplicates;
use super::endless::EndlessFinding;
use super::{chain, unproven_recursion};
use crate::base::graph::{CallEnds, LoopSearch};
use crate::diagnostic::{
    Analysis, Finding, Judgement, LoopKind, Options, Quota, Recursion, Rule, Verdict,
};
use crate::eo::calls::needs::Need;
use crate::eo::calls::{AttributeLoop, FunctionGraph, Program};
use crate::eo::eval::Judgements;
use crate::eo::inherit::MethodLoop;
use crate::eo::lower::AttributeId;
use crate::source::Language;

/// Gathers the recursions of a program, and the findings of the two rules that list them.
pub struct Recursions<'a> {
    program: &'a Program<'a>,
    options: &'a Options,
    endless: &'a [EndlessFinding],
    /// The place in `endless` of each step. Of several loops with that step, it is the last.
    by_step: FxHashMap<AttributeId, usize>,
    /// Those of `endless` that a loop of calls stands for.
    covered: FxHashSet<usize>,
    analysis: Analysis,
    /// The steps of each finding about functions.
    listed: Vec<AttributeLoop>,
}

impl<'a> Recursions<'a> {
    pub fn new(
        program: &'a Program<'a>,
        options: &'a Options,
        endless: &'a [EndlessFinding],
    ) -> Self {
        let steps = endless
            .iter()
            .enumerate()
            .flat_map(|(at, it)| it.steps.iter().map(move |step| (step.0, at)));
        let (by_step, (covered, analysis, listed)) = (steps.collect(), Default::default());
        Self { program, options, endless, by_step, covered, analysis, listed }
    }

    pub fn add_methods(&mut self, found: &MethodLoop) {
        let finding = chain::of_methods(self.program, Rule::Recursion, found, |object, chain| {
            format!("\"{object}\" has a loop of calls: {chain}")
        });
        let judgement = match found.verdict.is_certain() {
            _ if self.options.include_unreachable => {
                Judgement::unknown("`--include-unreachable` ignores its conditions")
            }
            true => hangs(&finding),
            false => found.judgement.clone(),
        };
        let is_reported = found.crosses_objects && self.runs(Rule::MutualRecursion);
        self.add(finding, found.attributes(self.program).collect(), judgement, is_reported);
    }

    pub fn add_functions(
        &mut self,
        functions: &FunctionGraph,
        judgements: &Judgements,
        duplicates: &mut Duplicates<'_>,
    ) {
        let (program, max_chains) = (self.program, self.options.max_chains);
        let mut quota = Quota::new(max_chains);
        for calls in LoopSearch::new(functions, |call| {
            judgements.contains_key(&functions[functions.caller(call)])
        })
        .loops(|_| true)
        {
            let steps: AttributeLoop = calls
                .iter()
                .map(|&call| (functions[functions.caller(call)], functions[call]))
                .collect();
            let attributes: Vec<_> = steps.iter().map(|step| step.0).collect();
            let family = program.family(program.code[attributes[0]].owner);
            if !duplicates.keep(attributes.iter().copied(), Need::Maybe) {
                continue;
            }
            if !quota.admits(family.location, steps.len()) {
                self.analysis.notices.extend(self.lists_any().then(|| family.notice(max_chains)));
                continue;
            }
            let message =
                |function: &str, chain: &str| format!("\"{function}\" is recursive: {chain}");
            let finding =
                chain::of_attributes(program, Rule::Recursion, &steps, |_| false, message);
            let finding =
                Finding { family: Some(family), loop_kind: LoopKind::ObjectCalls, ..finding };
            let worst = attributes.iter().map(|it| &judgements[it]).max_by_key(|it| it.verdict);
            if worst.is_some_and(|it| self.add(finding, attributes, it.clone(), false)) {
                self.listed.push(steps);
            }
        }
    }

    /// Adds the endless loops that are no loops of calls. Also gives the steps of the findings about attributes.
    pub fn finish(mut self) -> (Analysis, Vec<AttributeLoop>) {
        for (at, found) in self.endless.iter().enumerate().filter(|it| it.1.hangs()) {
            if !self.covered.contains(&at) {
                let Finding { anchor, location, chain, message, object, loop_kind, .. } =
                    found.finding.clone();
                let location = anchor.map_or(location, |it| it.0);
                let finding = Finding {
                    chain,
                    object,
                    loop_kind,
                    ..Finding::new(Rule::Recursion, location, message)
                };
                if self.add(
                    finding,
                    Vec::new(),
                    hangs(&found.finding),
                    self.runs(found.finding.rule),
                ) {
                    self.listed.push(found.steps.clone());
                }
            }
        }
        (self.analysis, self.listed)
    }

    fn runs(&self, rule: Rule) -> bool {
        self.options.runs(rule, Language::Eo)
    }

    fn lists_any(&self) -> bool {
        self.runs(Rule::Recursion) || self.runs(Rule::UnprovenRecursion)
    }

    /// Tells whether it has kept a finding. A run that hangs on all the `steps` overrules `judgement`.
    fn add(
        &mut self,
        finding: Finding,
        steps: Vec<AttributeId>,
        mut judgement: Judgement,
        mut is_reported: bool,
    ) -> bool {
        let endless: Vec<_> = steps.iter().filter_map(|it| self.by_step.get(it).copied()).collect();
        let hanging = endless.iter().map(|&at| &self.endless[at]).find(|it| it.hangs());
        if !steps.is_empty() && endless.len() == steps.len() {
            is_reported |= endless.iter().all(|&at| self.runs(self.endless[at].finding.rule));
            judgement = hanging.map_or(judgement, |it| hangs(&it.finding));
            self.covered.extend(endless);
        } else if let Some(found) = hanging.filter(|_| judgement.verdict == Verdict::Ends) {
            let reason = format!(
                "it shares a step with {}, which hangs",
                chain::spelled_out(&found.finding.chain)
            );
            judgement = Judgement::unknown(reason);
        }
        let steps = finding.chain.iter().map(|step| step.definition).collect();
        self.analysis.recursions.push(Recursion {
            location: finding.location,
            steps,
            judgement: judgement.clone(),
        });
        let is_unproven =
            judgement.verdict == Verdict::Unknown && self.runs(Rule::UnprovenRecursion);
        let is_kept = !is_reported && (is_unproven || self.runs(Rule::Recursion));
        if is_kept {
            let finding =
                Finding { help: Some(judgement.sentence()), judgement: Some(judgement), ..finding };
            self.analysis.findings.push(if is_unproven {
                unproven_recursion::finding(finding)
            } else {
                finding
            });
        }
        is_kept
    }
}

fn hangs(finding: &Finding) -> Judgement {
    let reason = match &finding.witness {
        Some(witness) => format!("`{}` never returns", witness.expression),
        None => "nothing can leave it".to_owned(),
    };
    Judgement { verdict: Verdict::Hangs, reason }
}
