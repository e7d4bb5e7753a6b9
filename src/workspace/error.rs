//! What stops an analysis. A source file that cannot be read does not: that is a finding.

use std::io;
use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("Cannot find the working folder: {0}")]
    WorkingFolder(io::Error),
    #[error("{place}: {cause}")]
    Settings { place: String, cause: String },
    #[error(
        "Found no .{extension} file in {paths}. A folder does not give the files that .gitignore \
         or `exclude` names, nor those in .eoc or Maven's target, nor those of another language \
         unless --lang names it."
    )]
    NoSources { extension: &'static str, paths: String },
    #[error("Cannot read the baseline \"{path}\": {cause}. `--write-baseline` records a new one.")]
    Baseline { path: PathBuf, cause: String },
    #[error("Cannot read \"{0}\": there is no such file or folder.")]
    NoProject(PathBuf),
    #[error(
        "{path}: Cannot tell the EO release from this pom, because {cause}. `--eo-version` names it."
    )]
    Pom { path: PathBuf, cause: String },
    #[error("Cannot watch the files for changes: {0}")]
    Watch(String),
}
