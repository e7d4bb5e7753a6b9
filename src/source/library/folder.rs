//! One copy of the library. A file of it is read when it is first asked for.

use std::path::PathBuf;
use std::sync::OnceLock;

use rayon::prelude::*;

use crate::source::folder::Search;
use crate::source::read::read;
use crate::source::{Language, Release, Role, SourceFile, Sources};

#[derive(Debug)]
pub struct LibraryFolder {
    pub path: PathBuf,
    files: OnceLock<Vec<LibraryFile>>,
}

#[derive(Debug)]
pub struct LibraryFile {
    pub path: PathBuf,
    source: OnceLock<SourceFile>,
}

impl LibraryFolder {
    pub fn new(path: PathBuf) -> Self {
        Self { path, files: OnceLock::new() }
    }

    /// Reads all its files, for a project that declares `release`.
    pub fn sources(&self, release: Option<Release>) -> Sources {
        let declared = |file: &LibraryFile| {
            let mut source = file.source().clone();
            source.release = release;
            source
        };
        self.files().par_iter().map(declared).filter(|it| it.unreadable.is_none()).collect()
    }

    /// Sorted by path.
    pub fn files(&self) -> &[LibraryFile] {
        self.files.get_or_init(|| {
            let paths = Search::new(&self.path, Language::Eo).sorted();
            paths.map(|path| LibraryFile { path, source: OnceLock::new() }).collect()
        })
    }
}

impl LibraryFile {
    /// The compiler finds an object by the name of its file.
    pub fn object(&self) -> &str {
        self.path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
    }

    pub fn source(&self) -> &SourceFile {
        self.source.get_or_init(|| {
            let (_, text) = read(&self.path, Language::Eo);
            SourceFile::new(self.path.clone(), text, Language::Eo, Role::Library)
        })
    }
}
