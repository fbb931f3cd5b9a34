//! The hash by which a board says which gateware it has.

use crate::ice40;
use chainlight_spec::{layout::Ports, protocol::Identity};
use std::sync::{Mutex, PoisonError};

/// The layout's pins and the clock have status words of their own, so the hash leaves them out.
const ANY_CORE_HZ: u32 = 48_000_000;

/// A CRC-32 of the Verilog for a layout with `ports`, as it is before its identity and this hash are
/// put in. It changes with the logic, and not with comments or the version number. It is never zero.
pub fn hash(ports: &Ports) -> u32 {
    // Generating the Verilog takes tens of milliseconds, and a wall asks once for each board.
    static KNOWN: Mutex<Vec<(Ports, u32)>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&(_, hash)) = known.iter().find(|(other, _)| other == ports) {
        return hash;
    }
    let verilog = ice40::modules(ports, Identity::new(0, ANY_CORE_HZ), 0);
    let crc = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC);
    let hash = crc.checksum(verilog.as_bytes()).max(1);
    known.push((*ports, hash));
    hash
}
