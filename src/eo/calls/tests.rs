//! In each program `‹…›` is the expression that is asked about.

use super::{Program, Recursions};
use crate::eo::lower::{AttributeId, FormationId, NodeId};
use crate::eo::tests::{at_mark, sources};
use crate::eo::{Stage, print_stage};

/// The edges of the call graph, for the tests that hold the machine to them.
impl Program<'_> {
    pub fn may_apply(&self, head: NodeId, callee: FormationId) -> bool {
        self.possible_objects(head).contains(&callee) || self.may_come_back(head, callee)
    }

    pub fn may_take(&self, dispatch: NodeId, attribute: AttributeId) -> bool {
        self.possible_attributes(dispatch).any(|it| it == attribute)
            || self.may_come_back(dispatch, self.code[attribute].owner)
    }

    fn may_come_back(&self, node: NodeId, object: FormationId) -> bool {
        self.flows().is_open(self.code, node) && self.flows().exposed.contains(&object)
    }
}

const SHAPES: &str = "[] > a\n  1 > x\n[] > b\n  2 > x\n[it] > wrap\n  it > @\n";

/// The objects that the mark may be, and `?` if it may be any that is exposed.
#[track_caller]
fn may_be(program: &str, expected: &str) {
    let found = at_mark(&format!("{SHAPES}{program}"), |program, node| {
        let mut paths: Vec<_> =
            program.possible_objects(node).into_iter().map(|it| program.path(it)).collect();
        paths.extend(program.flows().is_open(program.code, node).then(|| "?".to_owned()));
        paths.join(" ")
    });
    assert_eq!(found, expected);
}

fn may_recurse(program: &str) -> bool {
    at_mark(program, |program, node| Recursions::new(program).reached_from(node).is_some())
}

#[test]
fn a_void_is_what_the_files_apply_to_it() {
    may_be("[p q] > f\n  ‹q› > @\nf 1 a > r\nf wrap b > s\n", "a b");
    may_be("[p q] > f\n  ‹q› > @\nf a > half\nhalf b > whole\n", "b");
    may_be("[k] > call\n  k a > @\n[p] > f\n  ‹p› > @\ncall f > r\n", "a");
    may_be("[p] > f\n  ‹p› > @\n", "");
}

#[test]
fn an_attribute_is_followed_through_a_decoratee_that_is_an_argument() {
    may_be("[] > box\n  a > part\n‹(wrap box).part› > r\n", "a");
}

#[test]
fn a_cage_is_what_is_written_to_it() {
    may_be("[] > app\n  cage 0 > c\n  c.write a > w\n  ‹c› > @\n", "a");
}

#[test]
fn what_goes_into_the_runtime_may_come_back() {
    may_be("‹(* a).head› > r\n", "?");
    may_be("‹(* 1).head› > r\n", "");
    may_be("[p] > f\n  ‹p› > @\n(* a).mapped f > r\n", "?");
}

#[test]
fn a_recursion_shows_however_its_call_is_reached() {
    for program in [
        "[n] > f\n  f n > @\n‹f 1› > r\n",
        "[k] > w\n  k k > @\n‹w w› > r\n",
        "[] > a\n  [self] > f\n    self.f self > @\n‹a.f a› > r\n",
        "[t] > w\n  t.head t > @\n‹w (* w)› > r\n",
        "[] > a\n  [] > as-bytes\n    01-.eq ^ > @\n‹01-.eq a› > r\n",
        "‹while c d› > r\n",
    ] {
        assert!(may_recurse(program), "{program}");
    }
}

#[test]
fn a_shared_name_or_an_unused_attribute_is_no_recursion() {
    for program in [
        "[] > a\n  [x] > f\n    b.f x > @\n[] > b\n  [x] > f\n    x > @\n‹a.f 1› > r\n",
        "[] > a\n  1 > x\n  a > @\n‹a.x› > r\n",
        "[k x] > twice\n  k (k x) > @\n[x] > next\n  x.plus 1 > @\n‹twice next 1› > r\n",
    ] {
        assert!(!may_recurse(program), "{program}");
    }
}

#[test]
fn the_call_graph_prints_each_call_with_its_callees() {
    let program = "[k] > call\n  k 1 > @\n[n] > spin\n  spin n > @\ncall spin > app\n";
    assert_eq!(
        print_stage(&sources(&[program]), &Stage::Calls),
        "call: `k 1` -> spin (may recurse)\nspin: `spin n` -> spin (may recurse)\n\
         app: `call spin` -> call (may recurse)\n"
    );
}
