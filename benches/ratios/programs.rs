//! Programs of any size, each stressing one thing.

pub type Shape = fn(usize) -> String;

pub const SHAPES: [(&str, &str, Shape); 12] = [
    ("decoration chain", "eo", decoration_chain),
    ("decoration ring", "eo", decoration_ring),
    ("call ring", "eo", call_ring),
    ("guarded call ring", "eo", guarded_ring),
    ("alias chain", "eo", alias_chain),
    ("applied decorators", "eo", applied_decorators),
    ("ring of objects", "eo", ring_of_objects),
    ("many heirs", "eo", many_heirs),
    ("Toyl functions", "tl", toyl),
    ("AtomC functions", "atomc", atomc),
    ("KIRPITCH functions", "ksc", kirpitch),
    ("X functions", "xlang", language_x),
];

fn each(size: usize, part: impl Fn(usize) -> String) -> String {
    (0..size).map(part).collect()
}

fn method(name: &str, callee: &str) -> String {
    format!("  [self x] > {name}\n    self.{callee} self x > @\n")
}

const BASE: &str = "[] > base\n  [self x] > run\n    self.step self x > @\n  0 > step\n";

fn closer(decoratee: &str, name: &str, callee: &str) -> String {
    format!("[] > last\n  {decoratee} > @\n{}", method(name, callee))
}

pub fn small_loop() -> String {
    BASE.to_owned() + &closer("base", "step", "run")
}

fn decoration_chain(size: usize) -> String {
    let links = each(size, |i| {
        format!("[] > o{}\n  o{i} > @\n{}", i + 1, method(&format!("k{i}"), "step"))
    });
    format!("{BASE}base > o0\n{links}{}", closer(&format!("o{size}"), "step", "run"))
}

fn decoration_ring(size: usize) -> String {
    each(size, |i| format!("[] > o{i}\n  o{} > @\n", (i + 1) % size))
}

fn call_ring(size: usize) -> String {
    let methods = each(size, |i| method(&format!("m{i}"), &format!("m{}", i + 1)));
    format!("[] > base\n{methods}{}", closer("base", &format!("m{size}"), "m0"))
}

fn guarded_ring(size: usize) -> String {
    let step = |i: usize| {
        let next = format!("self.m{} self", i + 1);
        format!("  [self x] > m{i}\n    (x.gt {i}).if ({next} (x.minus 1)) ({next} x) > @\n")
    };
    format!("[] > base\n{}{}", each(size, step), closer("base", &format!("m{size}"), "m0"))
}

fn alias_chain(size: usize) -> String {
    let aliases = each(size, |i| format!("a{} > a{i}\n", i + 1));
    format!("{BASE}{aliases}base > a{size}\n{}", closer("a0", "step", "run"))
}

fn applied_decorators(size: usize) -> String {
    let decorator = format!("[origin] > retrying\n  origin > @\n{}", method("step", "run"));
    let applications = each(size, |i| format!("retrying o{i} > o{}\n", i + 1));
    format!("{BASE}{decorator}base > o0\n{applications}")
}

fn ring_of_objects(size: usize) -> String {
    each(size, |i| format!("[] > o{i}\n  [self] > m\n    o{0}.m o{0} > @\n", (i + 1) % size))
}

fn many_heirs(size: usize) -> String {
    let heirs = each(size, |i| format!("[] > h{i}\n  base > @\n{}", method("run", "step")));
    small_loop() + &heirs
}

fn toyl(size: usize) -> String {
    each(size, |i| {
        format!(
            "fun f{i}(n: num): num {{ return if (n > 0) then f{}(n - 1) else 0; }}\n",
            (i + 1) % size
        )
    })
}

fn atomc(size: usize) -> String {
    each(size, |i| {
        format!(
            "int f{i}(int n) {{ if (n > 0) return f{}(n - 1); return 0; }}\n",
            i.saturating_sub(1)
        )
    })
}

fn kirpitch(size: usize) -> String {
    each(size, |i| {
        format!("f{i}(n) {{ if (n > 0) return f{}(n - 1); return 0; }}\n", (i + 1) % size)
    })
}

fn language_x(size: usize) -> String {
    each(size, |i| {
        format!("int f{i}(int n) {{ if (n > 0) return f{}(n - 1); return 0; }}\n", (i + 1) % size)
    })
}

/// A class as a translator from Java would write it, of about 2 kB. Each statement is an object.
/// It extends the class numbered `parent`, or one from outside.
pub fn class(index: usize, parent: Option<usize>) -> String {
    let parent =
        parent.map_or("class__Object".to_owned(), |parent| format!("class__Record{parent}"));
    let accessor = |field: usize| {
        format!(
            "    # getField{field} :: int -> int\n    [this offset] > getField{field}\n      seq > @\n        \
             statementExpression_{field}\n        returnStatement_{field}\n      \
             [] > statementExpression_{field}\n        this.validate > @\n          this\n          \
             simpleReference_{field}\n      [] > returnStatement_{field}\n        \
             prim__int.constructor_2 > @\n          prim__int.new\n          {field}\n      \
             [] > simpleReference_{field}\n        offset > @\n"
        )
    };
    format!(
        "+package app.module{}\n+alias stdlib.lang.class__Object\n+alias stdlib.primitives.prim__int\n\n\
         [] > class__Record{index}\n  {parent} > super\n  super > @\n  [] > new\n    {parent}.new > super\n    \
         super > @\n    \"class__Record{index}\" > className\n    [this value] > validate\n      seq > @\n        \
         TRUE\n{}",
        index / 40,
        each(4, accessor)
    )
}

/// A class of about 2 kB that decorates an earlier one and calls its methods, but redefines none.
pub fn linked_class(index: usize) -> String {
    let base = index / 4;
    let method = |step: usize| {
        let call = match (index, step) {
            (0, 0) => "x".to_owned(),
            (_, 0) => format!("self.step{base}-0 self x"),
            _ => format!("self.step{index}-{} self (x.plus {step})", step - 1),
        };
        format!(
            "  [self x] > step{index}-{step}\n    seq > @\n      stdout \"step {step} of {index}\"\n      \
             {call}\n      (x.gt {step}).if x (x.times 2)\n"
        )
    };
    let (alias, decoratee) = match index {
        0 => Default::default(),
        _ => (format!("+alias module{}.class{base}\n", base / 40), format!("  class{base} > @\n")),
    };
    format!(
        "{alias}+package module{}\n\n[] > class{index}\n{decoratee}{}",
        index / 40,
        each(14, method)
    )
}

pub const FIBONACCI_KIRPITCH: &str =
    "fib(n) { if (n < 2) return n; return fib(n - 1) + fib(n - 2); }\nmain() { return fib(32); }\n";

pub const FIBONACCI_PYTHON: &str = "def fib(n):\n    if n < 2:\n        return n\n    return fib(n - 1) + fib(n - 2)\nprint(fib(32))\n";
