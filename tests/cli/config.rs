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
        ("[lint]", "There is no setting \"lint\". The settings are select, ignore,"),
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
