//! Leaving out the files that look clean changes no finding.

use odin::{Options, Rule, Source};
use proptest::prelude::*;
use proptest::sample::select;

use crate::check::{BASE, check, seeded};
use crate::fragile::select_fragile_base;

/// `M` stands for a method's name, and `C` for a class's.
const PLAIN: &[&str] = &[
    "  [self x] > M\n    x > @\n",
    "  [self x] > M\n    self.M self x > @\n",
    "  [self x] > M\n    x.plus 1 > y\n    (y.gt 0).if (self.M self y) 0 > @\n",
    "  [self x] > M\n    x.M x self > @\n",
    "  5 > M\n",
];

const UNUSUAL: &[&str] = &[
    "  [self x] > M\n    C.M C x > @\n",
    "  [self x] > M\n    C.inner.M self x > @\n",
    "  [self x] > M\n    ^.@.M self x > @\n",
    "  [self x] > M\n    @.M self x > y\n    self.@.M self y > @\n",
    "  [self x] > M\n    self > me\n    me.M me x > @\n",
    "  [self x] > M\n    b.plus 1 > a\n    a.plus 1 > b\n    a > @\n",
    "  [self x] > M\n    nobody > @\n",
    "  [self x] > M\n    M self x > @\n",
    "  1.plus total > total\n",
    "  [] > inner\n    C > @\n",
    "  [n] > down\n    (n.eq 0).if 0 (down (n.minus 1)) > @\n",
    "  C > @\n",
    "  memory 0 > M\n",
    "  prim__int.constructor_1 prim__int.new > M\n",
    "  [self x] > M\n    10.div x > @\n",
    "  [self x] > M\n    assert (x.gt 0) > @\n",
];

const DECORATEES: &[&str] = &["", "", "C", "C", "C", "C", "5", "nobody", "C.inner", "inner", "C C"];

/// One class to a file. Each `M` and `C` takes the next of the numbers.
fn repositories() -> impl Strategy<Value = Vec<String>> {
    let member = prop_oneof![12 => select(PLAIN), 1 => select(UNUSUAL)];
    let numbers = prop::collection::vec(0..60_usize, 12);
    let class = (select(DECORATEES), prop::collection::vec(member, 0..4), numbers);
    prop::collection::vec(class, 1..6).prop_map(|classes| {
        let count = classes.len();
        let file = |(at, (decoratee, members, numbers)): (_, (&str, Vec<&str>, Vec<usize>))| {
            let alias = if decoratee == "inner" { "+alias C.inner\n" } else { "" };
            let mut text = format!("{alias}[] > c{at}\n");
            text.extend((!decoratee.is_empty()).then(|| format!("  {decoratee} > @\n")));
            let mut numbers = numbers.into_iter().cycle();
            let spelled = |letter| match letter {
                'M' => format!("m{}", numbers.next().unwrap() % 3),
                'C' => format!("c{}", numbers.next().unwrap() % count),
                _ => letter.to_string(),
            };
            (text + &members.concat()).chars().map(spelled).collect()
        };
        classes.into_iter().enumerate().map(file).collect()
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_report_is_the_same_without_it(files in repositories()) {
        let report = |options: &Options| {
            let source = |(at, text): (_, &String)| Source::new(format!("c{at}.eo"), &**text);
            odin::analyze(files.iter().enumerate().map(source), options).to_string()
        };
        // This rule finds nothing here, and has every file analyzed.
        let mut unscreened = Options::default();
        unscreened.extend_select.push(Rule::NonFiniteRecursion);
        prop_assert_eq!(report(&Options::default()), report(&unscreened));
        let mut fragile = Options::default();
        select_fragile_base(&mut fragile);
        unscreened.extend_select.extend(&fragile.extend_select);
        prop_assert_eq!(report(&fragile), report(&unscreened));
    }
}

#[test]
fn a_suspect_brings_its_decoratees_and_its_heirs() {
    let report = check(&format!(
        "[] > heir\n  middle > @\n  [self x] > step  #! error mutual-recursion base.run heir.step
    self.run self x > @
#- base.eo\n{BASE}#- middle.eo\n[] > middle\n  base > @\n#- child.eo\n[] > child\n  heir > @\n"
    ));
    assert_eq!(report.findings()[0].inherited_by, ["child"]);
}

#[test]
fn an_alias_may_lead_into_a_plain_file() {
    check(&format!(
        "+alias base.run\n[] > heir\n  [self x] > step  #! error mutual-recursion base.run heir.step
    run self x > @\n#- base.eo\n{BASE}"
    ));
}
