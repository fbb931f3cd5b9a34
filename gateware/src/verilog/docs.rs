//! The doc comments of the blocks, which `build.rs` collects, and their form as Verilog comments.

use regex::Regex;
use std::sync::LazyLock;

/// The column at which comments wrap.
pub const LINE_WIDTH: usize = 110;

/// A block, or a packed struct.
#[derive(Debug, PartialEq)]
pub struct StructDoc {
    pub name: &'static str,
    pub doc: &'static str,
    pub fields: &'static [FieldDoc],
}

#[derive(Debug, PartialEq)]
pub struct FieldDoc {
    pub name: &'static str,
    pub doc: &'static str,
    /// The name of its type, or of its elements' type.
    pub type_name: &'static str,
    /// The register or table that is its type's first argument.
    pub variant: Option<&'static str>,
}

static STRUCTS: &[StructDoc] = include!(concat!(env!("OUT_DIR"), "/structs.rs"));

/// rust-hdl's register is the only block whose source is not in this crate.
static DFF: StructDoc = {
    const fn port(name: &'static str, doc: &'static str) -> FieldDoc {
        FieldDoc {
            name,
            doc,
            type_name: "Signal",
            variant: None,
        }
    }
    StructDoc {
        name: "DFF",
        doc: "A register with no reset, which is zero at power-on.",
        fields: &[
            port("d", "The next value."),
            port("q", "`d`, one clock later."),
            port("clock", "The core clock."),
        ],
    }
};

impl StructDoc {
    pub fn find(name: &str) -> &'static Self {
        let found = STRUCTS.iter().chain([&DFF]).find(|item| item.name == name);
        found.unwrap_or_else(|| panic!("`{name}` is not a block or a packed struct of this crate"))
    }

    /// The field behind a name in Verilog, where the elements of an array are `name$0` and so on.
    pub fn field(&self, name: &str) -> Option<&'static FieldDoc> {
        let name = name.split('$').next()?;
        self.fields.iter().find(|field| field.name == name)
    }

    /// That field's doc comment, which may be empty.
    pub fn field_doc(&self, name: &str) -> &'static str {
        self.field(name).map_or("", |field| field.doc)
    }
}

/// The doc comment of a port of the block whose type is `block`.
pub fn port_meaning(block: &str, port: &str) -> &'static str {
    StructDoc::find(block).field_doc(port)
}

/// A doc comment without Rust's links and paths.
fn plain(doc: &str) -> String {
    static LINK: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\[(`[^`]+`)\]").unwrap());
    static PATH: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"`(?:\w+::)+").unwrap());
    PATH.replace_all(&LINK.replace_all(doc, "$1"), "`")
        .into_owned()
}

/// A doc comment as whole lines of comment, broken where its source is.
pub fn comment(doc: &str, indent: &str) -> String {
    let line = |text: &str| format!("{indent}// {text}").trim_end().to_owned() + "\n";
    plain(doc).lines().map(line).collect()
}

/// `start`, and then `doc` wrapped into lines that each begin with `continuation`.
pub fn hanging(start: &str, continuation: &str, doc: &str) -> String {
    let (mut text, mut line) = (String::new(), start.to_owned());
    for word in plain(doc).split_whitespace() {
        if line.len() + 1 + word.len() > LINE_WIDTH && line.len() > continuation.len() {
            text += &format!("{line}\n");
            line = continuation.into();
        }
        line += &format!(" {word}");
    }
    text + line.trim_end() + "\n"
}

/// The first sentence of a doc comment.
pub fn summary(doc: &str) -> &str {
    let mut ends = doc.match_indices('.').map(|(at, _)| at + 1);
    let end = ends.find(|&end| doc[end..].starts_with(char::is_whitespace));
    &doc[..end.unwrap_or(doc.len())]
}
