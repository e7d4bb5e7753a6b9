//! `liskov-principle`: a decorator fails on an argument that an object it decorates accepts.

use super::fragile_base;
use crate::diagnostic::{Finding, Rule};
use crate::eo::calls::Program;
use crate::eo::fragile::Defect;

pub fn finding(program: &Program<'_>, defect: &Defect) -> Finding {
    let (redefinition, call) = (&program.code[defect.redefinition], &defect.call);
    let decorator = program.path(redefinition.owner);
    let base = fragile_base::base_path(program, call.base, &decorator);
    let method = program.text(program.code[call.method].name);
    let contrast = match fragile_base::on_arguments(call) {
        arguments if arguments.is_empty() => format!(", and `{base}.{method}` does not"),
        arguments => format!("{arguments}, which `{base}.{method}` accepts"),
    };
    let message = format!(
        "Method {method} of object {decorator} violates the Liskov substitution principle as \
         compared to version in parent object {base}: `{decorator}.{method}` fails{contrast}{}",
        fragile_base::others(program, defect)
    );
    let help = format!(
        "Code that works with `{base}` may fail when it is given `{decorator}`.\nLet \
         `{decorator}.{}` accept all that `{base}` does, or give it a name of its own.",
        program.text(redefinition.name)
    );
    fragile_base::of_defect(program, Rule::LiskovPrinciple, defect, [message, help], "fails")
        .with_label(program.location(redefinition.value), "this redefinition accepts less")
}
