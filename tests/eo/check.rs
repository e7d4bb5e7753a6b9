//! The one helper that the tests go through.

use odin::{Finding, Options, Report, Source, Step};
use proptest::test_runner::{Config, RngSeed};

/// Checks that `program` has just the findings that are marked in it.
///
/// A line that ends in `#! SEVERITY RULE STEP…` must have that finding, and may have several
/// marks. A line `#- PATH` starts a file. The first file is `main.eo`.
#[track_caller]
pub fn check(program: &str) -> Report {
    check_with(program, |_| {})
}

#[track_caller]
pub fn check_with(program: &str, configure: impl FnOnce(&mut Options)) -> Report {
    let mut options = Options::default();
    configure(&mut options);
    let mut expected = Vec::new();
    let mut sources = Vec::new();
    for file in format!("main.eo\n{program}").split("#- ") {
        let (path, text) = file.split_once('\n').unwrap();
        for (index, line) in text.lines().enumerate() {
            expected.extend(
                line.split("#! ")
                    .skip(1)
                    .map(|mark| format!("{path}:{} {}", index + 1, mark.trim())),
            );
        }
        sources.push(Source::new(path, text));
    }
    let report = odin::analyze(sources, &options);
    let mut found: Vec<_> = report.findings().iter().map(marked).collect();
    expected.sort();
    found.sort();
    assert_eq!(found, expected, "\n{program}\n{report}");
    report
}

fn marked(finding: &Finding) -> String {
    let place = format!("{}:{}", finding.place.file.display(), finding.place.line);
    let head = [place, finding.severity.name().into(), finding.rule.name().into()];
    [head.to_vec(), steps(finding)].concat().join(" ")
}

pub fn steps(finding: &Finding) -> Vec<String> {
    let path = |step: &Step| match &step.defined_in {
        Some(object) => format!("{object}.{}", step.name),
        None => step.name.clone(),
    };
    finding.chain.iter().map(path).collect()
}

pub fn analyze(program: &str) -> Report {
    odin::analyze([Source::new("main.eo", program)], &Options::default())
}

/// The same cases on every run. `PROPTEST_CASES` asks for more of them.
pub fn seeded() -> Config {
    Config { rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

/// An object whose `run` calls `step`, for another to close a loop with.
pub const BASE: &str = "
[] > base
  [self x] > run
    self.step self x > @
  [self x] > step
    0 > @
";
