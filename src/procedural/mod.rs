//! The front ends of Toyl, AtomC, KIRPITCH and language X.
//!
//! A language brings a grammar and a checker. The checker reports errors and says which function
//! each call names. From there on, all four go the same way to the recursion rules.

mod atomc;
mod calls;
mod endless;
pub mod kirpitch;
mod rules;
mod scopes;
mod syntax;
mod toyl;
mod unit;
mod x;

#[cfg(test)]
mod tests;

use rayon::prelude::*;

use crate::diagnostic::rules::syntax_error;
use crate::diagnostic::{Analysis, Options, Outline};
use crate::source::{FileId, Language, Role, SourceFile, Sources, SyntaxError};
use calls::Calls;
use rules::recursion;
use syntax::{Function, Parse, Tree};
use unit::Unit;

/// What the shared stages need to know about a language.
struct FrontEnd {
    language: Language,
    parse: fn(&str) -> Parse<Tree<'_>>,
    /// Checks one program: a file, after the modules that it imports.
    check: fn(&mut [Unit]),
    /// A function's name in a chain.
    function_name: fn(&Tree, Function) -> String,
}

impl FrontEnd {
    fn of(language: Language) -> Option<&'static Self> {
        [&toyl::FRONT_END, &atomc::FRONT_END, &kirpitch::FRONT_END, &x::FRONT_END]
            .into_iter()
            .find(|front_end| front_end.language == language)
    }

    fn analyze_file(&self, file: FileId, text: &str, options: &Options) -> Analysis {
        match (self.parse)(text) {
            Ok(tree) => {
                let mut units = vec![Unit::new(file, &tree)];
                (self.check)(&mut units);
                self.apply_rules(units, options)
            }
            Err(error) => Analysis {
                findings: vec![syntax_error::finding(file, error)],
                ..Analysis::default()
            },
        }
    }

    /// The errors of a checked program, and what the recursion rules find in it.
    fn apply_rules(&self, units: Vec<Unit>, options: &Options) -> Analysis {
        let calls = Calls::of(&units, self.function_name);
        let mut analysis = recursion::check(&calls, &units, self.language, options);
        let errors = units.into_iter().flat_map(Unit::into_findings);
        analysis.findings.extend(errors.filter(|it| options.runs(it.rule, self.language)));
        if options.with_structure || options.with_walk {
            analysis.structure = calls.into_structure();
        }
        analysis
    }
}

/// Checks every file of `sources` that is in one of the four languages.
pub fn analyze(sources: &Sources, options: &Options) -> Analysis {
    let stands_alone =
        |file: &SourceFile| file.role == Role::Checked && file.language != Language::Kirpitch;
    let files: Vec<_> = (sources.iter().enumerate())
        .filter(|(_, file)| stands_alone(file))
        .filter_map(|(index, file)| Some((FrontEnd::of(file.language)?, FileId::new(index))))
        .collect();
    let parts: Vec<_> = files
        .into_par_iter()
        .map(|(front_end, file)| front_end.analyze_file(file, &sources[file].text, options))
        .collect();
    let mut analysis = kirpitch::analyze(sources, options);
    parts.into_iter().for_each(|part| analysis.append(part));
    analysis
}

pub fn outline(file: &SourceFile) -> Outline {
    match (FrontEnd::of(file.language), parse(file)) {
        (Some(front_end), Some(Ok(tree))) => syntax::outline(&tree, front_end.function_name),
        _ => Outline::default(),
    }
}

pub fn syntax_tree(file: &SourceFile) -> Result<String, Vec<SyntaxError>> {
    let tree = parse(file).transpose().map_err(|error| vec![error])?;
    Ok(tree.map(|tree| syntax::print(&tree)).unwrap_or_default())
}

fn parse(file: &SourceFile) -> Option<Parse<Tree<'_>>> {
    FrontEnd::of(file.language).map(|front_end| (front_end.parse)(&file.text))
}

/// The name of a function in a language without overloads.
fn plain_name(tree: &Tree, function: Function) -> String {
    tree.text(function.name).to_owned()
}
