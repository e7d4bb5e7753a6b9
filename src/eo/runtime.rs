//! The global objects of the EO runtime, in any release.

use super::data::Class;
use super::name::Name;

/// The objects and packages directly in `eo-runtime/src/main/eo`, or in `org/eolang` below it, at
/// any tag of objectionary/eo; the literals that look like names; and `sprintf`.
#[rustfmt::skip]
pub const GLOBALS: &[&str] = &[
    "*", "FALSE", "I", "T", "TRUE", "adopted", "array", "as-phi", "bool", "buffer", "bytes", "cage",
    "char", "chunk", "clock", "collections", "console", "cti", "dataized", "directory", "e", "eol",
    "error", "false", "file", "float", "fs", "getenv", "go", "goto", "gray", "heap", "i16", "i32",
    "i64", "i8", "identical", "if", "input", "int", "io", "malloc", "map", "math", "memory",
    "mktemp", "ms", "nan", "negative-infinity", "net", "ninf", "nk", "nop", "not", "number", "os",
    "output", "path", "pi", "pinf", "positive-infinity", "posix", "ram", "random", "range",
    "recovered", "regex", "runtime", "rust", "seq", "set", "sm", "socket", "sprintf", "ss",
    "stderr", "stdin", "stdout", "string", "structs", "sub", "switch", "sys", "true", "try", "tt",
    "tuple", "txt", "u16", "u32", "u64", "u8", "uri", "while", "win32",
];

/// The global object for each kind of data, under its newest name first.
pub const CLASSES: [(Class, &[&str]); 6] = [
    (Class::Bytes, &["bytes"]),
    (Class::Number, &["number", "float"]),
    (Class::Integer, &["number", "int"]),
    (Class::Text, &["string"]),
    (Class::Bool, &["bool", "true"]),
    (Class::I64, &["i64"]),
];

/// The packages in which one release or another keeps its global objects.
pub const PACKAGES: [&str; 2] = ["org.eolang", ""];

/// The objects with a built-in meaning that a release keeps in another package.
pub const ELSEWHERE: [(&str, &str); 6] = [
    ("org.eolang.io", "stdout"),
    ("io", "stdout"),
    ("org.eolang.txt", "sprintf"),
    ("org.eolang.tt", "sprintf"),
    ("tt", "sprintf"),
    ("org.eolang.gray", "cage"),
];

/// Whether some release keeps its global `name` in `package`.
pub fn is_home_of(package: &str, name: &str) -> bool {
    PACKAGES.contains(&package) || ELSEWHERE.contains(&(package, name))
}

/// The global objects whose meaning the analysis relies on.
pub const OPERATORS: [Name; 8] = [
    Name::SEQ,
    Name::IF,
    Name::WHILE,
    Name::MEMORY,
    Name::TRUE,
    Name::FALSE,
    Name::NUMBER,
    Name::ERROR,
];
