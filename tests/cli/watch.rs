//! `odin analyze --watch`.

use std::fs;
use std::io::{self, BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crate::project::{BASE, BITS, DERIVED, ORPHAN, Project, pom};

struct Watch {
    process: Child,
    /// Of both streams.
    lines: Receiver<String>,
}

impl Watch {
    fn start(project: &Project, arguments: &str) -> Self {
        let (reader, writer) = io::pipe().unwrap();
        let mut command = project.command(&format!("analyze --watch {arguments}"));
        let process = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(reader).lines().try_for_each(|it| sender.send(it.unwrap()))
        });
        Self { process, lines }
    }

    /// Waits for a report that holds `text`.
    #[track_caller]
    fn reports(&self, text: &str) {
        for wanted in [text, "Watching for changes"] {
            while !self.lines.recv_timeout(Duration::from_secs(60)).expect(wanted).contains(wanted)
            {
            }
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn files_folders_and_settings_are_followed() {
    let project = Project::with("src/base.eo", BASE);
    let watch = Watch::start(&project, "src");
    watch.reports("no findings");
    project.write("src/new/derived.eo", DERIVED);
    watch.reports("mutual-recursion");
    project.write("odin.toml", "ignore = 3");
    watch.reports("\"ignore\" takes a list");
    project.write("odin.toml", "ignore = 'mutual-recursion'");
    watch.reports("Checked 2 files: no findings");
}

#[test]
fn a_library_that_a_build_leaves_is_taken_up() {
    let project = Project::with("src/bits.eo", BITS).and("pom.xml", "<project/>");
    let watch = Watch::start(&project, "src");
    watch.reports("Cannot judge");
    let project = project.with_library("fetched/eo/2-pull");
    fs::rename(project.path("fetched"), project.path("target")).unwrap();
    watch.reports("infinite-recursion");
}

#[test]
fn a_folder_that_is_replaced_is_still_followed() {
    let project = Project::with("src/a.eo", BASE);
    let watch = Watch::start(&project, "src");
    watch.reports("no findings");
    fs::rename(project.path("src"), project.path("old")).unwrap();
    watch.reports("no such file or folder");
    project.write("src/a.eo", ORPHAN);
    watch.reports("undefined-decoratee");
    fs::remove_dir_all(project.path("src")).unwrap();
    project.write("src/deep/a.eo", BASE);
    watch.reports("no findings");
    project.write("src/deep/a.eo", ORPHAN);
    watch.reports("undefined-decoratee");
}

#[test]
fn a_file_named_alone_follows_its_imports() {
    let project = Project::with("derived.eo", DERIVED);
    let watch = Watch::start(&project, "derived.eo");
    watch.reports("undefined-decoratee");
    project.write("base.eo", BASE);
    watch.reports("mutual-recursion");
}

#[test]
fn what_cannot_be_repeated_is_refused() {
    Project::new().odin("analyze --watch -").fails_with("standard input");
    Project::new().odin("analyze --watch --write-baseline known.json").fails_with("--watch");
}

#[test]
fn a_parent_pom_in_a_sibling_folder_is_followed() {
    let child = "<project><parent><relativePath>../parent</relativePath></parent></project>";
    let halve = "[n] > climb\n  (n.gt 3).if 0 (climb (n.plus (1.div 2))) > @\nclimb 1 > top\n";
    let project = Project::with("app/pom.xml", child).and("app/climb.eo", halve);
    let project = project.and("parent/pom.xml", pom("0.62.0", ""));
    let watch = Watch::start(&project, "app --select infinite-recursion");
    watch.reports("no findings");
    project.write("parent/pom.xml", pom("0.29.0", ""));
    watch.reports("infinite-recursion");
}

#[cfg(unix)]
#[test]
fn the_target_of_a_link_is_followed() {
    let project = Project::with("elsewhere/real.txt", BASE).and("src/b.eo", "");
    std::os::unix::fs::symlink("../elsewhere/real.txt", project.path("src/a.eo")).unwrap();
    let watch = Watch::start(&project, "src");
    watch.reports("no findings");
    project.write("elsewhere/real.txt", ORPHAN);
    watch.reports("undefined-decoratee");
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_folder_takes_none_of_the_systems_watches() {
    let project = Project::with("a.eo", BASE).and(".gitignore", "node_modules\n");
    (0..100).for_each(|at| project.write(&format!("node_modules/{at}/index.js"), ""));
    let watch = Watch::start(&project, "");
    watch.reports("no findings");
    let descriptors = fs::read_dir(format!("/proc/{}/fdinfo", watch.process.id())).unwrap();
    let listing: String =
        descriptors.flat_map(|it| fs::read_to_string(it.unwrap().path())).collect();
    assert!((1..50).contains(&listing.matches("inotify wd:").count()), "{listing}");
}
