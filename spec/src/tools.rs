//! How to install an outside program. The command, the virtual board and the make targets all take their
//! advice from `tools.tsv`.

/// A header, and then a row for each tool. `-` under "Other Linux" means that it has no advice of its own.
const TABLE: &str = include_str!("../tools.tsv");

/// How to install `tool`, a name from the table's first column, on `os`, a value of [`std::env::consts::OS`].
pub fn install_advice(tool: &str, os: &str) -> String {
    let mut rows = TABLE
        .lines()
        .map(|line| line.split('\t').collect::<Vec<_>>());
    let row = rows.find(|row| row[0] == tool).unwrap_or_default();
    let [_, packages, macos, windows, elsewhere] = row[..] else {
        return format!("install {tool}");
    };
    let debian = format!("on Debian or Ubuntu run `sudo apt install {packages}`");
    match (os, elsewhere) {
        ("macos", _) => macos.into(),
        ("windows", _) => windows.into(),
        (_, "-") => debian,
        _ => format!("{debian}; elsewhere {elsewhere}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_has_advice_for_every_system() {
        for row in TABLE.lines().skip(1) {
            let tool = row.split('\t').next().unwrap();
            let advice = install_advice(tool, "linux");
            assert!(advice.contains(&format!("apt install {tool}")), "{advice}");
            for os in ["macos", "windows"] {
                let advice = install_advice(tool, os);
                assert!(advice.len() > 10 && !advice.contains("apt"), "{advice}");
            }
        }
    }
}
