//! Keeps one definition of the modules that are identical, and names each for its block.

use super::{
    docs::StructDoc,
    parse::Module,
    translate::{ROOT, Translation},
};
use heck::ToSnakeCase;
use std::collections::{BTreeMap, BTreeSet};

/// Begins the name of every module under a wrapper, to keep it apart from a user's own modules.
const PREFIX: &str = "chainlight_";

/// A module, which any number of instances share.
#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub block: &'static StructDoc,
    pub module: Module,
    /// For each of the module's instances, the index of its definition.
    pub children: Vec<usize>,
    /// The struct that each packed signal holds, by the signal's name.
    pub packed_signals: BTreeMap<String, String>,
    /// The register or table that the block was made for.
    variant: Option<&'static str>,
}

impl Definition {
    /// The name of its block as a module, before any suffix.
    pub fn stem(&self) -> String {
        match self.block.name {
            // `chainlight_core` is the name of the portable core's wrapper.
            "Core" => format!("{PREFIX}core_logic"),
            name => format!("{PREFIX}{}", name.to_snake_case()),
        }
    }

    /// What tells it from the other variants of its block.
    pub fn suffix(&self) -> String {
        let width = |name: &str| {
            let port = self.module.ports.iter().find(|port| port.name == name);
            port.expect("the block has this port").width
        };
        match (self.block.name, self.variant) {
            (_, Some(variant)) => variant.to_snake_case(),
            ("DFF", _) => width("q").to_string(),
            ("Ram", _) => format!("{}x{}", 1 << width("read_address"), width("read_data")),
            (name, None) => panic!("the variants of `{name}` need a suffix"),
        }
    }
}

/// Every module under a wrapper.
pub struct Library {
    /// Each comes after all that it uses, so the outermost is the last.
    all: Vec<Definition>,
}

impl Library {
    pub fn new(translation: &Translation) -> Self {
        let mut library = Self { all: Vec::new() };
        library.add(
            translation,
            ROOT,
            StructDoc::find(translation.type_name),
            None,
        );
        for index in 0..library.all.len() {
            let definition = &library.all[index];
            library.all[index].name = if library.has_variants(definition) {
                format!("{}_{}", definition.stem(), definition.suffix())
            } else {
                definition.stem()
            };
        }
        let names: BTreeSet<_> = library.all.iter().map(|item| &item.name).collect();
        assert_eq!(names.len(), library.all.len(), "two modules have one name");
        library
    }

    /// Adds the instance at `path` and those under it, and gives the index of its definition.
    fn add(
        &mut self,
        translation: &Translation,
        path: &str,
        block: &'static StructDoc,
        variant: Option<&'static str>,
    ) -> usize {
        let raw = &translation.modules[path];
        let module = Module::parse(raw);
        let children: Vec<_> = (module.instances.iter())
            .map(|instance| {
                let field = block.field(&instance.name).expect("an instance is a field");
                let path = format!("{path}${}", instance.name);
                self.add(
                    translation,
                    &path,
                    StructDoc::find(field.type_name),
                    field.variant,
                )
            })
            .collect();
        let same = self.all.iter_mut().enumerate().find(|(_, other)| {
            other.block.name == block.name && other.module == module && other.children == children
        });
        if let Some((index, other)) = same {
            // A shared module names a struct only if all of its instances hold that one.
            (other.packed_signals).retain(|name, held| raw.packed_signals.get(name) == Some(held));
            return index;
        }
        self.all.push(Definition {
            name: String::new(),
            block,
            module,
            children,
            packed_signals: raw.packed_signals.clone(),
            variant,
        });
        self.all.len() - 1
    }

    pub fn get(&self, index: usize) -> &Definition {
        &self.all[index]
    }

    fn has_variants(&self, definition: &Definition) -> bool {
        let same_block = |other: &&Definition| other.block.name == definition.block.name;
        self.all.iter().filter(same_block).count() > 1
    }

    /// The blocks that have one form, from the outermost down, each with its depth of first use.
    pub fn hierarchy(&self) -> Vec<(usize, &Definition)> {
        let (mut found, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = vec![(0, self.all.len() - 1)];
        while let Some((depth, index)) = pending.pop() {
            let definition = &self.all[index];
            if !seen.insert(index) {
                continue;
            }
            if !self.has_variants(definition) {
                found.push((depth, definition));
            }
            pending.extend(
                definition
                    .children
                    .iter()
                    .rev()
                    .map(|&child| (depth + 1, child)),
            );
        }
        found
    }

    /// The blocks that have several forms, sorted by block and then by size or name.
    pub fn variants(&self) -> Vec<&Definition> {
        let mut found: Vec<_> = self
            .all
            .iter()
            .filter(|item| self.has_variants(item))
            .collect();
        found.sort_by_cached_key(|item| {
            let suffix = item.suffix();
            let sizes: Vec<usize> = suffix.split('x').flat_map(str::parse).collect();
            (item.stem(), sizes, suffix)
        });
        found
    }

    /// All definitions, in the order of the file.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        let hierarchy = self.hierarchy().into_iter();
        hierarchy
            .map(|(_, definition)| definition)
            .chain(self.variants())
    }
}
