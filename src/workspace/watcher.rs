//! Noticing that an analysis would now read something else.

use std::path::{self, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use notify::event::ModifyKind;
use notify::{
    Config, Event, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _,
};
use rustc_hash::FxHashSet;

use super::{BaselineMode, Consulted, Error, Workspace};
use crate::source::{self, Language, Role, Search, Sources};

/// How long to wait after a change. A save or a checkout is many changes in a row.
pub const SETTLING_TIME: Duration = Duration::from_millis(50);

/// These count in any folder that is watched.
const SETTINGS_FILES: [&str; 3] = ["odin.toml", "pom.xml", ".gitignore"];

/// It only ever adds to what it follows. A change to what is no longer read costs one needless run.
pub struct Watcher {
    system: Mutex<notify::Result<RecommendedWatcher>>,
    inputs: Arc<Mutex<Inputs>>,
}

/// All paths are [resolved].
#[derive(Default)]
struct Inputs {
    /// The files and folders that are named: paths, libraries, baselines, poms and the targets of
    /// links. Not all need exist.
    named: FxHashSet<PathBuf>,
    /// The folders that hold a source file that was read.
    holders: FxHashSet<PathBuf>,
    /// The folders in which a standard library may appear. Not all exist.
    library_places: FxHashSet<PathBuf>,
}

impl Watcher {
    /// Another thread calls `on_change`, once or more for each change.
    pub fn new(on_change: impl Fn() + Send + 'static) -> Self {
        let inputs = Arc::<Mutex<Inputs>>::default();
        let shared = Arc::clone(&inputs);
        let handler = move |event: notify::Result<Event>| {
            if event.is_ok_and(|event| lock(&shared).are_changed_by(&event)) {
                on_change();
            }
        };
        let config =
            Config::default().with_event_kinds(EventKindMask::CORE).with_follow_symlinks(false);
        Self { system: Mutex::new(RecommendedWatcher::new(handler, config)), inputs }
    }

    /// Follows what `workspace` names, and the settings that are looked for from `folder` upward.
    /// Call it before each load, so that no change falls between the two.
    pub fn follow(&self, workspace: &Workspace, folder: Option<&Path>) -> Result<(), Error> {
        let baseline = match &workspace.baseline {
            Some(BaselineMode::Read(path)) => Some(path),
            _ => None,
        };
        let named = workspace.paths.iter().chain(&workspace.libraries).chain(baseline);
        let named: Vec<_> = named.map(|path| resolved(path)).collect();
        lock(&self.inputs).named.extend(named.iter().cloned());
        let folder = folder.map(resolved);
        let above = named.iter().chain(&folder).flat_map(|path| path.ancestors());
        let search = |path, role| match role {
            Role::Library => Search::new(path, Language::Eo),
            _ => Search::filtered(path, Language::Eo, workspace.exclude.as_ref()),
        };
        let checked = workspace.paths.iter().map(|path| (path, Role::Checked));
        let roots = checked.chain(workspace.libraries.iter().map(|path| (path, Role::Library)));
        let searched =
            roots.filter(|it| it.0.is_dir()).flat_map(|(path, role)| search(path, role).folders());
        let searched: Vec<_> = searched.map(|folder| resolved(&folder)).collect();
        let result = self.watch(searched.iter().map(PathBuf::as_path));
        // The folders up to the root need not be readable.
        let _ = self.watch(above);
        result
    }

    /// Follows what may lie outside every folder that was named: imports, the targets of links, parent
    /// poms, and the places where a build or a pull leaves a standard library.
    pub fn follow_what_was_read(&self, sources: &Sources, consulted: &Consulted) {
        let holders: FxHashSet<_> = sources.iter().filter_map(|file| file.path.parent()).collect();
        let holders: Vec<_> = holders.into_iter().map(resolved).collect();
        let links = sources.iter().map(|file| &file.path).filter(|path| path.is_symlink());
        let files: Vec<_> = links.chain(&consulted.poms).map(|path| resolved(path)).collect();
        let places: Vec<_> = consulted.library_places.iter().map(|path| resolved(path)).collect();
        let pulled = places.iter().flat_map(|place| source::pull_folders(place));
        let pulled: Vec<_> =
            pulled.flat_map(|it| Search::new(&it, Language::Eo).folders()).collect();
        let mut inputs = lock(&self.inputs);
        inputs.holders.extend(holders.iter().cloned());
        inputs.named.extend(files.iter().chain(&pulled).cloned());
        inputs.library_places.extend(places.iter().cloned());
        drop(inputs);
        let above = files.iter().chain(&places).flat_map(|path| path.ancestors());
        let _ = self.watch(holders.iter().chain(&pulled).map(PathBuf::as_path).chain(above));
    }

    /// Watches those of `paths` that are folders. A file's own watch would end when an editor
    /// replaces the file. A recursive one would spend the system's watches on ignored folders.
    fn watch<'p>(&self, paths: impl Iterator<Item = &'p Path>) -> Result<(), Error> {
        let mut system = lock(&self.system);
        let error = |cause: &notify::Error| Error::Watch(cause.to_string());
        let system = system.as_mut().map_err(|cause| error(cause))?;
        // The system forgets a folder that is removed.
        let watched = system.watched_paths().map_err(|cause| error(&cause))?;
        let mut watched: FxHashSet<_> = watched.into_iter().map(|it| it.path).collect();
        let mut result = Ok(());
        for path in paths.filter(|path| watched.insert(path.to_path_buf()) && path.is_dir()) {
            let added = system.watch(path, RecursiveMode::NonRecursive);
            result = result.and(added.map_err(|cause| error(&cause)));
        }
        result
    }
}

impl Inputs {
    fn are_changed_by(&self, event: &Event) -> bool {
        let changes_a_listing = matches!(
            event.kind,
            EventKind::Create(_) | EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_))
        );
        let matters =
            |path: &PathBuf| self.may_read(path) || changes_a_listing && self.may_list(path);
        event.need_rescan() || event.paths.iter().any(matters)
    }

    fn may_read(&self, file: &Path) -> bool {
        let is_settings = SETTINGS_FILES.iter().any(|name| file.ends_with(name));
        let is_source = Language::ALL.iter().any(|language| language.may_be_in(file));
        let is_beside_a_source = file.parent().is_some_and(|folder| self.holders.contains(folder));
        is_settings
            || self.named.contains(file) && !file.is_dir()
            || is_source && (is_beside_a_source || self.is_searched(file))
            || file.parent().is_some_and(|folder| self.library_places.contains(folder))
    }

    /// Whether `path` is a folder that holds inputs, or a new one that may.
    fn may_list(&self, path: &Path) -> bool {
        self.is_searched(path) && path.is_dir()
            || (self.named.iter().chain(&self.holders).chain(&self.library_places))
                .any(|input| input.starts_with(path))
    }

    fn is_searched(&self, path: &Path) -> bool {
        let is_in_git = path.components().any(|part| part.as_os_str() == ".git");
        !is_in_git && path.ancestors().any(|folder| self.named.contains(folder))
    }
}

/// Absolute and without links, as far as it exists. Events spell paths that way.
fn resolved(path: &Path) -> PathBuf {
    let absolute = path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    let by_way_of = |existing: &Path| {
        let mut real = existing.canonicalize().ok()?;
        real.extend(absolute.strip_prefix(existing).ok()?);
        Some(real)
    };
    absolute.ancestors().find_map(by_way_of).unwrap_or_else(|| absolute.clone())
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use notify::event::{CreateKind, ModifyKind, RenameMode};
    use notify::{Event, EventKind};

    use super::Inputs;

    #[test]
    fn a_report_that_is_written_beside_the_sources_changes_nothing() {
        let inputs = Inputs {
            named: ["/p/src", "/p/known.json"].map(Into::into).into_iter().collect(),
            holders: ["/p/src/a/b"].map(Into::into).into_iter().collect(),
            ..Inputs::default()
        };
        let moved = EventKind::Modify(ModifyKind::Name(RenameMode::From));
        for kind in [moved, EventKind::Create(CreateKind::Any)] {
            let counts =
                |path: &str| inputs.are_changed_by(&Event::new(kind).add_path(path.into()));
            for path in ["/p/src/x.EO", "/p/src/a", "/p/known.json", "/p/odin.toml", "/p"] {
                assert!(counts(path), "{path}");
            }
            for path in ["/p/src/.tmp1", "/p/src/report.json", "/p/src/.git/x.eo", "/p/x.eo", "/q"]
            {
                assert!(!counts(path), "{path}");
            }
        }
    }
}
