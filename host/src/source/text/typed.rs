//! Text as it is typed in a shell, or piped from another program.

use itertools::Itertools;

/// Drops a terminal's colour codes, and reads `\n` as a new line and `\\` as a backslash.
pub fn unescape(typed: &str) -> String {
    let plain = console::strip_ansi_codes(typed);
    let parts = plain.split(r"\\");
    parts.map(|part| part.replace(r"\n", "\n")).join(r"\")
}

#[cfg(test)]
mod tests {
    #[test]
    fn escapes_are_read_and_colour_codes_are_dropped() {
        assert_eq!(
            super::unescape("\x1b[1ma\x1b[0m\\nC:\\\\new\\x"),
            "a\nC:\\new\\x"
        );
    }
}
