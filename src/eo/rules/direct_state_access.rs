//! `direct-state-access`: a decorator touches its base's state instead of calling its methods.

use super::fragile_base;
use crate::diagnostic::{Finding, Rule};
use crate::eo::calls::Program;
use crate::eo::fragile::StateAccess;

const SHOWN_MENTIONS: usize = 4;

pub fn finding(program: &Program<'_>, access: &StateAccess) -> Finding {
    let code = program.code;
    let method = program.object_name(access.method);
    let decorator = code[access.method].parent.map(|it| program.path(it)).unwrap_or_default();
    let path = access.path.iter().map(|&name| program.text(name)).collect::<Vec<_>>().join(".");
    let base = fragile_base::base_path(program, access.base, &decorator);
    let message = format!(
        "Method '{method}' of object '{decorator}' directly accesses state '{path}' of base class \
         '{base}'"
    );
    let help = format!(
        "`{base}` cannot keep its state consistent, or change how it stores it, while `{decorator}` \
         reaches in.\nCall a method of `{base}` that reads or writes `{path}`."
    );
    let finding =
        Finding::new(Rule::DirectStateAccess, program.location(access.mentions[0]), message)
            .with_label(program.location(code[access.state].value), "the state is defined here");
    let finding = access.mentions.iter().take(SHOWN_MENTIONS).fold(finding, |finding, &mention| {
        finding.with_label(program.location(mention), format!("this is the state of `{base}`"))
    });
    Finding { object: Some(decorator), ..finding.with_help(help) }
}
