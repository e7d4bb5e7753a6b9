//! The libraries that `odin pull` has stored. Every later release must read this layout:
//!
//! ```text
//! libraries/COMMIT/…        the files below `objects/` at that commit, which never change
//! editions/release-0.62.0   holds the COMMIT for a release
//! editions/revision-NAME    the same for a pom's `tag` or `hash`, percent-encoded
//! ```
//!
//! Each appears by one rename, so a reader sees a whole library or none.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use std::{env, fs};

use etcetera::BaseStrategy;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use tempfile::{NamedTempFile, TempDir};

use super::LibraryFolder;
use crate::source::Release;

const UNSAFE_IN_A_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-');

/// No pull takes this long, so older work was left by one that was killed.
const ABANDONED_AFTER: Duration = Duration::from_hours(24);

/// Which library a project asks for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    /// That of the newest tag which is not past this release.
    Release(Release),
    /// A tag, a branch or a commit.
    Revision(Arc<str>),
}

pub struct Cache {
    pub folder: PathBuf,
}

impl Cache {
    /// `None` if `ODIN_CACHE` is not set, and the user has no home.
    pub fn of_user() -> Option<Self> {
        let named = env::var_os("ODIN_CACHE").filter(|it| !it.is_empty()).map(PathBuf::from);
        let usual = || Some(etcetera::choose_base_strategy().ok()?.cache_dir().join("odin"));
        named.or_else(usual).map(|folder| Self { folder })
    }

    pub(super) fn editions(&self) -> PathBuf {
        self.folder.join("editions")
    }

    /// The folder for the library at `commit`. It need not exist.
    pub fn library(&self, commit: &str) -> PathBuf {
        self.folder.join("libraries").join(commit)
    }

    pub fn has_library(&self, commit: &str) -> bool {
        fs::read_dir(self.library(commit)).is_ok_and(|mut entries| entries.next().is_some())
    }

    /// What is damaged counts as not pulled.
    pub(super) fn stored(&self) -> impl Iterator<Item = (Edition, LibraryFolder)> {
        fs::read_dir(self.editions()).into_iter().flatten().flatten().filter_map(|entry| {
            let edition = Edition::of_file(entry.file_name().to_str()?)?;
            let commit = fs::read_to_string(entry.path()).ok()?;
            let commit = Some(commit.trim()).filter(|commit| Self::is_commit(commit))?;
            self.has_library(commit).then(|| (edition, LibraryFolder::new(self.library(commit))))
        })
    }

    /// Whether `text` is a whole SHA-1 or SHA-256.
    pub fn is_commit(text: &str) -> bool {
        matches!(text.len(), 40 | 64) && text.bytes().all(|byte| byte.is_ascii_hexdigit())
    }

    /// A new folder to work in, on the file system of the cache.
    pub fn scratch(&self) -> io::Result<TempDir> {
        let work = self.folder.join("work");
        fs::create_dir_all(&work)?;
        self.keep_from_git("work")?;
        for entry in fs::read_dir(&work)?.flatten().filter(|it| it.path().is_dir()) {
            let age = entry.metadata().and_then(|it| it.modified()).map(|it| it.elapsed());
            if matches!(age, Ok(Ok(age)) if age > ABANDONED_AFTER) {
                let _ = fs::remove_dir_all(entry.path());
            }
        }
        TempDir::new_in(work)
    }

    /// Moves `files` into place. Another pull may get there first, with the same files.
    pub fn add_library(&self, commit: &str, files: &Path) -> io::Result<()> {
        let library = self.library(commit);
        library.parent().map_or(Ok(()), fs::create_dir_all)?;
        self.keep_from_git("libraries")?;
        fs::rename(files, &library).or_else(|error| library.is_dir().then_some(()).ok_or(error))
    }

    /// Some CI services cache only folders inside the project, where Odin would check these files.
    fn keep_from_git(&self, folder: &str) -> io::Result<()> {
        fs::write(self.folder.join(folder).join(".gitignore"), "*\n")
    }

    pub fn assign(&self, edition: &Edition, commit: &str) -> io::Result<()> {
        fs::create_dir_all(self.editions())?;
        // Created as any file is, because a cache may be filled by one user for another.
        let mut file: NamedTempFile =
            tempfile::Builder::new().make_in(self.editions(), |it| fs::File::create_new(it))?;
        writeln!(file, "{commit}")?;
        file.persist(self.editions().join(edition.file()))?;
        Ok(())
    }
}

impl Edition {
    fn file(&self) -> String {
        match self {
            Self::Release(release) => format!("release-{release}"),
            Self::Revision(name) => {
                format!("revision-{}", utf8_percent_encode(name, UNSAFE_IN_A_NAME))
            }
        }
    }

    fn of_file(file: &str) -> Option<Self> {
        match file.split_once('-')? {
            ("release", release) => release.parse().ok().map(Self::Release),
            ("revision", name) => {
                Some(Self::Revision(percent_decode_str(name).decode_utf8().ok()?.into()))
            }
            _ => None,
        }
    }
}
