//! What the runtime's pure atoms compute from data that is known.

use crate::eo::data::{ByteStore, Class, Datum};
use crate::eo::link::native::{Arithmetic, Comparison, Function, OnBytes, OnIntegers, Real};

/// Why an atom has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The computation fails.
    Invalid(&'static str),
    /// The atom hands this message to its fallback.
    Refused(&'static str),
    /// The result depends on what the machine does not know.
    Undecided,
    TooLarge,
}

pub type Computed<T = Datum> = Result<T, Fault>;

pub const NOT_A_NUMBER: Fault = Fault::Invalid("A number has exactly eight bytes");
pub const DIVISION_BY_ZERO: Fault = Fault::Refused("Division by zero");
pub const OUT_OF_BOUNDS: Fault = Fault::Refused("The slice reaches past the end");
pub const NOT_NATURAL: Fault = Fault::Invalid("An offset or a size is whole and not negative");
pub const NOT_CONVERTIBLE: Fault = Fault::Refused("The value does not fit the type");

/// The largest datum.
pub const MAX_BYTES: usize = 32 << 20;

/// Up to here a double holds every whole number.
pub const EXACT: f64 = (1u64 << 53) as f64;

/// `operands` are the receiver and the arguments.
#[inline]
pub fn compute(function: Function, operands: &[Datum], store: &mut ByteStore) -> Computed {
    let (receiver, last) = (operands[0], operands[operands.len() - 1]);
    match function {
        Function::Number(operation) => arithmetic(operation, receiver, last),
        Function::Real(operation) => real(operation, receiver, last),
        Function::Bytes(operation) => on_bytes(operation, operands, store),
        Function::Integer(operation) => on_integers(operation, receiver, last),
        Function::Arbitrary(_) => Err(Fault::Undecided),
    }
}

/// What older releases give where [`compute`] fails.
pub fn lenient(function: Function, operands: &[Datum], store: &mut ByteStore) -> Computed {
    if operands.iter().any(|it| it.is_symbolic()) {
        return Err(Fault::Undecided);
    }
    let (receiver, last) = (operands[0], operands[operands.len() - 1]);
    let mut bytes = store.get(&receiver).to_vec();
    match function {
        Function::Bytes(OnBytes::Slice) => {
            let (start, length) = (natural(operands[1])?, natural(last)?);
            bytes =
                bytes.get(start..).ok_or(Fault::Invalid("The slice starts past the end"))?.to_vec();
            bytes.resize(Some(length).filter(|&it| it <= MAX_BYTES).ok_or(Fault::TooLarge)?, 0);
        }
        // The bytes past the shorter operand stay as the receiver has them.
        Function::Bytes(operation) => {
            let size = bytes.len().min(store.get(&last).len());
            let heads = [receiver, last]
                .map(|it| store.get(&it)[..size].to_vec())
                .map(|it| store.add(&it, Class::Bytes));
            bytes.splice(..size, new_bytes(operation, &heads, store)?);
        }
        _ => {
            return Ok(Datum::word(
                (receiver.as_number().ok_or(NOT_A_NUMBER)? as i64).cast_unsigned(),
                Class::I64,
            ));
        }
    }
    Ok(store.add(&bytes, Class::Bytes))
}

/// libm is the code of Java's `StrictMath`, and gives the same bits on any machine.
fn real(operation: Real, receiver: Datum, argument: Datum) -> Computed {
    let (a, b) = receiver.as_number().zip(argument.as_number()).ok_or(NOT_A_NUMBER)?;
    Ok(Datum::number(match operation {
        // Here Java departs from C.
        Real::Power if a.abs() == 1.0 && !b.is_finite() => f64::NAN,
        Real::Power => libm::pow(a, b),
        Real::SquareRoot => a.sqrt(),
        Real::Logarithm => libm::log(a),
        Real::Sine => libm::sin(a),
        Real::Cosine => libm::cos(a),
        Real::ArcSine => libm::asin(a),
        Real::ArcCosine => libm::acos(a),
    }))
}

/// An operation without an argument gets its receiver twice.
#[inline]
fn arithmetic(operation: Arithmetic, receiver: Datum, argument: Datum) -> Computed {
    let Some((a, b)) = receiver.as_number().zip(argument.as_number()) else {
        return match operation {
            Arithmetic::Compare(Comparison::NotEqual) => Ok(Datum::TRUE),
            Arithmetic::Compare(Comparison::Equal)
            | Arithmetic::IsNan
            | Arithmetic::IsFinite
            | Arithmetic::IsInteger => Ok(Datum::bool(false)),
            _ => Err(NOT_A_NUMBER),
        };
    };
    let is_integer = receiver.class == Class::Integer;
    let result = match operation {
        Arithmetic::Compare(comparison) => return Ok(Datum::bool(compare(comparison, a, b))),
        Arithmetic::IsNan => return Ok(Datum::bool(a.is_nan())),
        Arithmetic::IsFinite => return Ok(Datum::bool(a.is_finite())),
        Arithmetic::IsInteger => return Ok(Datum::bool(a.fract() == 0.0)),
        Arithmetic::Truncate => return Ok(Datum::number(a.trunc()).as_class(Class::Integer)),
        Arithmetic::Plus => a + b,
        Arithmetic::Minus => a - b,
        Arithmetic::Times => a * b,
        Arithmetic::Divide | Arithmetic::Modulo | Arithmetic::ModuloByDivision if is_integer => {
            divide_integers(operation, a, b)?
        }
        Arithmetic::Divide => a / b,
        Arithmetic::Modulo | Arithmetic::ModuloByDivision if b == 0.0 => {
            return Err(DIVISION_BY_ZERO);
        }
        Arithmetic::Modulo if a.is_finite() && a % b != modulo_by_division(a, b) => {
            return Err(Fault::Undecided);
        }
        Arithmetic::Modulo => a % b,
        Arithmetic::ModuloByDivision => modulo_by_division(a, b),
        Arithmetic::TowardZero => a as i64 as f64,
        Arithmetic::Power => exact_power(a, b).ok_or(Fault::Undecided)?,
        Arithmetic::Negate => -a,
        Arithmetic::Absolute => a.abs(),
        Arithmetic::Floor => a.floor(),
    };
    match is_integer {
        false => Ok(Datum::number(result)),
        // Adding zero turns -0 into 0.
        true if result.abs() < EXACT => Ok(Datum::number(result + 0.0).as_class(Class::Integer)),
        true => Err(Fault::Undecided),
    }
}

fn modulo_by_division(a: f64, b: f64) -> f64 {
    if b.is_infinite() {
        return a;
    }
    let rest = a.abs() - b.abs() * (a.abs() / b.abs()).floor();
    if a > 0.0 { rest } else { -rest }
}

pub fn compare(comparison: Comparison, a: f64, b: f64) -> bool {
    match comparison {
        Comparison::Equal => a == b,
        Comparison::NotEqual => a != b,
        Comparison::Less => a < b,
        Comparison::AtMost => a <= b,
        Comparison::Greater => a > b,
        Comparison::AtLeast => a >= b,
    }
}

/// Java drops the fraction of a quotient. Old releases differ on the sign of a remainder.
fn divide_integers(operation: Arithmetic, a: f64, b: f64) -> Computed<f64> {
    match operation {
        _ if b == 0.0 => Err(DIVISION_BY_ZERO),
        Arithmetic::Divide => Ok((a / b).trunc()),
        _ if a % b != 0.0 && (a < 0.0) != (b < 0.0) => Err(Fault::Undecided),
        _ => Ok(a % b),
    }
}

/// The runtime sums a series for any other power, and the last bits would differ.
fn exact_power(base: f64, exponent: f64) -> Option<f64> {
    let is_whole =
        base.fract() == 0.0 && exponent.fract() == 0.0 && (0.0..=64.0).contains(&exponent);
    Some(base.powi(exponent as i32)).filter(|power| is_whole && power.abs() <= EXACT)
}

fn on_integers(operation: OnIntegers, receiver: Datum, argument: Datum) -> Computed {
    let (a, b) = receiver.as_word().zip(argument.as_word()).ok_or(NOT_A_NUMBER)?;
    let (a, b) = (a.cast_signed(), b.cast_signed());
    let result = match operation {
        OnIntegers::Greater => return Ok(Datum::bool(a > b)),
        OnIntegers::ToNumber => return Ok(Datum::number(a as f64)),
        OnIntegers::Plus => a.wrapping_add(b),
        OnIntegers::Times => a.wrapping_mul(b),
        OnIntegers::Divide if b == 0 => return Err(DIVISION_BY_ZERO),
        OnIntegers::Divide => a.wrapping_div(b),
        OnIntegers::FromNumber => {
            let fits = |number: &f64| (i64::MIN as f64..-(i64::MIN as f64)).contains(number);
            receiver.as_number().filter(fits).ok_or(NOT_CONVERTIBLE)? as i64
        }
    };
    Ok(Datum::word(result.cast_unsigned(), Class::I64))
}

#[inline]
fn on_bytes(operation: OnBytes, operands: &[Datum], store: &mut ByteStore) -> Computed {
    let (receiver, last) = (operands[0], operands[operands.len() - 1]);
    let word = |class| receiver.as_word().map(|_| receiver.as_class(class)).ok_or(NOT_CONVERTIBLE);
    match operation {
        OnBytes::Equal => Ok(Datum::bool(store.are_equal(receiver, last))),
        OnBytes::Size => Ok(Datum::number(store.get(&receiver).len() as f64)),
        OnBytes::AsBytes => Ok(receiver.as_class(Class::Bytes)),
        OnBytes::AsText => Ok(receiver.as_class(Class::Text)),
        OnBytes::AsBool => Ok(Datum::bool(receiver.is_true())),
        OnBytes::IsFalse => Ok(Datum::bool(!receiver.is_true())),
        // Only the newest releases make every NaN the same one.
        OnBytes::AsNumber
            if receiver
                .as_number()
                .is_some_and(|it| Datum::number(it).as_word() != receiver.as_word()) =>
        {
            Err(Fault::Undecided)
        }
        OnBytes::AsNumber => receiver.as_number().map(Datum::number).ok_or(NOT_CONVERTIBLE),
        OnBytes::AsI64 => word(Class::I64),
        // An `int` is held as a double, so only its own bytes can be read back.
        OnBytes::AsInteger => match receiver.as_number() {
            Some(number) if number.fract() == 0.0 && number.abs() < EXACT => word(Class::Integer),
            _ => Err(Fault::Undecided),
        },
        OnBytes::TextLength => {
            Ok(Datum::number(text(store.get(&receiver))?.chars().count() as f64))
        }
        OnBytes::Contains => {
            Ok(Datum::bool(memchr::memmem::find(store.get(&receiver), store.get(&last)).is_some()))
        }
        OnBytes::IsKnown => Ok(Datum::TRUE),
        OnBytes::Replace => Err(Fault::Undecided),
        OnBytes::IndexOf | OnBytes::LastIndexOf => {
            Ok(position(operation, text(store.get(&receiver))?, text(store.get(&last))?))
        }
        OnBytes::TextSlice => {
            let slice =
                text_slice(text(store.get(&receiver))?, natural(operands[1])?, natural(last)?)?;
            Ok(store.add(slice.as_bytes(), Class::Text))
        }
        _ => {
            let bytes = new_bytes(operation, operands, store)?;
            Ok(store.add(&bytes, Class::Bytes))
        }
    }
}

/// A string's `length` or `slice` in UTF-16 units. `None` where those are its characters.
pub fn in_utf16(operation: OnBytes, operands: &[Datum], store: &mut ByteStore) -> Option<Computed> {
    let is_known = !operands.iter().any(|it| it.is_symbolic());
    let text = str::from_utf8(store.get(&operands[0])).ok().filter(|_| is_known)?;
    text.chars().find(|it| it.len_utf16() > 1)?;
    let units: Vec<_> = text.encode_utf16().collect();
    let mut slice = || {
        let (start, length) = (natural(operands[1])?, natural(operands[2])?);
        let part = units.get(start..start + length).ok_or(OUT_OF_BOUNDS)?;
        // Java writes half a pair as a question mark.
        let part: String =
            char::decode_utf16(part.iter().copied()).map(|it| it.unwrap_or('?')).collect();
        Ok(store.add(part.as_bytes(), Class::Text))
    };
    Some(if operation == OnBytes::TextSlice {
        slice()
    } else {
        Ok(Datum::number(units.len() as f64))
    })
}

fn new_bytes(operation: OnBytes, operands: &[Datum], store: &ByteStore) -> Computed<Vec<u8>> {
    let last = operands[operands.len() - 1];
    let (a, b) = (store.get(&operands[0]), store.get(&last));
    let pairwise = |combine: fn(u8, u8) -> u8| match a.len() == b.len() {
        true => Ok(a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect()),
        false => Err(Fault::Invalid("The operands differ in size")),
    };
    match operation {
        OnBytes::Concatenate if a.len() + b.len() > MAX_BYTES => Err(Fault::TooLarge),
        OnBytes::Concatenate => Ok([a, b].concat()),
        OnBytes::Slice => {
            let (start, length) = (natural(operands[1])?, natural(last)?);
            a.get(start..start + length).map(<[u8]>::to_vec).ok_or(OUT_OF_BOUNDS)
        }
        OnBytes::And => pairwise(|a, b| a & b),
        OnBytes::Or => pairwise(|a, b| a | b),
        OnBytes::Xor => pairwise(|a, b| a ^ b),
        OnBytes::Left => Ok(shifted_right(a, -whole(last)?)),
        OnBytes::Right => Ok(shifted_right(a, whole(last)?)),
        _ => pairwise(|a, _| !a),
    }
}

fn shifted_right(bytes: &[u8], bits: i64) -> Vec<u8> {
    let byte =
        |at: i64| usize::try_from(at).ok().and_then(|at| bytes.get(at)).copied().unwrap_or(0);
    let shifted = |at: i64| {
        let source = at - bits.div_euclid(8);
        (u16::from_be_bytes([byte(source - 1), byte(source)]) >> bits.rem_euclid(8)) as u8
    };
    (0..bytes.len() as i64).map(shifted).collect()
}

fn text(bytes: &[u8]) -> Computed<&str> {
    str::from_utf8(bytes).map_err(|_| Fault::Invalid("The text is not UTF-8"))
}

/// In characters, or -1.
fn position(operation: OnBytes, text: &str, needle: &str) -> Datum {
    let found = if operation == OnBytes::IndexOf { text.find(needle) } else { text.rfind(needle) };
    Datum::number(found.map_or(-1.0, |at| text[..at].chars().count() as f64))
}

fn text_slice(text: &str, start: usize, length: usize) -> Computed<String> {
    let slice: String = text.chars().skip(start).take(length).collect();
    if start + length <= text.chars().count() { Ok(slice) } else { Err(OUT_OF_BOUNDS) }
}

/// A number that fits Java's `int`.
fn whole(datum: Datum) -> Computed<i64> {
    let number = datum.as_number().ok_or(NOT_A_NUMBER)?;
    (f64::from(number as i32) == number).then_some(number as i64).ok_or(NOT_NATURAL)
}

pub fn natural(datum: Datum) -> Computed<usize> {
    if datum.is_symbolic() {
        return Err(Fault::Undecided);
    }
    whole(datum)?.try_into().map_err(|_| NOT_NATURAL)
}
