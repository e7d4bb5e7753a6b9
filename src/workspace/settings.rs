//! `odin.toml`: a repository's settings. A key, once released, keeps its name and its meaning.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use toml::{Spanned, Value};

use super::Error;
use crate::base::spelling::closest;
use crate::diagnostic::{Rule, Severity};
use crate::source::{self, Exclude};

const FILE_NAME: &str = "odin.toml";
const KEYS: [&str; 6] = ["select", "ignore", "exclude", "library", "fail-on", "baseline"];

/// Its paths are absolute, or lead from the working folder.
#[derive(Default)]
pub struct Settings {
    /// The file that the settings come from.
    pub path: Option<PathBuf>,
    pub select: Option<Vec<Rule>>,
    pub ignore: Vec<Rule>,
    pub exclude: Option<Exclude>,
    pub library: Vec<PathBuf>,
    pub fail_on: Option<FailOn>,
    pub baseline: Option<PathBuf>,
}

/// The lowest severity that fails a run.
#[derive(Clone, Copy, Default)]
pub enum FailOn {
    Error,
    #[default]
    Warning,
    Note,
    Never,
}

impl FailOn {
    pub const ALL: [Self; 4] = [Self::Error, Self::Warning, Self::Note, Self::Never];

    pub fn name(self) -> &'static str {
        self.severity().map_or("never", Severity::name)
    }

    pub fn severity(self) -> Option<Severity> {
        match self {
            Self::Error => Some(Severity::Error),
            Self::Warning => Some(Severity::Warning),
            Self::Note => Some(Severity::Note),
            Self::Never => None,
        }
    }
}

/// The folder that holds the file.
struct Folder<'a> {
    absolute: &'a Path,
    /// As messages show it.
    shown: PathBuf,
}

impl Folder<'_> {
    /// `path` from this folder, without a `./` in its middle.
    fn join(&self, path: &str) -> PathBuf {
        self.shown.join(path).components().collect()
    }
}

impl Settings {
    /// The settings in `folder` or the nearest one above, or the defaults. Their paths are absolute
    /// if `folder` is.
    pub fn find(folder: &Path) -> Result<Self, Error> {
        let resolved = folder.canonicalize().map_err(Error::WorkingFolder)?;
        let mut folders = resolved.ancestors().enumerate();
        let Some((levels, absolute)) = folders.find(|(_, it)| it.join(FILE_NAME).is_file()) else {
            return Ok(Self::default());
        };
        let shown = if folder.is_absolute() {
            absolute.to_owned()
        } else {
            let named = folder.components().filter(|&part| part != Component::CurDir);
            named.chain(std::iter::repeat_n(Component::ParentDir, levels)).collect()
        };
        Self::read(&Folder { absolute, shown })
    }

    fn read(folder: &Folder) -> Result<Self, Error> {
        let path = folder.join(FILE_NAME);
        let text = source::read_text(&path)
            .map_err(|cause| Error::Settings { place: path.display().to_string(), cause })?;
        let fault = |offset: usize, cause: String| {
            let line = text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1;
            Error::Settings { place: format!("{}:{line}", path.display()), cause }
        };
        let table: BTreeMap<Spanned<String>, Value> = toml::from_str(&text).map_err(|error| {
            let cause = format!("This is not valid TOML: {}", error.message());
            fault(error.span().map_or(0, |span| span.start), cause)
        })?;
        let mut settings = Self { path: Some(path.clone()), ..Self::default() };
        for (key, value) in &table {
            settings
                .set(key.get_ref(), value, folder)
                .map_err(|cause| fault(key.span().start, cause))?;
        }
        Ok(settings)
    }

    fn set(&mut self, key: &str, value: &Value, folder: &Folder) -> Result<(), String> {
        let string = || value.as_str().ok_or_else(|| format!("\"{key}\" takes a string."));
        let list = || strings(value).ok_or_else(|| format!("\"{key}\" takes a list of strings."));
        let rules = || list()?.iter().map(|name| Rule::named(name)).collect::<Result<_, _>>();
        match key {
            "select" => self.select = Some(rules()?),
            "ignore" => self.ignore = rules()?,
            "exclude" => {
                let exclude = Exclude::written_in(folder.absolute, &list()?);
                self.exclude = Some(exclude.map_err(|error| error.to_string())?);
            }
            "library" => self.library = list()?.iter().map(|it| folder.join(it)).collect(),
            "fail-on" => self.fail_on = Some(fail_on(string()?)?),
            "baseline" => self.baseline = Some(folder.join(string()?)),
            _ => return Err(unknown_key(key)),
        }
        Ok(())
    }
}

/// Without links, so that it can be compared with other resolved paths.
pub fn working_folder() -> Result<PathBuf, Error> {
    Path::new(".").canonicalize().map_err(Error::WorkingFolder)
}

/// A lone string counts as a list of one.
fn strings(value: &Value) -> Option<Vec<String>> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().map(|item| item.as_str().map(str::to_owned)).collect()
}

fn fail_on(name: &str) -> Result<FailOn, String> {
    FailOn::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name)).ok_or_else(|| {
        format!("\"fail-on\" takes \"error\", \"warning\", \"note\" or \"never\", not \"{name}\".")
    })
}

fn unknown_key(key: &str) -> String {
    match closest(key, KEYS) {
        Some(meant) => format!("There is no setting \"{key}\". Did you mean \"{meant}\"?"),
        None => format!("There is no setting \"{key}\". The settings are {}.", KEYS.join(", ")),
    }
}
