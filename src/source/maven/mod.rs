//! The EO release that a Maven project builds with: the version of its `eo-maven-plugin`.

mod pom;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::folder::folders_upward;
use super::{Identity, Language, Release, Role, SourceFile, Span, read_text};
use pom::{Pom, Section};

pub const POM: &str = "pom.xml";

/// The most parents of a pom, and the most properties in a version. Past it they form a cycle.
const MAX_STEPS: usize = 64;

/// Why a pom tells no release.
#[derive(Clone)]
pub struct PomFault {
    pub path: PathBuf,
    pub text: Arc<str>,
    pub span: Span,
    pub cause: String,
}

#[derive(Default)]
pub struct Poms {
    /// Each faulty pom once, unless only libraries depend on it.
    pub faults: Vec<PomFault>,
    /// The nearest poms, and where their parents were looked for.
    pub paths: Vec<PathBuf>,
}

/// Gives each EO file the release of the nearest pom above it.
pub fn declare_releases(files: &mut [SourceFile]) -> Poms {
    let mut projects = Projects::default();
    let mut faults = BTreeMap::new();
    let in_one_folder = |a: &SourceFile, b: &SourceFile| a.path.parent() == b.path.parent();
    for neighbours in files.chunk_by_mut(in_one_folder) {
        let is_eo = |file: &SourceFile| file.language == Language::Eo;
        let Some(folder) = neighbours.iter().find(|it| is_eo(it)).and_then(|it| it.path.parent())
        else {
            continue;
        };
        match projects.release_in(folder) {
            Ok(Plugin { release, revision }) => {
                for file in neighbours {
                    (file.release, file.revision) = (release, revision.clone());
                }
            }
            Err(fault) if neighbours.iter().any(|file| file.role != Role::Library) => {
                faults.insert(fault.path.clone(), fault);
            }
            Err(_) => {}
        }
    }
    Poms { faults: faults.into_values().map(Arc::unwrap_or_clone).collect(), paths: projects.paths }
}

/// What a project's poms say about the EO plugin.
#[derive(Clone, Default)]
struct Plugin {
    release: Option<Release>,
    /// Of the standard library.
    revision: Option<Arc<str>>,
}

type Declared = Result<Plugin, Arc<PomFault>>;

struct PomFile {
    path: PathBuf,
    text: Arc<str>,
    pom: Pom,
}

/// Looks into each folder once, and reads each pom once.
#[derive(Default)]
struct Projects {
    folders: FxHashMap<PathBuf, Declared>,
    poms: FxHashMap<Identity, Result<Arc<PomFile>, Arc<PomFault>>>,
    paths: Vec<PathBuf>,
}

impl Projects {
    fn release_in(&mut self, folder: &Path) -> Declared {
        let mut visited = Vec::new();
        let mut declared = Ok(Plugin::default());
        for folder in folders_upward(folder) {
            if let Some(known) = self.folders.get(&folder) {
                declared = known.clone();
                break;
            }
            let nearest = self.read(folder.join(POM)).transpose();
            self.paths.extend(nearest.is_some().then(|| folder.join(POM)));
            visited.push(folder);
            if let Some(nearest) = nearest {
                declared = nearest.and_then(|pom| plugin_of(&self.with_parents(pom)?));
                break;
            }
        }
        self.folders.extend(visited.into_iter().map(|folder| (folder, declared.clone())));
        declared
    }

    /// `pom`, and those of its ancestors that are on disk.
    fn with_parents(&mut self, pom: Arc<PomFile>) -> Result<Vec<Arc<PomFile>>, Arc<PomFault>> {
        let mut line = vec![pom];
        while line.len() <= MAX_STEPS
            && let Some(child) = line.last()
            && let Some(parent) = self.parent_of(child)?
        {
            line.push(parent);
        }
        Ok(line)
    }

    fn parent_of(&mut self, child: &PomFile) -> Result<Option<Arc<PomFile>>, Arc<PomFault>> {
        let Some(wanted) = child.pom.parent.as_ref().filter(|it| !it.relative_path.is_empty())
        else {
            return Ok(None);
        };
        let named = child.path.with_file_name("").join(wanted.relative_path.replace('\\', "/"));
        let path = if named.is_dir() { named.join(POM) } else { named };
        self.paths.push(path.clone());
        let found = self.read(path)?;
        // Maven passes over another project's pom, and takes the parent from a repository.
        Ok(found.filter(|found| match (&found.pom.artifact, &wanted.artifact) {
            (Some(found), Some(wanted)) => found == wanted,
            _ => true,
        }))
    }

    fn read(&mut self, path: PathBuf) -> Result<Option<Arc<PomFile>>, Arc<PomFault>> {
        let Some(identity) = Identity::of(&path) else { return Ok(None) };
        let read = || PomFile::read(path).map(Arc::new).map_err(Arc::new);
        self.poms.entry(identity).or_insert_with(read).clone().map(Some)
    }
}

impl PomFile {
    fn read(path: PathBuf) -> Result<Self, PomFault> {
        let text: Arc<str> = match read_text(&path) {
            Ok(text) => text.into(),
            Err(cause) => {
                return Err(PomFault { path, text: "".into(), span: Span::default(), cause });
            }
        };
        match Pom::parse(&text) {
            Ok(pom) => Ok(Self { path, text, pom }),
            Err(error) => {
                let span = span_of_line(&text, error.pos().row);
                Err(PomFault { path, text, span, cause: format!("it is not valid XML ({error})") })
            }
        }
    }
}

fn span_of_line(text: &str, number: u32) -> Span {
    let mut lines = text.split_inclusive('\n');
    let start = lines.by_ref().take((number as usize).saturating_sub(1)).map(str::len).sum();
    Span::new(start, start + lines.next().map_or(0, |line| line.trim_end().len()))
}

/// What the first pom of `line` builds with. The others are its ancestors.
fn plugin_of(line: &[Arc<PomFile>]) -> Declared {
    let property = |name: &str| line.iter().find_map(|file| file.pom.properties.get(name));
    let configured = line.iter().find_map(|file| file.pom.revision.as_ref());
    let revision = configured.or_else(|| property("eo.hash")).or_else(|| property("eo.tag"));
    let revision =
        revision.and_then(|text| expand(text, property).ok()).filter(|it| !it.is_empty());
    Ok(Plugin { release: release_of(line)?, revision: revision.map(Arc::from) })
}

fn release_of(line: &[Arc<PomFile>]) -> Result<Option<Release>, Arc<PomFault>> {
    let in_section = |section| line.iter().find_map(|it| Some((it, it.pom.version(section)?)));
    let Some((file, version)) = Section::ALL.into_iter().find_map(in_section) else {
        return Ok(None);
    };
    let property = |name: &str| line.iter().find_map(|file| file.pom.properties.get(name));
    let text = expand(&version.text, property).map_err(|cause| {
        let (path, text) = (file.path.clone(), Arc::clone(&file.text));
        Arc::new(PomFault { path, text, span: version.span, cause })
    })?;
    // EO's own repository builds with `1.0-SNAPSHOT` at every tag, and templates say `0.0.0`.
    if text == "1.0-SNAPSHOT" || text == "0.0.0" {
        return Ok(None);
    }
    Ok(text.split('-').next().and_then(|number| number.parse().ok()))
}

/// Replaces each `${name}` in `version`.
fn expand<'p>(
    version: &str,
    property: impl Fn(&str) -> Option<&'p String>,
) -> Result<String, String> {
    const LONGEST: usize = 1000;
    let mut text = version.to_owned();
    for _ in 0..MAX_STEPS {
        let Some((before, rest)) = text.split_once("${") else { return Ok(text) };
        let Some((name, after)) = rest.split_once('}') else { return Ok(text) };
        let value = property(name)
            .ok_or_else(|| format!("no pom on disk defines the property \"{name}\""))?;
        text = [before, value, after].concat();
        if text.len() > LONGEST {
            break;
        }
    }
    Err(format!("the properties in \"{version}\" expand without end"))
}
