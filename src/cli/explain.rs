//! `odin explain`: list the rules, or explain one.

use std::io::{self, Write};

use super::{Error, Status, output, values};
use crate::rules::Rule;

#[derive(clap::Args)]
pub struct Args {
    /// The rule to explain; without one, all are listed
    #[arg(value_parser = values::RuleName)]
    rule: Option<Rule>,
}

pub fn run(args: Args) -> Result<Status, Error> {
    output::print(|out| match args.rule {
        Some(rule) => explain(rule, out),
        None => list(out),
    })?;
    Ok(Status::Success)
}

fn explain(rule: Rule, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "## {}\n\n{}", rule.name(), rule.documentation())?;
    if rule.is_always_on() {
        writeln!(out, "\nThis rule is always on: no flag or comment turns it off.")?;
    }
    Ok(())
}

fn list(out: &mut dyn Write) -> io::Result<()> {
    for rule in Rule::ALL {
        writeln!(out, "{:<21}{:<9}{}", rule.name(), rule.severity().name(), rule.summary())?;
    }
    writeln!(out, "\n`odin explain RULE` shows an example and its fix.")
}
