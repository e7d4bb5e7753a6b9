//! Writing to files, pipes and devices.

use std::process::Stdio;

use crate::project::{BASE, ORPHAN, Project, Run, looping};

#[test]
fn a_report_goes_to_its_file_and_the_count_to_standard_error() {
    let project = Project::with("a.eo", looping()).and("report.txt", "old");
    let run = project.odin("analyze --output report.txt --dot loop.dot").exits(1);
    assert_eq!(
        (run.out.as_str(), run.err.as_str()),
        ("", "1 recursion: 1 hangs.\nChecked 1 file: 1 error.\n")
    );
    assert_eq!(project.read("report.txt"), project.odin("analyze").out);
    assert_eq!(project.read("loop.dot"), project.odin("graph --cycles-only").out);
}

#[test]
fn standard_output_may_be_named() {
    let project = Project::with("a.eo", BASE);
    for name in ["-", "/dev/stdout"] {
        assert_eq!(project.odin(&format!("analyze --output {name}")).prints("no findings").err, "");
    }
}

#[test]
fn no_output_replaces_an_input() {
    let project = Project::with("a.txt", BASE).and("other.eo", BASE).and("odin.toml", "");
    for flag in ["analyze --output", "analyze --dot", "analyze --write-baseline", "graph --output"]
    {
        for target in ["./a.txt", "other.eo", "odin.toml"] {
            project.odin(&format!("{flag} {target} a.txt")).fails_with("Will not overwrite");
        }
    }
    assert_eq!([project.read("a.txt"), project.read("other.eo")], [BASE; 2]);
}

#[test]
fn a_write_that_cannot_work_is_explained() {
    let project = Project::with("src/a.eo", BASE);
    project.odin("analyze --output x --dot ./x").fails_with("Two outputs");
    project.odin("analyze --output absent/x").fails_with("\"absent/x\": its folder does not exist");
    project.odin("analyze --output src").fails_with("Cannot write \"src\"");
}

#[test]
fn a_reader_that_leaves_is_no_error() {
    let project = Project::with("a.eo", ORPHAN.repeat(2000));
    for (line, status) in
        [("analyze", 1), ("analyze --format json", 1), ("graph", 0), ("ast a.eo", 0)]
    {
        let mut command = project.command(line);
        let mut odin = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(odin.stdout.take());
        assert_eq!(Run::from(odin.wait_with_output().unwrap()).exits(status).err, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure() {
    let project = Project::with("a.eo", BASE);
    for line in ["analyze", "graph", "ast a.eo", "explain", "completions bash"] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Run::of(project.command(line).stdout(full)).fails_with("Cannot write to standard output");
    }
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_links_and_permissions() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let project = Project::with("a.eo", BASE).and("report.txt", "old");
    fs::set_permissions(project.path("report.txt"), Permissions::from_mode(0o640)).unwrap();
    symlink("report.txt", project.path("link")).unwrap();
    project.odin("analyze --output link").exits(0);
    assert!(project.read("report.txt").contains("no findings"));
    assert_eq!(fs::metadata(project.path("link")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn no_report_replaces_a_c_file_or_a_baseline() {
    let project = Project::with("p.c", "").and("q.c", "int q;").and("a.eo", BASE);
    project.odin("analyze --lang atomc --output q.c p.c").fails_with("Will not overwrite");
    project.write("odin.toml", "baseline = \"k.json\"");
    project.odin("analyze --write-baseline k.json").exits(0);
    for line in ["graph -o", "analyze -o", "analyze --write-baseline new.json --dot"] {
        project.odin(&format!("{line} k.json")).fails_with("Will not overwrite");
    }
    project.odin("analyze --write-baseline k.json").exits(0);
}

#[cfg(target_os = "linux")]
#[test]
fn no_report_replaces_the_file_behind_standard_input() {
    let project = Project::with("program.txt", BASE);
    let input = std::fs::File::open(project.path("program.txt")).unwrap();
    Run::of(project.command("analyze -o program.txt -").stdin(input))
        .fails_with("Will not overwrite");
    assert_eq!(project.read("program.txt"), BASE);
}
