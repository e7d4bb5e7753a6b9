//! The flags that say which files to read and which rules to run.

use std::path::PathBuf;

use super::{Error, values};
use crate::analysis;
use crate::language::Language;
use crate::options::Options;
use crate::rules::Rule;
use crate::source::{self, Request, Role, Sources};

#[derive(clap::Args, Default)]
pub struct Scope {
    /// Files, folders, or `-` for standard input [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Read the files as this language, whatever their extension
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    pub lang: Option<Language>,
    /// Resolve names in these files too, and report nothing in them
    #[arg(long, value_name = "DIR")]
    pub library: Vec<PathBuf>,
    /// Run only these rules
    #[arg(long, value_name = "RULE,…", value_delimiter = ',', value_parser = Rule::named)]
    pub select: Option<Vec<Rule>>,
    /// Leave these rules out
    #[arg(long, value_name = "RULE,…", value_delimiter = ',', value_parser = Rule::named)]
    pub ignore: Option<Vec<Rule>>,
    /// Count every call in a method's text, even one that cannot run
    #[arg(long)]
    pub include_unreachable: bool,
    /// The most loops reported for one object [default: 20]
    #[arg(long, value_name = "N")]
    pub max_chains: Option<usize>,
}

impl Scope {
    pub fn options(&self) -> Options {
        let default = Options::default();
        Options {
            select: self.select.clone(),
            ignore: self.ignore.clone().unwrap_or_default(),
            include_unreachable: self.include_unreachable,
            max_chains: self.max_chains.unwrap_or(default.max_chains),
            ..default
        }
    }

    pub fn load(self) -> Result<Sources, Error> {
        let paths = if self.paths.is_empty() { vec![".".into()] } else { self.paths };
        let request =
            Request { paths, libraries: self.library, language: self.lang, ..Request::default() };
        let sources = source::load(&request, analysis::imports);
        if sources.iter().any(|file| file.role == Role::Checked) {
            return Ok(sources);
        }
        let paths: Vec<_> =
            request.paths.iter().map(|it| format!("\"{}\"", it.display())).collect();
        let extension = self.lang.unwrap_or(Language::Eo).extension();
        Err(Error::NoSources { extension, paths: paths.join(", ") })
    }
}
