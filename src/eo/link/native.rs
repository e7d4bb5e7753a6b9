//! The atoms that the machine knows: objects whose decoratee is computed by native code.

use crate::eo::data::Class;
use crate::eo::lower::FormationId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Native {
    /// It dataizes all its operands and computes data from them.
    Function(Function),
    /// The same where the first operand is an argument, and not the receiver.
    OfArguments(Real),
    /// This object of the core, applied to its `^` and then to its arguments.
    Written(FormationId),
    Memory(Access),
    If,
    /// `and` goes on to its argument if its receiver is true, and `or` if it is false.
    Connective {
        goes_on: bool,
    },
    /// Dataizes its first argument, then is its second.
    Then,
    /// The bytes of its argument.
    Dataized,
    Recovered,
    /// Dataizes its first argument. If that fails, it is its second, applied to the failure.
    Caught,
    /// Dataizes both its arguments, and gives the bytes of the first.
    Before,
    IsRegex,
    RegexMatch,
    /// `sscanf`
    Scan,
    /// The terminated computation, `T`. Only dataizing it fails.
    Bottom,
    /// The `error` of older releases, which fails as soon as it is used.
    Throw,
    /// Fails unless its argument is true. The original Odin made it up.
    Assert,
    /// Dataizes its argument for the world outside.
    Output,
    /// A format with a value in its first placeholder.
    Filled,
    /// The text of a format that has no placeholder left.
    Formatted,
    /// How many values a format takes.
    Placeholders,
    /// An object about which nothing is known. It evaluates nothing.
    Arbitrary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Number(Arithmetic),
    Real(Real),
    Bytes(OnBytes),
    Integer(OnIntegers),
    /// An attribute of an arbitrary object, with so many arguments.
    Arbitrary(u8),
}

/// On doubles, and on the integers of old releases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
    /// `mod` as the released libraries write it, with a division that is rounded.
    ModuloByDivision,
    Power,
    Negate,
    Absolute,
    Floor,
    /// `floor` in the releases where it passes through a Java `long`.
    TowardZero,
    Truncate,
    Compare(Comparison),
    IsNan,
    IsFinite,
    IsInteger,
}

/// The functions of Java's `Math`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Real {
    Power,
    SquareRoot,
    Logarithm,
    Sine,
    Cosine,
    ArcSine,
    ArcCosine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnBytes {
    Equal,
    Size,
    Concatenate,
    Slice,
    And,
    Or,
    Xor,
    Not,
    Left,
    Right,
    AsBytes,
    AsBool,
    AsNumber,
    AsInteger,
    AsI64,
    AsText,
    /// `not` of a boolean.
    IsFalse,
    /// `length` of a string, in characters.
    TextLength,
    TextSlice,
    Contains,
    IndexOf,
    LastIndexOf,
    /// Whether its argument is no symbol.
    IsKnown,
    /// Its first argument, which is a symbol, with the third in place of the second.
    Replace,
}

/// On `i64`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnIntegers {
    Plus,
    Times,
    Divide,
    Greater,
    ToNumber,
    FromNumber,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Allocate,
    Read,
    Write,
    /// A write past the end makes the block larger.
    WriteAndGrow,
    Resize,
    Size,
    /// The value of a `memory`, which holds data.
    LoadData,
    StoreData,
    /// The value of a `cage`, which holds an expression.
    LoadObject,
    StoreObject,
    /// From 0.36 a `cage` holds the object that the expression gave when it was written.
    StoreValue,
}

/// What an atom dataizes before it computes, in order.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Receiver,
    Argument(u32),
    /// `argument.as-bytes`, which an object may define.
    ArgumentAsBytes(u32),
    /// `argument.as-i64`
    ArgumentAsI64(u32),
    /// The first void attribute of the receiver: the `id` of a chunk.
    ReceiverId,
}

impl Native {
    /// The core's atom called `name` in its object `owner`. A global has no owner.
    pub(super) fn named(owner: &str, name: &str) -> Option<Self> {
        let function = match owner {
            "number" | "int" | "float" => number(name),
            "bytes" => bytes(name).map(Function::Bytes),
            "i64" => i64(name).map(Function::Integer),
            _ => None,
        };
        function.map(Self::Function).or_else(|| other(owner, name))
    }

    pub fn operands(self) -> &'static [Operand] {
        use Operand::{Argument, ArgumentAsBytes, ArgumentAsI64, Receiver, ReceiverId};
        match self {
            Self::Function(Function::Bytes(OnBytes::IsKnown)) => &[Argument(0)],
            Self::Function(Function::Bytes(OnBytes::Replace)) => {
                &[Argument(0), Argument(1), Argument(2)]
            }
            Self::Function(Function::Bytes(OnBytes::Equal)) => &[Receiver, ArgumentAsBytes(0)],
            Self::Function(it @ Function::Integer(_)) if it.arity() == 1 => {
                &[Receiver, ArgumentAsI64(0)]
            }
            Self::OfArguments(Real::Power) | Self::Before | Self::Scan => {
                &[Argument(0), Argument(1)]
            }
            Self::OfArguments(_) | Self::IsRegex => &[Argument(0)],
            Self::RegexMatch => &[Argument(0), Argument(1), Argument(2)],
            Self::Function(function) => &[Receiver, Argument(0), Argument(1)][..=function.arity()],
            Self::If => &[Receiver],
            Self::Connective { .. } => &[Receiver, Argument(0)],
            Self::Then | Self::Placeholders | Self::Dataized | Self::Output | Self::Throw => {
                &[Argument(0)]
            }
            Self::Filled => &[Argument(0), Argument(1)],
            Self::Formatted | Self::Assert | Self::Memory(Access::Allocate | Access::StoreData) => {
                &[Argument(0)]
            }
            Self::Memory(Access::Size) => &[ReceiverId],
            Self::Memory(Access::Resize) => &[ReceiverId, Argument(0)],
            Self::Memory(Access::Read | Access::Write | Access::WriteAndGrow) => {
                &[ReceiverId, Argument(0), Argument(1)]
            }
            Self::Memory(Access::LoadData | Access::LoadObject) => &[],
            Self::Memory(Access::StoreObject | Access::StoreValue) => &[],
            Self::Recovered | Self::Caught | Self::Written(_) | Self::Bottom | Self::Arbitrary => {
                &[]
            }
        }
    }
}

impl Function {
    pub fn result(self) -> Class {
        use {Arithmetic as A, OnBytes as B, OnIntegers as I};
        match self {
            Self::Number(A::Compare(_) | A::IsNan | A::IsFinite | A::IsInteger)
            | Self::Bytes(B::Equal | B::AsBool | B::IsFalse | B::Contains | B::IsKnown)
            | Self::Integer(I::Greater) => Class::Bool,
            Self::Number(_)
            | Self::Real(_)
            | Self::Bytes(B::Size | B::AsNumber | B::TextLength | B::IndexOf | B::LastIndexOf)
            | Self::Integer(I::ToNumber) => Class::Number,
            Self::Bytes(B::AsInteger) => Class::Integer,
            Self::Bytes(B::AsI64) | Self::Integer(_) => Class::I64,
            Self::Bytes(B::AsText | B::TextSlice | B::Replace) => Class::Text,
            Self::Bytes(_) => Class::Bytes,
            Self::Arbitrary(_) => Class::Any,
        }
    }
    /// How many arguments it computes with. One more void attribute is the fallback for a failure.
    pub fn arity(self) -> usize {
        use {Arithmetic as A, OnBytes as B, OnIntegers as I};
        match self {
            Self::Bytes(B::Slice | B::TextSlice) => 2,
            Self::Number(A::Plus | A::Minus | A::Times | A::Divide | A::Modulo | A::Power)
            | Self::Number(A::Compare(_) | A::ModuloByDivision)
            | Self::Real(Real::Power)
            | Self::Bytes(
                B::Equal | B::Concatenate | B::And | B::Or | B::Xor | B::Left | B::Right,
            )
            | Self::Bytes(B::Contains | B::IndexOf | B::LastIndexOf)
            | Self::Integer(I::Plus | I::Times | I::Divide | I::Greater) => 1,
            Self::Arbitrary(arity) => arity.into(),
            _ => 0,
        }
    }
}

fn number(name: &str) -> Option<Function> {
    Some(Function::Number(match name {
        "plus" | "add" => Arithmetic::Plus,
        "minus" | "sub" => Arithmetic::Minus,
        "times" | "mul" => Arithmetic::Times,
        "div" => Arithmetic::Divide,
        "mod" => Arithmetic::Modulo,
        "power" | "pow" => Arithmetic::Power,
        "neg" => Arithmetic::Negate,
        "abs" => Arithmetic::Absolute,
        "floor" => Arithmetic::Floor,
        "as-int" => Arithmetic::Truncate,
        "eq" => Arithmetic::Compare(Comparison::Equal),
        "neq" | "not_eq" => Arithmetic::Compare(Comparison::NotEqual),
        "lt" | "less" => Arithmetic::Compare(Comparison::Less),
        "lte" | "leq" => Arithmetic::Compare(Comparison::AtMost),
        "gt" | "greater" => Arithmetic::Compare(Comparison::Greater),
        "gte" | "geq" => Arithmetic::Compare(Comparison::AtLeast),
        "is-nan" => Arithmetic::IsNan,
        "is-finite" => Arithmetic::IsFinite,
        "is-integer" => Arithmetic::IsInteger,
        "as-i64" => return Some(Function::Integer(OnIntegers::FromNumber)),
        _ => return None,
    }))
}

fn bytes(name: &str) -> Option<OnBytes> {
    Some(match name {
        "eq" => OnBytes::Equal,
        "size" => OnBytes::Size,
        "concat" => OnBytes::Concatenate,
        "slice" => OnBytes::Slice,
        "and" => OnBytes::And,
        "or" => OnBytes::Or,
        "xor" => OnBytes::Xor,
        "not" => OnBytes::Not,
        "left" => OnBytes::Left,
        "right" => OnBytes::Right,
        "as-bytes" => OnBytes::AsBytes,
        "as-bool" => OnBytes::AsBool,
        "as-number" | "as-float" => OnBytes::AsNumber,
        "as-int" => OnBytes::AsInteger,
        "as-i64" => OnBytes::AsI64,
        "as-string" => OnBytes::AsText,
        _ => return None,
    })
}

fn i64(name: &str) -> Option<OnIntegers> {
    Some(match name {
        "plus" => OnIntegers::Plus,
        "times" => OnIntegers::Times,
        "div" => OnIntegers::Divide,
        "gt" => OnIntegers::Greater,
        "as-number" => OnIntegers::ToNumber,
        _ => return None,
    })
}

fn other(owner: &str, name: &str) -> Option<Native> {
    let on_bytes = |function| Native::Function(Function::Bytes(function));
    Some(match (owner, name) {
        ("bool" | "any", "if") => Native::If,
        ("bool", "and") => Native::Connective { goes_on: true },
        ("bool", "or") => Native::Connective { goes_on: false },
        ("bool", "not") => on_bytes(OnBytes::IsFalse),
        ("string", "length") => on_bytes(OnBytes::TextLength),
        ("string", "slice") => on_bytes(OnBytes::TextSlice),
        ("string", "contains") => on_bytes(OnBytes::Contains),
        ("string", "index-of") => on_bytes(OnBytes::IndexOf),
        ("string", "last-index-of") => on_bytes(OnBytes::LastIndexOf),
        ("", "is-known") => on_bytes(OnBytes::IsKnown),
        ("", "replacement") => on_bytes(OnBytes::Replace),
        ("", "filled") => Native::Filled,
        ("", "formatted") => Native::Formatted,
        ("", "placeholders") => Native::Placeholders,
        ("any", "at") => Native::Function(Function::Arbitrary(1)),
        ("any", "not") => Native::Function(Function::Arbitrary(0)),
        ("any", "and" | "or") | ("", "arbitrary") => Native::Arbitrary,
        ("", "then") => Native::Then,
        ("", "recovered") => Native::Recovered,
        ("", "caught") => Native::Caught,
        ("cell", "hold") => Native::Memory(Access::StoreValue),
        ("", "before") => Native::Before,
        ("", "is-regex") => Native::IsRegex,
        ("", "scan") => Native::Scan,
        ("", "regex-match") => Native::RegexMatch,
        ("", "T") => Native::Bottom,
        ("", "assert") => Native::Assert,
        ("", "error") => Native::Throw,
        ("", "stdout" | "stderr") => Native::Output,
        ("malloc", "of") | ("", "allocate") => Native::Memory(Access::Allocate),
        ("chunk", "read") => Native::Memory(Access::Read),
        ("chunk", "write") => Native::Memory(Access::Write),
        ("chunk", "resized") => Native::Memory(Access::Resize),
        ("chunk", "size") => Native::Memory(Access::Size),
        ("", "memory") => Native::Memory(Access::LoadData),
        ("memory", "write") => Native::Memory(Access::StoreData),
        ("", "cage" | "cell") => Native::Memory(Access::LoadObject),
        ("cage", "write") => Native::Memory(Access::StoreObject),
        ("", "dataized") => Native::Dataized,
        _ => return None,
    })
}
