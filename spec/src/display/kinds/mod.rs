//! The kinds of value that a key can take. Each function checks a [`Value`] and converts it.

mod value;

use std::rc::Rc;

pub use value::{Subtable, Value};

use super::error::{Problem, either};
use crate::{
    color::Curve,
    spelling::{nearest, shortened},
};

pub type Reader<T> = fn(&Value) -> Result<T, Problem>;

/// A whole number between two limits, inclusive.
pub fn integer(value: &Value, least: usize, most: usize) -> Result<usize, Problem> {
    match real(value, least as f64, most as f64) {
        Ok(n) if n.fract() == 0.0 => Ok(n as usize),
        _ if least == most => Err(value.refuse(least)),
        _ => Err(value.refuse(format!("a whole number from {least} to {most}"))),
    }
}

/// A number between two limits, inclusive.
pub fn real(value: &Value, least: f64, most: f64) -> Result<f64, Problem> {
    match value {
        Value::Number(n) if (least..=most).contains(n) => Ok(*n),
        _ => Err(value.refuse(format!("a number from {least} to {most}"))),
    }
}

/// One of a few numbers, each with its meaning.
pub fn number_of<T: Copy>(value: &Value, known: &[(f64, T)]) -> Result<T, Problem> {
    known
        .iter()
        .find(|(number, _)| matches!(value, Value::Number(n) if n == number))
        .map(|(_, meaning)| *meaning)
        .ok_or_else(|| value.refuse(either(known.iter().map(|(number, _)| number))))
}

/// Words, each with its meaning.
pub type Keywords<T> = [(&'static str, T)];

/// The words as a message offers them.
pub fn quoted<T>(known: &Keywords<T>) -> String {
    either(known.iter().map(|(word, _)| format!("{word:?}")))
}

/// One of a few words, in any letter case.
pub fn keyword<T: Copy>(value: &Value, known: &Keywords<T>) -> Result<T, Problem> {
    let word = text(value, &quoted(known))?;
    known
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(&word))
        .map(|(_, meaning)| *meaning)
        .ok_or_else(|| unknown_word(&word, known.iter().map(|(name, _)| *name), None))
}

/// A curve by its name, or a gamma.
pub fn curve(value: &Value) -> Result<Curve, Problem> {
    const NAMED: &Keywords<Curve> = &[
        ("srgb", Curve::Srgb),
        ("cie1931", Curve::Lightness),
        ("linear", Curve::Gamma(1.0)),
    ];
    match value {
        Value::Text(_) => keyword(value, NAMED),
        _ => real(value, 1.0, 4.0)
            .map(Curve::Gamma)
            .map_err(|_| value.refuse(format!("{}, or a gamma from 1 to 4", quoted(NAMED)))),
    }
}

/// A clockwise rotation in degrees, as quarter turns.
pub fn quarter_turns(value: &Value) -> Result<u8, Problem> {
    number_of(value, &[(0.0, 0), (90.0, 1), (180.0, 2), (270.0, 3)])
}

/// Any text. `wanted` says what it should name.
pub fn text(value: &Value, wanted: &str) -> Result<String, Problem> {
    match value {
        Value::Text(text) => Ok(text.clone()),
        _ => Err(value.refuse(wanted)),
    }
}

/// Text that `parse` reads. A number stands for its own digits.
pub fn parsed<T>(value: &Value, parse: fn(&str) -> Option<T>, wanted: &str) -> Result<T, Problem> {
    let parsed = match value {
        Value::Number(number) => parse(&number.to_string()),
        Value::Text(text) => parse(text),
        _ => None,
    };
    parsed.ok_or_else(|| value.refuse(wanted))
}

/// Yes or no.
pub fn flag(value: &Value) -> Result<bool, Problem> {
    match value {
        Value::Flag(flag) => Ok(*flag),
        _ => Err(value.refuse("true or false, without quotes")),
    }
}

/// One value or several: an array, or text with commas or spaces between, as an override has it.
pub fn one_or_many<T>(value: &Value, read: Reader<T>) -> Result<Vec<T>, Problem> {
    match value {
        Value::List(items) => items.iter().map(read).collect(),
        Value::Text(text) => (text.split([' ', ',', '[', ']']))
            .filter(|word| !word.is_empty())
            .map(|word| read(&Value::from_argument(word)))
            .collect(),
        _ => Ok(vec![read(value)?]),
    }
}

/// An array of up to `most` tables. Their keys are checked later.
pub fn tables(value: &Value, most: usize, example: &str) -> Result<Vec<Rc<Subtable>>, Problem> {
    let wanted =
        format!("1 to {most} tables, each under a heading in double brackets or as in `{example}`");
    let table = |item: &Value| match item {
        Value::Table(table) => Ok(Rc::clone(table)),
        _ => Err(item.refuse(&wanted)),
    };
    match value {
        Value::List(items) if (1..=most).contains(&items.len()) => {
            items.iter().map(table).collect()
        }
        _ => Err(value.refuse(&wanted)),
    }
}

/// Refuses `word`, and offers the `known` words and whatever `else_try` describes.
pub fn unknown_word(
    word: &str,
    known: impl Iterator<Item = &'static str>,
    else_try: Option<&'static str>,
) -> Problem {
    let mut known: Vec<_> = known.collect();
    known.dedup();
    Problem::UnknownWord {
        word: shortened(word),
        nearest: nearest(word, known.iter().copied()),
        choices: either(known.into_iter().chain(else_try)),
    }
}
