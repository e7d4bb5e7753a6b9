//! `odin eval` and `odin analyze` beside what the real compiler's output did. See `tests/conformance/`.
//!
//! The standard library is not in this repository, so a program that needs it may get "cannot tell".
//! `EO_LIBRARIES` names a folder with a library for each release, and then those count too.

use std::path::Path;

use rayon::prelude::*;
use serde::Deserialize;

use crate::project::{Project, Run};

/// The share of the programs with all that they need on which Odin may give up.
const MAY_BE_UNKNOWN: f64 = 0.05;

#[derive(Deserialize)]
struct Record {
    name: String,
    library: bool,
    source: String,
    outcome: String,
    #[serde(default)]
    bytes: String,
}

/// Whether what Odin printed spells these bytes.
fn spells(printed: &str, hex: &str) -> bool {
    let parse = |hex: &str| -> Option<Vec<u8>> {
        let pairs = hex.split('-').filter(|it| !it.is_empty());
        pairs.map(|it| u8::from_str_radix(it, 16).ok().filter(|_| it.len() == 2)).collect()
    };
    let bytes = parse(hex).unwrap();
    let number = <[u8; 8]>::try_from(&bytes[..]).ok().map(f64::from_be_bytes);
    match printed {
        "true" | "false" => bytes == [u8::from(printed == "true")],
        "nan" => number.is_some_and(f64::is_nan),
        "pinf" => number == Some(f64::INFINITY),
        "ninf" => number == Some(f64::NEG_INFINITY),
        _ if let Ok(text) = serde_json::from_str::<String>(printed) => text.as_bytes() == bytes,
        _ if let Ok(it) = printed.parse::<f64>() => number.map(f64::to_bits) == Some(it.to_bits()),
        _ => parse(printed) == Some(bytes),
    }
}

/// Checks one program, and tells whether Odin gave up although it had all that the program needs.
fn gives_up(release: &str, record: &Record, library: Option<&Path>) -> bool {
    let project = Project::with("program.eo", &record.source);
    let run = |line: &str| {
        let mut command = project.command(&format!("{line} --eo-version {release}"));
        Run::of(command.args(library.iter().flat_map(|it| [Path::new("--library"), it])))
    };
    let (eval, analysis) = (run(&format!("eval {}", record.name)), run("analyze --format json"));
    let story =
        format!("{release}: {}\n{}\n{}{}", record.outcome, record.source, eval.out, eval.err);
    let is_endless = (eval.out.clone() + &eval.err).contains("infinite-recursion");
    match (eval.status.unwrap(), record.outcome.as_str()) {
        (2, _) => return !record.library || library.is_some(),
        (0, "value") => {
            assert!(spells(eval.out.trim_end(), &record.bytes), "{}\n{story}", record.bytes)
        }
        (1, "error") => assert!(!is_endless, "{story}"),
        (1, "overflow") => assert!(is_endless, "{story}"),
        _ => panic!("{story}"),
    }
    // A loop that the run never enters is a finding too, so an error needs a function that loops.
    let has_error = analysis.each("severity").iter().any(|it| it == "error");
    let may_loop = record.source.contains("] > loop");
    assert!(has_error == is_endless || has_error && may_loop, "{story}\n{}", analysis.out);
    false
}

fn conforms(release: &str) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance/records");
    let text = std::fs::read_to_string(folder.join(format!("{release}.jsonl"))).unwrap();
    let records: Vec<Record> = text.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    let library = std::env::var_os("EO_LIBRARIES").map(|it| Path::new(&it).join(release));
    let unknown: Vec<_> = records
        .par_iter()
        .filter(|record| gives_up(release, record, library.as_deref()))
        .map(|record| &record.name)
        .collect();
    assert!(unknown.len() as f64 <= MAY_BE_UNKNOWN * records.len() as f64, "{unknown:?}");
}

#[test]
fn to_0_40_3() {
    conforms("0.40.3");
}

#[test]
fn to_0_51_6() {
    conforms("0.51.6");
}

#[test]
fn to_0_60_0() {
    conforms("0.60.0");
}
