//! How much of what runs really do the graph shows.

use std::collections::BTreeSet;
use std::env;

use super::super::machine::{Closure, Demand, Host, Machine, Step};
use crate::base::workers;
use crate::eo::calls::{Program, Uses};
use crate::eo::link::Shortcuts;
use crate::eo::load;
use crate::eo::lower::{AttributeId, NodeId, Op};
use crate::eo::semantics::Selector;
use crate::eo::structure::StructureBuilder;
use crate::source::{self, Request, Role};

#[derive(Default)]
struct Recording(BTreeSet<(NodeId, AttributeId)>);

impl Host for Recording {
    fn evaluate(machine: &mut Machine<'_, Self>, Closure { op, .. }: Closure) -> Option<Step> {
        if let Op::Attribute(attribute) = machine.code.op(op) {
            machine.host.0.insert((op, attribute));
        }
        None
    }

    fn takes(machine: &mut Machine<'_, Self>, attribute: AttributeId) -> bool {
        let site = machine.site.op;
        if matches!(machine.code.op(site), Op::Dispatch { name, .. } if name == machine.code[attribute].name)
        {
            machine.host.0.insert((site, attribute));
        }
        true
    }
}

/// The callers and callees in the first `steps` of each test.
fn calls_of_tests(
    program: &Program<'_>,
    uses: &Uses<'_>,
    steps: u64,
) -> BTreeSet<(AttributeId, AttributeId)> {
    let code = program.image();
    let mut machine = Machine::new(code, Recording::default());
    for test in program.code.attribute_ids().filter(|&it| code[it].is_test()) {
        let Some(object) = code[code[test].owner].binding else { continue };
        machine.reset(steps);
        machine.shortcuts = Shortcuts::NONE;
        let task = machine.top_level(object);
        machine.start(task);
        machine.then_ask(Demand::Dataize);
        machine.then_ask(Demand::Take(Selector::of(code, test)));
        let _ = machine.resume();
    }
    let call = |&(site, used): &(NodeId, AttributeId)| {
        let site = code.user_node(site)?;
        let is_a_way = matches!(code[site].op, Op::Attribute(_))
            && uses.only_leads_the_way(site)
            && program
                .code
                .node_ids()
                .nth(site.index() + 1)
                .and_then(|it| code.dispatch(it))
                .is_some_and(|it| it.0 == site);
        let callee = code.user_attribute(used).filter(|&it| uses.is_routine(it) && !is_a_way)?;
        Some((uses.routine_around(site)?, callee))
    };
    machine.host.0.iter().filter_map(call).collect()
}

#[test]
#[ignore = "needs EO_RUNTIME"]
fn nearly_every_call_in_the_runtimes_tests_is_an_edge() {
    let request =
        Request { paths: vec![env::var_os("EO_RUNTIME").unwrap().into()], ..Request::default() };
    let sources = source::load(&request, |_| (Vec::new(), Role::Library));
    let measure = |program: &Program<'_>| {
        let mut builder = StructureBuilder::new(program);
        builder.add_uses();
        let structure = builder.finish().structure;
        let calls = structure.calls.iter().map(|it| (it.caller, it.callee));
        let edges: BTreeSet<_> = calls
            .chain(structure.decorations.iter().map(|it| (it.decorator, it.decoratee)))
            .collect();
        let made = calls_of_tests(program, &Uses::new(program), 100_000);
        let place = |it: AttributeId| program.location(program.code[it].value);
        let name = |it: AttributeId| {
            format!(
                "{}:{}",
                sources[place(it).file].name().rsplit("runtime/").next().unwrap(),
                program.step(it, program.code[it].value).path()
            )
        };
        let missed = made.iter().filter(|&&(from, to)| !edges.contains(&(place(from), place(to))));
        let missed: Vec<_> =
            missed.map(|&(from, to)| format!("{} -> {}", name(from), name(to))).collect();
        missed.iter().for_each(|it| println!("missed: {it}"));
        let taken: BTreeSet<_> = made.iter().map(|&(from, to)| (place(from), place(to))).collect();
        for call in structure.calls.iter().filter(|it| !taken.contains(&(it.caller, it.callee))) {
            let at = |it: source::Location| {
                format!(
                    "{}:{}",
                    sources[it.file].name(),
                    sources[it.file].position(it.span.start).line
                )
            };
            println!("not taken: {} -> {}", at(call.site), at(call.callee));
        }
        println!(
            "{} of {} calls are among the {} edges",
            made.len() - missed.len(),
            made.len(),
            edges.len()
        );
        (missed.len(), made.len())
    };
    let (_, (missed, made)) = workers::run(|| load::as_one_program(&sources, None, measure));
    assert!(made > 1_000 && missed * 20 < made);
}
