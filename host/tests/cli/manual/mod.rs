//! The manual, and the examples in `--help`.

mod reader;

use crate::sandbox::Sandbox;
use chainlight_spec::{chip::CHIPS, display::Display};
use reader::ManualReader;
use std::{
    collections::BTreeSet,
    fs,
    path::{Path, PathBuf},
};

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

/// Each page's path and text.
fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap();
    let paths = docs.map(|entry| entry.unwrap().path());
    paths
        .filter(|path| path.is_file())
        .chain(["README.md", "CHANGELOG.md", "sim/README.md"].map(|name| root().join(name)))
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

#[test]
fn every_command_in_the_manual_runs() {
    let mut count = 0;
    for (_, page) in pages() {
        let mut reader = None;
        for line in blocks(&page, "sh").flat_map(str::lines) {
            reader.get_or_insert_with(ManualReader::new).follow(line);
            count += 1;
        }
    }
    assert!(count > 40, "{count}");
}

#[test]
fn the_sample_of_check_is_what_it_prints() {
    let page = fs::read_to_string(root().join("docs/chips.md")).unwrap();
    let (before, after) = page.split_once("\n```\n\n```text\n").unwrap();
    let line = before.rsplit_once("\nchainlight ").unwrap().1;
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(root().join("examples"), sandbox.path("examples")).unwrap();
    let outcome = sandbox.run(line);
    let printed = outcome.text();
    // A line of three dots stands for lines that are left out.
    let (start, end) = after
        .split_once("```")
        .unwrap()
        .0
        .split_once("...\n")
        .unwrap();
    assert!(
        printed.starts_with(start) && printed.ends_with(end),
        "{printed}"
    );
}

#[test]
fn every_display_file_in_the_manual_passes_its_check() {
    let sandbox = Sandbox::new();
    let mut count = 0;
    for (_, page) in pages() {
        for text in blocks(&page, "toml") {
            sandbox.write("sign.toml", text);
            sandbox.run("check -d sign.toml").text();
            count += 1;
        }
    }
    assert!(count > 3, "{count}");
}

#[test]
fn each_marking_in_the_table_of_chips_means_what_the_table_says() {
    let page = fs::read_to_string(root().join("docs/chips.md")).unwrap();
    let file = fs::read_to_string(root().join("examples/hub75-64x64.toml")).unwrap();
    let with = |key: &str, value: &str| {
        let display = Display::parse(&file, &[format!("{key}={value}")], &|_| Err(String::new()));
        let chips = display.map(|display| (display.driver.chip.name, display.signals.row_chip));
        chips.map_err(|error| error.to_string())
    };
    let mut written = BTreeSet::new();
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with("| Marking"));
    for line in table.skip(2).take_while(|line| !line.is_empty()) {
        let cells: Vec<_> = line.split('|').map(str::trim).collect();
        let setting = cells[2].trim_matches('`').split_once(" = ");
        written.extend(setting.map(|(_, value)| value.trim_matches('"')));
        for marking in cells[1]
            .split(", ")
            .filter(|marking| !marking.contains(' '))
        {
            match setting {
                None => assert!(with("driver.chip", marking).unwrap_err().contains("PWM")),
                Some((key, value)) => match with(key, marking) {
                    Ok(found) => assert_eq!(Ok(found), with(key, value), "{marking}"),
                    Err(error) => {
                        assert!(error.contains(&format!("{value} as a stand-in")), "{error}")
                    }
                },
            }
        }
    }
    assert!(
        CHIPS.iter().all(|chip| written.contains(chip.name)),
        "{written:?}"
    );
}

#[test]
fn every_verb_has_an_example_in_its_help_that_runs() {
    let sandbox = Sandbox::new();
    let mut verbs = vec![String::new()];
    let mut count = 0;
    while let Some(verb) = verbs.pop() {
        let outcome = sandbox.run(&format!("{verb} --help"));
        let section = |heading| {
            let lines = outcome.text().lines();
            let after = lines.skip_while(move |line| !line.starts_with(heading));
            after.skip(1).take_while(|line| !line.is_empty())
        };
        let inner = section("Commands:").filter_map(|line| line.split_whitespace().next());
        verbs.extend(
            inner
                .filter(|&name| name != "help")
                .map(|name| format!("{verb} {name}")),
        );
        assert_eq!(section("Example").count() == 0, verb.is_empty(), "{verb}");
        for line in section("Example") {
            assert!(line.contains(&format!("chainlight{verb}")), "{line}");
            ManualReader::new().follow(line.trim());
            count += 1;
        }
    }
    assert!(count > 25, "{count}");
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        words
            .replace(|c: char| !" -".contains(c) && !c.is_alphanumeric(), "")
            .replace(' ', "-")
    };
    for (path, page) in pages() {
        let links = page
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.parent().unwrap().join(file),
            };
            assert!(target.exists(), "{path:?}: {link}");
            if !wanted.is_empty() {
                let text = fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(
                    headings.any(|heading| anchor(heading) == wanted),
                    "{path:?}: {link}"
                );
            }
        }
    }
}
