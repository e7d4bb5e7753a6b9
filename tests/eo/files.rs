//! Names across files.

use crate::check::{BASE, check};

fn heir(header: &str, decoratee: &str, closes_loop: bool) -> String {
    let mark = if closes_loop { "#! error mutual-recursion base.run heir.step" } else { "" };
    format!(
        "{header}\n[] > heir\n  {decoratee} > @\n  [self x] > step {mark}\n    self.run self x > @\n"
    )
}

const HARMLESS: &str = "[] > base\n  [self x] > run\n    0 > @\n";

#[test]
fn packages_aliases_and_root_paths_lead_to_other_files() {
    for (header, decoratee) in [
        ("+alias kit.core.base", "base"),
        ("+alias root Q.kit.core.base", "root"),
        ("+alias kit.core", "core.base"),
        ("+package kit.core", "base"),
        ("", "Q.kit.core.base"),
        ("", "kit.core.base"),
    ] {
        let heir = heir(header, decoratee, true);
        check(&format!(
            "{heir}#- far/away/base.eo\n+package kit.core{BASE}#- base.eo\n+package other\n{HARMLESS}"
        ));
    }
}

#[test]
fn the_nearest_folder_wins_and_a_tie_is_external() {
    let user = |closes_loop| format!("#- a/b/heir.eo\n{}", heir("", "base", closes_loop));
    check(&format!("{}#- a/base.eo\n{BASE}#- c/base.eo\n{HARMLESS}", user(true)));
    check(&format!("{}#- c/base.eo\n{BASE}#- a/b/c/base.eo\n{HARMLESS}", user(false)));
    check(&format!("{}#- a/c/base.eo\n{BASE}#- a/d/base.eo\n{BASE}", user(false)));
}

#[test]
fn a_file_prefers_its_own_object() {
    check(&format!("{HARMLESS}{}#- base.eo\n{BASE}", heir("+alias base", "base", false)));
}

#[test]
fn an_unrelated_package_does_not_replace_the_runtime() {
    check(&format!("{BASE}{}#- x/seq.eo\n+package x\n[a b] > seq\n", heir("", "seq 1 base", true)));
}

#[test]
fn the_runtimes_own_sources_keep_their_meaning() {
    check(&format!(
        "{BASE}{}#- seq.eo\n+package org.eolang\n[steps...] > seq /?\n",
        heir("", "seq 1 base", true)
    ));
}

#[test]
fn an_object_may_share_its_name_with_one_of_the_runtime() {
    check(&format!(
        "{BASE}{}#- x/map.eo\n+package x\n[] > map\n  Q.base > @\n",
        heir("", "map", true)
    ));
}

#[test]
fn an_alias_may_name_an_inner_object() {
    let heir = heir("+alias kit.outer.inner", "inner", true);
    check(&format!("{heir}#- outer.eo\n+package kit{BASE}[] > outer\n  base > inner\n"));
}

#[test]
fn rings_cross_files() {
    check("[] > a  #! error decoration-cycle a b\n  b > @\n#- b.eo\n[] > b\n  a > @\n");
    check(
        "[x] > a  #! error infinite-recursion a b\n  (b x).neg > @\n#- b.eo\n[x] > b\n  (a x).neg > @\n",
    );
}

#[test]
fn a_package_extends_the_object_of_its_name() {
    check(
        "[] > money\n[] > app\n  money.round > @\n#- money/round.eo\n+package money\n[] > round\n  ^.cents > @\n",
    );
}
