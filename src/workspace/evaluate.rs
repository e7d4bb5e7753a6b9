//! Evaluates an EO expression among the files of a workspace.

use super::{Error, Progress, Stage, Workspace};
use crate::base::workers;
use crate::diagnostic::Finding;
use crate::diagnostic::rules::unreadable_input;
use crate::eo::{self, Evaluation, Expression};
use crate::source::{self, FileId, Language, Role, SourceFile, Sources};

/// What reports call the expression's text.
const EXPRESSION: &str = "<expression>";

pub struct Evaluated {
    pub sources: Sources,
    /// The files that cannot be read or parsed.
    pub bad_input: Vec<Finding>,
    /// `None` if the expression itself does not parse.
    pub evaluation: Option<Evaluation>,
}

impl Workspace {
    pub fn evaluate(&self, expression: &str, max_steps: u64) -> Evaluated {
        let sources = self.with_expression(expression);
        let file = FileId::new(sources.len() - 1);
        let first = self.paths.first().map(|path| path.strip_prefix(".").unwrap_or(path));
        let home = sources.iter().position(|it| Some(&*it.path) == first).map(FileId::new);
        let (mut bad_input, evaluation) =
            workers::run(|| eo::evaluate(&sources, Expression { file, home }, max_steps));
        bad_input.retain(|finding| sources[finding.location.file].role != Role::Library);
        bad_input.extend(unreadable_input::check(&sources));
        let parses = bad_input.iter().all(|finding| finding.location.file != file);
        Evaluated { sources, bad_input, evaluation: parses.then_some(evaluation) }
    }

    pub fn print_stage(&self, stage: &Stage) -> Result<String, Error> {
        let sources = match stage {
            Stage::Proof(expression) => self.with_expression(expression),
            Stage::Units | Stage::Calls => self.load(&Progress::default())?.sources,
        };
        Ok(workers::run(|| eo::print_stage(&sources, stage)))
    }

    /// The files, and last the expression.
    fn with_expression(&self, expression: &str) -> Sources {
        let mut sources = self.read(&Progress::default());
        let text = source::text_from(expression.as_bytes().to_vec(), Language::Eo);
        sources.push(SourceFile::new(EXPRESSION.into(), text, Language::Eo, Role::Checked));
        // An expression that names none of the files belongs to the project of the first path.
        let (last, first) = (sources.len() - 1, self.paths.first().cloned().unwrap_or_default());
        sources[last].path = if first.is_dir() { first.join(EXPRESSION) } else { first };
        let mut sources = self.in_their_projects(sources).sources;
        sources[last].path = EXPRESSION.into();
        sources
    }
}
