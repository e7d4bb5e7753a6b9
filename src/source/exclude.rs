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
    /// The typed globs that are absolute paths, each from the folder that it starts with.
    absolute: Vec<Self>,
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
        Ok(Self {
            globs: builder.build()?,
            base: base.to_owned(),
            typed: false,
            absolute: Vec::new(),
        })
    }

    /// Globs from a command line.
    pub fn typed_in(working_folder: &Path, globs: &[String]) -> Result<Self, ignore::Error> {
        let absolute = (globs.iter().filter_map(|glob| split_absolute(glob, working_folder)))
            .map(|(base, rest)| Self::written_in(&base, &[rest.to_owned()]))
            .collect::<Result<_, _>>()?;
        Ok(Self { typed: true, absolute, ..Self::written_in(working_folder, globs)? })
    }

    /// A test for each entry below `folder`, given its path and whether it is a folder.
    pub(super) fn below(&self, folder: &Path) -> impl Fn(&Path, bool) -> bool + use<> {
        let exclude = self.clone();
        let resolved = folder.canonicalize().unwrap_or_default();
        let is_named =
            |part: &Component| matches!(part, Component::Normal(_) | Component::ParentDir);
        let as_typed: PathBuf = folder.components().filter(is_named).collect();
        let folder = folder.to_owned();
        move |path, is_folder| {
            let matches = |path: &Path| exclude.globs.matched(path, is_folder).is_ignore();
            let inside = path.strip_prefix(&folder).unwrap_or(path);
            exclude.matches_from_base(&resolved.join(inside), is_folder)
                || exclude.typed && (matches(inside) || matches(&as_typed.join(inside)))
        }
    }

    /// Whether the file at `inside` below `folder` is excluded, or a folder between the two is.
    pub(super) fn covers_file(&self, folder: &Path, inside: &Path) -> bool {
        let is_excluded = self.below(folder);
        let mut paths = inside.ancestors().filter(|path| !path.as_os_str().is_empty());
        paths.any(|path| is_excluded(&folder.join(path), path != inside))
    }

    fn matches_from_base(&self, resolved: &Path, is_folder: bool) -> bool {
        let matches = |path| self.globs.matched(path, is_folder).is_ignore();
        resolved.strip_prefix(&self.base).is_ok_and(matches)
            || self.absolute.iter().any(|it| it.matches_from_base(resolved, is_folder))
    }
}

/// The deepest folder that an absolute `glob` starts with, past any links, and the rest of it.
/// If the working folder holds the same path, the leading `/` only anchors the glob, as in git.
fn split_absolute<'g>(glob: &'g str, working_folder: &Path) -> Option<(PathBuf, &'g str)> {
    let folder = Path::new(glob).ancestors().skip(1).find(|it| it.is_absolute() && it.is_dir())?;
    let (start, rest) = glob.split_at_checked(folder.as_os_str().len())?;
    if start.starts_with('/') && working_folder.join(start.trim_start_matches('/')).is_dir() {
        return None;
    }
    Some((folder.canonicalize().ok()?, rest))
}
