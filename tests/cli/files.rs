//! Which files are read, and how.

use std::fs::File;

use crate::project::{BASE, DERIVED, ORPHAN, Project, Run, looping};

fn orphans(names: &[&str]) -> Project {
    names.iter().fold(Project::new(), |project, name| project.and(name, ORPHAN))
}

#[test]
fn a_folder_gives_its_eo_files_in_order() {
    let found = [".hidden/c.eo", "a/B.EO", "b.eo"];
    let passed_over = ["notes.txt", "main.tl", ".git/a.eo", "._b.eo", ".#b.eo"];
    assert_eq!(orphans(&[&found[..], &passed_over].concat()).analyze("").each("file"), found);
}

#[test]
fn a_file_counts_once_however_it_is_named() {
    let run = orphans(&["src/a.eo"]).analyze(". src ./src/a.eo src/../src/a.eo");
    assert_eq!(run.json()["summary"]["files"], 1);
    assert_eq!(run.rules().len(), 1);
}

#[test]
fn gitignore_counts_for_folders_with_or_without_git() {
    let project = orphans(&["src/a.eo", "src/made/b.eo"]).and(".gitignore", "made/\n");
    assert_eq!(project.analyze("src").each("file"), ["src/a.eo"]);
    project.write(".git/HEAD", "");
    assert_eq!(project.analyze("src").each("file"), ["src/a.eo"]);
    assert_eq!(project.analyze("src/made").each("file"), ["src/made/b.eo"]);
}

#[test]
fn a_gitignore_above_the_repository_does_not_count() {
    let project = orphans(&["repo/a.eo"]).and("repo/.git/HEAD", "").and(".gitignore", "*\n");
    project.odin_in("repo", "analyze").exits(1);
}

#[test]
fn exclude_takes_a_glob_as_people_write_it() {
    let project = orphans(&["src/a.eo", "src/made/b.eo"]);
    let absolute = format!("{}/**", project.path("src/made").display());
    for glob in ["src/made/**", "./src/made", "made", "made/**", "**/b.eo", "b.*"] {
        assert_eq!(
            project.analyze(&format!("src --exclude {glob}")).each("file"),
            ["src/a.eo"],
            "{glob}"
        );
    }
    for glob in ["src/made/**", &absolute] {
        let mut command = project.command("analyze --format json --exclude");
        assert_eq!(Run::of(command.arg(glob).arg(project.path("src"))).rules().len(), 1, "{glob}");
    }
    for glob in ["src/made/**", "src/made", "**/b.eo"] {
        let mut command = project.command("analyze --format json . --exclude");
        assert_eq!(Run::of(command.arg(project.path(glob))).each("file"), ["src/a.eo"], "{glob}");
    }
    project.odin("analyze src/made/b.eo --exclude made").exits(1);
    project.odin("analyze src --exclude *.eo").fails_with("Found no .eo file in \"src\"");
}

#[test]
fn the_more_precise_path_decides_what_is_a_library() {
    let project = Project::with("vendor/base.eo", [BASE, ORPHAN].concat())
        .and("vendor/binary.eo", "\0\0\0")
        .and("app/derived.eo", DERIVED);
    for line in ["app --library vendor", ". --library vendor", "app --library ."] {
        let run = project.analyze(line);
        assert_eq!(run.rules(), ["mutual-recursion"], "{line}");
        assert_eq!(run.json()["summary"]["files"], 1, "{line}");
    }
    project.odin("analyze app --library absent").exits(2).prints("absent");
}

#[test]
fn a_lone_file_finds_its_imports_but_is_alone_reported() {
    let project = Project::with("src/kit/base.eo", format!("+package kit\n\n{BASE}{ORPHAN}"))
        .and("src/app/derived.eo", format!("+package app\n+alias kit.base\n\n{DERIVED}"));
    for (folder, file) in [(".", "src/app/derived.eo"), ("src/app", "derived.eo")] {
        let run = project.odin_in(folder, &format!("analyze --format json {file}"));
        assert_eq!(run.rules(), ["mutual-recursion"]);
        assert_eq!(run.json()["summary"]["files"], 1);
    }
}

#[test]
fn lang_makes_a_folder_give_that_language() {
    let project =
        Project::with("a.c", "void f() { g(); }").and("b.atomc", "int x").and("c.eo", ORPHAN);
    assert_eq!(project.analyze("--lang atomc").each("file"), ["a.c", "b.atomc"]);
}

#[test]
fn a_module_outside_the_folder_is_imported_and_reported() {
    let project = Project::with("app/main.ksc", "import \"../kit/a\"\nmain() { return f() }\n")
        .and("kit/a.ksc", "import \"../app/main\"\nf() { return lost }\n");
    let run = project.analyze("app --lang kirpitch");
    assert_eq!(run.rules(), ["name-error"]);
    assert_eq!(run.json()["summary"]["files"], 2);
}

#[test]
fn standard_input_is_decoded_like_a_file() {
    let windows = looping().replace('\n', "\r\n");
    let utf_16: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    Project::new().odin_reading(utf_16, "analyze -").exits(1).prints("[-:8:3]");
}

#[test]
fn unreadable_files_are_named_with_the_cause() {
    let project = Project::with("binary.eo", b"\x7fELF\x02\0\0\0\0\0").and("empty.eo", "");
    File::create(project.path("huge.eo")).unwrap().set_len((64 << 20) + 1).unwrap();
    let messages = project.analyze(". absent.eo").exits(2).each("message");
    let causes = ["\"absent.eo\": there is no such", "\"binary.eo\": it is binary", "64 MiB"];
    assert_eq!(messages.len(), causes.len());
    assert!(messages.iter().zip(causes).all(|(message, cause)| message.contains(cause)));
}

#[cfg(unix)]
#[test]
fn endless_input_is_refused_at_the_limit() {
    let project = Project::new();
    let mut command = project.command("analyze -");
    Run::of(command.stdin(File::open("/dev/zero").unwrap())).exits(2).prints("64 MiB");
    project.odin("analyze /dev/zero").exits(2).prints("64 MiB");
}

#[cfg(unix)]
#[test]
fn links_to_files_are_read_and_links_to_folders_are_not() {
    let project = orphans(&["src/a.eo", "shared/b.eo"]);
    for (link, target) in [("up", ".."), ("same.eo", "a.eo"), ("b.eo", "../shared/b.eo")] {
        std::os::unix::fs::symlink(target, project.path("src").join(link)).unwrap();
    }
    assert_eq!(project.analyze("src").each("file"), ["src/a.eo", "src/b.eo"]);
}
