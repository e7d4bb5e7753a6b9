//! `odin pull`, from a repository on disk. It needs git, which the README's command does not promise,
//! so those tests are ignored unless asked for.

use std::process::Command;

use crate::project::{BITS, Project, Run, pom};

fn git(home: &Project, line: &str) -> String {
    let mut git = Command::new("git");
    git.args(["-c", "user.name=test", "-c", "user.email=test@example.com"]);
    git.args(["-c", "commit.gpgsign=false", "-c", "tag.gpgsign=false"]);
    Run::of(git.args(line.split(' ')).current_dir(home.path(""))).exits(0).out
}

/// At each tag, `1.edition` is the tag's middle number.
fn home() -> Project {
    let home = Project::new().with_library("objects");
    git(&home, "init --quiet");
    for minor in [58, 60, 62] {
        home.write(
            "objects/number/edition.eo",
            format!("+package number\n{minor} > [x] > edition\n"),
        );
        git(&home, "add .");
        git(&home, "commit --quiet --message=release");
        git(&home, &format!("tag --annotate --message=release 0.{minor}.0"));
    }
    home
}

fn pull(project: &Project, home: &Project) -> Run {
    Run::of(project.command("pull --from").arg(home.path("")))
}

fn application(release: &str, configuration: &str) -> Project {
    Project::with("bits.eo", BITS).and("pom.xml", pom(release, configuration))
}

#[test]
#[ignore = "needs git"]
fn the_newest_tag_up_to_the_release_is_taken() {
    let project = application("0.61.3", "");
    project.analyze("").exits(0);
    assert!(
        pull(&project, &home()).exits(0).err.contains("0.60.0, the newest tag up to EO 0.61.3")
    );
    assert_eq!(project.odin("eval 1.edition").out, "60\n");
    project.analyze("").exits(1);
    project.and("pom.xml", pom("0.62.0", "")).analyze("").exits(0);
}

#[test]
#[ignore = "needs git"]
fn a_tag_or_a_hash_in_the_pom_wins() {
    let home = home();
    let hash = git(&home, "rev-parse --short 0.58.0^{commit}");
    for setting in ["<tag>0.58.0</tag>".to_owned(), format!("<hash>{}</hash>", hash.trim())] {
        let project = application("0.62.0", &setting);
        pull(&project, &home).exits(0);
        assert_eq!(project.odin("eval 1.edition").out, "58\n", "{setting}");
    }
}

#[test]
#[ignore = "needs git"]
fn a_failure_names_its_cause_and_keeps_what_was_pulled() {
    let (home, project) = (home(), application("0.62.0", ""));
    pull(&project, &home).exits(0);
    pull(&project, &Project::new()).fails_with("Cannot pull from");
    project.analyze("").exits(1);
    pull(&application("0.40.0", ""), &home).fails_with("no tag up to 0.40.0");
    pull(&application("0.62.0", "<tag>none</tag>"), &home).fails_with("\"none\"");
}

#[test]
fn a_missing_git_is_named() {
    let project = application("0.62.0", "");
    Run::of(project.command("pull --from home").env("PATH", "")).fails_with("needs git");
}

/// The layout that every later release must read.
#[test]
fn a_stored_cache_is_read() {
    let commit = "0123456789abcdef0123456789abcdef01234567";
    for (edition, setting) in [("release-0.62.0", ""), ("revision-a%2Fb", "<tag>a/b</tag>")] {
        let project = application("0.62.0", setting);
        let project = project.with_library(&format!(".cache/libraries/{commit}"));
        project.analyze("bits.eo").exits(0);
        project.write(&format!(".cache/editions/{edition}"), format!("{commit}\n"));
        project.analyze("bits.eo").exits(1);
    }
}
