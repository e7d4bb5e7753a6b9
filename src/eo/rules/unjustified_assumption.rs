//! `unjustified-assumption`: a decorator works only because one method of its base calls another.

use super::fragile_base;
use crate::diagnostic::{Finding, Rule};
use crate::eo::calls::Program;
use crate::eo::fragile::Defect;

pub fn finding(program: &Program<'_>, defect: &Defect) -> Finding {
    let (redefinition, call) = (&program.code[defect.redefinition], &defect.call);
    let decorator = program.path(redefinition.owner);
    let base = fragile_base::base_path(program, call.base, &decorator);
    let (callee, caller) = (program.text(redefinition.name), &program.code[call.method]);
    let owner = fragile_base::base_path(program, caller.owner, &decorator);
    let caller = program.text(caller.name);
    let message = format!(
        "Inlining calls in method {caller} is not safe: doing so may break the behaviour of \
         subclasses! `{decorator}.{caller}` works{} only because it calls `{decorator}.{callee}` \
         in place of `{base}.{callee}`{}",
        fragile_base::on_arguments(call),
        fragile_base::others(program, defect)
    );
    let help = format!(
        "Pasting `{base}.{callee}` into `{owner}.{caller}` changes nothing for `{owner}`, and makes \
         `{decorator}` fail.\nRedefine `{caller}` in `{decorator}` too, or keep to what \
         `{base}.{callee}` accepts."
    );
    let remark = format!("`{caller}` relies on this redefinition");
    fragile_base::of_defect(
        program,
        Rule::UnjustifiedAssumption,
        defect,
        [message, help],
        "would fail",
    )
    .with_label(program.location(redefinition.value), remark)
}
