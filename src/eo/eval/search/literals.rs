//! The program's own data that is worth trying as an input.

use rustc_hash::FxHashSet;

use crate::eo::calls::{Program, needs};
use crate::eo::data::{Class, Datum};
use crate::eo::lower::{AttributeId, FormationId, Label, NodeId, Op};
use crate::eo::name::Name;
use crate::eo::semantics;

/// How many nodes outside an object are searched for literals.
const MAX_REACHED: usize = 2_000;
const MAX_ARGUMENTS: usize = 3;
/// A witness has to be read.
const LONGEST_ARGUMENT: usize = 160;

/// Those in `object` and in what it calls. First come those that something is compared with.
pub fn of_object(program: &Program<'_>, object: FormationId) -> Vec<Datum> {
    let code = program.code;
    let mut nodes: Vec<_> = code[object].inner_nodes().collect();
    let mut seen = FxHashSet::default();
    for at in 0..nodes.len() + MAX_REACHED {
        let Some(&node) = nodes.get(at) else { break };
        // In the runtime everything calls everything.
        let is_new = |it: NodeId| !code[object].contains(it) && !program.file(it).is_in_runtime;
        needs::as_written(program, node, |it, _| {
            nodes.extend((is_new(it) && seen.insert(it)).then_some(it))
        });
    }
    let literal =
        |&node: &NodeId| if let Op::Literal(datum) = code[node].op { Some(datum) } else { None };
    let comparisons = nodes.iter().filter_map(|&it| code.application(it)).filter_map(|it| {
        let (receiver, _) = code.dispatch(code[it].head).filter(|it| it.1.is_comparison())?;
        Some([receiver, *code.arguments(it).first()?])
    });
    let compared: Vec<_> = comparisons.flatten().collect();
    compared.iter().chain(&nodes).filter_map(literal).collect()
}

/// What the program's own calls pass for `void`, where that needs no scope. Each comes with its text.
pub fn arguments_for(program: &Program<'_>, void: AttributeId) -> Vec<(NodeId, String)> {
    let (code, callee) = (program.code, program.code[void].owner);
    let calls =
        program.applications_of(callee).filter(|&it| program.objects(code[it].head) == [callee]);
    let passed = calls
        .flat_map(|it| semantics::bindings(code, it, callee, |_| true))
        .filter(|it| it.0 == void);
    // A literal is tried anyway.
    let built = passed.map(|it| it.1).filter(|&it| code.application(it).is_some());
    let spelled = built
        .take(MAX_REACHED)
        .filter_map(|node| Some((node, spell(program, node, LONGEST_ARGUMENT)?)));
    spelled.take(MAX_ARGUMENTS).collect()
}

/// `node` as an argument in the root scope, if it names only top-level objects and fits into `room`.
fn spell(program: &Program<'_>, node: NodeId, room: usize) -> Option<String> {
    let (code, room) = (program.code, room.checked_sub(2)?);
    let text = match code[node].op {
        Op::Literal(datum) if datum.class == Class::Text => code.constants.spell(datum),
        Op::Literal(_) => program.source_text(node).to_owned(),
        Op::Runtime(Name::TUPLE) => "(*)".to_owned(),
        Op::Runtime(name) => program.text(name).to_owned(),
        Op::Attribute(it) if code[code[it].owner].is_file() && !code[it].is_private() => {
            program.global_name(it)
        }
        Op::Dispatch { receiver, name, .. } => {
            format!("{}.{}", spell(program, receiver, room)?, program.text(name))
        }
        Op::Application(application) => {
            let head = code[application].head;
            let is_tuple = code[head].op == Op::Runtime(Name::TUPLE);
            let mut text = if is_tuple { "*".to_owned() } else { spell(program, head, room)? };
            for (label, argument) in code.labelled_arguments(application) {
                let room = room.checked_sub(text.len()).filter(|_| label == Label::None)?;
                text = format!("{text} {}", spell(program, argument, room)?);
            }
            format!("({text})")
        }
        _ => return None,
    };
    (text.len() <= room).then_some(text)
}
