//! The helpers that the tests of all four languages use, and tests of what the four share.

mod properties;
mod recursion;
mod size;
mod syntax;

use std::io;
use std::path::PathBuf;

use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use crate::diagnostic::{Analysis, Options};
use crate::procedural::kirpitch::{Console, Executable, Failure, Invocation};
use crate::source::{Language, Role, SourceFile, Sources};
use crate::workspace;

/// Compares the findings with those that `marked` shows: `«»` around each one's place, and
/// `//~ RULE: MESSAGE` at the end of its line. A line `//- PATH` starts an imported module.
#[track_caller]
pub fn check(language: Language, marked: &str) {
    let sources = sources(language, marked);
    let mut found = vec![Vec::new(); sources.len()];
    for finding in workspace::analyze(&sources, &Options::default()).findings {
        let remark = format!("{}: {}", finding.rule.name(), finding.message);
        found[finding.location.file.index()].push((finding.location.span.range(), remark));
    }
    let mut actual = String::new();
    for (file, found) in sources.iter().zip(found) {
        let mut text = file.text.clone();
        let mut marks = Vec::new();
        for (span, remark) in found {
            let line_end = text[span.start..].find('\n').map_or(text.len(), |at| span.start + at);
            marks.extend([(span.start, "«".to_owned()), (span.end, "»".to_owned())]);
            marks.push((line_end, format!(" //~ {remark}")));
        }
        marks.sort_by_key(|(at, mark)| (*at, mark.starts_with(' ')));
        marks.iter().rev().for_each(|(at, mark)| text.insert_str(*at, mark));
        actual += &text;
    }
    assert!(actual == marked, "expected:\n{marked}\nfound:\n{actual}");
}

/// The files of `marked`, without the marks. Only the first is named to Odin.
pub fn sources(language: Language, marked: &str) -> Sources {
    let mut files =
        vec![(PathBuf::from("main").with_extension(language.extension()), String::new())];
    for line in marked.split_inclusive('\n') {
        if let Some(path) = line.trim().strip_prefix("//- ") {
            files.push((path.into(), String::new()));
        }
        let text = &mut files.last_mut().unwrap().1;
        let code = line.split(" //~").next().unwrap();
        text.extend(code.chars().filter(|c| !"«»".contains(*c)));
        text.extend((code != line && line.ends_with('\n')).then_some('\n'));
    }
    let role = |index| if index == 0 { Role::Checked } else { Role::Imported };
    let file = |(index, (path, text))| SourceFile::new(path, Ok(text), language, role(index));
    files.into_iter().enumerate().map(file).collect()
}

pub fn analyze(language: Language, text: &str) -> Analysis {
    workspace::analyze(&sources(language, text), &Options::default())
}

/// Runs a KIRPITCH program that gets no input. `None` if it cannot start.
pub fn run(sources: &Sources, max_depth: usize) -> Option<Result<i32, Failure>> {
    let console = Console { input: &mut io::empty(), output: &mut io::sink() };
    Some(Executable::new(sources).ok()?.run(Invocation { arguments: &[], max_depth, console }))
}

/// Each label of the only finding, as `quoted text: remark`, and then its help.
#[track_caller]
pub fn remarks(language: Language, text: &str) -> Vec<String> {
    let [finding] = <[_; 1]>::try_from(analyze(language, text).findings).unwrap();
    let labels = finding.labels.iter();
    let labels = labels.map(|it| format!("{}: {}", &text[it.location.span.range()], it.text));
    labels.chain(finding.help).collect()
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(7);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}
