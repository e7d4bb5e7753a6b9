//! Leaving out the programs that larger ones cover changes nothing in the report.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use rustc_hash::FxHashSet;

use crate::diagnostic::Options;
use crate::procedural::kirpitch::modules::Modules;
use crate::procedural::kirpitch::overlap::Overlap;
use crate::procedural::kirpitch::programs::{analyze, analyze_every_program};
use crate::procedural::kirpitch::resolve::resolve;
use crate::procedural::tests::seeded;
use crate::source::{Language, Role, SourceFile, Sources};

const MODULES: usize = 7;

/// `$` is the module's own number, `<` that of the one below it, and `?` any.
const ITEMS: &[&str] = &[
    "import \"m?\"",
    "import \"m0\"",
    "global g$",
    "global g?",
    "f?() { }",
    "down$() { f<(); g$ = 1 }",
    "any$() { f?() }",
    "uses$() { g?; write(1) }",
    "write(n) { uses?() }",
    "a$() { if (1) b$(); if (1) a$() } b$() { a$(); a?() }",
    "spin$() { spin$() }",
];

fn folder(texts: impl IntoIterator<Item = (usize, String, Role)>) -> Sources {
    let file = |(number, text, role)| {
        SourceFile::new(format!("m{number}.ksc").into(), Ok(text), Language::Kirpitch, role)
    };
    texts.into_iter().map(file).collect()
}

/// Mostly a link in a chain, and now and then broken or a library.
fn module(number: usize) -> impl Strategy<Value = (usize, String, Role)> {
    let items = vec((select(ITEMS), 0..MODULES), 0..3);
    (items, 0..3_usize, 0..30_usize).prop_map(move |(items, link_at, luck)| {
        let mut items: Vec<_> =
            items.iter().map(|(it, n)| it.replace('?', &n.to_string())).collect();
        if number > 0 && luck > 2 {
            items.insert(link_at.min(items.len()), "import \"m<\"".to_owned());
        }
        items.push(["}", "import \"gone\""].get(luck % 15).unwrap_or(&"f$() { }").to_string());
        let text = items.join("\n").replace('$', &number.to_string());
        let text = text.replace('<', &number.saturating_sub(1).to_string());
        (number, text, if luck == 29 { Role::Library } else { Role::Checked })
    })
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn the_report_is_that_of_analyzing_every_program(
        modules in (0..MODULES).map(module).collect::<Vec<_>>().prop_shuffle(),
        with_structure: bool,
    ) {
        let (sources, options) = (folder(modules), Options { with_structure, ..Options::default() });
        let [quick, plain] = [analyze, analyze_every_program].map(|it| it(&sources, &options));
        prop_assert_eq!(format!("{quick:?}"), format!("{plain:?}"));
    }
}

#[test]
fn the_top_of_a_chain_covers_the_rest() {
    for imports in ["import \"m<\"", "import \"m0\" import \"m<\"", "import \"m<\" import \"m0\""] {
        let text = |n: usize| match n {
            0 => "import \"gone\" f0() { f0() }".to_owned(),
            _ => format!("{imports} main() {{ typo() }} f{n}() {{ f<() }}")
                .replace('<', &(n - 1).to_string()),
        };
        let sources = folder((0..50).map(|n| (n, text(n), Role::Checked)));
        let modules = Modules::new(&sources);
        let mut units = modules.program(49);
        resolve(&mut units);
        let covered = Overlap::new(&modules, 49, &units).redundant(&FxHashSet::default());
        assert_eq!(covered.len(), 50, "{imports}");
    }
}
