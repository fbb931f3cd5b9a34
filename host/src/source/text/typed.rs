//! Text as it is typed in a shell, or piped from another program.

/// Drops a terminal's colour codes, and reads `\n` as a new line and `\\` as a backslash.
pub fn unescape(typed: &str) -> String {
    let plain = console::strip_ansi_codes(typed);
    plain
        .split(r"\\")
        .map(|part| part.replace(r"\n", "\n"))
        .collect::<Vec<_>>()
        .join(r"\")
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
