//! Where EO's standard library is: in a build's output, or in the cache that `odin pull` fills.

mod build;
mod cache;
mod folder;

use std::path::PathBuf;
use std::sync::Arc;

pub use build::pull_folders;
pub use cache::{Cache, Edition};
pub use folder::LibraryFolder;

use super::{Language, Release, SourceFile};
use build::Builds;

/// The copies of the library that a file may use.
#[derive(Clone, Debug, Default)]
pub enum Libraries {
    #[default]
    None,
    Built(Arc<LibraryFolder>),
    Pulled(Arc<[(Edition, LibraryFolder)]>),
}

impl SourceFile {
    /// The library that it asks for, when it is read as `release`.
    pub fn edition(&self, release: Release) -> Edition {
        self.revision.clone().map_or(Edition::Release(release), Edition::Revision)
    }

    /// Whether there is a library for any release.
    pub fn may_have_a_library(&self) -> bool {
        match &self.libraries {
            Libraries::None => false,
            Libraries::Built(_) => true,
            Libraries::Pulled(stored) => !stored.is_empty(),
        }
    }

    /// That library, if it is on this machine.
    pub fn library(&self, release: Release) -> Option<&LibraryFolder> {
        match &self.libraries {
            Libraries::None => None,
            Libraries::Built(folder) => Some(folder),
            Libraries::Pulled(stored) => {
                let wanted = self.edition(release);
                stored.iter().find(|(edition, _)| *edition == wanted).map(|(_, folder)| folder)
            }
        }
    }
}

/// Tells each EO file where its library may be. Returns the folders in which a build or a pull would
/// leave another. They need not exist.
pub fn locate(files: &mut [SourceFile]) -> Vec<PathBuf> {
    let (mut builds, cache, mut pulled) = (Builds::default(), Cache::of_user(), None);
    let stored = || Libraries::Pulled(cache.iter().flat_map(Cache::stored).collect());
    for neighbours in files.chunk_by_mut(|a, b| a.path.parent() == b.path.parent()) {
        let first = neighbours.iter().find(|file| file.language == Language::Eo);
        let Some(folder) = first.and_then(|file| file.path.parent()) else { continue };
        let libraries = match builds.library_for(folder) {
            Some(built) => Libraries::Built(built),
            None => pulled.get_or_insert_with(stored).clone(),
        };
        neighbours.iter_mut().for_each(|file| file.libraries = libraries.clone());
    }
    builds.outputs.into_iter().chain(cache.map(|cache| cache.editions())).collect()
}
