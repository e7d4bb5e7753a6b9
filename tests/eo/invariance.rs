//! Renaming, reordering objects and re-indenting change no finding.

use proptest::prelude::*;

use crate::brute_force::{hierarchies, text_of};
use crate::check::{analyze, seeded, steps};

/// The findings without their places, with `undo` applied to each name.
fn findings(program: &str, undo: impl Fn(&str) -> String) -> Vec<String> {
    let report = analyze(program);
    let describe = |finding: &odin::Finding| {
        let mut heirs: Vec<_> = finding.inherited_by.iter().map(|heir| undo(heir)).collect();
        heirs.sort();
        format!(
            "{} {heirs:?}",
            undo(&format!("{:?} {:?} {:?}", finding.rule, finding.object, steps(finding)))
        )
    };
    let mut findings: Vec<_> = report.findings().iter().map(describe).collect();
    findings.sort();
    findings
}

fn objects() -> impl Strategy<Value = Vec<String>> {
    hierarchies().prop_map(|objects| {
        objects.iter().enumerate().map(|(index, object)| text_of(index, object)).collect()
    })
}

/// `o3` becomes `Ж6`, and `m3` becomes `ж6`, which also turns their order round.
fn renamed(text: &str, [from, to]: [[char; 2]; 2]) -> String {
    let pairs =
        from.into_iter().zip(to).flat_map(|letters| (0..10).map(move |digit| (letters, digit)));
    pairs.fold(text.to_owned(), |text, ((old, new), digit)| {
        text.replace(&format!("{old}{digit}"), &format!("{new}{}", 9 - digit))
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn renaming(objects in objects()) {
        let (latin, cyrillic) = (['o', 'm'], ['Ж', 'ж']);
        let program = objects.concat();
        let after = findings(&renamed(&program, [latin, cyrillic]), |text| renamed(text, [cyrillic, latin]));
        prop_assert_eq!(after, findings(&program, str::to_owned));
    }

    #[test]
    fn reordering((objects, shuffled) in objects().prop_flat_map(|it| (Just(it.clone()), Just(it).prop_shuffle()))) {
        prop_assert_eq!(findings(&shuffled.concat(), str::to_owned), findings(&objects.concat(), str::to_owned));
    }

    #[test]
    fn reindenting(objects in objects(), unit in "\t| {1,5}|\u{a0}\u{a0}", margin in " {0,3}") {
        let program = objects.concat();
        let line = |line: &str| {
            let code = line.trim_start();
            format!("{margin}{}{code}\n", unit.repeat((line.len() - code.len()) / 2))
        };
        let lines = |program: &str| analyze(program).findings().iter().map(|it| it.place.line).collect::<Vec<_>>();
        let reindented: String = program.lines().map(line).collect();
        prop_assert_eq!(findings(&reindented, str::to_owned), findings(&program, str::to_owned));
        prop_assert_eq!(lines(&reindented), lines(&program));
    }
}
