//! Globs that leave files out of a folder. They are written as in `.gitignore`.

use std::path::{Component, Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

#[derive(Clone, Debug)]
pub struct Exclude {
    globs: Gitignore,
    /// The absolute folder that the globs start from.
    base: PathBuf,
    /// Whether they may also start from the searched folder, or repeat its path as it was typed.
    typed: bool,
}

impl Exclude {
    /// Globs from a file that lies in the folder `base`.
    pub fn written_in(base: &Path, globs: &[String]) -> Result<Self, ignore::Error> {
        let mut builder = GitignoreBuilder::new(".");
        builder.allow_unclosed_class(false);
        for glob in globs {
            // To git, `./made` matches nothing, and `/made` is what it means.
            let anchored = glob.strip_prefix('.').filter(|rest| rest.starts_with('/'));
            builder.add_line(None, anchored.unwrap_or(glob))?;
        }
        Ok(Self { globs: builder.build()?, base: base.to_owned(), typed: false })
    }

    /// Globs from a command line.
    pub fn typed_in(working_folder: &Path, globs: &[String]) -> Result<Self, ignore::Error> {
        Ok(Self { typed: true, ..Self::written_in(working_folder, globs)? })
    }

    /// A test for each entry below `folder`, given its path and whether it is a folder.
    pub(super) fn below(&self, folder: &Path) -> impl Fn(&Path, bool) -> bool + use<> {
        let Self { globs, base, typed } = self.clone();
        let absolute = folder.canonicalize().unwrap_or_default();
        let is_named =
            |part: &Component| matches!(part, Component::Normal(_) | Component::ParentDir);
        let as_typed: PathBuf = folder.components().filter(is_named).collect();
        let folder = folder.to_owned();
        move |path, is_folder| {
            let matches = |path: &Path| globs.matched(path, is_folder).is_ignore();
            let inside = path.strip_prefix(&folder).unwrap_or(path);
            absolute.join(inside).strip_prefix(&base).is_ok_and(matches)
                || typed && (matches(inside) || matches(&as_typed.join(inside)))
        }
    }
}
