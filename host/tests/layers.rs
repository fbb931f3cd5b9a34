//! The host's imports run one way, as docs/architecture.md draws them.

use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

/// Each top-level module, and all the others that it may name. None may name one that is above it here.
const LAYERS: [(&str, &str); 14] = [
    (
        "testing",
        "config device diag frame link output playback source store toolchain virtual_board wall",
    ),
    (
        "cli",
        "config device diag frame link output playback source store toolchain virtual_board wall",
    ),
    ("api", "config device diag frame link virtual_board wall"),
    ("store", "config device frame link playback source"),
    (
        "playback",
        "config device diag frame link output source wall",
    ),
    ("source", "frame output toolchain"),
    ("diag", "config device frame link toolchain wall"),
    ("toolchain", "config device frame link output"),
    ("wall", "config device frame link virtual_board"),
    ("virtual_board", "config frame link output"),
    ("device", "frame link"),
    ("config", "output"),
    ("output", "frame"),
    ("frame", ""),
];

/// It names no other module.
const LOWEST: &str = "link";

fn source() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The text of a file, or of every Rust file in a folder.
fn text_of(path: &Path) -> String {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        entries
            .map(|entry| text_of(&entry.unwrap().path()))
            .collect()
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        fs::read_to_string(path).unwrap()
    } else {
        String::new()
    }
}

/// The first name after each `crate::`, or of each item in a `crate::{..}`.
fn modules_named(text: &str) -> BTreeSet<&str> {
    fn first_name(path: &str) -> &str {
        let mut names = path
            .trim_start()
            .split(|c: char| !c.is_alphanumeric() && c != '_');
        names.next().unwrap()
    }
    let mut names = BTreeSet::new();
    for rest in text.split("crate::").skip(1) {
        names.insert(first_name(rest));
        let mut depth = 0;
        for (at, c) in rest.char_indices() {
            depth += i32::from(c == '{') - i32::from(c == '}');
            match (depth, c) {
                (0, _) => break,
                (1, '{' | ',') => drop(names.insert(first_name(&rest[at + 1..]))),
                _ => {}
            }
        }
    }
    names.retain(|name| name.starts_with(char::is_lowercase));
    names
}

#[test]
fn every_form_of_import_is_seen() {
    let text = "use crate::{\n a::{b, c},\n d,\n};\nuse crate::e::{f, g};\nlet x = crate::h::i(crate::Public);";
    assert_eq!(modules_named(text), ["a", "d", "e", "h"].into());
}

#[test]
fn each_module_imports_only_from_those_below_it() {
    let mut below = BTreeSet::new();
    for (module, allowed) in LAYERS.into_iter().chain([(LOWEST, "")]).rev() {
        let allowed: BTreeSet<_> = allowed.split_whitespace().collect();
        assert!(
            allowed.is_subset(&below),
            "LAYERS lets {module} import from above"
        );
        let path = source().join(module);
        let text = text_of(&if path.is_dir() {
            path
        } else {
            path.with_extension("rs")
        });
        let mut named = modules_named(&text);
        // Any module's own tests may use the rig.
        named.retain(|name| ![module, "testing"].contains(name) && !allowed.contains(name));
        assert!(named.is_empty(), "{module} imports {named:?}");
        below.insert(module);
    }
    let entries = fs::read_dir(source())
        .unwrap()
        .map(|entry| entry.unwrap().path());
    for entry in entries {
        let name = entry.file_stem().unwrap().to_str().unwrap();
        assert!(
            below.contains(name) || ["lib", "main"].contains(&name),
            "add {name} to LAYERS"
        );
    }
}
