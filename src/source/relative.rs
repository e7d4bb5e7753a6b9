//! Paths that stay the same from any working folder and on any system.

use std::cell::OnceCell;
use std::path::{Component, Path, PathBuf};

use super::{FileId, STANDARD_INPUT, Sources};

/// The files' paths from one folder, with `/` between the parts. Each is worked out on first use.
pub struct RelativePaths<'a> {
    sources: &'a Sources,
    base: PathBuf,
    follows_links: bool,
    paths: Vec<OnceCell<String>>,
}

impl<'a> RelativePaths<'a> {
    /// A link to a file keeps its own name.
    pub fn new(sources: &'a Sources, base: &Path) -> Self {
        let paths = vec![OnceCell::new(); sources.len()];
        Self { sources, base: resolved(base), follows_links: false, paths }
    }

    /// A link gives way to its target if that lies below `base`, since a repository shows a link
    /// as one line.
    pub fn past_links(sources: &'a Sources, base: &Path) -> Self {
        Self { follows_links: true, ..Self::new(sources, base) }
    }

    pub fn of(&self, file: FileId) -> &str {
        self.paths[file.index()].get_or_init(|| {
            let path = &self.sources[file].path;
            match (path.parent(), path.file_name()) {
                (Some(folder), Some(name)) if path.as_os_str() != STANDARD_INPUT => {
                    let target = self.follows_links.then(|| path.canonicalize().ok()).flatten();
                    let target = target.filter(|it| it.starts_with(&self.base));
                    let path = target.unwrap_or_else(|| resolved(folder).join(name));
                    with_slashes(&relative(&path, &self.base))
                }
                _ => with_slashes(path),
            }
        })
    }
}

fn resolved(folder: &Path) -> PathBuf {
    let folder = Path::new(".").join(folder);
    folder.canonicalize().or_else(|_| std::path::absolute(&folder)).unwrap_or(folder)
}

/// A path that has no folder in common with `base` stays absolute.
fn relative(path: &Path, base: &Path) -> PathBuf {
    let shared = base.ancestors().enumerate().find_map(|(levels, folder)| {
        let inside = path.strip_prefix(folder).ok()?;
        (levels == 0 || folder.parent().is_some()).then_some((levels, inside))
    });
    match shared {
        Some((levels, inside)) => {
            std::iter::repeat_n(Component::ParentDir, levels).chain(inside.components()).collect()
        }
        None => path.to_owned(),
    }
}

fn with_slashes(path: &Path) -> String {
    without_verbatim_prefix(path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
}

/// Windows starts a resolved path with `\\?\`, which would make a report's `file:` URI invalid.
fn without_verbatim_prefix(path: String) -> String {
    match path.strip_prefix("//?/") {
        Some(rest) => format!("/{}", rest.strip_prefix("UNC").unwrap_or(rest)),
        None => path,
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    #[test]
    fn climbs_out_of_the_base_but_not_to_the_root() {
        let from = |base: &str| super::relative(Path::new("/repo/src/a.eo"), Path::new(base));
        assert_eq!(from("/repo"), Path::new("src/a.eo"));
        assert_eq!(from("/repo/ci/odin"), Path::new("../../src/a.eo"));
        assert_eq!(from("/"), Path::new("repo/src/a.eo"));
        assert_eq!(from("/tmp"), Path::new("/repo/src/a.eo"));
    }

    #[test]
    fn a_resolved_path_of_windows_fits_in_a_uri() {
        let plain = |path: &str| super::without_verbatim_prefix(path.to_owned());
        assert_eq!(plain("//?/D:/lib/a.eo"), "/D:/lib/a.eo");
        assert_eq!(plain("//?/UNC/host/share/a.eo"), "//host/share/a.eo");
        assert_eq!(plain("src/a.eo"), "src/a.eo");
    }
}
