//! Commands, flags and exit statuses.

use crate::project::{BASE, BROKEN, ORPHAN, Project, looping};

#[test]
fn the_status_tells_clean_from_findings_from_bad_input() {
    let project = Project::with("clean.eo", BASE).and("loop.eo", looping()).and("bad.eo", BROKEN);
    project.odin("analyze clean.eo").exits(0).prints("Checked 1 file: no findings.");
    project.odin("analyze loop.eo").exits(1).prints("Checked 1 file: 1 error.");
    let run = project.analyze("loop.eo bad.eo").exits(2);
    assert_eq!(run.rules(), ["syntax-error", "mutual-recursion"]);
}

#[test]
fn fail_on_sets_the_bar_but_never_excuses_bad_input() {
    let project = Project::with("note.eo", "[] > a\n  [self] > f\n    self.f self > @\n");
    project.odin("analyze --select recursion").exits(0).prints("1 note");
    project.odin("analyze --select recursion --fail-on note").exits(1);
    project.write("loop.eo", looping());
    project.odin("analyze --fail-on error").exits(1);
    project.odin("analyze --fail-on never").exits(0);
    project.odin("analyze --fail-on never absent.eo").exits(2);
}

#[test]
fn select_and_ignore_choose_the_rules() {
    let project = Project::with("a.eo", looping() + ORPHAN);
    assert_eq!(project.analyze("--select undefined-decoratee").rules(), ["undefined-decoratee"]);
    assert_eq!(
        project.analyze("--ignore recursion,undefined-decoratee").rules(),
        ["mutual-recursion"]
    );
    project.odin("analyze --ignore mutual-recursion --ignore undefined-decoratee").exits(0);
}

#[test]
fn usage_errors_show_the_way_out() {
    let project = Project::with("a.eo", BASE);
    project.odin("analyze --select recurson").fails_with("Did you mean \"recursion\"?");
    project.odin("explain everything").fails_with("`odin explain` lists the rules");
    project.odin("analyze --max-chains 0").fails_with("1 or more");
    project.odin("analyze --exclude [a").fails_with("--exclude");
    project.odin("analyze --write-baseline -").fails_with("a baseline must be a file");
    project.odin("-r a.eo b.eo").fails_with("`odin -r` takes one file");
    project.odin("-a a.eo b.eo").fails_with("`odin -a` takes one file");
    project.odin("").fails_with("Usage");
}

#[test]
fn short_forms_equal_the_long_ones() {
    let project = Project::with("a.eo", looping());
    let long = project.odin("analyze --format plain --select recursion a.eo").prints("derived:");
    assert_eq!(project.odin("-r a.eo").exits(0).out, long.out);
    assert_eq!(project.odin("-a a.eo").exits(0).out, project.odin("ast a.eo").prints("base").out);
}

#[test]
fn ast_reports_what_it_cannot_read() {
    let project = Project::with("bad.eo", BROKEN);
    project.odin("ast bad.eo").exits(2).prints("bad.eo:2:");
    project.odin("ast absent.eo").exits(2).prints("absent.eo");
    project.odin("ast .").exits(2).prints("Cannot read \".\"");
}

#[test]
fn completions_know_flags_and_rules() {
    for shell in ["bash", "zsh", "fish"] {
        let run = Project::new().odin(&format!("completions {shell}"));
        run.exits(0).prints("fail-on").prints("mutual-recursion");
    }
}

#[test]
fn the_server_takes_the_flags_that_the_protocol_recommends() {
    let run = Project::new().odin("server --stdio --clientProcessId=1").exits(1);
    assert_eq!(run.err, "");
}
