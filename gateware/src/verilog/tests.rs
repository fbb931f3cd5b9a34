//! What a reader of the generated files can rely on. The agreement tests check their logic.

use super::{docs::StructDoc, tidy};
use crate::{ice40, portable};
use chainlight_spec::layout::Layout;
use regex::Regex;
use std::collections::{BTreeMap, BTreeSet};

const CORE_HZ: u32 = 49_500_000;

/// Both files of every built-in layout, each with the name of its outermost module.
fn files() -> impl Iterator<Item = (&'static str, String)> {
    Layout::builtins().into_iter().flat_map(|layout| {
        [
            ("top", ice40::top(&layout, CORE_HZ)),
            ("chainlight_core", portable::core(&layout, CORE_HZ)),
        ]
    })
}

fn hub75() -> String {
    ice40::top(&Layout::builtin("hub75").unwrap(), CORE_HZ)
}

/// A module as it stands in a file.
struct Printed<'a> {
    /// The comment just above it.
    contract: &'a str,
    name: &'a str,
    ports: &'a str,
    body: &'a str,
}

fn modules(file: &str) -> Vec<Printed<'_>> {
    let pattern = r"(?m)((?:^//.*\n)*)^module (\S+) \(\n((?s:.*?))^\);\n((?s:.*?))^endmodule\n";
    let found: Vec<_> = (Regex::new(pattern).unwrap().captures_iter(file))
        .map(|found| {
            let (_, [contract, name, ports, body]) = found.extract();
            Printed {
                contract,
                name,
                ports,
                body,
            }
        })
        .collect();
    assert_eq!(found.len(), file.matches("endmodule").count());
    found
}

fn without_comments(text: &str) -> String {
    Regex::new(r"(?m) *//.*$")
        .unwrap()
        .replace_all(text, "")
        .into_owned()
}

/// The words of a text, without the marks of its comments.
fn words(text: &str) -> String {
    let words: Vec<_> = text
        .split_whitespace()
        .filter(|&word| word != "//")
        .collect();
    words.join(" ")
}

#[test]
fn the_heading_gives_the_layout_the_clock_and_the_hash() {
    let layout = Layout::builtin("diag8").unwrap();
    for file in [
        ice40::top(&layout, 48_000_000),
        portable::core(&layout, 48_000_000),
    ] {
        let heading = words(file.split_once("\n\n").unwrap().0);
        let facts = [
            format!(
                "Layout: diag8, identity {:08x} (lanes 8, OE groups 4,",
                layout.id
            ),
            "Core clock: 48 MHz".into(),
            format!("Gateware hash: {:08x}", crate::hash_of(&layout.pinout)),
            "[13:6] row The row address.".into(),
        ];
        for fact in facts {
            assert!(heading.contains(&fact), "{fact}\n{heading}");
        }
    }
}

#[test]
fn the_path_of_a_pcf_is_not_in_the_file() {
    let pcf = Layout::builtin("hub75").unwrap().pcf;
    let same_pins = Layout::parse("some/where.pcf", &pcf).unwrap();
    assert!(ice40::top(&same_pins, CORE_HZ) == hub75());
    let other_pins = Layout { id: 1, ..same_pins };
    assert!(words(&ice40::top(&other_pins, CORE_HZ)).contains("Layout: custom, identity 00000001"));
}

#[test]
fn the_index_lists_every_module() {
    let families = Regex::new(r" (\w+_)\* [^*]*?Variants: ([^.]+)\.").unwrap();
    for (_, file) in files() {
        let heading = words(file.split_once("\n\n").unwrap().0);
        let mut listed: BTreeSet<_> = heading.split(' ').map(String::from).collect();
        for (_, [stem, suffixes]) in families
            .captures_iter(&heading)
            .map(|found| found.extract())
        {
            listed.extend(suffixes.split(", ").map(|suffix| format!("{stem}{suffix}")));
        }
        for module in modules(&file) {
            assert!(listed.contains(module.name), "{}", module.name);
        }
    }
}

#[test]
fn no_module_repeats_another() {
    for (_, file) in files() {
        let mut seen = BTreeMap::new();
        for module in modules(&file) {
            let logic = words(&without_comments(&[module.ports, module.body].concat()));
            assert_eq!(seen.insert(logic, module.name), None, "{}", module.name);
        }
    }
}

#[test]
fn inner_modules_have_a_prefix_and_are_each_defined_once_and_used() {
    let instantiation = Regex::new(r"(?m)^    (chainlight_\w+) \S+ \(").unwrap();
    for (outermost, file) in files() {
        let modules = modules(&file);
        assert_eq!(modules[0].name, outermost);
        let mut defined: Vec<_> = modules[1..].iter().map(|module| module.name).collect();
        defined.sort_unstable();
        let used: BTreeSet<_> = (instantiation.captures_iter(&file))
            .map(|found| found.get(1).unwrap().as_str())
            .collect();
        assert!(!used.contains(outermost));
        assert_eq!(defined, used.into_iter().collect::<Vec<_>>());
    }
}

#[test]
fn a_module_is_named_for_its_block_with_a_suffix_only_among_variants() {
    let file = hub75();
    let names: Vec<_> = modules(&file).iter().map(|module| module.name).collect();
    for name in [
        "packet_fifo",
        "crc32",
        "spram",
        "dff_16",
        "ram_4096x9",
        "setting_row_blank",
    ] {
        assert!(names.contains(&&*format!("chainlight_{name}")), "{name}");
    }
}

#[test]
fn every_module_has_a_contract_and_every_port_a_meaning() {
    let commented = Regex::new(r"^ +((input|output) .+ )?// \S").unwrap();
    for (_, file) in files() {
        assert!(file.is_ascii());
        for module in modules(&file) {
            assert!(module.contract.trim_end().ends_with('.'), "{}", module.name);
            for line in module.ports.lines() {
                let bare = line.contains("// It is a packed") && line.contains("put ");
                assert!(commented.is_match(line) && !bare, "{}: {line}", module.name);
            }
        }
    }
}

#[test]
fn the_comments_are_the_doc_comments_of_the_rust_source() {
    let source = words(&include_str!("../picture/scanning/rows.rs").replace("///", "//"));
    let file = hub75();
    let modules = modules(&file);
    let module = modules
        .iter()
        .find(|module| module.name == "chainlight_row_driver")
        .unwrap();
    assert!(source.contains(&format!("; {} #[derive(LogicBlock", words(module.contract))));
    let meaning = words(StructDoc::find("RowDriver").field_doc("ready"));
    assert!(source.contains(&format!(", {meaning} pub ready:")));
    assert!(words(module.ports).ends_with(&format!("output reg ready {meaning}")));
}

#[test]
fn every_index_is_a_plain_number_or_a_name() {
    let index = Regex::new(r"\[([^\[\]]*)\]").unwrap();
    let plain = Regex::new(r"^(\d+|\d+:\d+|[a-z_]+( \+: \d+)?)$").unwrap();
    for (_, file) in files() {
        for found in index.captures_iter(&without_comments(&file)) {
            assert!(plain.is_match(&found[1]), "{}", &found[0]);
        }
    }
}

#[test]
fn implicit_nets_are_off_for_the_whole_file_and_on_again_after_it() {
    let port_type = Regex::new(r"\b(?:input|output) +(\S+)").unwrap();
    for (_, file) in files() {
        let code = without_comments(&file);
        assert!(code.trim_start().starts_with("`default_nettype none\n"));
        assert!(code.ends_with("\n`default_nettype wire\n"));
        assert_eq!(code.matches("`default_nettype").count(), 2);
        // Some tools take a port with no net type for an implicit net.
        for found in port_type.captures_iter(&code) {
            assert!(matches!(&found[1], "wire" | "reg"), "{}", &found[0]);
        }
    }
}

#[test]
fn indices_and_shift_distances_become_plain_numbers() {
    let cases = [
        ("a = b[32'hf];", "a = b[15];"),
        ("a[(64'h10)+:(11)] = b[(64'he)+:(1)];", "a[26:16] = b[14];"),
        ("a = b[(32'h8 * 3)+:(8)];", "a = b[31:24];"),
        ("a = b[(32'h5 * 2) - 32'h4];", "a = b[6];"),
        ("a = b[32'h4 + 3];", "a = b[7];"),
        ("a = b[(offset)+:(4)];", "a = b[offset +: 4];"),
        ("a = (b >> 32'h10) | c;", "a = (b >> 16) | c;"),
        (
            "a = (b & ~(1 << (32'h7)) | ((c) << (32'h7)));",
            "a = (b & ~(1 << 7) | (c << 7));",
        ),
    ];
    for (raw, tidied) in cases {
        assert_eq!(tidy::statement(raw), tidied);
    }
}

#[test]
fn a_literal_whose_width_or_sign_can_matter_is_left_alone() {
    let lines = [
        "a = b + 32'h1;",
        "a = 32'h1 << b;",
        "a = b << 32'h1 - c;",
        "a = (b & 16'hffff) != 32'h0;",
        "a = b[c - 1 * 2];",
        "a = (b | c) << d;",
        "if (a) begin",
        "case (a)",
    ];
    for line in lines {
        assert_eq!(tidy::statement(line), line);
    }
    assert_eq!(tidy::sized_decimal("32'hb"), "32'd11");
    assert_eq!(tidy::sized_decimal("5'b1001"), "5'd9");
    assert_eq!(tidy::sized_decimal("9'b100000000"), "9'h100");
    assert_eq!(tidy::sized_decimal("32'h1800"), "32'h1800");
}
