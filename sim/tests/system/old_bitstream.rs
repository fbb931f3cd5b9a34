//! A board whose bitstream reports none of the later features.

use super::{altered_wire, mismatched, works};
use chainlight::testing::{self, Frame, SMALL_HUB75};
use chainlight_spec::{plan::Plan, protocol::Features};
use std::time::Duration;

#[test]
fn it_drives_every_chip_that_has_a_plain_latch() {
    for keys in [
        "driver.chip=FM6124",
        "driver.chip=ICN2037 panel.row_select=shift-ac",
        "driver.chip=MBI5124",
        "driver.chip=FM6127 panel.row_select=shift-ab",
        "driver.chip=DP5125",
    ] {
        let mut rig = mismatched(keys, keys);
        altered_wire::connect(&mut rig, Features::default()).unwrap();
        assert!(works(&mut rig), "{keys}");
        assert_eq!(rig.violations(), [], "{keys}");
    }
}

#[test]
fn it_is_told_to_reflash_for_the_others_and_keeps_its_picture() {
    for (keys, lacking) in [
        ("driver.chip=FM6126A", "the FM6126A's latch of 3 clocks"),
        ("driver.latch_clocks=1", "the MBI5025's latch of 1 clock;"),
        ("panel.row_select=SM5368", "its row chips"),
        ("panel.row_select=SM5266P", "its row chips"),
    ] {
        let mut rig = mismatched("", "");
        altered_wire::connect(&mut rig, Features::default()).unwrap();
        assert!(works(&mut rig));
        rig.display = testing::display(SMALL_HUB75, keys);
        rig.plan = Plan::new(&rig.display).unwrap();
        rig.device.retune(rig.display.clone(), rig.plan.clone());
        rig.device.recovery.patience = Duration::MAX;
        rig.device.recovery.notify = Box::new(|_, _| panic!("a refusal is not an outage"));

        let on_reload = rig.device.show(&Frame::black(16, 8)).err();
        let on_connect = altered_wire::connect(&mut rig, Features::default()).err();
        for error in [on_reload, on_connect] {
            let message = error.unwrap().to_string();
            assert!(
                message.contains(lacking) && message.contains("chainlight flash"),
                "{message}"
            );
        }
        assert!(!super::is_dark(&rig.board().expose(rig.period())), "{keys}");
    }
}
