//! Writes a module, with the doc comments of its block and of that block's fields.

use super::{
    docs::{LINE_WIDTH, comment, hanging},
    library::{Definition, Library},
    parse::{Declaration, Instance},
};

const INDENT: &str = "    ";

/// A port in a module's header.
pub struct PortLine {
    /// Its keywords, such as `input wire`.
    pub kind: String,
    /// Empty for a single bit.
    pub range: String,
    pub name: String,
    pub meaning: String,
}

/// `module name (...);` with one port a line, in columns.
pub fn module_header(name: &str, ports: &[PortLine]) -> String {
    let widest = |part: fn(&PortLine) -> &String| {
        let widths = ports.iter().map(|port| part(port).len());
        widths.max().unwrap_or(0)
    };
    let kind_width = widest(|port| &port.kind);
    let range_width = widest(|port| &port.range);
    let name_width = widest(|port| &port.name) + 1;
    let mut text = format!("module {name} (\n");
    for (number, port) in (1..).zip(ports) {
        let kind = format!("{:kind_width$} {:range_width$}", port.kind, port.range);
        let kind = &kind[..kind.len() - usize::from(range_width == 0)];
        let name = port.name.clone() + if number < ports.len() { "," } else { "" };
        let start = format!("{INDENT}{kind} {name:name_width$}  //");
        let continuation = format!("{:>1$}", "//", start.len());
        text += &hanging(&start, &continuation, &port.meaning);
    }
    text + ");\n"
}

pub fn module(definition: &Definition, library: &Library) -> String {
    let Definition { block, module, .. } = definition;
    let meaning = |name: &str| match definition.packed_signals.get(name) {
        Some(packed) => format!("{} It is a packed `{packed}`.", block.field_doc(name)),
        None => block.field_doc(name).into(),
    };
    let ports: Vec<_> = (module.ports.iter())
        .map(|port| PortLine {
            kind: port.kind.clone(),
            range: port.range(),
            name: port.name.clone(),
            meaning: meaning(&port.name),
        })
        .collect();
    // The elements of an array share one comment, which goes above the first.
    let note = |name: &str| match name.split_once('$') {
        Some((_, element)) if element != "0" => String::new(),
        _ => comment(block.field_doc(name), INDENT),
    };

    let constants = module
        .constants
        .iter()
        .map(|(name, value)| format!("{}{INDENT}localparam {name} = {value};\n", note(name)));
    let locals = (module.locals.iter()).map(|local| note(&local.name) + &signal(local));
    let mut paragraphs: Vec<String> = vec![constants.collect(), locals.collect()];
    for (instance, &child) in module.instances.iter().zip(&definition.children) {
        let links = module.links.iter().filter(|link| {
            let connection = format!("({})", link.name);
            (instance.connections.iter()).any(|port| port.ends_with(&connection))
        });
        let links: String = links.map(signal).collect();
        let instantiation = instantiation(&library.get(child).name, instance);
        paragraphs.push(note(&instance.name) + &links + &instantiation);
    }
    paragraphs.push(module.body.clone());
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    format!(
        "{}{}{}endmodule\n",
        comment(block.doc, ""),
        module_header(&definition.name, &ports),
        paragraphs.join("\n")
    )
}

fn signal(declaration: &Declaration) -> String {
    let Declaration { kind, name, .. } = declaration;
    match declaration.range().as_str() {
        "" => format!("{INDENT}{kind} {name};\n"),
        range => format!("{INDENT}{kind} {range} {name};\n"),
    }
}

/// On one line if that fits, and otherwise wrapped.
fn instantiation(module: &str, instance: &Instance) -> String {
    let start = format!("{INDENT}{module} {} (", instance.name);
    let connections = instance.connections.join(", ") + ");";
    if start.len() + connections.len() <= LINE_WIDTH {
        return format!("{start}{connections}\n");
    }
    // Each word is written with a space before it.
    let indent = &INDENT.repeat(2)[1..];
    format!("{start}\n{}", hanging(indent, indent, &connections))
}
