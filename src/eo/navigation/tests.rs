//! In each program `‹name›` has the cursor, and `«name»` is what the query should find. A line of
//! `---` starts another file.

use std::path::Path;

use super::{Navigation, SymbolId};
use crate::base::workers;
use crate::source::{FileId, Language, Location, Role, SourceFile, Span};

struct Marked {
    navigation: Navigation,
    cursor: Location,
    expected: Vec<Location>,
}

impl Marked {
    fn new(program: &str) -> Self {
        let (mut sources, mut cursor, mut expected) = (Vec::new(), None, Vec::new());
        for (index, part) in program.split("---\n").enumerate() {
            let (mut text, mut start) = (String::new(), 0);
            for character in part.chars() {
                let marked =
                    Location { file: FileId::new(index), span: Span::new(start, text.len()) };
                match character {
                    '‹' | '«' => start = text.len(),
                    '›' => cursor = Some(marked),
                    '»' => expected.push(marked),
                    _ => text.push(character),
                }
            }
            let package = text.strip_prefix("+package ").and_then(|rest| rest.lines().next());
            let path = Path::new(package.unwrap_or_default()).join(format!("{index}.eo"));
            sources.push(SourceFile::new(path, Ok(text), Language::Eo, Role::Checked));
        }
        let navigation = workers::run(|| crate::eo::navigation(sources, None));
        Self { navigation, cursor: cursor.unwrap(), expected }
    }

    fn symbols(&self) -> Vec<SymbolId> {
        let Location { file, span } = self.cursor;
        self.navigation.name_at(file, span.start).map(|(_, symbols)| symbols).unwrap_or_default()
    }

    fn names(&self, symbols: Vec<SymbolId>) -> Vec<Location> {
        let name = |id: SymbolId| Location { file: id.file, span: self.navigation[id].name };
        super::sorted(symbols.into_iter().map(name))
    }
}

#[track_caller]
fn definitions(program: &str) {
    let it = Marked::new(program);
    assert_eq!(it.names(it.symbols()), it.expected);
}

#[track_caller]
fn references(program: &str) {
    let it = Marked::new(program);
    assert_eq!(it.navigation.references(it.symbols()[0]), it.expected);
}

#[track_caller]
fn related(program: &str, query: fn(&Navigation, SymbolId) -> Vec<SymbolId>) {
    let it = Marked::new(program);
    assert_eq!(it.names(query(&it.navigation, it.symbols()[0])), it.expected);
}

fn callers(navigation: &Navigation, symbol: SymbolId) -> Vec<SymbolId> {
    navigation.incoming_calls(symbol).into_keys().collect()
}

fn callees(navigation: &Navigation, symbol: SymbolId) -> Vec<SymbolId> {
    navigation.outgoing_calls(symbol).into_keys().collect()
}

#[test]
fn a_name_leads_to_the_nearest_definition() {
    definitions("[x] > a\n  [«x» xs...] > b\n    ‹x› > @\n");
    definitions("[«xs»...] > a\n  ‹xs› > @\n");
    definitions("[] > a\n  ? > «x»\n  ‹x› > @\n");
    definitions("[] > a\n  ‹nobody› > @\n");
}

#[test]
fn a_definition_is_found_in_every_spelling() {
    definitions("[] > a\n  foo \"1 > b\" (2 > bb) > «b»!\n    3\n  ‹b› > @\n");
    definitions("[] > a\n  foo\n    1\n  .bar > «b»\n  ‹b› > @\n");
    definitions("[] > a\n  x > [x] > «b»\n  ‹b› > @\n");
    definitions("[] > a\n  [x] (x > b) > «b»\n  ‹b› > @\n");
    definitions("[] > a\n  1 >> «число»\n  ‹число› > @\n");
}

#[test]
fn a_dispatch_is_found_in_every_spelling() {
    for call in ["a.‹b›", "(a).‹b› 1", "‹b›. a", "‹b›.\n  a", "a\n.‹b›"] {
        definitions(&format!("[] > a\n  1 > «b»\n{call}\n"));
    }
}

#[test]
fn a_name_leads_through_aliases_and_packages() {
    let library = "+package shop\n\n[] > «cart»\n---\n+package other\n\n[] > cart\n---\n";
    definitions(&format!("{library}+alias basket shop.cart\n\n[] > a\n  ‹basket› > @\n"));
    definitions(&format!("{library}+alias shop.‹cart›\n\n[] > a\n  cart > @\n"));
    definitions(&format!("{library}+alias ‹unused› Q.shop.cart\n\n[] > a\n"));
    definitions(&format!("{library}[] > a\n  Q.shop.‹cart› > @\n"));
}

#[test]
fn a_name_leads_through_decoratees_and_branches() {
    definitions("[] > a\n  1 > «x»\n---\n[] > b\n  a > @\nb.‹x› > c\n");
    definitions("[] > a\n  1 > «x»\n[] > b\n  2 > «x»\n[c] > d\n  (c.if a b).‹x› > @\n");
}

#[test]
fn a_name_on_self_leads_through_any_number_of_decoratees() {
    let chain: String = (0..300).map(|i| format!("[] > o{}\n  o{i} > @\n", i + 1)).collect();
    let heir = "[] > z\n  o300 > @\n  [self] > g\n    self.‹f› self > @\n";
    definitions(&format!("[] > o0\n  [self] > «f»\n{chain}{heir}"));
}

#[test]
fn a_name_on_self_may_come_from_a_part_or_a_decorator() {
    definitions(
        "[] > a\n  [self] > «f»\n[] > b\n  a > part\n  [self] > g\n    self.part.‹f› > @\n",
    );
    definitions("[] > a\n  [self] > g\n    self.‹f› self > @\n[] > b\n  a > @\n  [self] > «f»\n");
}

#[test]
fn a_name_on_a_void_leads_into_its_arguments() {
    let shapes = "[] > a\n  1 > «x»\n[] > b\n  2 > «x»\n[] > c\n  3 > x\n";
    definitions(&format!("{shapes}[p q] > f\n  q.‹x› > @\nf c a > r\nf c b > s\n"));
}

/// `attribute` is in `owner`, which is one of the runtime's objects or its package.
fn with_runtime(owner: &str, attribute: &str, program: &str) -> String {
    let bytes = "[data] > bytes\n  [] > size /Q.number\n  [b] > eq /Q.bool\n---\n";
    let plus = "+package number\n[x] > plus /Q.number\n---\n";
    let others =
        ["number", "string", "bool", "tuple"].map(|it| format!("[x] > {it}\n  x > @\n---\n"));
    format!(
        "{bytes}{plus}{}+package {owner}\n\n[] > {attribute}\n---\n{program}\n",
        others.concat()
    )
}

#[test]
fn a_name_on_data_leads_into_the_runtime() {
    for (owner, program) in [
        ("number", "(1.plus 2).‹m› > a"),
        ("string", "\"text\" > s\ns.‹m› > a"),
        ("bytes", "\"text\".‹m› > a"),
        ("bool", "[x] > a\n  ‹m›. > @\n    x.eq 1"),
        ("tuple", "(* 1 2).‹m› > a"),
    ] {
        definitions(&with_runtime(owner, "«m»", program));
    }
    definitions(&with_runtime("string", "m", "1.‹m› > a"));
    definitions("[] > number\n  1 > m\n1.‹m› > a\n");
    references(&with_runtime("number", "‹m›", "1.«m» > a\n\"text\".m > b"));
}

#[test]
fn references_are_the_calls_that_may_land_in_it() {
    references(
        "\
[] > base
  [self] > step
  [self] > run
    self.«step» self > @
[] > derived
  base > @
  [self] > ‹step›
    base.step self > @
[] > heir
  derived > @
  [self] > walk
    self.«step» self > @
[] > sibling
  base > @
  [self] > walk
    self.step self > @
heir.«step» heir > x
",
    );
    references("+package p\n\n[] > ‹a›\n---\n+alias «b p.a»\n\n«b».c > d\n");
}

#[test]
fn a_redefinition_knows_the_nearest_that_it_replaces() {
    let program =
        "[] > a\n  [self] > f\n[] > b\n  a > @\n  [self] > «f»\n[] > c\n  b > @\n  [self] > ‹f›\n";
    related(program, Navigation::redefined);
    related("[] > a\n  b > @\n  1 > ‹x›\n[] > b\n  a > @\n", Navigation::redefined);
}

#[test]
fn calls_belong_to_the_routine_around_them() {
    let program = |[f, g, h]: [&str; 3]| {
        format!(
            "[] > a\n  [self] > {f}\n    [] > local\n      self.g self > @\n  [self] > {g}\n\
             [] > b\n  a > @\n  [self] > {h}\n"
        )
    };
    related(&program(["«f»", "g", "‹g›"]), callers);
    related(&program(["‹f›", "«g»", "«g»"]), callees);
    related("[] > ‹a›\n  1 > x\n[] > b\n  a.x > @\n[] > «c»\n  a > @\n", callers);
}

#[test]
fn the_comment_is_above_the_object_or_at_the_top_of_a_file_of_today() {
    let comment = |program| {
        let it = Marked::new(program);
        it.navigation.comment(it.symbols()[0]).join("|")
    };
    assert_eq!(comment("[] > a\n  # Far.\n\n  # One.\n  # Two.\n  [x] > ‹b›\n"), "# One.|# Two.");
    assert_eq!(comment("# One.\n[‹x›] > a\n"), "");
    assert_eq!(comment("# One.\n\n+package p\n\n[] > ‹a›\n"), "# One.");
    assert_eq!(comment("# Licence.\n\n+junit\n\n[] > ‹a›\n"), "");
}
