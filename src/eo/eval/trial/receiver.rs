//! The expression that gives a decorator from outside: `(shop 1).member`.

use super::Monitor;
use crate::eo::calls::Program;
use crate::eo::eval::machine::{Closure, Machine, Stop, Task, Value};
use crate::eo::lower::{AttributeId, FormationId, NodeId, Op};
use crate::eo::name::Name;

/// A longer expression is not spelled, which also bounds the recursion on its parts.
const LONGEST_EXPRESSION: usize = 400;

pub struct Receiver {
    file: FormationId,
    steps: Vec<Step>,
}

/// An expression in the object that the steps before it give.
struct Step {
    node: NodeId,
    /// The attribute whose value it is.
    attribute: Option<AttributeId>,
    /// How many inputs it is applied to.
    inputs: u32,
}

impl Receiver {
    /// `decorator` as `applications` make it. Each of those stands in the result of the one before.
    pub fn new(program: &Program<'_>, decorator: FormationId, applications: &[NodeId]) -> Self {
        let code = program.code;
        let mut receiver =
            Self { file: program.file(code[decorator].node).root, steps: Vec::new() };
        let mut made: &[FormationId] = &[];
        for &application in applications {
            receiver.go_to(program, application, made);
            made = program.objects(application);
        }
        if !made.contains(&decorator) {
            receiver.go_to(program, code[decorator].node, made);
        }
        receiver
    }

    /// Adds the steps to `node` from one of the objects `made`, or else starts again at its file.
    fn go_to(&mut self, program: &Program<'_>, node: NodeId, made: &[FormationId]) {
        let code = program.code;
        let (mut steps, mut inner) = (Vec::new(), node);
        for object in code.formations_around(node) {
            steps.push(match code[inner].op {
                Op::Formation(formation) => Step {
                    node: inner,
                    attribute: code[formation].binding,
                    inputs: code[formation].voids,
                },
                _ => {
                    let attribute = code[object].attributes().find(|&it| code[it].value == inner);
                    Step { node: inner, attribute, inputs: 0 }
                }
            });
            if made.contains(&object) {
                break;
            }
            if code[object].parent.is_none() {
                self.file = object;
                self.steps.clear();
            }
            inner = code[object].node;
        }
        self.steps.extend(steps.into_iter().rev());
    }

    pub fn input_count(&self) -> u32 {
        self.steps.iter().map(|step| step.inputs).sum()
    }

    pub fn make(
        &self,
        machine: &mut Machine<'_, Monitor>,
        mut inputs: &[Value],
    ) -> Result<Value, Stop> {
        let mut value = Value::Object(machine.file(self.file));
        for step in &self.steps {
            let op = step.node;
            let scope = value.object().ok_or(Stop::Unknown(op))?;
            machine.start(match step.attribute {
                Some(attribute) => Task::Read(scope, attribute),
                None => Task::Evaluate(Closure { op, scope }),
            });
            let own;
            (own, inputs) = inputs.split_at(step.inputs as usize);
            own.iter().rev().for_each(|&input| machine.then_apply(input));
            value = machine.resume()?;
        }
        Ok(value)
    }

    /// As a receiver or an argument. `None` if no expression outside the program can give it.
    pub fn spell(&self, program: &Program<'_>, inputs: &[String]) -> Option<String> {
        let (mut text, mut inputs) = (None, inputs.iter());
        for (index, step) in self.steps.iter().enumerate() {
            text = match step.attribute.filter(|&it| is_visible(program, it)) {
                Some(attribute) if index == 0 => Some(program.global_name(attribute)),
                Some(attribute) => text
                    .map(|text| format!("{text}.{}", program.text(program.code[attribute].name))),
                None if program.source_text(step.node).len() > LONGEST_EXPRESSION => None,
                None => expression(program, step.node),
            };
            let arguments: String =
                inputs.by_ref().take(step.inputs as usize).flat_map(|it| [" ", it]).collect();
            if !arguments.is_empty() {
                text = text.map(|text| format!("({text}{arguments})"));
            }
        }
        text
    }
}

fn is_visible(program: &Program<'_>, attribute: AttributeId) -> bool {
    let attribute = &program.code[attribute];
    attribute.name != Name::ANONYMOUS && !attribute.is_private() && !attribute.is_void()
}

/// `node` with each name spelled from the top level.
fn expression(program: &Program<'_>, node: NodeId) -> Option<String> {
    let code = program.code;
    match code[code.in_place(node)].op {
        Op::Literal(_) | Op::Runtime(_) => Some(program.source_text(node).to_owned()),
        Op::Attribute(attribute) if is_visible(program, attribute) => {
            let around =
                code.ancestors(code[attribute].owner).filter(|&it| code[it].parent.is_some());
            let outer = around.map(|it| code[it].binding.filter(|&it| is_visible(program, it)));
            let mut path: Vec<_> =
                [Some(attribute)].into_iter().chain(outer).collect::<Option<_>>()?;
            let global = program.global_name(path.pop()?);
            let names = path.iter().rev().map(|&it| program.text(code[it].name));
            Some(names.fold(global, |text, name| format!("{text}.{name}")))
        }
        Op::Dispatch { receiver, name, .. } => {
            Some(format!("{}.{}", expression(program, receiver)?, program.text(name)))
        }
        Op::Application(application) => {
            let parts = [&code[application].head].into_iter().chain(code.arguments(application));
            let parts: Option<Vec<_>> = parts.map(|&part| expression(program, part)).collect();
            Some(format!("({})", parts?.join(" ")))
        }
        _ => None,
    }
}
