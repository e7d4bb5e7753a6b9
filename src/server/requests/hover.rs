//! Hover: a definition with its comment, its void attributes, what it redefines, its chain of decoratees,
//! and the verdict on its recursion.

use lsp_types::{Hover, HoverParams, MarkupContent, MarkupKind};
use rustc_hash::FxHashSet;

use super::{Context, Cursor};
use crate::base::printable::{printable, shortened};
use crate::server::project::Project;
use crate::source::Location;
use crate::workspace::{Navigation, SymbolId, SymbolKind};

const MAX_DEFINITIONS: usize = 5;
const LONGEST_CHAIN: usize = 12;
const LONGEST_HEADER: usize = 200;

pub fn hover(context: &Context, params: HoverParams) -> Option<Hover> {
    let Cursor { view, file, name, symbols } =
        context.cursor(&params.text_document_position_params)?;
    let renders_markdown = context.snapshot.client.renders_markdown;
    let kind = if renders_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
    let writer = Writer { project: view.project, navigation: view.navigation, renders_markdown };
    let shown = symbols.into_iter().take(MAX_DEFINITIONS);
    let value = shown.flat_map(|symbol| writer.paragraphs(symbol)).collect::<Vec<_>>().join("\n\n");
    let range = Some(view.file(file).range(name));
    Some(Hover { contents: MarkupContent { kind, value }.into(), range })
}

/// In Markdown all of the user's text goes into code spans and blocks, where nothing is markup.
struct Writer<'a> {
    project: &'a Project,
    navigation: &'a Navigation,
    renders_markdown: bool,
}

impl Writer<'_> {
    fn paragraphs(&self, symbol: SymbolId) -> impl Iterator<Item = String> {
        let redefined = self.navigation.redefined(symbol);
        let redefines =
            (!redefined.is_empty()).then(|| format!("Redefines {}", self.any(&redefined)));
        let parameters: Vec<_> =
            self.navigation.parameters(symbol).map(|it| self.code(it)).collect();
        let takes = (!parameters.is_empty()).then(|| format!("Takes {}", parameters.join(", ")));
        let verdict = takes.as_ref().and_then(|_| self.verdict(symbol));
        [Some(self.definition(symbol)), takes, redefines, self.chain(symbol), verdict]
            .into_iter()
            .flatten()
    }

    /// The worst of the loops that `symbol` lies on.
    fn verdict(&self, symbol: SymbolId) -> Option<String> {
        let own = Some(&self.navigation[symbol])
            .filter(|_| !self.project.loaded.is_library(symbol.file))?;
        let is_it =
            |step: &Location| step.file == symbol.file && step.span.cover(own.name) == own.extent;
        let loops = self.project.recursions().iter().filter(|it| it.steps.iter().any(is_it));
        let sentence = loops.map(|it| &it.judgement).max_by_key(|it| it.verdict)?.sentence();
        // A quoted text may hold a backtick itself, and then none can be trusted.
        if self.renders_markdown && sentence.contains(['"', '\'']) {
            return Some(self.code(&sentence));
        }
        Some(printable(&sentence).into_owned())
    }

    fn definition(&self, symbol: SymbolId) -> String {
        let header = shortened(self.navigation.header(symbol), LONGEST_HEADER);
        let lines = self.navigation.comment(symbol).into_iter().chain([header.as_ref()]);
        let text = lines.map(printable).collect::<Vec<_>>().join("\n");
        let path = self.path(symbol);
        if !self.renders_markdown {
            return format!("{path}\n\n{text}");
        }
        let fence = backticks_around(&text, 3);
        format!("{path}\n\n{fence}eo\n{text}\n{fence}")
    }

    /// The chain ends where it branches, or comes back to an object.
    fn chain(&self, symbol: SymbolId) -> Option<String> {
        let step = |object| Some(self.navigation.decoratees(object).collect::<Vec<_>>());
        let next =
            |step_before: &Vec<_>| if let [only] = step_before[..] { step(only) } else { None };
        let mut seen = FxHashSet::default();
        let mut steps = std::iter::successors(step(symbol), next)
            .take_while(|it| !it.is_empty() && seen.insert(it.clone()));
        let mut shown: Vec<_> =
            steps.by_ref().take(LONGEST_CHAIN).map(|it| self.any(&it)).collect();
        shown.extend(steps.next().map(|_| "…".to_owned()));
        let verb =
            if self.navigation[symbol].kind == SymbolKind::Value { "Is" } else { "Decorates" };
        (!shown.is_empty()).then(|| format!("{verb} {}", shown.join(" → ")))
    }

    fn any(&self, symbols: &[SymbolId]) -> String {
        symbols.iter().map(|&symbol| self.path(symbol)).collect::<Vec<_>>().join(" or ")
    }

    fn path(&self, symbol: SymbolId) -> String {
        let path = self.navigation.path(symbol);
        self.code(if path.is_empty() { "(the file)" } else { &path })
    }

    fn code(&self, text: &str) -> String {
        let text = printable(text);
        if !self.renders_markdown {
            return text.into_owned();
        }
        let (quote, gap) = (backticks_around(&text, 1), if text.contains('`') { " " } else { "" });
        format!("{quote}{gap}{text}{gap}{quote}")
    }
}

/// More backticks than stand in a row in `text`.
fn backticks_around(text: &str, at_least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(at_least.max(longest + 1))
}
