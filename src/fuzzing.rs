//! The whole path from bytes to every report, for the fuzzer and the property tests.

use std::io;
use std::path::{Path, PathBuf};

use crate::diagnostic::{Options, Rule};
use crate::export::{self, Drawing};
use crate::filter::cap;
use crate::report::text::Style;
use crate::report::{self, Report};
use crate::source::{self, Language, RelativePaths, Role, SourceFile, Sources};
use crate::workspace;

/// Parts of the input that this byte separates are files of their own.
const FILE_SEPARATOR: u8 = 0x1c;

/// Reads `bytes` as each language, and renders the outcome in every format.
///
/// # Panics
///
/// On a fault in Odin.
pub fn exercise(bytes: &[u8]) {
    for language in Language::ALL {
        let file = |(index, part): (usize, &[u8])| {
            let path = PathBuf::from(format!("f{index}.{}", language.extension()));
            SourceFile::new(
                path,
                source::text_from(part.to_vec(), language),
                language,
                Role::Checked,
            )
        };
        let sources: Sources =
            bytes.splitn(3, |&byte| byte == FILE_SEPARATOR).enumerate().map(file).collect();
        let options = Options {
            select: Some(Rule::ALL.to_vec()),
            with_structure: true,
            with_walk: true,
            ..Options::default()
        };
        let mut analysis = workspace::analyze(&sources, &options);
        cap::apply(&mut analysis, options.max_chains);
        let is_refused = analysis
            .findings
            .iter()
            .any(|finding| finding.rule == Rule::SyntaxError && finding.location.file.index() == 0);
        assert_eq!(
            workspace::syntax_tree(&sources[0]).is_err(),
            is_refused && sources[0].unreadable.is_none()
        );
        render(Report { sources: &sources, analysis: &analysis, baselined: 0 })
            .expect("a sink takes anything");
    }
}

fn render(report: Report<'_>) -> io::Result<()> {
    let out = &mut io::sink();
    let paths = RelativePaths::new(report.sources, Path::new("."));
    report::text::write(report, Style::PLAIN, out)?;
    report::plain::write(report, out)?;
    report::json::write(report, out)?;
    report::sarif::write(report, &paths, out)?;
    report::github::write(report, &paths, out)?;
    report::gitlab::write(report, &paths, out)?;
    let mut drawing = Drawing::new(report.sources, report.analysis);
    export::mermaid::write(&drawing, out)?;
    export::json::write(&drawing, out)?;
    export::html::write(report, &drawing, out)?;
    // Only a drawing that is too large may fail.
    assert!(drawing.size() > 100 || export::svg::render(&drawing).is_ok());
    drawing.keep_loops();
    io::Write::write_all(out, &export::dot::render(&drawing))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    use super::exercise;

    const SAMPLES: &[&str] = &[
        include_str!("../eo-samples/account.eo"),
        include_str!("../eo-samples/retry.eo"),
        include_str!("../eo-samples/invoice.eo"),
        include_str!("../eo-samples/interest.eo"),
        include_str!("../eo-samples/digits.eo"),
        include_str!("../eo-samples/decoration-cycle.eo"),
    ];

    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "\n", "\n  ", "\n    ", "\t", " ", " ", "[]", "[self x]", " > a", " > b", " > @", " >> ",
        " +> t", "a", "b", "self", "self.a self", ".", "^", "$", "@", "Q", "?", "|", "*", "(", ")",
        "!", ":0", "...", "if.", "seq", "memory", ".write", ".lt", "1", "00-", "\"", "\"\"\"\n",
        "é", "#", "+alias ", "\x1c",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 150,
            rng_seed: RngSeed::Fixed(6),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_bytes_give_a_report(bytes: Vec<u8>) {
            exercise(&bytes);
        }

        #[test]
        fn any_pieces_of_eo_give_a_report(pieces in prop::collection::vec(select(PIECES), 0..60)) {
            exercise(pieces.concat().as_bytes());
        }

        #[test]
        fn a_damaged_program_gives_a_report(
            sample in select(SAMPLES),
            damage in prop::collection::vec((any::<Index>(), 0..4usize, select(PIECES)), 1..5),
        ) {
            let mut bytes = sample.as_bytes().to_vec();
            for (at, removed, inserted) in damage {
                let start = at.index(bytes.len());
                bytes.splice(start..bytes.len().min(start + removed), inserted.bytes());
            }
            exercise(&bytes);
        }
    }
}
