//! A unit as `odin debug unit` shows it: a line for each attribute and each node, with its number.

use std::fmt::Write;

use super::{Access, Code, Definition, FormationId, Label, NodeId, Op};
use crate::eo::name::Names;

pub fn print(code: &Code, names: &Names<'_>) -> String {
    let mut output = String::new();
    let mut nodes = code.node_ids();
    // A line shows only nodes above it, apart from names.
    for formation in code.formation_ids() {
        for node in nodes.by_ref().take_while(|&node| node != code[formation].node) {
            let _ = writeln!(output, "%{} = {}", node.index(), op(code, names, node));
        }
        output += &attributes(code, names, formation);
    }
    output
}

fn attributes(code: &Code, names: &Names<'_>, formation: FormationId) -> String {
    let mut output = format!("%{} = formation\n", code[formation].node.index());
    for attribute in code[formation].attributes().map(|id| &code[id]) {
        let access = match attribute.access {
            Access::Public => "",
            Access::Private => "private ",
            Access::Test => "test ",
        };
        let value = match attribute.definition {
            Definition::Void => format!("argument {}", attribute.slot),
            _ => format!("%{}", attribute.value.index()),
        };
        let _ = writeln!(output, "  {access}{}: {value}", names.text(attribute.name));
    }
    output
}

fn op(code: &Code, names: &Names<'_>, node: NodeId) -> String {
    let formation = |id: FormationId| code[id].node.index();
    let argument = |(label, value): (Label, NodeId)| match label {
        Label::None => format!(" %{}", value.index()),
        Label::Position(position) => format!(" %{}:{position}", value.index()),
        Label::Name(name) => format!(" %{}:{}", value.index(), names.text(name)),
    };
    match code[node].op {
        Op::Literal(datum) => code.constants.spell(datum),
        Op::Attribute(id) => {
            format!("{} of %{}", names.text(code[id].name), formation(code[id].owner))
        }
        Op::Scope(id, sign) => format!("{sign:?} %{}", formation(id)).to_lowercase(),
        Op::Dispatch { receiver, name, .. } => {
            format!("%{}.{}", receiver.index(), names.text(name))
        }
        Op::Application(id) => {
            let arguments: String = code.labelled_arguments(id).map(argument).collect();
            format!("apply %{}{arguments}", code[id].head.index())
        }
        Op::Marked { value, mark } => format!("{mark:?} %{}", value.index()).to_lowercase(),
        Op::Name(name) | Op::Runtime(name) => format!("free {}", names.text(name)),
        op @ (Op::Formation(_) | Op::Void | Op::External | Op::Broken) => {
            format!("{op:?}").to_lowercase()
        }
    }
}
