//! The comment at the top of a file: what it was made for, and an index of its blocks.

use super::{
    Translation, Wrapper,
    docs::{StructDoc, comment, hanging, summary},
    library::Library,
};
use chainlight_spec::{layout::Layout, protocol::VERSION};

/// The column at which the second column of a table begins.
const COLUMN: usize = 40;

const CONVENTIONS: &str = "\
Apart from the RAMs, each block is one combinational `always`, in which the last assignment to a signal
wins. Its registers are instances of `chainlight_dff_*`. The signal `a$b` is port `b` of instance `a`, so
`count$q` is a register's value and `count$d` its next value. All logic runs on the rising edge of one
clock. A pulse lasts one clock. A countdown holds its count less 2, and has ended when its top bit is set.";

pub fn heading(
    layout: &Layout,
    core_hz: u32,
    wrapper: &Wrapper,
    library: &Library,
    block: &Translation,
) -> String {
    let made_by = format!(
        "Made by chainlight {}. Changes belong in its source.",
        env!("CARGO_PKG_VERSION")
    );
    let mut sections = vec![
        comment(&made_by, ""),
        facts(layout, core_hz),
        comment(CONVENTIONS, ""),
        hierarchy(wrapper, library),
        variants(library),
    ];
    let packed_structs = block.packed_structs.iter();
    sections.extend(packed_structs.map(|(name, fields)| packed_struct(name, fields)));
    sections.join("//\n")
}

fn row(left: &str, column: usize, right: &str) -> String {
    let cell = |text: &str| format!("// {text:0$}", column - "// ".len() - 1);
    hanging(&cell(left), &cell(""), right)
}

fn facts(layout: &Layout, core_hz: u32) -> String {
    // A PCF's path is left out, so that the same pins give the same file wherever they are kept.
    let name = Layout::name_of(layout.id).unwrap_or_else(|| "custom".into());
    let pinout = layout.pinout;
    let pins = format!(
        "lanes {}, OE groups {}, row pins {}, SDO lanes {}",
        pinout.lanes(),
        pinout.groups,
        pinout.row_pins,
        pinout.sdo_lanes
    );
    let facts = [
        (
            "Layout:",
            format!("{name}, identity {:08x} ({pins})", layout.id),
        ),
        ("Core clock:", format!("{} MHz", f64::from(core_hz) / 1e6)),
        ("Gateware hash:", format!("{:08x}", crate::hash_of(&pinout))),
        ("Protocol:", format!("version {VERSION}")),
    ];
    facts
        .iter()
        .map(|(name, value)| row(name, 19, value))
        .collect()
}

fn hierarchy(wrapper: &Wrapper, library: &Library) -> String {
    let mut text = comment("Blocks, each under the first block that uses it:", "");
    text += &row(
        &format!("  {}", wrapper.name),
        COLUMN,
        summary(wrapper.contract),
    );
    for (depth, definition) in library.hierarchy() {
        let name = "  ".repeat(depth + 2) + &definition.name;
        text += &row(&name, COLUMN, summary(definition.block.doc));
    }
    text
}

fn variants(library: &Library) -> String {
    let mut text = comment(
        "Blocks that have a module for each size or address, at the end of the file:",
        "",
    );
    for group in library
        .variants()
        .chunk_by(|a, b| a.block.name == b.block.name)
    {
        let suffixes: Vec<_> = group.iter().map(|definition| definition.suffix()).collect();
        let about = format!(
            "{} Variants: {}.",
            summary(group[0].block.doc),
            suffixes.join(", ")
        );
        text += &row(&format!("  {}_*", group[0].stem()), COLUMN, &about);
    }
    text
}

fn packed_struct(name: &str, fields: &[(String, usize)]) -> String {
    let docs = StructDoc::find(name);
    let mut text = hanging("//", "//", &format!("Packed `{name}`. {}", docs.doc));
    let mut low = 0;
    for (field, width) in fields {
        let bits = match width {
            1 => format!("[{low}]"),
            _ => format!("[{}:{low}]", low + width - 1),
        };
        text += &row(&format!("  {bits:8} {field}"), 24, docs.field_doc(field));
        low += width;
    }
    text
}
