//! Source files: finding them, decoding them, and places in them.

mod decode;
mod exclude;
mod file;
mod folder;
mod identity;
mod language;
mod library;
mod load;
mod maven;
mod position;
mod read;
mod relative;
mod release;
mod syntax_error;
mod unsaved;

pub use decode::readings;
pub use exclude::Exclude;
pub use file::{FileId, Role, SourceFile, Sources};
pub use folder::{Search, repository_of};
pub use identity::Identity;
pub use language::Language;
pub use library::{Cache, Edition, LibraryFolder, locate as locate_libraries, pull_folders};
pub use load::{Request, load, load_alone};
pub use maven::{PomDoubt, Poms, Taken, declare_releases};
pub use position::{Location, Position, Span};
pub use read::{STANDARD_INPUT, cause, read_text, text_from};
pub use relative::RelativePaths;
pub use release::{ParseReleaseError, Release};
pub use syntax_error::SyntaxError;
pub use unsaved::Unsaved;
