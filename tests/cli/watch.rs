//! `odin analyze --watch`.

use std::fs;
use std::io::{self, BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crate::project::{BASE, BITS, DERIVED, ORPHAN, Project};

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
