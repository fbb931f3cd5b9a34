//! The shell commands that run the testbench.

use super::{BENCH, CELLS};
use crate::toolchain::build::VERILOG;
use serde::Serialize;
use std::{fs, path::Path};

/// Lines for a POSIX shell. Either simulator's line follows `cd`.
#[derive(Serialize)]
pub struct Commands {
    pub cd: String,
    pub icarus: String,
    pub verilator: String,
}

impl Commands {
    /// For a testbench in `dir`, which must exist.
    pub fn new(dir: &Path) -> Self {
        let sources = format!("{BENCH} {CELLS} {VERILOG}");
        let verilate = format!("verilator --binary --timing --top-module bench {sources}");
        // Verilator's makefile refuses to build in a folder that has a space anywhere in its path.
        let real = fs::canonicalize(dir).unwrap_or_else(|_| dir.to_owned());
        let verilator = if real.to_string_lossy().contains(char::is_whitespace) {
            format!(r#"obj_dir=$(mktemp -d) && {verilate} --Mdir "$obj_dir" && "$obj_dir/Vbench""#)
        } else {
            format!("{verilate} && obj_dir/Vbench")
        };
        Self {
            cd: format!("cd {}", shell_word(&dir.to_string_lossy())),
            icarus: format!("iverilog -s bench -o bench.vvp {sources} && vvp -n bench.vvp"),
            verilator,
        }
    }
}

/// `path` as one argument, which is neither expanded nor taken for an option.
fn shell_word(path: &str) -> String {
    let prefix = if path.starts_with('-') { "./" } else { "" };
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
    if path.chars().all(is_plain) {
        format!("{prefix}{path}")
    } else {
        format!("'{prefix}{}'", path.replace('\'', r"'\''"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_quoted_only_where_the_shell_would_change_it() {
        assert_eq!(shell_word("../build-1"), "../build-1");
        assert_eq!(shell_word("-"), "./-");
        assert_eq!(shell_word("Jo's $HOME"), r"'Jo'\''s $HOME'");
    }
}
