//! Finding the source files in a folder.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use ignore::{DirEntry, WalkBuilder, WalkState};

use super::Exclude;
use super::maven::POM;
use super::read::cause;
use crate::source::Language;

/// What a search comes upon.
pub enum Entry<'a> {
    /// A source file, and how many levels below the searched folder it lies.
    File(&'a Path, usize),
    /// A folder that cannot be listed, and why.
    Closed(&'a Path, String),
}

pub struct Search {
    walk: WalkBuilder,
    language: Language,
}

impl Search {
    /// A search for all the files of `language`. Links to folders are not followed.
    pub fn new(folder: &Path, language: Language) -> Self {
        let mut walk = WalkBuilder::new(folder);
        walk.standard_filters(false).filter_entry(|entry| !is_clutter(entry.file_name()));
        Self { walk, language }
    }

    /// A search for those that git does not ignore, `exclude` does not name, and no build wrote.
    pub fn filtered(folder: &Path, language: Language, exclude: Option<&Exclude>) -> Self {
        let mut search = Self::new(folder, language);
        // An unpacked archive has no `.git`, and its `.gitignore` files should still count.
        let is_in_git = repository_of(folder).is_some();
        search.walk.git_ignore(true).git_exclude(true).parents(true);
        search.walk.require_git(is_in_git).git_global(is_in_git);
        let is_excluded = exclude.map(|exclude| exclude.below(folder));
        search.walk.filter_entry(move |entry| {
            let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
            !(is_clutter(entry.file_name())
                || is_folder && is_build_output(entry.path())
                || is_excluded.as_ref().is_some_and(|test| test(entry.path(), is_folder)))
        });
        search
    }

    /// The files by path, found on this thread.
    pub fn sorted(mut self) -> impl Iterator<Item = PathBuf> {
        let entries = self.walk.sort_by_file_name(OsStr::cmp).build().flatten();
        entries.filter(move |entry| is_source(entry, self.language)).map(DirEntry::into_path)
    }

    /// The folders that it looks into.
    pub fn folders(self) -> impl Iterator<Item = PathBuf> {
        let is_folder =
            |it: &DirEntry| it.depth() == 0 || it.file_type().is_some_and(|kind| kind.is_dir());
        self.walk.build().flatten().filter(is_folder).map(DirEntry::into_path)
    }

    /// Calls `visit` from several threads, in no order.
    pub fn run(self, visit: impl Fn(Entry) + Sync) {
        self.walk.build_parallel().run(|| {
            Box::new(|result| {
                match &result {
                    Ok(entry) if is_source(entry, self.language) => {
                        visit(Entry::File(entry.path(), entry.depth()));
                    }
                    Ok(_) => {}
                    Err(error) => closed_folder(error).into_iter().for_each(&visit),
                }
                WalkState::Continue
            })
        });
    }
}

/// The root of the git repository that holds `folder`.
pub fn repository_of(folder: &Path) -> Option<PathBuf> {
    let absolute = folder.canonicalize().ok()?;
    absolute.ancestors().find(|folder| folder.join(".git").exists()).map(Path::to_owned)
}

/// `folder` and those above it. A relative path stays relative, so that a message shows it as the
/// user would write it.
pub fn folders_upward(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::iter::successors(Some(folder.to_owned()), |folder| {
        if let Some(Component::Normal(_)) = folder.components().next_back() {
            return folder.parent().map(Path::to_owned);
        }
        let is_root = Path::new(".").join(folder).canonicalize().ok()?.parent().is_none();
        (!is_root).then(|| folder.join(".."))
    })
}

/// Git's store, and what macOS (`._a.eo`) and Emacs (`.#a.eo`) leave beside a source file.
fn is_clutter(name: &OsStr) -> bool {
    matches!(name.as_encoded_bytes(), b".git" | [b'.', b'_' | b'#', ..])
}

/// Where `eoc` and Maven keep their copies of the runtime.
fn is_build_output(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default();
    name == ".eoc" || name == "target" && folder.with_file_name(POM).is_file()
}

fn is_source(entry: &DirEntry, language: Language) -> bool {
    // A broken link counts, so that it is reported. A pipe does not: opening it would hang.
    let links_to_a_file = || entry.path().metadata().map_or(true, |target| target.is_file());
    language.may_be_in(entry.path())
        && entry.file_type().is_some_and(|it| it.is_file() || it.is_symlink() && links_to_a_file())
}

/// Other errors are about lines of `.gitignore` files, which git passes over too.
fn closed_folder(error: &ignore::Error) -> Option<Entry<'_>> {
    match error {
        ignore::Error::WithDepth { err, .. } => closed_folder(err),
        ignore::Error::WithPath { path, err } => Some(Entry::Closed(path, cause(err.io_error()?))),
        _ => None,
    }
}
