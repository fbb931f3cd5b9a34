//! The hash by which a board says which gateware it has.

use crate::{Controller, ice40, verilog::Translation};
use chainlight_spec::{
    layout::Pinout,
    protocol::{Identity, crc32},
};
use regex::{Captures, Regex};
use std::{
    collections::BTreeMap,
    sync::{LazyLock, Mutex, PoisonError},
};

/// The layout's pins and the clock have status words of their own, so the hash leaves them out.
const ANY_CORE_HZ: u32 = 48_000_000;

/// Names in the Verilog, and the spelling under which each is hashed.
///
/// rust-hdl's text holds the names of signals, so a signal that is renamed needs a row here, or
/// boards with the same logic would be told to reflash. The name on the left must be new to the
/// design. A change of logic changes the hash anyway, and may empty this table.
const HASHED_AS: &[(&str, &str)] = &[];

/// A CRC-32 of the logic for a layout with `pinout`, as it is before its identity and this hash are
/// put in. It is never zero.
///
/// It covers module `top` and rust-hdl's own Verilog for the rest. So it changes with the logic,
/// and not with comments, the way in which the file is tidied, or the version number.
pub fn hash_of(pinout: &Pinout) -> u32 {
    // Generating the Verilog takes tens of milliseconds, and a wall asks once for each board.
    static KNOWN: Mutex<Vec<(Pinout, u32)>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&(_, hash)) = known.iter().find(|(other, _)| other == pinout) {
        return hash;
    }
    let controller = Controller::with_hash(pinout, Identity::new(0, ANY_CORE_HZ), 0);
    let hash = checksum(
        &ice40::bare_top(pinout, ANY_CORE_HZ),
        &Translation::new(controller),
    );
    known.push((*pinout, hash));
    hash
}

/// As [`hash_of`], for a layout whose chains have a data pin each.
pub fn hash(ports: &Pinout) -> u32 {
    hash_of(ports)
}

fn checksum(top: &str, controller: &Translation) -> u32 {
    let lines = top.split_inclusive('\n');
    let top: String = lines
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    let modules: BTreeMap<_, _> = (controller.modules.iter())
        .map(|(path, module)| (respell(path, &[]), respell(&module.text, &module.numbers)))
        .collect();
    let text: String = [respell(&top, &[])]
        .into_iter()
        .chain(modules.into_values())
        .collect();
    crc32(text.as_bytes()).max(1)
}

/// `text` with each of `numbers` as its literal, and each name as [`HASHED_AS`] spells it.
fn respell(text: &str, numbers: &[(String, String)]) -> String {
    static WORD: LazyLock<Regex> = LazyLock::new(|| Regex::new("[A-Za-z0-9_]+").unwrap());
    let replace = |found: &Captures| {
        let numbers = numbers.iter().map(|(name, literal)| (&**name, &**literal));
        let mut spellings = numbers.chain(HASHED_AS.iter().copied());
        let row = spellings.find(|(name, _)| *name == &found[0]);
        row.map_or(&found[0], |(_, spelling)| spelling).to_owned()
    };
    WORD.replace_all(text, replace).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use chainlight_spec::layout::Layout;

    /// Every flashed board is told to reflash when one of these changes, so only new logic should.
    #[test]
    fn the_built_in_layouts_keep_their_hashes() {
        let hashes = [
            ("parallel16", 0x77DE_E1CA),
            ("hub75", 0x91DF_9136),
            ("hub75x2", 0x0738_9044),
            ("hub75x2-pmod", 0xB1A4_CC5D),
            ("diag8", 0x6AAB_3F27),
            ("hub12", 0x6D7B_1F5A),
            ("parallel32", 0xB0F0_CA69),
            ("hub75x4", 0xB775_5936),
            ("hub75s", 0x5090_6B2F),
            ("hub75sx2", 0xE571_8F74),
        ];
        let hash = |name| hash_of(&Layout::builtin(name).unwrap().pinout);
        let found = hashes.map(|(name, _)| (name, hash(name)));
        assert_eq!(found, hashes, "{found:#X?}");
    }

    #[test]
    fn it_changes_with_logic_numbers_and_io_cells_but_not_with_comments() {
        let ports = Layout::builtin("hub75").unwrap().pinout;
        let top = ice40::bare_top(&ports, ANY_CORE_HZ);
        let controller =
            || Translation::new(Controller::new(&ports, Identity::new(0, ANY_CORE_HZ)));
        let plain = checksum(&top, &controller());
        assert_eq!(
            checksum(&format!("    // A remark.\n{top}"), &controller()),
            plain
        );
        assert_ne!(
            checksum(&top.replace("PULLUP(1'b1)", "PULLUP(1'b0)"), &controller()),
            plain
        );

        let mut edited = controller();
        let guard = edited.modules.get_mut("controller$core$guard").unwrap();
        guard.text = guard.text.replace(" || row_differs", "");
        assert_ne!(checksum(&top, &edited), plain);

        let mut edited = controller();
        let fifo = edited.modules.get_mut("controller$core$fifo").unwrap();
        fifo.numbers[0].1 = "32'h800".into();
        assert_ne!(checksum(&top, &edited), plain);
    }
}
