//! Objects that arrive as arguments: applied decorators, and calls from one object to another.

use odin::Report;

use crate::check::{BASE, check};

const RETRYING: &str = "
[] > plain
  [self x] > run
    x > @
[origin] > retrying
  origin > @
  [self x] > step
    self.run self x > @
[origin] > logged
  origin > @
";

const LOOP: &str = "#! error mutual-recursion base.run retrying.step";

fn objects(report: &Report) -> Vec<&str> {
    report.findings().iter().filter_map(|finding| finding.object.as_deref()).collect()
}

#[test]
fn each_application_of_a_decorator_is_judged_with_its_own_argument() {
    for (definitions, application) in [
        ("", "retrying X"),
        ("", "retrying X:origin"),
        ("", "retrying X:0"),
        ("", "retrying (logged (logged X))"),
        ("", "logged (retrying X)"),
        ("", "retrying (retrying X)"),
        ("retrying > again", "again X"),
        ("[it] > make\n  retrying it > @", "make X"),
        ("[n it] > make\n  retrying (logged it) > @\nmake 1 > half", "half X"),
        ("[a] > inner\n  retrying a > @\n[b] > outer\n  inner b > @", "outer X"),
        ("[it] > kit\n  retrying it > part", "kit X"),
        ("[d it] > wrap\n  d it > @", "wrap retrying X"),
        ("[d it] > wrap\n  d it > @\n[d it] > outer\n  wrap d it > @", "outer retrying X"),
        ("[@] > bare", "retrying (bare X)"),
        ("[item] > box", "retrying (box X).item"),
        ("[c it] > pick\n  retrying (c.if it plain) > @", "pick 1 X"),
        ("[n it] > wrap\n  (n.lt 1).if (retrying it) (wrap (n.minus 1) it) > @", "wrap 3 X"),
    ] {
        let [looping, harmless] = ["base", "plain"].map(|it| application.replace('X', it));
        let report = check(&format!(
            "{BASE}{RETRYING}{definitions}\n{looping} > first {LOOP}\n{harmless} > second\n{looping} > third {LOOP}\n"
        ));
        assert_eq!(objects(&report), ["first", "third"]);
        assert!(report.is_complete());
    }
}

#[test]
fn an_application_may_be_in_another_file_or_be_a_decoratee() {
    let report = check(&format!(
        "[] > app\n  retrying base > @ {LOOP}\n[] > child\n  app > @\n#- base.eo\n{BASE}#- more.eo\n{RETRYING}"
    ));
    assert_eq!(objects(&report), ["app"]);
    assert_eq!(report.findings()[0].inherited_by, ["child"]);
}

#[test]
fn an_heir_closes_a_loop_through_an_applied_decorator() {
    check(&format!(
        "{BASE}{RETRYING}[] > heir\n  logged base > @
  [self x] > step  #! error mutual-recursion base.run heir.step\n    self.run self x > @\n"
    ));
}

#[test]
fn the_void_attribute_may_be_the_decoratee_itself() {
    let retrying = "[@] > retrying\n  [self x] > step\n    self.run self x > @\n";
    check(&format!("{BASE}{retrying}retrying base > app {LOOP}\n"));
}

#[test]
fn a_decorator_around_an_application_may_mend_its_loop() {
    let safe =
        |run: &str| format!("[origin] > safe\n  origin > @\n  [self x] > run\n    {run} > @\n");
    for (run, usage) in [
        ("x", "safe (retrying base) > app".to_owned()),
        ("x", "safe (logged (retrying base)) > app".to_owned()),
        ("x", "[] > app\n  retrying base > @\n  0 > run".to_owned()),
        ("x", format!("retrying base > inner {LOOP}\nsafe inner > app")),
        ("origin.run origin x", format!("safe (retrying base) > app {LOOP}")),
    ] {
        check(&format!("{BASE}{RETRYING}{}{usage}\n", safe(run)));
    }
}

#[test]
fn a_loop_that_needs_no_argument_is_reported_once() {
    let factory =
        format!("[it] > make\n  retrying base > @ {LOOP}\nmake plain > a\nmake base > b\n");
    assert_eq!(objects(&check(&format!("{BASE}{RETRYING}{factory}"))), ["make"]);
}

#[test]
fn a_decorator_may_hand_a_call_to_what_it_is_given() {
    let decorator = |name: &str, call: &str| {
        format!("[origin] > {name}\n  origin > @\n  [self x] > step\n    {call} self x > @\n")
    };
    for origin in ["origin", "^.origin", "^.@", "self.origin"] {
        let looping = decorator("retrying", &format!("{origin}.run"));
        check(&format!("{BASE}{looping}retrying base > app {LOOP}\n"));
        let [a, b] = ["a", "b"].map(|name| decorator(name, &format!("{origin}.step")));
        check(&format!("{BASE}{a}{b}a (b (a (b base))) > app\n"));
    }
}

#[test]
fn the_conditions_of_an_application_see_its_arguments() {
    check(&format!(
        "{BASE}[origin on] > retrying\n  origin > @\n  [self x] > step\n    on.if (self.run self x) 0 > @
retrying base false > off\nretrying base true > on {LOOP}
[flag] > either\n  retrying base flag > @  #! warning mutual-recursion base.run retrying.step\n"
    ));
}

fn player(header: &str, method: &str, body: &str, mark: &str) -> String {
    format!("{header}\n  {method} {mark}\n    {body} > @\n")
}

const RALLY: &str = "#! error mutual-recursion ping.hit pong.back";

#[test]
fn known_objects_call_each_other() {
    let ping = player("[] > ping", "[self] > hit", "pong.back pong", RALLY);
    let pong = player("[] > pong", "[self] > back", "ping.hit ping", "");
    check(&format!("{ping}{pong}"));
    check(&format!("{pong}{ping}"));
    check(&format!("{ping}#- pong.eo\n{pong}"));
}

#[test]
fn a_loop_between_objects_has_conditions() {
    for (body, mark) in [
        ("(n.gt 0).if (ping.hit ping (n.minus 1)) 0", RALLY.replace("error", "note")),
        ("(n.gt 0).if (ping.hit ping n) 0", RALLY.replace("error", "warning")),
        ("false.if (ping.hit ping n) 0", String::new()),
        ("ping.hit ping n > unused\n    0", String::new()),
    ] {
        let ping = player("[] > ping", "[self n] > hit", "pong.back pong n", &mark);
        check(&(ping + &player("[] > pong", "[self n] > back", body, "")));
    }
}

#[test]
fn the_other_object_may_be_an_argument_of_the_method() {
    let wall = player("[] > wall", "[self other] > back", "0", "");
    let pong = player("[] > pong", "[self other] > back", "other.hit other self", "");
    for (start, mark) in [
        ("", ""),
        ("ping.hit ping wall > app", ""),
        ("ping.hit ping pong > app", RALLY),
        ("[a b] > play\n  a.hit a b > @\nplay ping pong > app", RALLY),
    ] {
        let ping = player("[] > ping", "[self other] > hit", "other.back other self", mark);
        check(&format!("{ping}{pong}{wall}{start}\n"));
    }
}

#[test]
fn the_other_object_may_be_an_argument_of_the_object() {
    for partner in ["other", "self.other"] {
        let ping =
            player("[other] > ping", "[self] > hit", &format!("{partner}.back {partner}"), "");
        let pong = player("[] > pong", "[self] > back", "game.hit game", "");
        let wall = player("[] > wall", "[self] > back", "0", "");
        let report =
            check(&format!("{ping}{pong}{wall}ping pong > game {RALLY}\nping wall > drill\n"));
        assert_eq!(objects(&report), ["game"]);
        check(&format!("{ping}{pong}{wall}ping wall > game\nping pong > drill\n"));
    }
}

#[test]
fn a_call_on_another_object_lands_in_what_that_inherits_and_redefines() {
    let heir = |name: &str, callee: &str, mark: &str| {
        let body = format!("{callee}.run {callee} x");
        player(&format!("[] > {name}\n  base > @"), "[self x] > step", &body, mark)
    };
    let mark = "#! error mutual-recursion a.step base.run b.step base.run";
    check(&format!("{BASE}{}{}", heir("a", "b", mark), heir("b", "a", "")));
    check(&format!("{BASE}{}{}", heir("a", "b", ""), heir("b", "base", "")));
}

#[test]
fn objects_that_make_each_other_anew_still_loop() {
    let ping = player("[n] > ping", "[self] > hit", "(pong self).back (pong self)", RALLY);
    let report =
        check(&(ping + &player("[n] > pong", "[self] > back", "(ping 1).hit (ping 1)", "")));
    assert!(report.is_complete());
}

#[test]
fn a_finite_list_of_objects_is_no_loop() {
    let link = |name| player(&format!("[next] > {name}"), "[self] > size", "next.size next", "");
    let end = player("[] > end", "[self] > size", "0", "");
    check(&format!("{}{}{end}a (b (a (b end))) > list\n", link("a"), link("b")));
}
