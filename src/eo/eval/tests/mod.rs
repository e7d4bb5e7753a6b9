//! The machine, `calls` and the rules mean the same by a program.

mod edges;
mod programs;

use std::cell::Cell;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::machine::{Closure, Demand, Host, Machine, Step};
use crate::base::workers;
use crate::diagnostic::{Options, Rule, Severity};
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::tests::{sources, with_program};
use crate::eo::{self, Ending, Expression, Stage, print_stage};
use crate::source::FileId;
use programs::programs;

/// Checks `property` on the same programs in every run. It tells whether a program put it to the
/// test, and a tenth must. `PROPTEST_CASES` asks for more.
fn check(property: impl Fn(&str) -> Result<bool, TestCaseError>) {
    let config =
        Config { rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() };
    let (cases, tested) = (config.cases, Cell::new(0));
    let count =
        |program: String| property(&program).map(|it| tested.set(tested.get() + u32::from(it)));
    if let Err(error) = TestRunner::new(config).run(&programs(), count) {
        panic!("{}", error.to_string().replace("\\n", "\n"));
    }
    assert!(tested.get() >= cases / 10, "only {} of {cases} programs count", tested.get());
}

fn hangs(program: &str) -> bool {
    let expression = Expression { file: FileId::new(1), home: None };
    let evaluate = || eo::evaluate(&sources(&[program, "main"]), expression, 300_000).1;
    matches!(workers::run(evaluate).ending, Ending::Endless(_))
}

fn has_a_loop_error(program: &str) -> bool {
    let findings =
        workers::run(|| eo::analyze((&sources(&[program])).into(), &Options::default())).findings;
    let is_loop = |rule| matches!(rule, Rule::InfiniteRecursion | Rule::MutualRecursion);
    findings.iter().any(|it| it.severity == Severity::Error && is_loop(it.rule))
}

#[test]
fn what_eval_proves_endless_is_an_error() {
    check(|program| {
        let hangs = hangs(program);
        prop_assert!(!hangs || has_a_loop_error(program));
        Ok(hangs)
    });
}

#[test]
fn a_program_that_hangs_keeps_its_error_when_its_parameters_are_renamed() {
    check(|program| {
        let hangs = hangs(program);
        for (old, new) in [("self", "me"), ("x", "this"), ("origin", "self")] {
            prop_assert!(!hangs || has_a_loop_error(&program.replace(old, new)), "{old} as {new}");
        }
        Ok(hangs)
    });
}

#[derive(Default)]
struct Recording {
    /// Each expression that made an object whose `@` ran, with its formation.
    applied: Vec<(NodeId, FormationId)>,
    taken: Vec<(NodeId, AttributeId)>,
}

impl Host for Recording {
    fn evaluate(machine: &mut Machine<'_, Self>, Closure { op, scope }: Closure) -> Option<Step> {
        let object = machine.heap.objects[scope];
        if machine.code[object.formation].decoratee == Some(op) {
            machine.host.applied.push((object.origin.op, object.formation));
        }
        None
    }

    fn takes(machine: &mut Machine<'_, Self>, attribute: AttributeId) -> bool {
        machine.host.taken.push((machine.site.op, attribute));
        true
    }
}

#[test]
fn every_call_that_a_run_makes_is_an_edge() {
    check(|text| {
        with_program(&[text], |program| {
            let code = program.image();
            let main =
                program.code.defined(program.code.root(), program.world.names.get("main").unwrap());
            let mut machine = Machine::new(code, Recording::default());
            machine.reset(5_000);
            let task = machine.top_level(main.unwrap());
            machine.start(task);
            machine.then_ask(Demand::Dataize);
            let _ = machine.resume();
            for &(site, callee) in &machine.host.applied {
                if let Some(application) = code.user_node(site).and_then(|it| code.application(it))
                    && code.user_formation(callee).is_some()
                {
                    prop_assert!(
                        program.may_apply(code[application].head, callee),
                        "{}",
                        program.source_text(site)
                    );
                }
            }
            for &(site, attribute) in &machine.host.taken {
                if code.user_node(site).is_some() && code.user_attribute(attribute).is_some() {
                    prop_assert!(
                        program.may_take(site, attribute),
                        "{}",
                        program.source_text(site)
                    );
                }
            }
            Ok(machine.host.applied.len() > 3)
        })
    });
}

#[test]
fn a_proof_prints_its_recurrent_set_and_one_trip() {
    let program = "[n step unused] > down\n  (n.eq 0).if 0 (down (n.minus step) step 1.neg) > @\n";
    let print = |expression: &str| {
        print_stage(&sources(&[program, expression]), &Stage::Proof(expression.into()))
    };
    assert_eq!(print("down 4 2 0"), "no proof that it never returns\n");
    let proof = print("down 3 2 0");
    let lines: Vec<_> = proof.lines().collect();
    assert!(
        lines[1].starts_with("  n: a number that goes from -")
            && lines[1].ends_with("in steps of -2"),
        "{proof}"
    );
    assert_eq!(
        [&lines[..1], &lines[2..]].concat(),
        [
            "every: down",
            "  step: 2",
            "  unused: anything",
            "leads to another through",
            "  `down (n.minus step) step 1.neg`",
            "  `(n.eq 0).if 0 (down (n.minus step) step 1.neg)`"
        ]
    );
}
