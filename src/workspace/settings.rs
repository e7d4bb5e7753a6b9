//! `odin.toml`: a repository's settings. A key, once released, keeps its name and its meaning.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::Error;
use crate::base::spelling::closest;
use crate::diagnostic::{Options, Rule, Severity};
use crate::source::{self, Exclude, Release};

const FILE_NAME: &str = "odin.toml";
const KEYS: [&str; 10] = [
    "select",
    "extend-select",
    "ignore",
    "exclude",
    "library",
    "standard-library",
    "fail-on",
    "baseline",
    "eo-version",
    "severity",
];

/// Its paths are absolute, or lead from the working folder.
#[derive(Default)]
pub struct Settings {
    /// The file that the settings come from.
    pub path: Option<PathBuf>,
    pub select: Option<Vec<Rule>>,
    pub extend_select: Vec<Rule>,
    pub ignore: Vec<Rule>,
    pub severity: BTreeMap<Rule, Severity>,
    pub eo_version: Option<Release>,
    pub exclude: Option<Exclude>,
    pub library: Vec<PathBuf>,
    pub standard_library: Option<bool>,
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
    pub fn options(&self) -> Options {
        Options {
            select: self.select.clone(),
            extend_select: self.extend_select.clone(),
            ignore: self.ignore.clone(),
            severity: self.severity.clone(),
            eo_version: self.eo_version,
            ..Options::default()
        }
    }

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
        let table = DeTable::parse(&text).map_err(|error| {
            let cause = format!("This is not valid TOML: {}", error.message());
            fault(error.span().map_or(0, |span| span.start), cause)
        })?;
        let mut settings = Self { path: Some(path.clone()), ..Self::default() };
        let at = |key: &Spanned<DeString>, cause| fault(key.span().start, cause);
        for (key, value) in table.get_ref() {
            match (key.get_ref().as_ref(), value.get_ref()) {
                ("severity", DeValue::Table(rules)) => {
                    for (rule, value) in rules {
                        let set = settings.set_severity(rule.get_ref(), value.get_ref());
                        set.map_err(|cause| at(rule, cause))?;
                    }
                }
                (name, value) => settings.set(name, value, folder).map_err(|it| at(key, it))?,
            }
        }
        Ok(settings)
    }

    fn set_severity(&mut self, name: &str, value: &DeValue) -> Result<(), String> {
        // In TOML, every key below a table's header is in that table.
        if KEYS.contains(&name) {
            return Err(format!("\"{name}\" is no rule. Move this setting above [severity]."));
        }
        let rules = Rule::named(name)?;
        let severity = severity(name, value)?;
        for &rule in rules {
            // A rule's own entry wins over its group's.
            if rule.name() == name || !self.severity.contains_key(&rule) {
                self.severity.insert(rule, severity);
            }
        }
        Ok(())
    }

    fn set(&mut self, key: &str, value: &DeValue, folder: &Folder) -> Result<(), String> {
        let string = || value.as_str().ok_or_else(|| format!("\"{key}\" takes a string."));
        let list = || strings(value).ok_or_else(|| format!("\"{key}\" takes a list of strings."));
        let rules = || rules(&list()?);
        match key {
            "select" => self.select = Some(rules()?),
            "extend-select" => self.extend_select = rules()?,
            "ignore" => self.ignore = rules()?,
            "exclude" => {
                let exclude = Exclude::written_in(folder.absolute, &list()?);
                self.exclude = Some(exclude.map_err(|error| error.to_string())?);
            }
            "library" => self.library = list()?.iter().map(|it| folder.join(it)).collect(),
            "standard-library" => {
                let takes = || format!("\"{key}\" takes true or false, without quotes.");
                self.standard_library = Some(value.as_bool().ok_or_else(takes)?);
            }
            "fail-on" => self.fail_on = Some(fail_on(string()?)?),
            "baseline" => self.baseline = Some(folder.join(string()?)),
            "eo-version" => self.eo_version = Some(release(value)?),
            "severity" => return Err("[severity] is a table, with a line for each rule.".into()),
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
fn strings(value: &DeValue) -> Option<Vec<String>> {
    let string = |value: &DeValue| value.as_str().map(str::to_owned);
    match value {
        DeValue::Array(items) => items.iter().map(|item| string(item.get_ref())).collect(),
        _ => Some(vec![string(value)?]),
    }
}

fn rules(names: &[String]) -> Result<Vec<Rule>, String> {
    let named: Result<Vec<_>, _> = names.iter().map(|name| Rule::named(name)).collect();
    Ok(named?.concat())
}

fn release(value: &DeValue) -> Result<Release, String> {
    const TAKES: &str = "\"eo-version\" takes a release such as \"0.62\" or \"0.29.5\"";
    let text = value.as_str().ok_or_else(|| format!("{TAKES}, in quotes."))?;
    text.parse().map_err(|_| format!("{TAKES}, not \"{text}\"."))
}

fn severity(rule: &str, value: &DeValue) -> Result<Severity, String> {
    let takes = format!("\"{rule}\" takes \"error\", \"warning\" or \"note\"");
    let name = value.as_str().ok_or_else(|| format!("{takes}."))?;
    let named = Severity::ALL.into_iter().find(|it| it.name().eq_ignore_ascii_case(name));
    named.ok_or_else(|| format!("{takes}, not \"{name}\". `ignore` turns a rule off."))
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
