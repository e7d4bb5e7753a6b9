//! The few git commands that a pull needs.

use std::collections::BTreeMap;
use std::fmt;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Stdio};

use super::Error;
use crate::source::Cache;

/// A hook sets these for the user's own repository, which a pull must not touch.
const OF_THE_CALLER: [&str; 7] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_COMMON_DIR",
    "GIT_OBJECT_DIRECTORY",
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_SHALLOW_FILE",
];

/// With these git, its credential manager and ssh fail where they would ask.
const UNATTENDED: [(&str, &str); 5] = [
    ("GIT_TERMINAL_PROMPT", "0"),
    ("GIT_ASKPASS", ""),
    ("GCM_INTERACTIVE", "never"),
    ("SSH_ASKPASS", "false"),
    ("SSH_ASKPASS_REQUIRE", "force"),
];

const SETTINGS: [&str; 6] = [
    // A server that has gone silent fails the pull after a minute.
    "http.lowSpeedLimit=1",
    "http.lowSpeedTime=60",
    // The files are stored as they are, and none leads outside the cache.
    "core.autocrlf=false",
    "core.symlinks=false",
    "core.hooksPath=no-hooks",
    // A job in the background would still write while the folder is removed.
    "maintenance.auto=false",
];

/// A git repository.
pub struct Remote {
    pub address: String,
    /// Whether someone watches, who wants progress and can type a password.
    pub is_attended: bool,
}

impl Remote {
    /// The commit of each tag and branch, by its short name.
    pub(super) fn references(&self) -> Result<BTreeMap<String, String>, Error> {
        let listing =
            self.run(self.git().args(["ls-remote", "--tags", "--heads", "--", &self.address]))?;
        // The commit of an annotated tag follows it as `NAME^{}`, and tags follow branches.
        let entry = |line: &str| {
            let (commit, name) = line.split_once('\t').filter(|it| Cache::is_commit(it.0))?;
            let name = name.strip_prefix("refs/tags/").or(name.strip_prefix("refs/heads/"))?;
            Some((name.trim_end_matches("^{}").to_owned(), commit.to_owned()))
        };
        Ok(listing.lines().filter_map(entry).collect())
    }

    /// Fetches a tag or a branch without its history, and gives its commit.
    pub(super) fn fetch_reference(&self, into: &Path, name: &str) -> Result<String, Error> {
        self.fetch(into, &["--depth=1"], name)?;
        self.commit_of(into, "FETCH_HEAD")
    }

    /// A server does not look up a shortened hash, so this fetches all history.
    pub(super) fn fetch_commit(&self, into: &Path, hash: &str) -> Result<String, Error> {
        self.fetch(into, &["--tags"], "refs/heads/*:refs/remotes/home/*")?;
        let unknown = |_| Error::NoRevision { remote: self.to_string(), revision: hash.to_owned() };
        self.commit_of(into, hash).map_err(unknown)
    }

    /// Writes `folder`, as it is at `commit`, below `into`.
    pub(super) fn check_out(
        &self,
        repository: &Path,
        commit: &str,
        folder: &str,
        into: &Path,
    ) -> Result<(), Error> {
        let mut git = self.git_in(repository);
        git.arg("--work-tree").arg(into);
        self.run(git.args(["checkout", "--quiet", commit, "--", &format!(":/{folder}")])).map(drop)
    }

    fn fetch(&self, into: &Path, flags: &[&str], what: &str) -> Result<(), Error> {
        self.run(self.git().args(["init", "--quiet", "--bare", "--template=", "--"]).arg(into))?;
        let mut git = self.git_in(into);
        git.arg("fetch").args(flags);
        if self.is_attended {
            git.args(["--quiet", "--progress"]).stderr(Stdio::inherit());
        }
        self.run(git.args(["--", &self.address, what])).map(drop)
    }

    fn commit_of(&self, repository: &Path, revision: &str) -> Result<String, Error> {
        let mut git = self.git_in(repository);
        let commit =
            self.run(git.args(["rev-parse", "--verify", &format!("{revision}^{{commit}}")]))?;
        Ok(commit.trim().to_owned())
    }

    fn git(&self) -> Command {
        let mut git = Command::new("git");
        git.args(SETTINGS.into_iter().flat_map(|setting| ["-c", setting])).stdin(Stdio::null());
        OF_THE_CALLER.into_iter().for_each(|variable| _ = git.env_remove(variable));
        if !self.is_attended {
            git.envs(UNATTENDED);
        }
        git
    }

    fn git_in(&self, repository: &Path) -> Command {
        let mut git = self.git();
        git.arg("--git-dir").arg(repository);
        git
    }

    /// Gives what the command printed.
    fn run(&self, git: &mut Command) -> Result<String, Error> {
        let failure = |cause: String| Error::Git { remote: self.to_string(), cause };
        let output = git.output().map_err(|error| match error.kind() {
            ErrorKind::NotFound => Error::NoGit,
            _ => failure(format!("git did not start ({error})")),
        })?;
        if output.status.success() {
            return Ok(String::from_utf8_lossy(&output.stdout).into_owned());
        }
        let said =
            String::from_utf8_lossy(&output.stderr).replace(&self.address, &self.to_string());
        let is_cause = |line: &&str| !line.is_empty() && !line.starts_with("From ");
        Err(failure(match said.lines().find(is_cause) {
            Some(line) => format!("git says \"{}\"", line.trim_start_matches("fatal: ")),
            None => format!("git ended with {}", output.status),
        }))
    }
}

/// The address without its user and password, since logs are public.
impl fmt::Display for Remote {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((scheme, rest)) = self.address.split_once("://") else {
            return formatter.write_str(&self.address);
        };
        let authority = &rest[..rest.find('/').unwrap_or(rest.len())];
        write!(formatter, "{scheme}://{}", &rest[authority.rfind('@').map_or(0, |at| at + 1)..])
    }
}
