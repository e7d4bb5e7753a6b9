//! `odin explain`: list the rules, or explain one.

use std::io::{self, Write};

use super::{Error, Status, output, values};
use crate::diagnostic::Rule;

#[derive(clap::Args)]
pub struct Args {
    /// The rule to explain; without one, all are listed
    #[arg(value_parser = values::RuleName)]
    rule: Option<values::Rules>,
}

pub fn run(args: Args) -> Result<Status, Error> {
    output::print(|out| match args.rule {
        Some(rules) => explain_each(rules, out),
        None => list(out),
    })?;
    Ok(Status::Success)
}

fn explain_each(rules: &[Rule], out: &mut dyn Write) -> io::Result<()> {
    for (index, &rule) in rules.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        explain(rule, out)?;
    }
    Ok(())
}

fn explain(rule: Rule, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}\n", rule.name())?;
    write_page(rule.documentation(), out)?;
    if rule.is_always_on() {
        writeln!(out, "\nThis rule is always on: no flag or comment turns it off.")?;
    }
    Ok(())
}

/// The pages use only headings, fences and backticks. Here indentation sets their code apart.
fn write_page(markdown: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut is_code = false;
    for line in markdown.lines() {
        match line.strip_prefix("### ") {
            _ if line.starts_with("```") => is_code = !is_code,
            _ if is_code && !line.is_empty() => writeln!(out, "    {line}")?,
            Some(heading) => writeln!(out, "{}:", without_backticks(heading))?,
            None => writeln!(out, "{}", without_backticks(line))?,
        }
    }
    Ok(())
}

fn without_backticks(text: &str) -> String {
    text.replace('`', "")
}

fn list(out: &mut dyn Write) -> io::Result<()> {
    let width = Rule::ALL.iter().map(|rule| rule.name().len()).max().unwrap_or(0);
    for rule in Rule::ALL {
        let summary = without_backticks(rule.summary());
        writeln!(out, "{:<width$} {:<9}{summary}", rule.name(), rule.severity().name())?;
    }
    for (group, rules) in Rule::groups() {
        let names: Vec<_> = rules.iter().map(|rule| rule.name()).collect();
        writeln!(out, "\n{group} stands for {}.", names.join(", "))?;
    }
    writeln!(out, "\nFor an example and its fix, run: odin explain RULE")
}
