//! Any text gives findings or a result, and never a panic.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{run, seeded};
use crate::diagnostic::{Options, Rule};
use crate::source::Language::{self, AtomC, Kirpitch, Toyl, X};
use crate::source::{Role, SourceFile};
use crate::workspace;

const SAMPLES: &[(Language, &str)] = &[
    (Toyl, include_str!("../../../samples/orders.tl")),
    (AtomC, include_str!("../../../samples/grades.atomc")),
    (Kirpitch, include_str!("../../../samples/fractions.ksc")),
    (X, include_str!("../../../samples/shipping.xlang")),
];

/// A sample's words and signs, less its first comment.
fn pieces(sample: &str) -> Vec<&str> {
    let code = sample.split_once('\n').unwrap().1;
    let mut pieces = Vec::new();
    for chunk in code.split_whitespace() {
        let mut start = 0;
        for (at, sign) in chunk.match_indices(|c| "(){}[];,".contains(c)) {
            pieces.extend([&chunk[start..at], sign]);
            start = at + 1;
        }
        pieces.push(&chunk[start..]);
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

fn is_handled(language: Language, text: String) {
    let sources = vec![SourceFile::new("main".into(), Ok(text), language, Role::Checked)];
    let (file, options) = (&sources[0], Options { with_structure: true, ..Options::default() });
    let findings = workspace::analyze(&sources, &options).findings;
    for finding in &findings {
        let places = finding.labels.iter().map(|label| label.location).chain([finding.location]);
        places.for_each(|place| assert!(file.text.get(place.span.range()).is_some()));
    }
    let parses = findings.iter().all(|finding| finding.rule != Rule::SyntaxError);
    assert!(parses || findings.len() == 1, "a syntax error is a file's only finding");
    assert_eq!(workspace::syntax_tree(file).is_ok(), parses);
    assert!(parses || crate::procedural::outline(file).definitions.is_empty());
    // Without `while`, the depth bounds how long it runs.
    if language == Kirpitch {
        let text = Ok(file.text.replace("while", "if"));
        run(&vec![SourceFile::new("main".into(), text, language, Role::Checked)], 8);
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_text((language, _) in select(SAMPLES), text in "[ -~\néя€𝄞]{0,40}") {
        is_handled(language, text);
    }

    #[test]
    fn token_soup((language, sample) in select(SAMPLES), picks in vec(any::<Index>(), 0..30)) {
        let pieces = pieces(sample);
        let soup: Vec<_> = picks.iter().map(|pick| *pick.get(&pieces)).collect();
        is_handled(language, soup.join(" "));
    }

    #[test]
    fn damaged_samples(
        (language, sample) in select(SAMPLES),
        changes in vec(any::<(Index, Option<Index>)>(), 1..3),
    ) {
        let mut pieces = pieces(sample);
        for (place, replacement) in changes {
            *place.get_mut(&mut pieces) = replacement.map_or("", |it| *it.get(&pieces));
        }
        is_handled(language, pieces.join(" "));
    }

    /// These mostly parse, and so reach the checkers.
    #[test]
    fn samples_with_words_exchanged(
        (language, sample) in select(SAMPLES),
        exchanges in vec(any::<(Index, Index)>(), 1..4),
    ) {
        let mut pieces = pieces(sample);
        let keywords = "if then else while return fun function var global struct num bool int char double void real";
        let is_operand = |piece: &str| {
            piece.chars().all(char::is_alphanumeric) && !keywords.split(' ').any(|it| it == piece)
        };
        let operands: Vec<_> = (0..pieces.len()).filter(|&at| is_operand(pieces[at])).collect();
        for (first, second) in exchanges {
            pieces.swap(*first.get(&operands), *second.get(&operands));
        }
        is_handled(language, pieces.join(" "));
    }
}
