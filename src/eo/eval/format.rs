//! The conversions of `printf` and `sprintf` that every release spells alike.
//!
//! A format is filled one value at a time, and stays a format: a `%` in a value is doubled.

use super::functions::{Computed, EXACT, Fault};
use crate::eo::data::{ByteStore, Class, Datum};

/// How many values `format` takes. One that numbers them may skip some.
pub fn placeholders(format: Datum, store: &ByteStore) -> Computed {
    let format = text(&format, store)?.replace("%%", "").replace("%n", "");
    let is_numbered = |rest: &str| rest.trim_start_matches(char::is_numeric).starts_with('$');
    match format.split('%').skip(1).any(is_numbered) {
        true => Err(Fault::Undecided),
        false => Ok(Datum::number(format.matches('%').count() as f64)),
    }
}

/// `format` with `value` in its first placeholder.
pub fn filled(format: Datum, value: Datum, store: &mut ByteStore) -> Computed {
    let format = text(&format, store)?;
    let start = first_placeholder(format).ok_or(Fault::Undecided)?;
    let end = start + format[start..].find(char::is_alphabetic).ok_or(Fault::Undecided)? + 1;
    let converted = converted(format.get(start + 1..end).ok_or(Fault::Undecided)?, value, store)?;
    let filled = [&format[..start], &converted.replace('%', "%%"), &format[end..]].concat();
    Ok(store.add(filled.as_bytes(), Class::Text))
}

/// The text of a format that has no placeholder left.
pub fn finished(format: Datum, store: &mut ByteStore) -> Computed {
    let format = text(&format, store)?;
    let finished = match first_placeholder(format).map(|at| &format[at + 1..]) {
        None => format.replace("%%", "%"),
        Some(rest) if rest.starts_with(['s', 'd', 'f', 'x', 'b']) => {
            return Err(Fault::Invalid("The format lacks a value"));
        }
        Some(_) => return Err(Fault::Undecided),
    };
    Ok(store.add(finished.as_bytes(), Class::Text))
}

fn text<'s>(datum: &'s Datum, store: &'s ByteStore) -> Computed<&'s str> {
    str::from_utf8(store.get(datum)).ok().filter(|_| !datum.is_symbolic()).ok_or(Fault::Undecided)
}

fn first_placeholder(format: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let at = from + format[from..].find('%')?;
        if !format[at..].starts_with("%%") {
            return Some(at);
        }
        from = at + 2;
    }
}

fn converted(specifier: &str, value: Datum, store: &ByteStore) -> Computed<String> {
    // A constant and a cell give bytes, whatever they were made from.
    let is = |class: Class| value.class == class || value.class == Class::Bytes;
    let number = value
        .as_number()
        .filter(|it| (is(Class::Number) || is(Class::Integer)) && it.abs() < EXACT);
    let places = specifier.strip_prefix('.').and_then(|it| it.strip_suffix('f')?.parse().ok());
    match (specifier, number) {
        ("s", _) if is(Class::Text) => text(&value, store).map(str::to_owned),
        ("b", _) if is(Class::Bool) && store.get(&value).len() == 1 => {
            Ok(value.is_true().to_string())
        }
        ("x", _) if !value.is_symbolic() && value.class != Class::Integer => Ok(store
            .get(&value)
            .iter()
            .map(|byte| format!("{byte:02X}"))
            .collect::<Vec<_>>()
            .join("-")),
        ("d", Some(number)) => Ok((number as i64).to_string()),
        ("f", Some(number)) => fixed(number, 6),
        (_, Some(number)) if let Some(places @ 0..=6) = places => fixed(number, places),
        _ => Err(Fault::Undecided),
    }
}

/// Releases differ on a tie, on the sign of a zero, and on digits that a double does not hold.
fn fixed(number: f64, places: usize) -> Computed<String> {
    let scaled = number.abs() * 10f64.powi(places as i32);
    let is_plain = scaled < 1e12 && (scaled.fract() - 0.5).abs() > 1e-3;
    let keeps_its_sign = number.is_sign_positive() || scaled > 0.5;
    (is_plain && keeps_its_sign).then(|| format!("{number:.places$}")).ok_or(Fault::Undecided)
}
