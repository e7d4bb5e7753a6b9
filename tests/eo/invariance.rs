//! Renaming, reordering, adding what nothing uses and re-indenting change no finding.

use proptest::prelude::*;

use crate::brute_force::{hierarchies, text_of};
use crate::check::{BASE, analyze, seeded, steps};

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

/// The objects' own attributes in another order, each object and method with one more.
fn rearranged(objects: &[String], keys: &[u8], unused: &str) -> String {
    let mut keys = keys.iter().cycle();
    let mut program = String::new();
    for object in objects {
        let mut parts: Vec<String> = Vec::new();
        for line in object.split_inclusive('\n') {
            match parts.last_mut() {
                Some(part) if line.starts_with("    ") => *part += line,
                _ => parts.push(line.to_owned()),
            }
        }
        for part in parts[1..].iter_mut().filter(|part| part.starts_with("  [")) {
            *part += &format!("    1 > {unused}\n");
        }
        parts.push(format!("  [y] > {unused}\n    y > @\n"));
        parts[1..].sort_by_cached_key(|_| keys.next());
        program += &parts.concat();
    }
    program
}

/// Objects that call each other, and names that may each be another, or an applied decorator.
fn tangles() -> impl Strategy<Value = Vec<String>> {
    let name = || prop::sample::select(&["p", "q", "r", "base", "plain", "(retrying q)"][..]);
    let call =
        || prop::sample::select(&["self.run self", "s.run s", "w.p.run w.p", "base.run base"][..]);
    (prop::collection::vec((name(), name()), 3), name(), call(), call()).prop_map(
        |(choices, decoratee, first, second)| {
            let step =
                |call| format!("  [self x] > step\n    {call} x > @\n    [] > s\n      self > @\n");
            let choices = ["p", "q", "r"].iter().zip(choices);
            let names: String =
                choices.map(|(name, (a, b))| format!("  f.if {a} {b} > {name}\n")).collect();
            vec![
                BASE.trim_start().to_owned(),
                "[] > plain\n  0 > run\n".to_owned(),
                format!("[origin] > retrying\n  origin > @\n{}", step(first)),
                format!("[f] > w\n{names}  {decoratee} > @\n{}", step(second)),
            ]
        },
    )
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
    fn reordering_attributes_and_adding_unused_ones(
        objects in tangles(),
        keys in prop::collection::vec(any::<u8>(), 16),
        unused in "unused|minus|forward|error|new",
    ) {
        // Of several cycles among the same attributes, evaluation shows the first in the text.
        let findings = |program: &str| {
            let mut all = findings(program, str::to_owned);
            all.retain(|it| !it.starts_with("InfiniteRecursion") && !it.starts_with("Runaway"));
            all
        };
        prop_assert_eq!(findings(&rearranged(&objects, &keys, &unused)), findings(&objects.concat()));
    }

    #[test]
    fn reordering_the_methods_of_a_hierarchy(objects in objects(), keys in prop::collection::vec(any::<u8>(), 16)) {
        let after = findings(&rearranged(&objects, &keys, "unused"), str::to_owned);
        prop_assert_eq!(after, findings(&objects.concat(), str::to_owned));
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
