//! What an EO project has beside its sources: poms, build output and XMIR.

use crate::project::{BASE, ORPHAN, Project, column};

const POM: &str = "<project/>";

#[test]
fn build_output_is_read_only_when_it_is_named() {
    let project = Project::with("app/pom.xml", POM)
        .and("app/target/eo/pulled.eo", ORPHAN)
        .and("app/.eoc/pulled.eo", ORPHAN)
        .and("app/src/target/aim.eo", ORPHAN);
    assert_eq!(project.analyze("").each("file"), ["app/src/target/aim.eo"]);
    assert_eq!(project.analyze("app/target").each("file"), ["app/target/eo/pulled.eo"]);
    assert_eq!(project.analyze("app/.eoc").each("file"), ["app/.eoc/pulled.eo"]);
}

#[test]
fn what_git_excludes_is_left_out_from_any_folder() {
    let project = Project::with(".git/info/exclude", "/src/scratch/\n")
        .and("src/scratch/a.eo", ORPHAN)
        .and("src/b.eo", BASE);
    project.odin("analyze").exits(0);
    project.odin("analyze src").exits(0);
    project.odin_in("src", "analyze").exits(0);
}

#[test]
fn xmir_gets_one_finding_that_asks_for_the_source() {
    let xmir = "<?xml version=\"1.0\"?>\n<program>\n  <objects/>\n</program>\n";
    let project = Project::with("a.xmir", xmir);
    for run in [project.analyze("a.xmir"), project.odin_reading(xmir, "analyze --format json -")] {
        assert_eq!(run.prints("give Odin the .eo source").exits(2).rules(), ["unreadable-input"]);
    }
}

#[test]
fn a_broken_pom_gets_one_notice_unless_the_release_is_given() {
    let project = Project::with("pom.xml", "<project>\n  <build>\n</project>\n")
        .and("src/a/a.eo", BASE)
        .and("src/b/b.eo", BASE);
    let report = project.odin_in("src", "analyze --format json").exits(0).json();
    assert_eq!(column(&report["notices"], "file"), ["../pom.xml"]);
    assert_eq!(report["notices"][0]["line"], 3);
    assert_eq!(report["summary"]["files"], 2);
    project.odin("analyze").exits(0).prints("it is not valid XML");
    assert_eq!(project.analyze("--eo-version 0.29").json()["notices"], serde_json::json!([]));
}
