//! `man`.

use crate::{cli::Cli, output::console::to_stdout};
use anyhow::Result;
use clap::{Args, Command, CommandFactory};
use clap_mangen::Man;
use std::io::{self, Write};

/// Print the man page
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight man > chainlight.1")]
pub struct ManArgs {}

/// Prints a single page: the global options, and then a section for each subcommand.
pub fn run() -> Result<()> {
    let command = Cli::command();
    let mut page = Vec::new();
    let man = Man::new(command.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    command
        .get_subcommands()
        .try_for_each(|verb| section("chainlight", verb, &mut page))?;
    man.render_extra_section(&mut page)?;
    let page = String::from_utf8_lossy(&page).replace(".SH EXTRA", ".SH \"EXIT STATUS\"");
    to_stdout(|out| out.write_all(page.as_bytes()))
}

fn section(parent: &str, verb: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let name = format!("{parent} {}", verb.get_name());
    let man = Man::new(verb.clone().bin_name(&name).disable_help_flag(true));
    let mut text = Vec::new();
    man.render_synopsis_section(&mut text)?;
    man.render_description_section(&mut text)?;
    man.render_options_section(&mut text)?;
    writeln!(page, ".SH \"{}\"", name.to_uppercase())?;
    for line in String::from_utf8_lossy(&text).lines() {
        writeln!(
            page,
            "{}",
            if line.starts_with(".SH") { ".PP" } else { line }
        )?;
    }
    let examples = verb
        .get_after_help()
        .map(ToString::to_string)
        .unwrap_or_default();
    writeln!(
        page,
        ".PP\n.nf\n{}\n.fi",
        examples.replace('\\', r"\e").replace('-', r"\-")
    )?;
    verb.get_subcommands()
        .try_for_each(|inner| section(&name, inner, page))
}
