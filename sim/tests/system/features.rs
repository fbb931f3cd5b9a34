//! A board whose bitstream lacks a feature.

use super::{altered_wire, mismatched, works};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::protocol::Features;

#[test]
fn the_error_names_what_it_lacks_and_the_picture_stays() {
    let mut rig = mismatched("", "");
    assert!(works(&mut rig));
    for (features, lacking) in [
        (0b111110, "has clocks under LE;"),
        (0b111101, "has clocks for row chips;"),
        (0b111011, "has probes in place;"),
        (0b110111, "has compression;"),
        (0b100111, "has compression, the larger frame buffer;"),
        (0b011111, "has dark outputs with no table;"),
    ] {
        let error = altered_wire::connect(&mut rig, Features(features)).err();
        let message = error.unwrap().to_string();
        assert!(
            message.contains(lacking) && message.contains("chainlight flash"),
            "{message}"
        );
        assert!(
            !super::is_dark(&rig.board().expose(rig.period())),
            "{lacking}"
        );
    }
}
