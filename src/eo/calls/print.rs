//! The call graph as `odin debug calls` shows it: what each call may run, and whether it may recurse.

use std::fmt::Write;

use super::{Program, Recursions};
use crate::eo::lower::{NodeId, Op};

pub fn print(program: &Program<'_>) -> String {
    let (mut output, mut recursions) = (String::new(), Recursions::new(program));
    for node in program.code.node_ids().filter(|&node| program.is_checked(node)) {
        let Some(mut targets) = targets(program, node).filter(|it| !it.is_empty()) else {
            continue;
        };
        targets.dedup();
        let (caller, text) = (program.path_at(node), program.source_text(node));
        let text = text.lines().next().unwrap_or_default();
        let remark = recursions.reached_from(node).map_or("", |_| " (may recurse)");
        let _ = writeln!(output, "{caller}: `{text}` -> {}{remark}", targets.join(", "));
    }
    output
}

fn targets(program: &Program<'_>, node: NodeId) -> Option<Vec<String>> {
    let (code, flows) = (program.code, program.flows());
    let (sources, mut targets): (_, Vec<_>) = match code[node].op {
        Op::Application(application) => {
            let run = flows.run_by(program, application);
            let callees = run.iter().flat_map(|&it| program.possible_objects(it));
            (run.clone(), callees.map(|it| program.path(it)).collect())
        }
        Op::Dispatch { .. } => {
            (vec![node], flows.taken(code, node).map(|it| program.step(it, node).path()).collect())
        }
        _ => return None,
    };
    targets
        .extend(sources.iter().any(|&it| flows.is_open(code, it)).then(|| "(exposed)".to_owned()));
    Some(targets)
}
