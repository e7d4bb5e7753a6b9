//! The names that may stand at a cursor.
//!
//! A placeholder is written there, and the file is read like any other. If its line does not parse
//! even so, it is cut down to the expression before the cursor.

use rustc_hash::FxHashSet;

use super::SymbolKind;
use crate::eo::calls::{Program, Uses};
use crate::eo::link::core;
use crate::eo::lower::{AttributeId, Code, NodeId, Op, is_name};
use crate::eo::name::Name;
use crate::eo::runtime;
use crate::source::{FileId, Span};

const PLACEHOLDER: &str = "odin-completes-here";

pub struct Completion {
    pub name: String,
    pub kind: SymbolKind,
    /// The void attributes that it takes.
    pub parameters: Vec<String>,
}

/// A name that is being typed.
pub struct Draft<'t> {
    text: &'t str,
    /// What there is of it before the cursor.
    pub typed: Span,
}

impl<'t> Draft<'t> {
    /// `None` where no existing name can stand: in a comment, a meta or a text, or where a name is given.
    pub fn at(text: &'t str, cursor: u32) -> Option<Self> {
        let before = &text[..cursor as usize];
        let start = before.trim_end_matches(is_in_name).len();
        let line = &before[line_start(before)..start];
        let code = outside_texts(line)?;
        let is_naming = code.trim_end().ends_with('>') || code.rfind('[') > code.rfind(']');
        let is_number = before[start..].starts_with(|it: char| it.is_ascii_digit() || it == '-');
        (!is_naming && !is_number && !code.contains('#') && !code.starts_with('+'))
            .then(|| Self { text, typed: Span::new(start, cursor as usize) })
    }

    /// The file with the placeholder in it, from the least changed.
    pub fn repairs(&self) -> [String; 3] {
        let (before, after) =
            (&self.text[..self.typed.start as usize], &self.text[self.typed.end as usize..]);
        let after = after.trim_start_matches(is_in_name);
        let (above, line) = before.split_at(line_start(before));
        let (rest, below) = after.split_at(after.find('\n').unwrap_or(after.len()));
        let indent = &line[..line.len() - line.trim_start().len()];
        let alone = format!("{above}{indent}{}{PLACEHOLDER}", &line[receiver_start(line)..]);
        // The arrows keep the line's name and parameters.
        let suffix = rest.find(" >").map_or("", |at| &rest[at..]);
        [
            format!("{before}{PLACEHOLDER}{after}"),
            format!("{alone}{suffix}{below}"),
            format!("{alone} >>{below}"),
        ]
    }
}

fn is_in_name(character: char) -> bool {
    is_name(&format!("a{character}"))
}

fn line_start(before: &str) -> usize {
    before.rfind('\n').map_or(0, |at| at + 1)
}

/// `line` with blanks for its texts, byte for byte. `None` if it ends inside one.
fn outside_texts(line: &str) -> Option<String> {
    let (mut code, mut is_quoted, mut is_escaped) = (String::new(), false, false);
    for character in line.chars() {
        let is_quote = character == '"' && !is_escaped;
        is_escaped = is_quoted && character == '\\' && !is_escaped;
        is_quoted ^= is_quote;
        match is_quoted || is_quote {
            true => code.extend(std::iter::repeat_n('_', character.len_utf8())),
            false => code.push(character),
        }
    }
    (!is_quoted).then_some(code)
}

/// Where the dotted expression starts that `line` ends in.
fn receiver_start(line: &str) -> usize {
    let mut depth = 0;
    for (at, character) in outside_texts(line).unwrap_or_default().char_indices().rev() {
        match character {
            ')' => depth += 1,
            '(' if depth > 0 => depth -= 1,
            '(' | ' ' | '\t' if depth == 0 => return at + 1,
            _ => {}
        }
    }
    0
}

/// The nearest come first. `None` if the placeholder in `file` did not parse.
pub fn complete(program: &Program<'_>, file: FileId) -> Option<Vec<Completion>> {
    let (code, placeholder) = (program.code, program.world.names.get(PLACEHOLDER)?);
    let node = code
        .node_ids()
        .find(|&it| program.last_name(it) == Some(placeholder) && program.file(it).id == file)?;
    let mut found = match code[node].op {
        Op::Dispatch { receiver, .. } => {
            let members = Uses::new(program).members(receiver).into_iter();
            members.map(|it| completion(program, code, it)).collect()
        }
        _ => in_scope(program, node),
    };
    let mut seen = FxHashSet::default();
    found.retain(|it| is_name(&it.name) && seen.insert(it.name.clone()));
    Some(found)
}

fn in_scope(program: &Program<'_>, node: NodeId) -> Vec<Completion> {
    let (code, world, file) = (program.code, program.world, program.file(node));
    let local = code.formations_around(node).flat_map(|it| code[it].attributes());
    let mut found: Vec<_> = local
        .filter(|&it| code[it].is_nameable())
        .map(|it| completion(program, code, it))
        .collect();
    let bare = |name: Name| Completion {
        name: program.text(name).to_owned(),
        kind: SymbolKind::Object,
        parameters: Vec::new(),
    };
    found.extend(file.aliases.iter().map(|alias| bare(alias.name)));
    // EO takes any other package's object only by an alias or a path.
    for package in [world.index.package_of(file.index)].into_iter().chain(runtime::PACKAGES) {
        for unit in world.units.iter().filter(|unit| unit.package == package) {
            found.extend(
                unit.exports.iter().map(|export| completion(program, &unit.code, export.1)),
            );
        }
    }
    if !program.holds_the_runtime() {
        found.extend(
            core::globals().filter(|&it| runtime::GLOBALS.contains(&program.text(it))).map(bare),
        );
    }
    found
}

fn completion(program: &Program<'_>, code: &Code, attribute: AttributeId) -> Completion {
    let name = |it: AttributeId| program.text(code[it].name).to_owned();
    let formation = code.formation(attribute);
    let kind = match formation {
        Some(it) if code.is_method(it) => SymbolKind::Method,
        Some(_) => SymbolKind::Object,
        None if code[attribute].is_void() => SymbolKind::Void,
        None => SymbolKind::Value,
    };
    let given = |it| code.voids(it).skip(usize::from(code[it].takes_receiver));
    Completion {
        name: name(attribute),
        kind,
        parameters: formation.into_iter().flat_map(given).map(name).collect(),
    }
}
