//! `odin explain`: list the rules, or explain one.

use std::io::{self, Write};
use std::path::Path;

use super::{Error, Status, output, values};
use crate::diagnostic::{Options, Rule};
use crate::source::Language;
use crate::workspace::Settings;

#[derive(clap::Args)]
pub struct Args {
    /// The rule to explain; without one, all are listed
    #[arg(value_parser = values::RuleName)]
    rule: Option<values::Rules>,
}

pub fn run(args: Args) -> Result<Status, Error> {
    // Whoever has misspelled a rule in `odin.toml` is sent here for the list.
    let settings = Settings::find(Path::new(".")).unwrap_or_else(|error| {
        output::say(format_args!("warning: {error}"));
        Settings::default()
    });
    let options = settings.options();
    output::print(|out| match args.rule {
        Some(rules) => explain_each(rules, &options, out),
        None => list(&options, out),
    })?;
    Ok(Status::Success)
}

fn explain_each(rules: &[Rule], options: &Options, out: &mut dyn Write) -> io::Result<()> {
    for (index, &rule) in rules.iter().enumerate() {
        if index > 0 {
            writeln!(out)?;
        }
        explain(rule, options, out)?;
    }
    Ok(())
}

/// Its severity, and whether it is on.
fn state(rule: Rule, options: &Options) -> [&'static str; 2] {
    let severity = options.severity.get(&rule).copied().unwrap_or(rule.severity());
    let switch = match [Language::Eo, Language::Toyl].map(|it| options.runs(rule, it)) {
        _ if rule.is_always_on() => "always on",
        [true, _] => "on",
        [false, true] => "off for EO",
        [false, false] => "off",
    };
    [severity.name(), switch]
}

fn explain(rule: Rule, options: &Options, out: &mut dyn Write) -> io::Result<()> {
    let (name, [severity, switch]) = (rule.name(), state(rule, options));
    let is_default = [severity, switch] == state(rule, &Options::default());
    let cause = if is_default { "" } else { ", by odin.toml" };
    writeln!(out, "{name} ({severity}, {switch}{cause})\n")?;
    write_page(rule.documentation(), out)?;
    if rule.is_always_on() {
        writeln!(out, "\nThis rule is always on: no flag or comment turns it off.")?;
    } else if !options.runs(rule, Language::Eo) {
        writeln!(out, "\nTo turn it on, run: odin analyze --extend-select {name}")?;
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

fn list(options: &Options, out: &mut dyn Write) -> io::Result<()> {
    let width = Rule::ALL.iter().map(|rule| rule.name().len()).max().unwrap_or(0);
    for rule in Rule::ALL {
        let summary = without_backticks(rule.summary());
        let [severity, switch] = state(rule, options);
        writeln!(out, "{:<width$} {severity:<9}{switch:<12}{summary}", rule.name())?;
    }
    for (group, rules) in Rule::groups() {
        let names: Vec<_> = rules.iter().map(|rule| rule.name()).collect();
        writeln!(out, "\n{group} stands for {}.", names.join(", "))?;
    }
    writeln!(out, "\nFor an example and its fix, run: odin explain RULE")
}
