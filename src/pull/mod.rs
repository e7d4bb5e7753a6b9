//! Fetching EO's standard library into the cache. Nothing else in Odin uses the network.

mod git;

use std::io;
use std::path::{Path, PathBuf};

use crate::source::{self, Cache, Edition, Release};
pub use git::Remote;

/// Where the EO compiler gets the library.
pub const HOME: &str = "https://github.com/objectionary/home.git";

/// The folder of that repository which holds it.
const OBJECTS: &str = "objects";

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "`odin pull` needs git, and it is not on the PATH. Install it from https://git-scm.com"
    )]
    NoGit,
    #[error("Cannot pull from {remote}: {cause}")]
    Git { remote: String, cause: String },
    #[error("{remote} has no tag up to {release}. Name another release with --eo-version.")]
    NoTag { remote: String, release: Release },
    #[error("{remote} has no tag, branch or commit \"{revision}\", which the pom names.")]
    NoRevision { remote: String, revision: String },
    #[error("Cannot find a cache folder. Name one in ODIN_CACHE.")]
    NoCache,
    #[error("Cannot write to \"{folder}\": {cause}. ODIN_CACHE names another folder.")]
    Write { folder: PathBuf, cause: String },
}

pub struct Pulled {
    /// The tag, the branch or the commit that was taken.
    pub revision: String,
    pub folder: PathBuf,
    /// Whether the cache had it already.
    pub was_stored: bool,
}

/// Stores all of the library, or changes nothing. `announce` gets the revision before it is fetched.
pub fn pull(remote: &Remote, edition: &Edition, announce: impl Fn(&str)) -> Result<Pulled, Error> {
    let cache = Cache::of_user().ok_or(Error::NoCache)?;
    let (revision, listed) = choose(remote, edition)?;
    let stored = listed.clone().filter(|commit| cache.has_library(commit));
    let was_stored = stored.is_some();
    let commit = match stored {
        Some(commit) => commit,
        None => {
            announce(&revision);
            fetch(remote, &revision, listed.is_some(), &cache)?
        }
    };
    cache.assign(edition, &commit).map_err(|error| unwritable(&cache.folder, &error))?;
    Ok(Pulled { revision, folder: cache.library(&commit), was_stored })
}

/// The revision for `edition`, and its commit if the remote lists that.
fn choose(remote: &Remote, edition: &Edition) -> Result<(String, Option<String>), Error> {
    let mut references = remote.references()?;
    match edition {
        &Edition::Release(release) => {
            let tags = references.into_iter().filter_map(|(name, commit)| {
                Some((name.parse::<Release>().ok().filter(|&tag| tag <= release)?, name, commit))
            });
            let (_, name, commit) =
                tags.max().ok_or_else(|| Error::NoTag { remote: remote.to_string(), release })?;
            Ok((name, Some(commit)))
        }
        Edition::Revision(name) => match references.remove(&**name) {
            None if name.len() < 4 || !name.bytes().all(|byte| byte.is_ascii_hexdigit()) => {
                Err(Error::NoRevision { remote: remote.to_string(), revision: name.to_string() })
            }
            commit => Ok((name.to_string(), commit)),
        },
    }
}

/// Gives the commit.
fn fetch(remote: &Remote, revision: &str, is_listed: bool, cache: &Cache) -> Result<String, Error> {
    let unwritable = |error| unwritable(&cache.folder, &error);
    let scratch = cache.scratch().map_err(unwritable)?;
    let repository = scratch.path().join("git");
    let commit = if is_listed {
        remote.fetch_reference(&repository, revision)?
    } else {
        remote.fetch_commit(&repository, revision)?
    };
    remote.check_out(&repository, &commit, OBJECTS, scratch.path())?;
    cache.add_library(&commit, &scratch.path().join(OBJECTS)).map_err(unwritable)?;
    Ok(commit)
}

fn unwritable(folder: &Path, error: &io::Error) -> Error {
    Error::Write { folder: folder.to_owned(), cause: source::cause(error) }
}
