//! A value of the file or of an override, whatever its key.

use std::{fmt, rc::Rc};

use toml::{Spanned, de::DeValue};

use crate::{display::Problem, spelling::shortened};

/// A value as it was written, before its key has checked it.
#[derive(Debug)]
pub enum Value {
    Number(f64),
    Text(String),
    Flag(bool),
    List(Vec<Value>),
    Table(Rc<Subtable>),
    /// A TOML type that no key takes, by name.
    Other(&'static str),
}

/// A table below a section. Its lines mean nothing if it is in an override.
#[derive(Debug)]
pub struct Subtable {
    pub line: usize,
    pub fields: Vec<Field>,
}

#[derive(Debug)]
pub struct Field {
    pub name: String,
    pub line: usize,
    pub value: Rc<Value>,
}

impl Value {
    /// `line_at` gives the line of a byte offset.
    ///
    /// Tables are kept only with `line_at`. No key takes one inside another, and they can nest deeply.
    pub fn from_toml(value: &Spanned<DeValue>, line_at: Option<&dyn Fn(usize) -> usize>) -> Self {
        let (start, value) = (value.span().start, value.get_ref());
        if let (DeValue::Table(table), Some(line_at)) = (value, line_at) {
            let fields = table.iter().map(|(name, value)| Field {
                name: shortened(name.get_ref()),
                line: line_at(name.span().start),
                value: Rc::new(Self::from_toml(value, None)),
            });
            return Self::Table(Rc::new(Subtable {
                line: line_at(start),
                fields: fields.collect(),
            }));
        }
        let number = match value {
            DeValue::String(text) => return Self::Text(text.to_string()),
            DeValue::Boolean(flag) => return Self::Flag(*flag),
            DeValue::Array(items) => {
                let items = items.iter().map(|item| Self::from_toml(item, line_at));
                return Self::List(items.collect());
            }
            DeValue::Integer(n) if n.radix() == 10 => n.as_str().parse().ok(),
            DeValue::Integer(n) => i64::from_str_radix(n.as_str(), n.radix())
                .ok()
                .map(|n| n as f64),
            DeValue::Float(n) => n.as_str().parse().ok(),
            _ => None,
        };
        number.map_or(Self::Other(value.type_str()), Self::Number)
    }

    /// An override's value: TOML, or else a word that needs no quotes.
    pub fn from_argument(text: &str) -> Self {
        match DeValue::parse(text) {
            Ok(value) => Self::from_toml(&value, Some(&|_| 1)),
            // TOML wants a digit before the point, but `.5` is a number to everyone else.
            Err(_) => text
                .parse()
                .map_or_else(|_| Self::Text(text.to_owned()), Self::Number),
        }
    }

    pub fn refuse(&self, wanted: impl ToString) -> Problem {
        Problem::BadValue {
            found: self.to_string(),
            wanted: wanted.to_string(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(n) if *n == 0.0 || (1e-6..1e15).contains(&n.abs()) => write!(f, "{n}"),
            Self::Number(n) => write!(f, "{n:e}"),
            Self::Text(text) => write!(f, "the text {:?}", shortened(text)),
            Self::Flag(_) => write!(f, "this boolean"),
            Self::List(_) => write!(f, "this array"),
            Self::Table(_) => write!(f, "this table"),
            Self::Other(kind) => write!(f, "this {kind}"),
        }
    }
}
