//! A board whose bitstream lacks a feature.

use super::{altered_wire, mismatched, works};
use chainlight_spec::protocol::Features;

#[test]
fn the_error_names_what_it_lacks_and_the_picture_stays() {
    let mut rig = mismatched("", "");
    assert!(works(&mut rig));
    for (features, lacking) in [
        (0b11110, "has clocks under LE;"),
        (0b11101, "has clocks for row chips;"),
        (0b11011, "has probes in place;"),
        (0b10111, "has compression;"),
        (0b00111, "has compression, the larger frame buffer;"),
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
