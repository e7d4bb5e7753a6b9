//! The EO release that a Maven project builds with: the version of its `eo-maven-plugin`.

mod config;
mod model;
mod pom;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::folder::folders_upward;
use super::{Identity, Language, Release, Role, SourceFile, Span, read_text};
use config::{CONFIG, Config};
use model::Declared;
use pom::Pom;

pub const POM: &str = "pom.xml";

/// The most parents of a pom, and the most properties in a version. Past it they form a cycle.
const MAX_STEPS: usize = 64;

/// From so many folders at and above a source, a pom in a subfolder may claim it with `sourcesDir`.
const LEVELS_WITH_CLAIMS: usize = 6;

/// Why a pom leaves the release open.
#[derive(Clone)]
pub struct PomDoubt {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub span: Span,
    pub cause: String,
    pub taken: Taken,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Taken {
    Release(Release),
    /// The pom is sound, and each file's text decides.
    Guess,
    /// The pom cannot be read. Each file's text decides, but no library should be pulled for that.
    Nothing,
}

#[derive(Default)]
pub struct Poms {
    /// One for each pom at most, unless only libraries depend on it.
    pub doubts: Vec<PomDoubt>,
    /// The poms that count, their `maven.config`, and where their parents were looked for.
    pub paths: Vec<PathBuf>,
}

/// Gives each EO file the release of the nearest pom above it, or else of one whose `sourcesDir` holds it.
pub fn declare_releases(files: &mut [SourceFile]) -> Poms {
    let mut projects = Projects::default();
    let mut doubts = BTreeMap::new();
    for neighbours in files.chunk_by_mut(|a, b| a.path.parent() == b.path.parent()) {
        let first = neighbours.iter().find(|file| file.language == Language::Eo);
        let Some(folder) = first.and_then(|it| it.path.parent()) else { continue };
        let Declared { release, revision, doubt, .. } = match projects.above(folder) {
            Declared { release: None, doubt: None, .. }
                if let Some(it) = projects.claiming(folder) =>
            {
                it
            }
            declared => declared,
        };
        let is_checked = neighbours.iter().any(|file| file.role != Role::Library);
        doubts.extend(doubt.filter(|_| is_checked).map(|it| (it.path.clone(), it)));
        for file in neighbours {
            (file.release, file.revision) = (release, revision.clone());
        }
    }
    Poms { doubts: doubts.into_values().map(Arc::unwrap_or_clone).collect(), paths: projects.paths }
}

struct PomFile {
    path: PathBuf,
    text: Arc<str>,
    pom: Pom,
}

type Read<T> = Result<T, Arc<PomDoubt>>;

/// Looks into each folder once, and reads each pom once.
#[derive(Default)]
struct Projects {
    above: FxHashMap<PathBuf, Declared>,
    /// The projects in the subfolders of each folder, by their `sourcesDir`.
    claims: FxHashMap<PathBuf, Vec<(PathBuf, Declared)>>,
    poms: FxHashMap<Identity, Read<Arc<PomFile>>>,
    paths: Vec<PathBuf>,
}

impl Projects {
    fn above(&mut self, folder: &Path) -> Declared {
        let (mut visited, mut declared) = (Vec::new(), None);
        for folder in folders_upward(folder) {
            declared = self.above.get(&folder).cloned().or_else(|| self.project_in(&folder));
            visited.push(folder);
            if declared.is_some() {
                break;
            }
        }
        let declared = declared.unwrap_or_default();
        self.above.extend(visited.into_iter().map(|folder| (folder, declared.clone())));
        declared
    }

    fn claiming(&mut self, folder: &Path) -> Option<Declared> {
        let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
        // Only as far as the path itself goes: what lies beside that is another project.
        for outer in folder
            .ancestors()
            .take(LEVELS_WITH_CLAIMS)
            .filter(|it| it.parent().is_some() || it.is_relative())
        {
            if !self.claims.contains_key(outer) {
                let entries =
                    fs::read_dir(Path::new(".").join(outer)).into_iter().flatten().flatten();
                let mut inner: Vec<_> = entries
                    .filter(|it| it.file_type().is_ok_and(|it| it.is_dir()))
                    .map(|it| outer.join(it.file_name()))
                    .collect();
                inner.sort();
                let projects = inner.iter().filter_map(|it| self.project_in(it));
                let claims =
                    projects.filter_map(|it| Some((real(it.sources.as_ref()?)?, it))).collect();
                self.claims.insert(outer.to_owned(), claims);
            }
            let holds_it =
                |claim: &&(PathBuf, _)| real(folder).is_some_and(|it| it.starts_with(&claim.0));
            if let Some((_, declared)) = self.claims[outer].iter().find(holds_it) {
                return Some(declared.clone());
            }
        }
        None
    }

    /// `None` if `folder` has no pom.
    fn project_in(&mut self, folder: &Path) -> Option<Declared> {
        let line = self.read(folder.join(POM)).transpose()?.and_then(|pom| self.with_parents(pom));
        let config =
            folders_upward(folder).find(|it| it.join(".mvn").is_dir()).map(|it| it.join(CONFIG));
        let text = config.as_deref().and_then(|path| read_text(path).ok());
        self.paths.extend(config.into_iter().chain([folder.join(POM)]));
        Some(match line {
            Ok(line) => model::declared(&line, &Config::parse(&text.unwrap_or_default())),
            Err(doubt) => Declared { doubt: Some(doubt), ..Declared::default() },
        })
    }

    /// `pom`, and those of its ancestors that are on disk.
    fn with_parents(&mut self, pom: Arc<PomFile>) -> Read<Vec<Arc<PomFile>>> {
        let mut line = vec![pom];
        while line.len() <= MAX_STEPS
            && let Some(child) = line.last()
            && let Some(parent) = self.parent_of(child)?
        {
            line.push(parent);
        }
        Ok(line)
    }

    fn parent_of(&mut self, child: &PomFile) -> Read<Option<Arc<PomFile>>> {
        let Some(wanted) = child.pom.parent.as_ref().filter(|it| !it.relative_path.is_empty())
        else {
            return Ok(None);
        };
        let named = child.folder().join(wanted.relative_path.replace('\\', "/"));
        let path = if named.is_dir() { named.join(POM) } else { named };
        self.paths.push(path.clone());
        // Maven passes over another project's pom or another version, and takes the parent from a repository.
        let differ = |a: &Option<String>, b: &Option<String>| {
            let is_plain = |text: &&String| !text.contains(['$', '[', '(']);
            a.as_ref()
                .filter(is_plain)
                .zip(b.as_ref().filter(is_plain))
                .is_some_and(|(a, b)| a != b)
        };
        Ok(self.read(path)?.filter(|it| {
            !differ(&it.pom.artifact, &wanted.artifact) && !differ(&it.pom.version, &wanted.version)
        }))
    }

    fn read(&mut self, path: PathBuf) -> Read<Option<Arc<PomFile>>> {
        let Some(identity) = Identity::of(&path) else { return Ok(None) };
        let read = || PomFile::read(path).map(Arc::new).map_err(Arc::new);
        self.poms.entry(identity).or_insert_with(read).clone().map(Some)
    }
}

impl PomFile {
    fn read(path: PathBuf) -> Result<Self, PomDoubt> {
        let doubt = |text, span, cause| PomDoubt {
            path: path.clone(),
            text,
            span,
            cause,
            taken: Taken::Nothing,
        };
        let text: Arc<str> =
            read_text(&path).map_err(|cause| doubt("".into(), Span::default(), cause))?.into();
        let pom = Pom::parse(&text).map_err(|error| {
            doubt(
                Arc::clone(&text),
                span_of_line(&text, error.pos().row),
                format!("it is not valid XML ({error})"),
            )
        })?;
        Ok(Self { path, text, pom })
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    fn doubt(&self, span: Span, cause: String, taken: Taken) -> Arc<PomDoubt> {
        Arc::new(PomDoubt {
            path: self.path.clone(),
            text: Arc::clone(&self.text),
            span,
            cause,
            taken,
        })
    }
}

fn span_of_line(text: &str, number: u32) -> Span {
    let mut lines = text.split_inclusive('\n');
    let start = lines.by_ref().take((number as usize).saturating_sub(1)).map(str::len).sum();
    Span::new(start, start + lines.next().map_or(0, |line| line.trim_end().len()))
}
