//! `direct-state-access`, and the names that are no longer undefined.

use crate::check::check;
use crate::fragile::check_fragile;

const STOCK: &str = "
[] > stock
  memory 0 > units
  [] > shelf
    cage > top
    5 > width
  [self] > count
    self.units > @
";

#[test]
fn any_mention_counts_once_for_each_method_and_path() {
    let report = check_fragile(&format!(
        "{STOCK}
[] > outlet
  stock > @
  [self] > twice
    seq > @
      self.units.write 1 #! warning direct-state-access
      self.units.write 2
  [this] > unused
    this.shelf.top > spare #! warning direct-state-access
    0 > @
  [self] > through-a-local
    self.shelf > mine
    mine.top > @ #! warning direct-state-access
  [self] > through-the-parent
    ^.units > @ #! warning direct-state-access
  [self] > through-the-decoratee
    self.@.units > @ #! warning direct-state-access
"
    ));
    assert_eq!(
        report.findings()[1].message,
        "Method 'unused' of object 'outlet' directly accesses state 'shelf.top' of base class 'stock'"
    );
}

#[test]
fn what_is_not_the_state_of_a_base_is_left_alone() {
    check_fragile(&format!(
        "{STOCK}
[] > outlet
  stock > @
  stock > annex
  memory 0 > sold
  [self other] > sum
    seq > @
      self.sold
      self.count self
      self.shelf.width
      self.annex.units
      other.units
  [self] > nested
    [] > @
      [self] > count
        self.units > @
      1 > units
[] > own
  stock > @
  memory 0 > units
  [self] > read
    self.units > @
[] > hidden
  stock > @
  7 > units
[] > heir
  hidden > @
  [self] > read
    self.units > @
"
    ));
}

#[test]
fn state_is_found_through_each_form_of_decoratee() {
    check_fragile(&format!(
        "{STOCK}
[] > empty
[size] > factory
  stock > @
[] > made
  factory 5 > @
  [self] > read
    self.units > @ #! warning direct-state-access
[flag] > either
  flag.if empty stock > @
  [self] > read
    self.units > @ #! warning direct-state-access
[origin] > wrapper
  origin > @
  [self] > read
    origin.units > @ #! warning direct-state-access
wrapper stock > one
wrapper (wrapper stock) > two
#- shop/outlet.eo
[] > outlet
  Q.stock > @
  [self] > read
    self.units > @ #! warning direct-state-access
"
    ));
}

const JAVA: &str = "
+alias stdlib.primitives.prim__int
+alias org.eolang.gray.cage
[] > class__A
  [] > new
    prim__int.constructor_1 > total
      prim__int.new
    cage > output
[] > class__B
  class__A > super
  super > @
  [this] > constructor
    total > @
  [] > new
    class__A.new > super
    super > @
    [this] > read
      seq > @
        reference_1
        reference_2
      [] > reference_1
        total > @ MARK
      [] > reference_2
        output > @ MARK
    [this] > read_super
      reference_3.total > @ MARK
      [] > reference_3
        super > @
    [this] > misspelt
      totl > @ #! error undefined-decoratee
";

#[test]
fn a_bare_inherited_field_is_an_access_and_not_undefined() {
    check(&JAVA.replace("MARK", ""));
    check_fragile(&JAVA.replace("MARK", "#! warning direct-state-access"));
}

#[test]
fn a_free_assert_is_not_undefined() {
    check("[x] > positive\n  assert (x.gt 0) > @\n");
}

#[test]
fn self_is_found_under_each_of_its_names() {
    check_fragile(&format!(
        "{STOCK}
[] > outlet
  stock > @
  [self] > wrapped
    [] > w
      self > @
      1 > unused
    w.units > @ #! warning direct-state-access
  [self] > copied
    [unused] > w
      self > @
    (w 1).units > @ #! warning direct-state-access
  [self] > hidden
    [] > w
      self > @
      1 > units
    w.units > @
  [self] > held
    [] > w
      self.shelf > mine
    w.mine.top > @ #! warning direct-state-access
  [self] > of-the-parent
    [] > @
      ^.self.units > @ #! warning direct-state-access
  [self] > of-this
    $.self.units > @ #! warning direct-state-access
  [self] > of-a-result
    (self.count self).units > @
"
    ));
}

#[test]
fn state_may_be_made_under_another_name_or_passed_in() {
    check_fragile(
        "
[given] > base
  memory > cell
  cell 0 > made
[handed] > middle
  base handed > @
[] > direct
  base (memory 0) > @
  [self] > read
    self.given > @ #! warning direct-state-access
  [self] > renamed
    self.made > @ #! warning direct-state-access
[] > far
  middle (memory 0) > @
  [self] > read
    self.given > @ #! warning direct-state-access
[] > constant
  middle 5 > @
  [self] > read
    self.given > @
",
    );
}
