//! The engine that runs the Rust bodies of the blocks.

use super::Engine;
use chainlight_gateware::Controller;
use chainlight_spec::layout::Layout;
use rust_hdl_core::prelude::*;

/// More passes than any path through the blocks needs.
const SETTLE_PASSES: usize = 64;

pub struct Native(Box<Controller>);

impl Native {
    pub fn new(layout: &Layout, core_hz: u32) -> Self {
        let mut controller = Box::new(Controller::new(layout, core_hz));
        controller.connect_all();
        Self(controller)
    }

    fn settle(&mut self, clock: bool) {
        self.0.clock.next = clock.into();
        assert!(
            simulate(self.0.as_mut(), SETTLE_PASSES),
            "the gateware has a logic loop"
        );
    }
}

impl Engine for Native {
    fn tick(&mut self, inputs: u32) -> u64 {
        self.0.sdo.next = (inputs as u16).to_bits();
        self.0.rx.next = inputs >> 16 & 1 == 1;
        self.0.locked.next = inputs >> 17 & 1 == 1;
        self.0.from_flash.next = inputs >> 18 & 1 == 1;
        self.settle(false);
        self.settle(true);
        let out = &self.0;
        let flags = [
            &out.clk,
            &out.le,
            &out.bias,
            &out.tx_low,
            &out.link_led,
            &out.error_led,
        ];
        let flags = flags
            .iter()
            .rev()
            .fold(0, |bits, flag| bits << 1 | u64::from(flag.val()));
        out.sdi.val().to_u64()
            | out.row.val().to_u64() << 16
            | out.lit.val().to_u64() << 24
            | flags << 28
            | out.sync.val().to_u64() << 34
            | u64::from(out.clk_b.val()) << 45
            | u64::from(out.clk_late.val()) << 46
            | u64::from(out.clk_b_late.val()) << 47
            | u64::from(out.flash_select.val()) << 48
            | u64::from(out.flash_clock.val()) << 49
            | u64::from(out.to_flash.val()) << 50
    }
}
