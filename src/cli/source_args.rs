//! The flags that say which EO files make up the program. Every command that reads one takes them.

use std::path::{Path, PathBuf};

use super::{Error, output};
use crate::diagnostic::Rule;
use crate::source::{Exclude, Release};
use crate::workspace::{Settings, Workspace, working_folder};

#[derive(clap::Args, Default)]

pub struct SourceArgs {
    /// Leave files out of a folder; written as in .gitignore
    #[arg(help_heading = "Files", long, value_name = "GLOB")]
    exclude: Vec<String>,
    /// Resolve names in these files too, and report nothing in them
    #[arg(help_heading = "Files", long, value_name = "DIR")]
    library: Vec<PathBuf>,
    /// Use no standard library that a build or `odin pull` left
    #[arg(help_heading = "Files", long)]
    no_standard_library: bool,
    /// The EO release that the files are written for [default: from pom.xml, or from each file]
    #[arg(help_heading = "Files", long, value_name = "X.Y[.Z]")]
    eo_version: Option<Release>,
}

impl SourceArgs {
    /// Each flag replaces the setting of the same name.
    pub fn workspace(&self, paths: &[PathBuf], settings: &Settings) -> Result<Workspace, Error> {
        let paths = if paths.is_empty() { vec![".".into()] } else { paths.to_vec() };
        let mut workspace = Workspace::new(paths, settings);
        if !self.library.is_empty() {
            workspace.libraries.clone_from(&self.library);
        }
        if !self.exclude.is_empty() {
            let exclude = Exclude::typed_in(&working_folder()?, &self.exclude);
            workspace.exclude = Some(exclude.map_err(Error::Exclude)?);
            self.exclude.iter().filter(|glob| names_rules(glob)).for_each(|glob| {
                output::say(format_args!(
                    "notice: --exclude leaves out files. To leave out a rule, write --ignore {glob}"
                ));
            });
        }
        workspace.finds_standard_library &= !self.no_standard_library;
        workspace.options.eo_version = self.eo_version.or(workspace.options.eo_version);
        workspace.flags = self.spelled();
        Ok(workspace)
    }

    fn spelled(&self) -> Vec<String> {
        let excluded = self.exclude.iter().map(|glob| format!("--exclude={glob}"));
        excluded
            .chain(self.library.iter().map(|path| format!("--library={}", path.display())))
            .chain(self.no_standard_library.then(|| "--no-standard-library".to_owned()))
            .chain(self.eo_version.map(|release| format!("--eo-version={release}")))
            .collect()
    }
}

/// Polystat's command leaves out rules with `--exclude`.
fn names_rules(glob: &str) -> bool {
    glob.split(',').all(|name| Rule::named(name.trim()).is_ok()) && !Path::new(glob).exists()
}
