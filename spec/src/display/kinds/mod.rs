//! The kinds of value that a key can take.

mod value;

use std::rc::Rc;

pub use value::{Subtable, Value};

use super::error::{Problem, either};
use crate::{
    color::Curve,
    spelling::{nearest, shortened},
};

/// Checks a [`Value`] and converts it.
pub trait ValueKind {
    type Out;

    /// What to write, for error messages.
    fn wanted(&self) -> String;

    fn read(&self, value: &Value) -> Result<Self::Out, Problem>;
}

/// A whole number between two limits, inclusive.
pub struct Integer(pub usize, pub usize);

impl ValueKind for Integer {
    type Out = usize;

    fn wanted(&self) -> String {
        if self.0 == self.1 {
            self.0.to_string()
        } else {
            format!("a whole number from {} to {}", self.0, self.1)
        }
    }

    fn read(&self, value: &Value) -> Result<usize, Problem> {
        match Real(self.0 as f64, self.1 as f64).read(value) {
            Ok(n) if n.fract() == 0.0 => Ok(n as usize),
            _ => Err(value.refuse(self.wanted())),
        }
    }
}

/// A number between two limits, inclusive.
pub struct Real(pub f64, pub f64);

impl ValueKind for Real {
    type Out = f64;

    fn wanted(&self) -> String {
        format!("a number from {} to {}", self.0, self.1)
    }

    fn read(&self, value: &Value) -> Result<f64, Problem> {
        match value {
            Value::Number(n) if (self.0..=self.1).contains(n) => Ok(*n),
            _ => Err(value.refuse(self.wanted())),
        }
    }
}

/// One of a few numbers, each with its meaning.
pub struct Numbers<T: 'static>(pub &'static [(f64, T)]);

impl<T: Copy> ValueKind for Numbers<T> {
    type Out = T;

    fn wanted(&self) -> String {
        either(self.0.iter().map(|(number, _)| number))
    }

    fn read(&self, value: &Value) -> Result<T, Problem> {
        self.0
            .iter()
            .find(|(number, _)| matches!(value, Value::Number(n) if n == number))
            .map(|(_, meaning)| *meaning)
            .ok_or_else(|| value.refuse(self.wanted()))
    }
}

/// One of a few words in any letter case, each with its meaning.
pub struct Keywords<T: 'static>(pub &'static [(&'static str, T)]);

impl<T: Copy> ValueKind for Keywords<T> {
    type Out = T;

    fn wanted(&self) -> String {
        either(self.0.iter().map(|(word, _)| format!("{word:?}")))
    }

    fn read(&self, value: &Value) -> Result<T, Problem> {
        let Value::Text(word) = value else {
            return Err(value.refuse(self.wanted()));
        };
        match self
            .0
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(word))
        {
            Some((_, meaning)) => Ok(*meaning),
            None => Err(unknown_word(
                word,
                self.0.iter().map(|(known, _)| *known),
                None,
            )),
        }
    }
}

/// A curve by its name, or a gamma.
pub struct Curves;

impl Curves {
    const NAMED: Keywords<Curve> = Keywords(&[
        ("srgb", Curve::Srgb),
        ("cie1931", Curve::Lightness),
        ("linear", Curve::Gamma(1.0)),
    ]);
}

impl ValueKind for Curves {
    type Out = Curve;

    fn wanted(&self) -> String {
        format!("{}, or a gamma from 1 to 4", Self::NAMED.wanted())
    }

    fn read(&self, value: &Value) -> Result<Curve, Problem> {
        match value {
            Value::Text(_) => Self::NAMED.read(value),
            _ => Real(1.0, 4.0)
                .read(value)
                .map(Curve::Gamma)
                .map_err(|_| value.refuse(self.wanted())),
        }
    }
}

/// Any text. The field says what it should name.
pub struct Text(pub &'static str);

impl ValueKind for Text {
    type Out = String;

    fn wanted(&self) -> String {
        self.0.to_owned()
    }

    fn read(&self, value: &Value) -> Result<String, Problem> {
        match value {
            Value::Text(text) => Ok(text.clone()),
            _ => Err(value.refuse(self.wanted())),
        }
    }
}

/// Text that a function reads, and what to write. A number stands for its own digits.
pub struct Parsed<T>(pub fn(&str) -> Option<T>, pub &'static str);

impl<T> ValueKind for Parsed<T> {
    type Out = T;

    fn wanted(&self) -> String {
        self.1.to_owned()
    }

    fn read(&self, value: &Value) -> Result<T, Problem> {
        let parsed = match value {
            Value::Number(number) => self.0(&number.to_string()),
            Value::Text(text) => self.0(text),
            _ => None,
        };
        parsed.ok_or_else(|| value.refuse(self.wanted()))
    }
}

/// Yes or no.
pub struct Flag;

impl ValueKind for Flag {
    type Out = bool;

    fn wanted(&self) -> String {
        "true or false, without quotes".to_owned()
    }

    fn read(&self, value: &Value) -> Result<bool, Problem> {
        match value {
            Value::Flag(flag) => Ok(*flag),
            _ => Err(value.refuse(self.wanted())),
        }
    }
}

/// One value or several: an array, or text with commas or spaces between, as an override has it.
pub struct OneOrMany<K>(pub K);

impl<K: ValueKind> ValueKind for OneOrMany<K> {
    type Out = Vec<K::Out>;

    fn wanted(&self) -> String {
        format!("{}, or a list of these", self.0.wanted())
    }

    fn read(&self, value: &Value) -> Result<Self::Out, Problem> {
        match value {
            Value::List(items) => items.iter().map(|item| self.0.read(item)).collect(),
            Value::Text(text) => (text.split([' ', ',', '[', ']']))
                .filter(|word| !word.is_empty())
                .map(|word| self.0.read(&Value::from_argument(word)))
                .collect(),
            _ => Ok(vec![self.0.read(value)?]),
        }
    }
}

/// An array of tables: the most that it may have, and an example. Their keys are checked later.
pub struct Tables(pub usize, pub &'static str);

impl ValueKind for Tables {
    type Out = Vec<Rc<Subtable>>;

    fn wanted(&self) -> String {
        format!(
            "1 to {} tables, each under a heading in double brackets or as in `{}`",
            self.0, self.1
        )
    }

    fn read(&self, value: &Value) -> Result<Self::Out, Problem> {
        let table = |item: &Value| match item {
            Value::Table(table) => Ok(Rc::clone(table)),
            _ => Err(item.refuse(self.wanted())),
        };
        match value {
            Value::List(items) if (1..=self.0).contains(&items.len()) => {
                items.iter().map(table).collect()
            }
            _ => Err(value.refuse(self.wanted())),
        }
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
