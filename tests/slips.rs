//! No slip that hangs a test of the EO runtime leaves its recursion at `ends`.
//!
//! `EO_RUNTIME` names the runtime's sources, and `EO_SLIPS` a table with a row for each slip: its kind,
//! file, line number, new text and the test that hangs. `ODIN` may name a release build, which is much faster.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde_json::Value;

/// The tests whose input is NaN or past 2^53, of which `ends` says nothing.
const NOT_ORDINARY: [&str; 2] = ["when-the-dividend-is-nan", "a-non-decrementable-precision"];

fn findings(folder: &Path, flags: &[&str]) -> Vec<Value> {
    let odin = env::var_os("ODIN").unwrap_or_else(|| env!("CARGO_BIN_EXE_odin").into());
    let mut command = Command::new(odin);
    let run = command.args(["analyze", "--format", "json"]).args(flags).current_dir(folder);
    let report: Value = serde_json::from_slice(&run.output().unwrap().stdout).unwrap();
    report["findings"].as_array().unwrap().clone()
}

fn calls(finding: &Value) -> BTreeSet<String> {
    let place = |step: &Value| format!("{}:{}", step["file"], step["line"]);
    finding["chain"].as_array().unwrap().iter().map(place).collect()
}

/// Tests become empty lines, so that the others keep their numbers.
fn without_tests(text: &str) -> String {
    let mut is_in_test = false;
    let line = |line: &str| {
        if !line.is_empty() && !line.starts_with("   ") {
            is_in_test = ["++>", "-->", "] +>", "] ->"].iter().any(|it| line.contains(it));
        }
        format!("{}\n", if is_in_test { "" } else { line })
    };
    text.lines().map(line).collect()
}

fn with_line(text: &str, number: usize, new: &str) -> String {
    let line = |(line, at): (&str, usize)| match at == number {
        true => format!("{}{new}\n", &line[..line.len() - line.trim_start().len()]),
        false => format!("{line}\n"),
    };
    text.lines().zip(1..).map(line).collect()
}

#[test]
#[ignore = "needs EO_RUNTIME and EO_SLIPS"]
fn no_slip_leaves_its_recursion_at_ends() {
    let [runtime, slips] = ["EO_RUNTIME", "EO_SLIPS"].map(|name| env::var(name).expect(name));
    // A run that hangs overrules a proof, so the proofs are read where no test is left to run.
    let [tested, untested] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let write = |name: &Path, text: &str| {
        for (folder, text) in [(&tested, text), (&untested, &without_tests(text))] {
            fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            fs::write(folder.path().join(name), text).unwrap();
        }
    };
    for file in ignore::Walk::new(&runtime).map(|it| it.unwrap().into_path()) {
        if file.extension().is_some_and(|it| it == "eo") {
            write(file.strip_prefix(&runtime).unwrap(), &fs::read_to_string(&file).unwrap());
        }
    }
    let (mut hung, mut false_proofs) = (0, Vec::new());
    let table = fs::read_to_string(slips).unwrap();
    for row in table.lines().filter(|row| !NOT_ORDINARY.iter().any(|it| row.ends_with(it))) {
        let [_, name, number, new, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let text = fs::read_to_string(Path::new(&runtime).join(name)).unwrap();
        write(name.as_ref(), &with_line(&text, number.parse().unwrap(), new));
        let hanging: BTreeSet<_> = findings(tested.path(), &[]).iter().flat_map(calls).collect();
        hung += usize::from(!hanging.is_empty());
        for found in findings(untested.path(), &["--select", "recursion"]) {
            // A loop that hangs may pass through a sound one in another file, as through `seq`.
            let is_it = calls(&found) == hanging
                || found["file"] == name && !calls(&found).is_disjoint(&hanging);
            if found["verdict"] == "ends" && is_it {
                false_proofs.push(format!("{row}: {}", found["reason"]));
            }
        }
        write(name.as_ref(), &text);
    }
    println!("{hung} slips hang");
    assert!(hung > 0 && false_proofs.is_empty(), "{false_proofs:#?}");
}
