//! Rewrites rust-hdl's statements as a person would write them.
//!
//! A literal loses its width only where Verilog evaluates it alone: as an index, and as the whole
//! distance of a shift. Everywhere else its width and its sign can decide the result, so they stay.

use regex::{Captures, Regex};
use std::sync::LazyLock;

macro_rules! regex {
    ($pattern:literal) => {{
        static REGEX: LazyLock<Regex> = LazyLock::new(|| Regex::new($pattern).unwrap());
        &*REGEX
    }};
}

const INDENT: &str = "    ";

/// The lines of an `always` or `initial` block, indented anew.
pub fn kernel(lines: &[&str]) -> String {
    let lines: Vec<_> = lines.iter().map(|line| statement(line.trim())).collect();
    let joined = (lines.join("\n"))
        .replace("end\nelse", "end else")
        .replace(":\nbegin", ": begin");
    let (mut text, mut depth) = (String::new(), 1);
    for line in joined.lines() {
        if line == "end" || line == "endcase" || line.starts_with("end ") {
            depth -= 1;
        }
        text += &format!("{}{line}\n", INDENT.repeat(depth));
        if line.ends_with(" begin") || line.starts_with("case (") {
            depth += 1;
        }
    }
    text
}

/// The lines of a block that was written as Verilog, which keep their indentation.
pub fn wrapper(lines: &[&str]) -> String {
    lines.iter().map(|line| indices(line) + "\n").collect()
}

pub fn statement(line: &str) -> String {
    let line = indices(line);
    let line = regex!(r"(<<|>>) (?:\((\d+'h[0-9a-f]+|\d+)\)|(\d+'h[0-9a-f]+))([);])").replace_all(
        &line,
        |found: &Captures| {
            let distance = found.get(2).or(found.get(3)).unwrap().as_str();
            format!("{} {}{}", &found[1], decimal(distance), &found[4])
        },
    );
    // Parentheses round a lone signal, where they cannot be those of an `if`, a `case` or a call.
    let line = regex!(r"(\(|<< )\(([A-Za-z_][\w$]*(?:\[[\w :+]+\])?)\)").replace_all(&line, "$1$2");
    line.into_owned()
}

/// Writes every index and slice in plain numbers.
fn indices(line: &str) -> String {
    let plain = |found: &Captures| format!("[{}]", index(&found[1]));
    regex!(r"\[([^\[\]]+)\]")
        .replace_all(line, plain)
        .into_owned()
}

fn index(text: &str) -> String {
    let text = decimal(text);
    let Some(slice) = regex!(r"^\((.+)\)\+:\((\d+)\)$").captures(&text) else {
        let bounds: Vec<_> = text.split(':').map(fold).collect();
        return bounds.join(":");
    };
    let (offset, width) = (fold(&slice[1]), number(&slice[2]));
    match offset.parse::<u64>() {
        _ if width == 1 => offset,
        Ok(low) => format!("{}:{low}", low + width - 1),
        Err(_) => format!("{offset} +: {width}"),
    }
}

/// Works out `a * b`, `a + c`, `a - c` and `(a * b) - c`, which an unrolled loop leaves. Anything else stays.
fn fold(text: &str) -> String {
    let text =
        regex!(r"^(?:(\d+) \* (\d+)$|\((\d+) \* (\d+)\))").replace(text, |found: &Captures| {
            let factors = found.iter().skip(1).flatten();
            let product: u64 = factors.map(|factor| number(factor.as_str())).product();
            product.to_string()
        });
    let value = (regex!(r"^(\d+) ([+-]) (\d+)$").captures(&text)).and_then(|found| {
        let (left, right) = (number(&found[1]), number(&found[3]));
        match &found[2] {
            "+" => left.checked_add(right),
            _ => left.checked_sub(right),
        }
    });
    value.map_or(text.to_string(), |value| value.to_string())
}

/// Writes each sized hexadecimal literal as a plain decimal number.
fn decimal(text: &str) -> String {
    let convert = |found: &Captures| u64::from_str_radix(&found[1], 16).unwrap().to_string();
    regex!(r"\d+'h([0-9a-f]+)")
        .replace_all(text, convert)
        .into_owned()
}

/// The same literal with the same width: in decimal if it is small enough to be a bit's index, or else in hexadecimal.
pub fn sized_decimal(literal: &str) -> String {
    let parse = |base, radix| {
        let (width, digits) = literal.split_once(base)?;
        Some((width, u64::from_str_radix(digits, radix).ok()?))
    };
    match parse("'h", 16).or(parse("'b", 2)) {
        Some((width, value @ ..32)) => format!("{width}'d{value}"),
        Some((width, value)) => format!("{width}'h{value:x}"),
        None => literal.into(),
    }
}

fn number(digits: &str) -> u64 {
    digits.parse().expect("the pattern matched digits")
}
