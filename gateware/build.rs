//! Collects the doc comments of the blocks, so that the generated Verilog can repeat them.
//!
//! It writes `structs.rs`, which `src/verilog/docs.rs` includes.

use std::{env, fs, path::Path};
use syn::{Attribute, Expr, GenericArgument, Item, ItemStruct, Lit, Meta, PathArguments, Type};

fn main() {
    println!("cargo::rerun-if-changed=src");
    let mut entries = Vec::new();
    collect(Path::new("src"), &mut entries);
    entries.sort();
    let table = Path::new(&env::var_os("OUT_DIR").unwrap()).join("structs.rs");
    fs::write(table, format!("&[\n{}]\n", entries.concat())).unwrap();
}

/// Adds an entry for each block and each packed struct under `path`.
fn collect(path: &Path, entries: &mut Vec<String>) {
    if path.is_dir() {
        for child in fs::read_dir(path).unwrap() {
            collect(&child.unwrap().path(), entries);
        }
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        // The compiler explains a syntax error better than this script could.
        let Ok(file) = syn::parse_file(&fs::read_to_string(path).unwrap()) else {
            return;
        };
        entries.extend(file.items.iter().filter_map(|item| match item {
            Item::Struct(item) if item.attrs.iter().any(derives_logic) => Some(entry(item)),
            _ => None,
        }));
    }
}

fn derives_logic(attribute: &Attribute) -> bool {
    let Meta::List(list) = &attribute.meta else {
        return false;
    };
    let traits = list.tokens.to_string();
    list.path.is_ident("derive")
        && (traits.contains("LogicBlock") || traits.contains("LogicStruct"))
}

fn entry(item: &ItemStruct) -> String {
    let fields: String = (item.fields.iter())
        .filter_map(|field| {
            let name = field.ident.as_ref()?.to_string();
            let (type_name, variant) = element_type(&field.ty)?;
            let doc = doc(&field.attrs);
            Some(format!(
                "FieldDoc {{ name: {name:?}, doc: {doc:?}, type_name: {type_name:?}, variant: {variant:?} }},\n"
            ))
        })
        .collect();
    let (name, doc) = (item.ident.to_string(), doc(&item.attrs));
    format!("StructDoc {{ name: {name:?}, doc: {doc:?}, fields: &[\n{fields}] }},\n")
}

fn doc(attributes: &[Attribute]) -> String {
    let lines = attributes.iter().filter_map(|attribute| {
        if let Meta::NameValue(pair) = &attribute.meta
            && pair.path.is_ident("doc")
            && let Expr::Lit(value) = &pair.value
            && let Lit::Str(line) = &value.lit
        {
            let line = line.value();
            return Some(line.strip_prefix(' ').unwrap_or(&line).to_owned());
        }
        None
    });
    lines.collect::<Vec<_>>().join("\n")
}

/// The name of a type, or of the elements of an array or `Vec`, and the enum variant that is its
/// first argument: `Setting<{ Register::Latch as u64 }, 16>` gives `Setting` and `Latch`.
fn element_type(ty: &Type) -> Option<(String, Option<String>)> {
    let segment = match ty {
        Type::Array(array) => return element_type(&array.elem),
        Type::Path(path) => path.path.segments.last()?,
        _ => return None,
    };
    let argument = match &segment.arguments {
        PathArguments::AngleBracketed(list) => list.args.first(),
        _ => None,
    };
    let name = segment.ident.to_string();
    match argument {
        Some(GenericArgument::Type(element)) if name == "Vec" => element_type(element),
        Some(GenericArgument::Const(value)) => Some((name, variant(value))),
        _ => Some((name, None)),
    }
}

fn variant(value: &Expr) -> Option<String> {
    match value {
        Expr::Block(block) => match block.block.stmts.first()? {
            syn::Stmt::Expr(inner, _) => variant(inner),
            _ => None,
        },
        Expr::Cast(cast) => variant(&cast.expr),
        Expr::Field(field) => variant(&field.base),
        Expr::Path(path) => Some(path.path.segments.last()?.ident.to_string()),
        _ => None,
    }
}
