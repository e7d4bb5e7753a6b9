//! Random programs with decoration, `self`, shadowed names and objects as arguments.
//!
//! Every object has or inherits `v`, `m`, `s` and `t`, so most runs return or hang, and few fail.

use proptest::prelude::*;

const OBJECTS: usize = 3;

const HELPERS: &str = "\
[origin] > wrap\n  origin > @\n[k x] > twice\n  k (k x) > @\n[a b] > second\n  b > @\n";

/// Each has an attribute `main`. Smaller choices give a smaller program.
pub fn programs() -> impl Strategy<Value = String> {
    prop::collection::vec(any::<u8>(), 200).prop_map(|choices| Writer { choices }.program())
}

/// What an expression can name.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Scope {
    File,
    Function,
    Method,
}

struct Writer {
    choices: Vec<u8>,
}

impl Writer {
    fn pick(&mut self, count: usize) -> usize {
        usize::from(self.choices.pop().unwrap_or(0)) * count / 256
    }

    fn program(mut self) -> String {
        let mut text = format!("{HELPERS}{} > main\n", self.call(Scope::File, 2));
        for index in 0..OBJECTS {
            text += &format!("[] > o{index}\n");
            if index > 0 {
                text += &format!("  {}o{} > @\n", ["", "wrap "][self.pick(2)], self.pick(index));
            }
            for (name, scope) in [
                ("v", Scope::File),
                ("m", Scope::Function),
                ("s", Scope::Method),
                ("t", Scope::Method),
            ] {
                if index == 0 || self.pick(3) == 2 {
                    text += &self.attribute(name, scope);
                }
            }
        }
        text
    }

    fn attribute(&mut self, name: &str, scope: Scope) -> String {
        let voids = match scope {
            Scope::File => return format!("  {} > {name}\n", self.number(scope, 1)),
            Scope::Function => "x",
            Scope::Method => "self x",
        };
        // This `v` hides that of the object.
        let local = if self.pick(3) == 2 { "    x.plus 1 > v\n" } else { "    o0.v > v\n" };
        format!("  [{voids}] > {name}\n{local}    {} > @\n", self.number(scope, 2))
    }

    fn number(&mut self, scope: Scope, depth: usize) -> String {
        match self.pick(if depth == 0 { 3 } else { 9 }) {
            1 if scope > Scope::File => "x".to_owned(),
            2 if scope > Scope::File => ["v", "$.v", "^.v", "(x.minus 1)"][self.pick(4)].to_owned(),
            0..=2 => self.pick(4).to_string(),
            3 => format!("{}.v", self.object(scope, depth - 1)),
            4 => format!(
                "({}.plus {})",
                self.number(scope, depth - 1),
                self.number(scope, depth - 1)
            ),
            5 | 6 => {
                let (then, otherwise) = (self.number(scope, 0), self.call(scope, depth - 1));
                format!("({}.if {then} {otherwise})", self.condition(scope))
            }
            _ => self.call(scope, depth - 1),
        }
    }

    fn call(&mut self, scope: Scope, depth: usize) -> String {
        let (object, argument) = (self.object(scope, depth), self.number(scope, depth));
        match self.pick(7) {
            0 => format!("({object}.m {argument})"),
            1 | 2 => format!("({object}.s {object} {argument})"),
            3 => format!("({object}.t {} {argument})", self.object(scope, 0)),
            4 => format!("(twice ({object}.t {object}) {argument})"),
            5 => format!("(({object}.s {object}) {argument})"),
            _ => format!("((* {argument}).mapped {object}.m).head"),
        }
    }

    fn condition(&mut self, scope: Scope) -> String {
        format!("({}.{} {})", self.number(scope, 0), ["lt", "eq"][self.pick(2)], self.pick(3))
    }

    fn object(&mut self, scope: Scope, depth: usize) -> String {
        match self.pick(if depth == 0 { 3 } else { 7 }) {
            1 | 2 if scope == Scope::Method => "self".to_owned(),
            0..=2 => format!("o{}", self.pick(OBJECTS)),
            3 => format!("(wrap {})", self.object(scope, depth - 1)),
            4 => format!("(* {}).head", self.object(scope, depth - 1)),
            5 => format!("(second 0 {})", self.object(scope, depth - 1)),
            _ => format!(
                "({}.if {} {})",
                self.condition(scope),
                self.object(scope, 0),
                self.object(scope, 0)
            ),
        }
    }
}
