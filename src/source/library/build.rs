//! The copy of the library that Maven or eoc fetched for a project.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::LibraryFolder;
use crate::source::folder::folders_upward;
use crate::source::maven::POM;

const OF_MAVEN: &str = "target/eo";
const OF_EOC: &str = ".eoc";

/// Looks into each folder once.
#[derive(Default)]
pub struct Builds {
    nearest: FxHashMap<PathBuf, Option<Arc<LibraryFolder>>>,
    /// Where the projects that were met are built.
    pub outputs: Vec<PathBuf>,
}

impl Builds {
    /// The nearest at or above `folder`. Beyond a pom or a repository lies another project.
    pub fn library_for(&mut self, folder: &Path) -> Option<Arc<LibraryFolder>> {
        let (mut visited, mut found) = (Vec::new(), None);
        for folder in folders_upward(folder) {
            if let Some(known) = self.nearest.get(&folder) {
                found = known.clone();
                break;
            }
            let outputs = [OF_MAVEN, OF_EOC].map(|output| folder.join(output));
            found = pulled_below(&outputs).map(Arc::new);
            let is_root = [POM, ".git"].iter().any(|mark| folder.join(mark).exists());
            visited.push(folder);
            if found.is_some() || is_root {
                self.outputs.extend(outputs);
                break;
            }
        }
        self.nearest.extend(visited.into_iter().map(|folder| (folder, found.clone())));
        found
    }
}

/// The folders `N-pull` in a build's `output`.
pub fn pull_folders(output: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let is_pull = |entry: &fs::DirEntry| {
        let name = entry.file_name();
        let step = name.to_str().and_then(|name| name.strip_suffix("-pull"));
        step.is_some_and(|step| step.parse::<u8>().is_ok())
    };
    fs::read_dir(output).into_iter().flatten().flatten().filter(is_pull).map(|entry| entry.path())
}

/// The step's number differs by release, so an upgrade leaves two folders. The newer one counts.
fn pulled_below(outputs: &[PathBuf]) -> Option<LibraryFolder> {
    let folders = outputs.iter().flat_map(|output| pull_folders(output)).map(LibraryFolder::new);
    let age = |folder: &LibraryFolder| {
        (fs::metadata(&folder.path).and_then(|it| it.modified()).ok(), folder.path.clone())
    };
    folders.filter(|folder| !folder.files().is_empty()).max_by_key(age)
}
