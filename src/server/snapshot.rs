//! The folders and the open documents at one moment, and what is worked out from them on demand.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lsp_types::Uri;

use super::client::Client;
use super::document::Documents;
use super::project::{Loaded, Project};
use super::uri;
use crate::source::{FileId, Language};
use crate::workspace::Watcher;

pub struct Snapshot {
    pub client: Client,
    /// Inner ones first.
    pub folders: Vec<PathBuf>,
    pub documents: Documents,
    watcher: Arc<Watcher>,
    /// Parallel to `folders`. Snapshots that differ only by edits share it, so an edit reads no
    /// folder again.
    loaded: Arc<OnceLock<Vec<Arc<Loaded>>>>,
    projects: OnceLock<Vec<Project>>,
}

impl Snapshot {
    pub fn new(
        client: Client,
        mut folders: Vec<PathBuf>,
        documents: Documents,
        watcher: Arc<Watcher>,
    ) -> Self {
        folders.sort_by_key(|folder| Reverse(folder.clone()));
        folders.dedup();
        Self {
            client,
            folders,
            documents,
            watcher,
            loaded: <_>::default(),
            projects: <_>::default(),
        }
    }

    /// A snapshot that reads the disk anew.
    pub fn reloaded(&self, folders: Vec<PathBuf>, documents: Documents) -> Self {
        Self::new(self.client, folders, documents, Arc::clone(&self.watcher))
    }

    /// A snapshot with other text in the same open documents.
    pub fn edited(&self, documents: Documents) -> Self {
        Self { loaded: Arc::clone(&self.loaded), ..self.reloaded(self.folders.clone(), documents) }
    }

    /// One for each folder, then one for each open document that no folder gives.
    pub fn projects(&self) -> &[Project] {
        self.projects.get_or_init(|| {
            let load = |path: &Path| Arc::new(Loaded::new(path, &self.documents, &self.watcher));
            let project = |loaded| Project::new(loaded, &self.documents, self.client.encoding);
            let folders =
                self.loaded.get_or_init(|| self.folders.iter().map(|it| load(it)).collect());
            let is_given = |path: &Path| folders.iter().any(|folder| folder.find(path).is_some());
            let alone = self.documents.keys().filter(|path| !is_given(path)).map(|path| load(path));
            folders.iter().cloned().chain(alone).map(project).collect()
        })
    }

    /// The projects whose findings are shown. An EO file that its folder leaves out gets none.
    pub fn checked_projects(&self) -> impl Iterator<Item = &Project> {
        let is_left_out = |path: &Path| {
            Language::Eo.may_be_in(path) && self.folders.iter().any(|it| path.starts_with(it))
        };
        let (folders, alone) = self.projects().split_at(self.folders.len());
        folders.iter().chain(alone.iter().filter(move |project| !is_left_out(project.path())))
    }

    /// The file at `uri`, in the project that checks it if one does.
    pub fn find(&self, uri: &Uri) -> Option<(&Project, FileId)> {
        let path = uri::to_key(uri);
        let found = self.projects().iter().filter_map(|it| Some((it, it.loaded.find(&path)?)));
        found.min_by_key(|&(project, file)| project.loaded.is_library(file))
    }
}
