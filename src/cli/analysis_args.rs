//! The flags that say which files to read and which rules to run, and the run that they describe.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use super::config::{Config, working_folder};
use super::progress::Progress;
use super::{Error, values};
use crate::diagnostic::{Analysis, Options, Rule};
use crate::source::{self, Exclude, Language, Request, Role, STANDARD_INPUT, SourceFile, Sources};
use crate::workspace;

#[derive(clap::Args, Default)]
pub struct AnalysisArgs {
    /// Files, folders, or `-` for standard input [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Read the files as this language, whatever their extension
    #[arg(long, help_heading = "Files", value_parser = values::language(), ignore_case = true)]
    pub lang: Option<Language>,
    /// Leave files out of a folder; written as in .gitignore
    #[arg(long, help_heading = "Files", value_name = "GLOB")]
    pub exclude: Vec<String>,
    /// Resolve names in these files too, and report nothing in them
    #[arg(long, help_heading = "Files", value_name = "DIR")]
    pub library: Vec<PathBuf>,
    /// Run only these rules; `odin explain` lists them
    #[arg(long, help_heading = "Rules", value_name = "RULES", value_delimiter = ',')]
    #[arg(value_parser = values::RuleName, hide_possible_values = true)]
    pub select: Option<Vec<Rule>>,
    /// Leave these rules out
    #[arg(long, help_heading = "Rules", value_name = "RULES", value_delimiter = ',')]
    #[arg(value_parser = values::RuleName, hide_possible_values = true)]
    pub ignore: Option<Vec<Rule>>,
    /// Count every call in a method's text, even one that cannot run
    #[arg(long, help_heading = "Rules")]
    pub include_unreachable: bool,
    /// The most loops reported for one object, or for functions that reach each other [default: 20]
    #[arg(long, help_heading = "Rules", value_name = "N", value_parser = values::positive)]
    pub max_chains: Option<usize>,
}

/// The files that were read, and what was found in them.
pub struct Run {
    pub sources: Sources,
    pub analysis: Analysis,
}

impl AnalysisArgs {
    /// Each flag replaces the setting of the same name.
    pub fn options(&self, config: &Config) -> Options {
        let default = Options::default();
        let mut ignored = config.ignore.clone();
        ignored.retain(|rule| !self.select.iter().flatten().any(|selected| selected == rule));
        Options {
            select: self.select.clone().or_else(|| config.select.clone()),
            ignore: self.ignore.clone().unwrap_or(ignored),
            include_unreachable: self.include_unreachable,
            max_chains: self.max_chains.unwrap_or(default.max_chains),
            ..default
        }
    }

    /// The result is never dropped, because the end of the process frees it faster.
    pub fn analyze(&self, config: &Config, options: &Options) -> Result<ManuallyDrop<Run>, Error> {
        Progress::during(|progress| {
            let request = Request { progress: Some(&progress.files_read), ..self.request(config)? };
            let sources = source::load(&request, workspace::imports);
            if !sources.iter().any(|file| file.role == Role::Checked) {
                return Err(no_sources(&request));
            }
            progress.start_analyzing();
            let analysis = workspace::analyze(&sources, options);
            Ok(ManuallyDrop::new(Run { sources, analysis }))
        })
    }

    fn request(&self, config: &Config) -> Result<Request<'static>, Error> {
        let exclude = match self.exclude.as_slice() {
            [] => config.exclude.clone(),
            globs => Some(Exclude::typed_in(&working_folder()?, globs).map_err(Error::Exclude)?),
        };
        Ok(Request {
            paths: if self.paths.is_empty() { vec![".".into()] } else { self.paths.clone() },
            libraries: if self.library.is_empty() { &config.library } else { &self.library }
                .clone(),
            language: self.lang,
            exclude,
            progress: None,
        })
    }
}

impl Run {
    /// The source files and `odin.toml`.
    pub fn inputs<'a>(&'a self, config: &'a Config) -> impl Iterator<Item = &'a Path> + Clone {
        // Standard input may be redirected from a file, to which this path then leads.
        let on_disk = |file: &'a SourceFile| match file.path.to_str() {
            Some(STANDARD_INPUT) => Path::new("/dev/stdin"),
            _ => &file.path,
        };
        self.sources.iter().map(on_disk).chain(config.path.as_deref())
    }
}

fn no_sources(request: &Request) -> Error {
    let paths: Vec<_> = request.paths.iter().map(|it| format!("\"{}\"", it.display())).collect();
    let extension = request.language.unwrap_or(Language::Eo).extension();
    Error::NoSources { extension, paths: paths.join(", ") }
}
