//! Telling that two paths lead to one file.

use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};

/// Equal for all spellings of a file's path, links included.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    #[cfg(unix)]
    Inode {
        device: u64,
        number: u64,
    },
    Path(PathBuf),
}

impl Identity {
    /// The identity of the file at `path`, if there is one.
    pub fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok().filter(Metadata::is_file)?;
        Some(Self::new(path, &metadata))
    }

    pub(super) fn new(path: &Path, metadata: &Metadata) -> Self {
        Self::inode(metadata)
            .unwrap_or_else(|| Self::Path(path.canonicalize().unwrap_or_else(|_| path.to_owned())))
    }

    /// Costs no system call. Hard links get none: to a user they are different files.
    #[cfg(unix)]
    fn inode(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        (metadata.nlink() == 1 && metadata.ino() != 0)
            .then(|| Self::Inode { device: metadata.dev(), number: metadata.ino() })
    }

    #[cfg(not(unix))]
    fn inode(_: &Metadata) -> Option<Self> {
        None
    }
}
