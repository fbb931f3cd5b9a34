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
        let flags = |first: u32, signals: &[&Signal<Out, Bit>]| -> u64 {
            let bits = (first..).zip(signals);
            bits.map(|(bit, flag)| u64::from(flag.val()) << bit).sum()
        };
        out.sdi.val().to_u64()
            | out.row.val().to_u64() << 16
            | out.lit.val().to_u64() << 24
            | flags(28, &[&out.clk, &out.le, &out.bias])
            | flags(31, &[&out.tx_low, &out.link_led, &out.error_led])
            | out.sync.val().to_u64() << 34
            | flags(45, &[&out.clk_b, &out.clk_late, &out.clk_b_late])
            | flags(48, &[&out.flash_select, &out.flash_clock, &out.to_flash])
    }
}
