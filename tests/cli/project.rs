//! A scratch folder to run `odin` in, and the programs that most tests need.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const BASE: &str = "\
[] > base
  [self] > run
    self.step self > @
  [self] > step
    0 > @
";

/// Closes a loop with [`BASE`].
pub const DERIVED: &str = "\
[] > derived
  base > @
  [self] > step
    self.run self > @
";

/// An `undefined-decoratee`.
pub const ORPHAN: &str = "[] > orphan\n  nobody > @\n";

/// A `syntax-error`.
pub const BROKEN: &str = "[] > broken\n  [x > y\n";

/// A `mutual-recursion` on line 8.
pub fn looping() -> String {
    [BASE, DERIVED].concat()
}

/// Just enough of a standard library to be taken for one. `halved` is in no release, and not in the core.
pub const LIBRARY: [(&str, &str); 4] = [
    ("bytes.eo", "[@] > bytes\n  [b] > eq ?\n  $ > as-bytes\n"),
    (
        "number.eo",
        "[as-bytes] > number\n  as-bytes > @\n  [x] > gt ?\n  [x] > plus ?\n  [x] > div ?\n  [] > floor ?\n",
    ),
    ("number/halved.eo", "+package number\n[x] > halved\n  (x.div 2).floor > @\n"),
    (
        "number/settled.eo",
        "+package number\n[x step] > settled\n  (x.gt 0).if (settled (step x) step) x > @\n",
    ),
];

/// Its test hangs, which only [`LIBRARY`] shows.
pub const BITS: &str = "\
[n] > bits
  (0.gt n).if 0 ((bits n.halved).plus 1) > @
  [] +> counts-three
    bits 5 > @
";

/// Names a release of EO. `more` goes into the plugin's configuration.
pub fn pom(release: &str, more: &str) -> String {
    format!(
        "<project><build><plugins><plugin><groupId>org.eolang</groupId>\
         <artifactId>eo-maven-plugin</artifactId><version>{release}</version>\
         <configuration>{more}</configuration></plugin></plugins></build></project>"
    )
}

pub struct Project(TempDir);

impl Project {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        Self::new().and(name, content)
    }

    pub fn and(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.write(name, content);
        self
    }

    pub fn with_library(self, folder: &str) -> Self {
        LIBRARY.iter().for_each(|(name, text)| self.write(&format!("{folder}/{name}"), text));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `odin` with `line`, split at spaces, as its arguments.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_odin"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        command.env_remove("GITHUB_WORKSPACE").env_remove("CI_PROJECT_DIR");
        command.env("ODIN_CACHE", self.path(".cache"));
        command
    }

    pub fn odin(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    pub fn odin_in(&self, folder: &str, line: &str) -> Run {
        Run::of(self.command(line).current_dir(self.path(folder)))
    }

    pub fn odin_reading(&self, input: impl Into<Vec<u8>>, line: &str) -> Run {
        let mut command = assert_cmd::Command::from_std(self.command(line));
        command.write_stdin(input).output().unwrap().into()
    }

    /// `odin analyze --format json` with more arguments.
    pub fn analyze(&self, line: &str) -> Run {
        self.odin(&format!("analyze --format json {line}"))
    }
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{self:#?}");
        self
    }

    /// Checks that standard output holds `text`, wherever its lines wrap.
    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        let words: Vec<_> = self.out.split_whitespace().filter(|&word| word != "│").collect();
        assert!(words.join(" ").contains(text), "no {text:?} in:\n{}", self.out);
        self
    }

    /// Checks for status 2, and for `text` on standard error.
    #[track_caller]
    pub fn fails_with(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} in {self:#?}");
        self.exits(2)
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|error| panic!("{error} in {self:#?}"))
    }

    /// One text field of each finding.
    #[track_caller]
    pub fn each(&self, field: &str) -> Vec<String> {
        column(&self.json()["findings"], field)
    }

    #[track_caller]
    pub fn rules(&self) -> Vec<String> {
        self.each("rule")
    }
}

/// One text field of each item of an array.
#[track_caller]
pub fn column(items: &Value, field: &str) -> Vec<String> {
    let text = |item: &Value| item[field].as_str().unwrap().to_owned();
    items.as_array().unwrap().iter().map(text).collect()
}
