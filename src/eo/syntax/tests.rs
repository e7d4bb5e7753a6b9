use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Builder, Kind, parse, print};
use crate::eo::name::Interner;
use crate::eo::syntax_tree;

#[track_caller]
fn tree(text: &str) -> String {
    syntax_tree(text).unwrap_or_else(|errors| panic!("{errors:?} in:\n{text}"))
}

/// The line and the message of each error.
fn errors(text: &str) -> Vec<(usize, String)> {
    let line = |offset: u32| 1 + text[..offset as usize].matches('\n').count();
    syntax_tree(text)
        .unwrap_err()
        .into_iter()
        .map(|error| (line(error.span.start), error.message))
        .collect()
}

#[test]
fn the_tree_shows_every_part() {
    let text =
        "+package demo\n\n[x rest...] > a\n  x.plus 1 (b \"s\":to) > sum!\n  [] > native /int\n";
    let expected = "\
meta package demo
attribute a
  formation
    void x
    varargs rest
    constant sum
      name x
      dispatch plus
      apply
        argument
          number 1
        argument
          name b
          apply
            argument
              string \"s\"
              label to
    attribute native
      atom
";
    assert_eq!(tree(text), expected);
}

#[test]
fn sugar_is_the_same_tree_as_its_long_form() {
    for (sugar, long) in [
        ("f a b > x", "f > x\n  a\n  b"),
        ("m. a b > x", "a.m b > x"),
        ("m. > x\n  a\n  b", "a.m b > x"),
        ("m?. a > x", "a?.m > x"),
        ("a\n.m\n  b\n.n > x", "(a.m b).n > x"),
        ("f a > [p] > x", "[p] > x\n  f a > @"),
        ("f > [p] > x\n  a", "[p] > x\n  f a > @"),
        ("a > [p] > [q] > x", "[q] > x\n  [p] > @\n    a > @"),
        ("f > x\n  a >> [p]", "f > x\n  a > [p] >>"),
        ("f a [p]>>\n  p > @", "f\n  a\n  [p] >>\n    p > @"),
        ("[p] (a > b) (b > @) > x", "[p] > x\n  a > b\n  b > @"),
        ("[p] > x\n  ? > q", "[p q] > x"),
        ("[] > x /Q.int\n  ? > p /{a B}", "[p] > x ?"),
        ("[] > x /?", "[] > x /int"),
        ("++> t\n  a > @", "[] +> t\n  a > @"),
        ("a --> t", "[] -> t\n  a > @"),
        ("f * > x\n  a\n  b", "f (* a b) > x"),
        ("f *1 > x\n  a\n  b", "f a (* b) > x"),
        ("[p] > f\n| 1 > x", "[p] > f\nf 1 > x"),
        ("f (a > y) > x", "a > y\nf y > x"),
        ("QQ.io > x", "Q.org.eolang.io > x"),
        ("[args[]] > main", "[args] > main"),
        ("I > i", "x > [x] > i"),
        ("f|1.2.3 a > x", "f a > x"),
        ("00-01-\n02-03 > x", "00-01-02-03 > x"),
        ("\"\"\"\none\ntwo\n\"\"\" > x", "\"one\\ntwo\" > x"),
    ] {
        assert_eq!(tree(sugar), tree(long), "{sugar}");
    }
}

#[test]
fn forms_of_past_and_present_releases_parse() {
    for text in [
        "f 'c' -1.5e3 +2 0xFF -- AB- TRUE \"\\\"\" > x",
        "/[a-z]+/i.matches s > x",
        "f ...rest a' a.< &.b ^.^.@ a.~1 b! > x'",
        "f > x\n  ...rest\n  [p]:0\n  g:^\n    a",
        "[a b] (a.add 6).add b",
        "[^ @] > Größe_1$\n  % T >> handle!",
        "f > x\n  \"\"\"\n  \"\"\"not the end\n  \"\"\".length",
        "# top\n\n\n[] > a  # why\n# anywhere\n\n    # at any depth\n  b > @",
        "[] > a\n  [] > b\n     c > @\n      d",
    ] {
        assert!(!tree(text).contains("unknown"), "{text}");
    }
}

/// Lines that the short cut takes, lines that it must leave, and lines that go on from others.
fn lines() -> impl Strategy<Value = String> {
    let name = "[a-c]|[A-F]{2}|[IQ]|QQ|a-1|é|a#|[a-c]{33}|[@^$]";
    let head = format!(
        "({name})(\\.({name})){{0,2}}|\\[(({name}) ?){{0,2}}(\\.\\.\\.)?\\]|\\.a|\\||AB-CD|a\\.|1"
    );
    let line = format!(
        "(  ){{0,3}} ?({head})( ({name})| \\(a 1\\)| \\*| 1:a| \\[a\\]>>)?( > ({name})|| > a!|:a| b| > \\[a\\]| >> a)\n"
    );
    let line = prop::string::string_regex(&line).unwrap();
    prop::collection::vec(line, 1..12).prop_map(|lines| lines.concat())
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_short_cut_builds_what_the_full_grammar_does(text in lines()) {
        let parsed = |text: &str| {
            let interner = Interner::new();
            let (tree, notes) = parse(text, &mut interner.cache(), &mut Builder::default());
            let names = interner.finish();
            let whole = tree.nodes.iter().filter(|node| node.kind != Kind::Broken);
            let spans: Vec<_> = whole.map(|node| text[node.span.range()].replace(" \n", "\n\n").trim_end().to_owned()).collect();
            let starts: Vec<_> = tree.nodes.iter().map(|node| node.span.start).collect();
            let errors: Vec<_> = notes.errors.iter().map(|error| error.message.clone()).collect();
            (print(&tree, &notes.metas, &names, text), spans, starts, errors)
        };
        // A blank at a line's end keeps it from the short cut, and an empty line takes as much room.
        prop_assert_eq!(parsed(&text.replace('\n', "\n\n")), parsed(&text.replace('\n', " \n")));
    }
}

#[test]
fn a_file_may_have_an_i_of_its_own() {
    assert!(tree("[] > I\nI > x").contains("name I"));
}

#[test]
fn tabs_and_spaces_may_be_mixed() {
    let expected = tree("[] > a\n  [] > b\n    c > @\n  d > @");
    assert_eq!(tree("[] > a\n\t[] > b\n    c > @\n  d > @"), expected);
    assert_eq!(tree("[] > a\n    [] > b\n\t\tc > @\n\td > @"), expected);
    assert_eq!(tree("[] > a\n    [] > b\n\tc > @\n    d > @"), expected);
}

#[test]
fn an_error_says_what_was_expected() {
    for (text, message) in [
        ("[x > a", "Expected the name of a void attribute or `]`, found `>`"),
        ("[] < a", "Expected `>` and a name, found `<`"),
        ("[] a", "Expected `>` and a name, found `a`"),
        ("f (a > x", "Expected `)`, found the end of the line"),
        ("a >", "Expected a name after `>`, found the end of the line"),
        ("a > b c", "Expected the end of the line after the name, found `c`"),
        ("a..b > c", "Expected a name after the dot, found `.`"),
        ("\"open > a", "Expected `\"` to close this string, found the end of the line"),
        ("if. > a", "Expected a receiver after the dot, on this line or below it"),
        (".m > a", "Expected an object above this line, at the same indentation"),
        ("f *2 > a\n  b", "Expected at least 2 arguments below `*2`"),
    ] {
        assert_eq!(errors(text), [(1, message.to_owned())], "{text}");
    }
}

#[test]
fn parsing_goes_on_at_the_next_line_that_is_no_deeper() {
    let text = "[] > a\n  [x > b\n    ) (\n  ok > c\n  ( > d\n[] > e\n    f > g\n  h > i\n] > j\n";
    let lines: Vec<_> = errors(text).into_iter().map(|(line, _)| line).collect();
    assert_eq!(lines, [2, 5, 8, 9]);
}

#[test]
fn lost_indentation_is_one_error() {
    let errors = errors("[] > a\n[self] > m\nif. > @\nx\n[] > b\na > @\n");
    assert_eq!(errors.len(), 1);
    assert!(
        errors[0].0 == 3 && errors[0].1.contains("indentation may have been lost"),
        "{errors:?}"
    );
}
