//! rust-hdl's own Verilog for a block, and the facts that its text leaves out.

use crate::hdl::*;
use std::{any::type_name, collections::BTreeMap};

/// The path of the outermost block. rust-hdl joins the names of instances to it with `$`.
pub const ROOT: &str = "controller";

/// The module that rust-hdl writes for one instance.
#[derive(Default)]
pub struct RawModule {
    pub text: String,
    /// The name of each signal that is a packed struct, and the name of that struct.
    pub packed_signals: BTreeMap<String, String>,
}

/// A block and everything under it, as rust-hdl translates them.
pub struct Translation {
    /// The name of the outermost block's type.
    pub type_name: &'static str,
    /// Each instance's module, by its path.
    pub modules: BTreeMap<String, RawModule>,
    /// The name and the width of each field of each packed struct, lowest first.
    pub packed_structs: BTreeMap<String, Vec<(String, usize)>>,
}

impl Translation {
    /// # Panics
    /// If a signal inside the block is left open or loops, which is a mistake in this crate.
    pub fn new<B: Block>(mut block: B) -> Self {
        block.connect_all();
        check_all(&block).expect("the gateware is wired wrongly");
        let mut visitor = Visitor {
            defines: ModuleDefines::default(),
            path: Vec::new(),
            translation: Self {
                type_name: type_name::<B>().rsplit("::").next().unwrap_or_default(),
                modules: BTreeMap::new(),
                packed_structs: BTreeMap::new(),
            },
        };
        block.accept(ROOT, &mut visitor);

        let mut translation = visitor.translation;
        let mut text = String::new();
        for line in visitor.defines.defines().split_inclusive('\n') {
            text += line;
            if let Some(path) = line.trim_end().strip_prefix("endmodule // ") {
                let module = translation.modules.entry(path.into()).or_default();
                module.text = std::mem::take(&mut text);
            }
        }
        translation
    }
}

/// Passes a block on to rust-hdl's generator, and takes notes on the way.
struct Visitor {
    defines: ModuleDefines,
    path: Vec<String>,
    translation: Translation,
}

impl Probe for Visitor {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.path.push(name.into());
        self.defines.visit_start_scope(name, node);
    }

    fn visit_start_namespace(&mut self, name: &str, node: &dyn Block) {
        self.defines.visit_start_namespace(name, node);
    }

    fn visit_atom(&mut self, name: &str, signal: &dyn Atom) {
        let module = (self.translation.modules.entry(self.path.join("$"))).or_default();
        let descriptor = signal.descriptor();
        if let TypeKind::Composite(fields) = &descriptor.kind {
            let fields = (fields.iter()).map(|field| (field.fieldname.clone(), width(&field.kind)));
            (module.packed_signals).insert(name.into(), descriptor.name.clone());
            (self.translation.packed_structs).insert(descriptor.name.clone(), fields.collect());
        }
        self.defines.visit_atom(name, signal);
    }

    fn visit_end_namespace(&mut self, name: &str, node: &dyn Block) {
        self.defines.visit_end_namespace(name, node);
    }

    fn visit_end_scope(&mut self, name: &str, node: &dyn Block) {
        self.defines.visit_end_scope(name, node);
        self.path.pop();
    }
}

fn width(descriptor: &TypeDescriptor) -> usize {
    match &descriptor.kind {
        TypeKind::Bits(width) | TypeKind::Signed(width) => *width,
        TypeKind::Enum(variants) => clog2(variants.len()),
        TypeKind::Composite(fields) => fields.iter().map(|field| width(&field.kind)).sum(),
    }
}
