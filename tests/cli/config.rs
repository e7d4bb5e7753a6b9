//! `odin.toml`.

use crate::project::{BASE, DERIVED, ORPHAN, Project, looping};

#[test]
fn its_paths_start_at_the_file_from_any_folder() {
    let project = Project::with("odin.toml", "exclude = ['src/made/**']\nlibrary = ['vendor']\n")
        .and("vendor/base.eo", BASE)
        .and("src/derived.eo", DERIVED)
        .and("src/made/orphan.eo", ORPHAN);
    for folder in [".", "src"] {
        assert_eq!(project.odin_in(folder, "analyze --format json").rules(), ["mutual-recursion"]);
    }
}

#[test]
fn it_excludes_from_a_search_that_starts_above_it() {
    let project = Project::with("app/odin.toml", "exclude = ['made']")
        .and("app/made/a.eo", ORPHAN)
        .and("made/a.eo", ORPHAN);
    assert_eq!(project.odin_in("app", "analyze --format json ..").each("file"), ["../made/a.eo"]);
}

#[test]
fn flags_win() {
    let settings = "ignore = ['mutual-recursion']\nfail-on = 'never'\n";
    let project = Project::with("odin.toml", settings).and("a.eo", looping() + ORPHAN);
    assert_eq!(project.analyze("").exits(0).rules(), ["undefined-decoratee"]);
    assert_eq!(project.analyze("--select mutual-recursion").rules(), ["mutual-recursion"]);
    assert_eq!(project.analyze("--ignore undefined-decoratee").rules(), ["mutual-recursion"]);
    project.analyze("--fail-on error").exits(1);
}

#[test]
fn only_the_nearest_file_counts() {
    let project = Project::with("odin.toml", "fail-on = 'never'").and("part/a.eo", ORPHAN);
    project.odin_in("part", "analyze").exits(0);
    project.write("part/odin.toml", "");
    project.odin_in("part", "analyze").exits(1);
}

#[test]
fn it_may_be_saved_as_windows_saves_it() {
    let settings = "\u{feff}select = 'recursion'\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    let project = Project::with("odin.toml", Vec::from_iter(settings)).and("a.eo", ORPHAN);
    project.odin("analyze").exits(0);
}

#[test]
fn a_mistake_is_named_with_its_line() {
    let mistakes = [
        ("fail_on = 'note'", "There is no setting \"fail_on\". Did you mean \"fail-on\"?"),
        ("[lint]", "There is no setting \"lint\". The settings are select, extend-select,"),
        ("ignore = ['recurson']", "There is no rule \"recurson\". Did you mean \"recursion\"?"),
        ("select = [1]", "\"select\" takes a list of strings."),
        ("fail-on = 'always'", "\"fail-on\" takes \"error\","),
        ("exclude = ['[a']", "error parsing glob '[a'"),
        ("baseline = known.json", "This is not valid TOML"),
    ];
    for (line, message) in mistakes {
        let project =
            Project::with("odin.toml", format!("# Settings.\n{line}\n")).and("a.eo", BASE);
        project.odin("analyze").fails_with(&format!("odin.toml:2: {message}"));
    }
}

#[test]
fn extend_select_adds_rules_and_select_replaces_them() {
    let recursive = "[n] > down\n  (n.eq 0).if 0 (down 0) > @\n";
    let project = Project::with("a.eo", [recursive, ORPHAN].concat());
    let both = ["recursion", "undefined-decoratee"];
    assert_eq!(project.analyze("").rules(), ["undefined-decoratee"]);
    assert_eq!(project.analyze("--extend-select recursion").rules(), both);

    project.write("odin.toml", "extend-select = ['recursion']\nignore = ['undefined-decoratee']");
    assert_eq!(project.analyze("").rules(), ["recursion"]);
    assert_eq!(project.analyze("--extend-select undefined-decoratee").rules(), both);
    assert_eq!(project.analyze("--select undefined-decoratee").rules(), ["undefined-decoratee"]);
    assert_eq!(project.analyze("--ignore recursion").rules(), ["undefined-decoratee"]);
}

#[test]
fn a_group_stands_wherever_a_rule_does() {
    let settings = "extend-select = ['fragile-base']\n[severity]\nfragile-base = 'note'";
    let source = format!("# odin: ignore-file fragile-base\n\n{ORPHAN}");
    let run =
        Project::with("odin.toml", settings).and("a.eo", source).analyze("--ignore fragile-base");
    assert_eq!(run.each("severity"), ["error"]);
    assert_eq!(run.json()["notices"], serde_json::json!([]));
}

#[test]
fn the_severity_table_decides_the_report_and_the_status() {
    let project = Project::with("odin.toml", "[severity]\nundefined-decoratee = 'note'");
    project.write("a.eo", ORPHAN);
    assert_eq!(project.analyze("").exits(0).each("severity"), ["note"]);
    project.analyze("--fail-on note").exits(1);
}

#[test]
fn a_baseline_outlasts_a_change_to_the_severity_table() {
    let project = Project::with("odin.toml", "[severity]\nundefined-decoratee = 'note'");
    project.write("a.eo", ORPHAN);
    project.odin("analyze --write-baseline known.json").exits(0);
    project.write("odin.toml", "");
    assert!(project.analyze("--baseline known.json").exits(0).rules().is_empty());
}

#[test]
fn a_wrong_severity_or_release_is_refused_with_its_line() {
    for (settings, fault) in [
        ("[severity]\n\nrecursoin = 'note'", "odin.toml:3: There is no rule \"recursoin\""),
        ("[severity]\nrecursion = 'off'", "odin.toml:2: \"recursion\" takes \"error\""),
        ("[severity]\nfail-on = 'note'", "odin.toml:2: \"fail-on\" is no rule. Move"),
        ("severity = 'note'", "odin.toml:1: [severity] is a table"),
        ("\neo-version = 'newest'", "odin.toml:2: \"eo-version\" takes a release"),
        ("eo-version = 0.30", "in quotes"),
    ] {
        Project::with("odin.toml", settings).and("a.eo", BASE).odin("analyze").fails_with(fault);
    }
    Project::with("a.eo", BASE).odin("analyze --eo-version newest").fails_with("such as 0.62");
}

#[test]
fn excluding_a_rule_points_to_ignore() {
    let project = Project::with("a.eo", looping()).and("recursion/b.eo", ORPHAN);
    let run = project.odin("analyze --exclude mutual-recursion").exits(1);
    assert!(run.err.contains("--ignore mutual-recursion"), "{run:?}");
    assert_eq!(project.odin("analyze --exclude recursion").err, "");
}
