//! The hash by which a board says which gateware it has.

use crate::{Controller, ice40, verilog::Translation};
use chainlight_spec::{
    layout::Pinout,
    protocol::{Identity, crc32},
};
use std::sync::{Mutex, PoisonError};

/// The layout's pins and the clock have status words of their own, so the hash leaves them out.
const ANY_CORE_HZ: u32 = 48_000_000;

/// A CRC-32 of the logic for a layout with `pinout`, as it is before its identity and this hash are
/// put in. It is never zero.
///
/// It covers the body of module `top` and rust-hdl's own Verilog for the rest. So it changes with the logic,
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
        &ice40::top_body(pinout, ANY_CORE_HZ),
        &Translation::new(controller),
    );
    known.push((*pinout, hash));
    hash
}

fn checksum(top: &str, controller: &Translation) -> u32 {
    let lines = top.split_inclusive('\n');
    let logic = lines.filter(|line| !line.trim_start().starts_with("//"));
    let modules = controller.modules.values().map(|module| &*module.text);
    crc32(String::from_iter(logic.chain(modules)).as_bytes()).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use chainlight_spec::layout::Layout;

    #[test]
    fn it_changes_with_logic_numbers_and_io_cells_but_not_with_comments() {
        let layout = Layout::builtin("hub75").unwrap();
        let top = ice40::top_body(&layout.pinout, ANY_CORE_HZ);
        let controller = || Translation::new(Controller::new(&layout, ANY_CORE_HZ));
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
        let guard = edited
            .modules
            .get_mut("controller$core$engine$guards$guard")
            .unwrap();
        guard.text = guard.text.replace(" || row_differs", "");
        assert_ne!(checksum(&top, &edited), plain);

        let mut edited = controller();
        let fifo = edited.modules.get_mut("controller$core$link$fifo").unwrap();
        fifo.text = fifo.text.replace("13'b10", "13'b01");
        assert_ne!(checksum(&top, &edited), plain);
    }
}
