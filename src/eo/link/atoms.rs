//! Which atom is which, by release. The bounds are tags of objectionary/eo.
//!
//! An atom that has no row here means what the core's atom of its name does. The core's own atoms
//! look here too, so that a program without a library is still run as its release would run it.

use std::ops::RangeInclusive;

use super::native::{Access, Arithmetic, Function, Native, OnBytes, OnIntegers, Real};
use super::release::v0;
use crate::source::Release;

#[derive(Clone, Copy)]
pub enum Atom {
    Native(Native),
    /// It computes something where the newest release fails.
    Lenient(Function),
    /// This object of `core.eo`, applied to the atom's `^` and then to its arguments.
    Written(&'static str),
}

const fn up_to(minor: u16, patch: u16) -> RangeInclusive<Release> {
    v0(0, 0)..=v0(minor, patch)
}

const fn from(minor: u16, patch: u16) -> RangeInclusive<Release> {
    v0(minor, patch)..=Release::new(u16::MAX, 0, 0)
}

const ALWAYS: RangeInclusive<Release> = from(0, 0);

const fn memory(access: Access) -> Atom {
    Atom::Native(Native::Memory(access))
}

const fn of_receiver(real: Real) -> Atom {
    Atom::Native(Native::Function(Function::Real(real)))
}

const fn of_arguments(real: Real) -> Atom {
    Atom::Native(Native::OfArguments(real))
}

/// An atom's path in its file. The first row that fits holds.
#[rustfmt::skip]
const ATOMS: &[(&str, RangeInclusive<Release>, Atom)] = &[
    ("number.floor",        up_to(61, 0),  Atom::Native(Native::Function(Function::Number(Arithmetic::TowardZero)))),
    ("number.as-i64",       up_to(61, 3),  Atom::Lenient(Function::Integer(OnIntegers::FromNumber))),
    ("bytes.and",           up_to(61, 3),  Atom::Lenient(Function::Bytes(OnBytes::And))),
    ("bytes.or",            up_to(61, 3),  Atom::Lenient(Function::Bytes(OnBytes::Or))),
    ("bytes.xor",           up_to(61, 3),  Atom::Lenient(Function::Bytes(OnBytes::Xor))),
    ("bytes.slice",         up_to(59, 8),  Atom::Lenient(Function::Bytes(OnBytes::Slice))),
    ("i16.as-i32",          ALWAYS,        Atom::Written("i16-as-i32")),
    ("i32.as-i64",          ALWAYS,        Atom::Written("i32-as-i64")),
    ("try",                 from(39, 2),   Atom::Written("try-and-dataize")),
    ("try",                 ALWAYS,        Atom::Written("try-and-keep")),
    ("if",                  ALWAYS,        Atom::Written("if-of-condition")),
    ("seq",                 ALWAYS,        Atom::Written("seq-by-index")),
    ("unmatched-switch",    up_to(61, 3),  Atom::Written("unmatched-is-true")),
    ("unmatched-switch",    ALWAYS,        Atom::Written("unmatched-fails")),

    ("malloc.of",           up_to(41, 3),  Atom::Written("chunk-then-content")),
    ("malloc.of.@",         up_to(41, 3),  Atom::Written("allocated-then-content")),
    ("malloc.of.@",         ALWAYS,        Atom::Written("allocated")),
    ("malloc.of.allocated.read",    ALWAYS,      memory(Access::Read)),
    ("malloc.of.allocated.size",    ALWAYS,      memory(Access::Size)),
    ("malloc.of.allocated.resized", ALWAYS,      memory(Access::Resize)),
    ("malloc.of.allocated.resize",  ALWAYS,      Atom::Written("resize-in-place")),
    ("malloc.of.allocated.write",   from(59, 8), memory(Access::WriteAndGrow)),
    ("malloc.of.allocated.write",   ALWAYS,      memory(Access::Write)),
    ("chunk.write",         from(59, 8),   memory(Access::WriteAndGrow)),
    ("cage.@",              ALWAYS,        Atom::Written("encaged")),
    ("cage.encaged.@",      ALWAYS,        Atom::Written("in-the-cage")),
    ("cage.encaged.encage", ALWAYS,        Atom::Written("encage")),

    ("real.pow",            ALWAYS,        of_receiver(Real::Power)),
    ("real.sqrt",           ALWAYS,        of_receiver(Real::SquareRoot)),
    ("real.ln",             ALWAYS,        of_receiver(Real::Logarithm)),
    ("real.acos",           ALWAYS,        of_receiver(Real::ArcCosine)),
    ("real.asin",           ALWAYS,        of_receiver(Real::ArcSine)),
    ("angle.sin",           ALWAYS,        of_receiver(Real::Sine)),
    ("angle.cos",           ALWAYS,        of_receiver(Real::Cosine)),
    ("pow",                 ALWAYS,        of_arguments(Real::Power)),
    ("sqrt",                ALWAYS,        of_arguments(Real::SquareRoot)),
    ("ln",                  ALWAYS,        of_arguments(Real::Logarithm)),
    ("acos",                ALWAYS,        of_arguments(Real::ArcCosine)),
    ("asin",                ALWAYS,        of_arguments(Real::ArcSine)),

    ("sprintf",             ALWAYS,        Atom::Written("format-all")),
    ("printf",              ALWAYS,        Atom::Written("format-all")),
    ("sscanf",              from(39, 0),   Atom::Written("scanned")),
    ("regex.compiled",      from(39, 0),   Atom::Written("compiled-regex")),
    ("regex.compile",       from(39, 0),   Atom::Written("compiled-regex")),
    ("regex.@",             ALWAYS,        Atom::Written("compiled-regex")),
    ("regex.pattern.match.matched-from-index", ALWAYS, Atom::Written("next-match")),
];

/// `path` has the names from the top-level object to the atom.
pub fn meaning(path: &[&str], release: Release) -> Option<Atom> {
    // Maven's 0.60.0 has no tag. It was built before 0.59.7.
    let release = if release == v0(60, 0) { v0(59, 6) } else { release };
    let dotted = path.join(".");
    let is_it = |(name, releases, _): &&(&str, RangeInclusive<_>, _)| {
        *name == dotted && releases.contains(&release)
    };
    let plain = || match *path {
        [name] => Native::named("", name),
        [owner, name] => Native::named(owner, name),
        _ => None,
    };
    ATOMS.iter().find(is_it).map(|row| row.2).or_else(|| plain().map(Atom::Native))
}
