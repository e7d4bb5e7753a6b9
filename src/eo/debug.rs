//! Prints what a stage has made of some files, for `odin debug`.

use super::link::Expression;
use super::lower::{self, Lowerer};
use super::name::Interner;
use super::{calls, eval, expression, load};
use crate::source::{FileId, Role, Sources};

/// A proof gets as many steps as `odin eval` does by default.
const STEPS: u64 = 100_000_000;

pub enum Stage {
    /// The code of each checked file, before linking.
    Units,
    Calls,
    /// Why this expression, which is also the last file, never returns.
    Proof(String),
}

pub fn print_stage(sources: &Sources, stage: &Stage) -> String {
    match stage {
        Stage::Units => {
            sources.iter().filter(|it| it.role == Role::Checked).map(|it| unit(&it.text)).collect()
        }
        Stage::Calls => load::as_one_program(sources, None, calls::print).1,
        Stage::Proof(_) => {
            let file = FileId::new(sources.len() - 1);
            let print = |program: &calls::Program<'_>| {
                eval::print_proof(program, expression::last_in(program, file)?, STEPS)
            };
            let proof =
                load::as_one_program(sources, Some(Expression { file, home: None }), print).1;
            proof.unwrap_or_else(|| "no proof that it never returns\n".to_owned())
        }
    }
}

fn unit(text: &str) -> String {
    let interner = Interner::new();
    let unit = Lowerer::new(&interner).lower(text);
    lower::print(&unit.code, &interner.finish())
}
