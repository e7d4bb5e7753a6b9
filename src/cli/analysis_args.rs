//! The flags that say which files to read and which rules to run.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use super::source_args::SourceArgs;
use super::values::{self, Rules};
use super::{Error, progress};
use crate::diagnostic::Options;
use crate::source::{Language, STANDARD_INPUT, SourceFile};
use crate::workspace::{Outcome, Settings, Workspace};

#[derive(clap::Args, Default)]
pub struct AnalysisArgs {
    /// Files, folders, or `-` for standard input [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Read the files as this language, whatever their extension
    #[arg(long, help_heading = "Files", value_parser = values::language(), ignore_case = true)]
    pub lang: Option<Language>,
    #[command(flatten)]
    pub sources: SourceArgs,
    /// Run only these rules; `odin explain` lists them
    #[arg(long, help_heading = "Rules", value_name = "RULES", value_delimiter = ',')]
    #[arg(value_parser = values::RuleName, hide_possible_values = true)]
    pub select: Option<Vec<Rules>>,
    /// Run these rules too
    #[arg(long, help_heading = "Rules", value_name = "RULES", value_delimiter = ',')]
    #[arg(value_parser = values::RuleName, hide_possible_values = true)]
    pub extend_select: Vec<Rules>,
    /// Leave these rules out
    #[arg(long, help_heading = "Rules", value_name = "RULES", value_delimiter = ',')]
    #[arg(value_parser = values::RuleName, hide_possible_values = true)]
    pub ignore: Option<Vec<Rules>>,
    /// Count every call in a method's text, even one that cannot run
    #[arg(long, help_heading = "Rules")]
    pub include_unreachable: bool,
    /// The most loops reported for one object, or for functions that reach each other [default: 20]
    #[arg(long, help_heading = "Rules", value_name = "N", value_parser = values::positive)]
    pub max_chains: Option<usize>,
}

impl AnalysisArgs {
    /// Each flag replaces the setting of the same name, but `--extend-select` adds to it.
    pub fn workspace(&self, settings: &Settings) -> Result<Workspace, Error> {
        let mut workspace = self.sources.workspace(&self.paths, settings)?;
        workspace.language = self.lang;
        let options = &mut workspace.options;
        self.choose_rules(options);

        options.include_unreachable = self.include_unreachable;
        options.max_chains = self.max_chains.unwrap_or(options.max_chains);
        Ok(workspace)
    }

    /// A rule that a flag asks for runs even if the settings ignore it.
    fn choose_rules(&self, options: &mut Options) {
        if let Some(selected) = self.select.as_ref().map(|names| names.concat()) {
            options.ignore.retain(|rule| !selected.contains(rule));
            options.extend_select.clear();
            options.select = Some(selected);
        }
        let added = self.extend_select.concat();
        options.ignore.retain(|rule| !added.contains(rule));
        options.extend_select.extend(added);
        if let Some(ignored) = &self.ignore {
            options.ignore = ignored.concat();
        }
    }
}

/// For a command that runs one analysis and exits: the end of the process frees the outcome faster
/// than dropping it would.
pub fn run_once(workspace: &Workspace) -> Result<ManuallyDrop<Outcome>, Error> {
    Ok(ManuallyDrop::new(progress::show_during(|progress| workspace.run(progress))?))
}

/// The source files and `odin.toml`, which no output may replace.
pub fn inputs<'a>(
    outcome: &'a Outcome,
    settings: &'a Settings,
) -> impl Iterator<Item = &'a Path> + Clone {
    // Standard input may be redirected from a file, to which this path then leads.
    let on_disk = |file: &'a SourceFile| match file.path.to_str() {
        Some(STANDARD_INPUT) => Path::new("/dev/stdin"),
        _ => &file.path,
    };
    outcome.sources.iter().map(on_disk).chain(settings.path.as_deref())
}
