//! A proof as `odin debug proof` shows it: the recurrent set, and one trip that leads back into it.

use super::Outcome;
use super::pattern::{Motion, Parent, Part};
use crate::eo::calls::Program;
use crate::eo::eval::expression;
use crate::eo::eval::machine::{Machine, Value};
use crate::eo::lower::{AttributeId, FormationId, NodeId};

/// `None` unless the top-level `attribute` is proved never to return.
pub fn print(program: &Program<'_>, attribute: AttributeId, steps: u64) -> Option<String> {
    let (machine, Outcome::Endless(trip)) = expression::run(program, attribute, steps) else {
        return None;
    };
    let mut printer = Printer { program, machine: &machine, output: String::new() };
    printer.part(0, "every", &trip.recurrent_set.root);
    printer.output += "leads to another through\n";
    for site in trip.sites.iter().filter_map(|&site| machine.code.user_node(site)) {
        printer.output += &format!("  {}\n", printer.quoted(site));
    }
    Some(printer.output)
}

struct Printer<'a> {
    program: &'a Program<'a>,
    machine: &'a Machine<'a>,
    output: String,
}

impl Printer<'_> {
    fn part(&mut self, depth: usize, role: &str, part: &Part) {
        let (code, heap) = (self.machine.code, &self.machine.heap);
        let description = match part {
            Part::Any | Part::Same(Value::Absent(_) | Value::Unknown(_) | Value::Input(_)) => {
                "anything".to_owned()
            }
            Part::Unbound => "unbound".to_owned(),
            Part::Same(Value::Data(datum)) => heap.bytes.spell(*datum),
            Part::Same(Value::Object(it)) => {
                format!("the same {}", self.path(heap.objects[*it].formation))
            }
            Part::Number(_, motion) => format!("a number {}", moving(*motion)),
            Part::Bytes(_, bytes) => format!("data of a size {}", moving(bytes.size)),
            Part::Object(shape) => self.path(shape.formation),
            Part::Expression(node, _) => self.quoted(*node),
        };
        self.output += &format!("{:indent$}{role}: {description}\n", "", indent = 2 * depth);
        let Part::Object(shape) = part else { return };
        for (void, argument) in code.voids(shape.formation).zip(&shape.arguments) {
            self.part(depth + 1, self.program.text(code[void].name), argument);
        }
        match (&shape.parent, &shape.home) {
            (Parent::Other(parent), _) | (_, Some(parent @ Part::Object(_))) => {
                self.part(depth + 1, "^", parent)
            }
            _ => {}
        }
    }

    fn path(&self, formation: FormationId) -> String {
        let code = self.machine.code;
        let name = code[formation].binding.map_or("object", |it| self.program.text(code[it].name));
        code.user_formation(formation)
            .map_or_else(|| format!("built-in {name}"), |it| self.program.path(it))
    }

    fn quoted(&self, node: NodeId) -> String {
        let text = self
            .machine
            .code
            .user_node(node)
            .and_then(|it| self.program.source_text(it).lines().next());
        text.map_or_else(|| "a built-in expression".to_owned(), |text| format!("`{text}`"))
    }
}

fn moving(motion: Motion) -> String {
    match motion {
        Motion::Steps { start, step } => format!("that goes from {start} in steps of {step}"),
        Motion::Within(range) => format!("from {} to {}", range.low.value, range.high.value),
    }
}
