//! An editor's text, which takes the place of what is on disk.

use std::path::{self, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::read::{read, text_from};
use super::{Identity, Language};

/// It is made anew for each run, because saving a file may change its [`Identity`].
#[derive(Debug, Default)]
pub struct Unsaved<'a> {
    texts: FxHashMap<Identity, &'a str>,
    /// The absolute paths of the files that are not on disk at all.
    new_files: Vec<PathBuf>,
}

impl<'a> Unsaved<'a> {
    pub fn new(files: impl IntoIterator<Item = (&'a PathBuf, &'a String)>) -> Self {
        let mut unsaved = Self::default();
        for (path, text) in files {
            let identity = Identity::of(path).unwrap_or_else(|| {
                unsaved.new_files.push(absolute(path));
                Identity::Path(absolute(path))
            });
            unsaved.texts.insert(identity, text);
        }
        unsaved
    }

    /// The identity of the file at `path`, if there is one on disk or in the editor.
    pub(super) fn identity_of(&self, path: &Path) -> Option<Identity> {
        Identity::of(path).or_else(|| self.new_file_at(path))
    }

    /// Which file `path` is, and its text: the editor's, or else that on disk.
    pub(super) fn read(
        &self,
        path: &Path,
        language: Language,
    ) -> (Identity, Result<String, String>) {
        let (identity, on_disk) = read(path, language);
        let identity = self.new_file_at(path).unwrap_or(identity);
        let text =
            self.texts.get(&identity).map_or(on_disk, |&text| text_from(text.into(), language));
        (identity, text)
    }

    /// The paths, from `folder`, of the files below it that are not on disk.
    pub(super) fn new_files_in(&self, folder: &Path) -> impl Iterator<Item = &Path> {
        self.new_files.iter().filter_map(move |path| path.strip_prefix(absolute(folder)).ok())
    }

    fn new_file_at(&self, path: &Path) -> Option<Identity> {
        if self.new_files.is_empty() {
            return None;
        }
        let path = absolute(path);
        self.new_files.contains(&path).then_some(Identity::Path(path))
    }
}

fn absolute(path: &Path) -> PathBuf {
    path::absolute(path).unwrap_or_else(|_| path.to_owned())
}
