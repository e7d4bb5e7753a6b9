//! `output/` holds what Odin prints and draws for each sample, and the README quotes from it.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::project::Run;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// `command` may hold flags.
fn odin(command: &str, sample: &str) -> String {
    let run = Run::of(
        Command::new(env!("CARGO_BIN_EXE_odin"))
            .args(command.split(' '))
            .arg(sample)
            // No library that the developer has pulled takes part.
            .env("ODIN_CACHE", env!("CARGO_TARGET_TMPDIR"))
            .current_dir(ROOT),
    );
    assert_eq!(run.err, "");
    run.out
}

fn names_in(folder: &str) -> impl Iterator<Item = String> {
    fs::read_dir(Path::new(ROOT).join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
}

#[test]
fn the_output_folder_is_current() {
    let mut current = BTreeMap::new();
    for folder in ["eo-samples", "samples"] {
        for name in names_in(folder) {
            let (sample, stem) = (format!("{folder}/{name}"), name.split('.').next().unwrap());
            let analyze = match stem {
                "fragile-base" => "analyze --extend-select fragile-base",
                _ => "analyze",
            };
            current.insert(format!("{stem}.txt"), odin(analyze, &sample));
            current.insert(format!("{stem}.dot"), odin("graph", &sample));
        }
    }
    let path = |name: &str| Path::new(ROOT).join("output").join(name);
    if env::var_os("UPDATE_DOCS").is_some() {
        current.iter().for_each(|(name, text)| fs::write(path(name), text).unwrap());
    }
    let stored =
        names_in("output").map(|name| (name.clone(), fs::read_to_string(path(&name)).unwrap()));
    assert!(stored.collect::<BTreeMap<_, _>>() == current, "run this test with UPDATE_DOCS=1");
}

#[test]
fn the_readme_shows_a_real_report() {
    assert!(include_str!("../../README.md").contains(&odin("analyze", "eo-samples/packing")));
}

#[test]
fn the_witnesses_of_the_fragile_sample_replay() {
    let sample = "eo-samples/fragile-base.eo";
    let report = odin("analyze --select fragile-base", sample);
    let replay = |line: &str| {
        let witness = line.split_once("odin eval '")?.1.split_once('\'')?.0;
        let mut command = Command::new(env!("CARGO_BIN_EXE_odin"));
        Some(Run::of(command.args(["eval", witness, sample]).current_dir(ROOT)))
    };
    let runs: Vec<_> = report.lines().filter_map(replay).collect();
    let [assumption, violation] = &runs[..] else { panic!("{report}") };
    assert_eq!(assumption.out, "98\n");
    assert!(violation.err.ends_with("The assertion does not hold\n"), "{}", violation.err);
}
