//! The server as an editor meets it.

mod completion;
mod diagnostics;
mod editor;
mod fixes;
mod navigation;
mod protocol;

const BASE: &str = "\
[] > base
  [self] > run
    self.step self > @
  [self] > step
    0 > @
";

/// Closes a loop with [`BASE`].
const DERIVED: &str = "\
[] > derived
  base > @
  [self] > step
    self.run self > @
";

const ORPHAN: &str = "[] > orphan\n  nobody > @\n";

const LOOP: &[&str] = &["mutual-recursion"];
const UNDEFINED: &[&str] = &["undefined-decoratee"];
