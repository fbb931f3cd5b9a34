//! The preview against the generated Verilog: the same replies, and the same light within one code.

mod displays;
mod traffic;

pub use traffic::small_display;

use chainlight::testing::{self, AnyWire, Device, LinkOptions};
use chainlight_sim::board::Exposure;
use chainlight_spec::{color::light_to_srgb, display::Display, plan::Plan};
use std::sync::mpsc::{Receiver, channel};

struct Side {
    wire: AnyWire,
    device: Device,
    exposures: Receiver<Exposure>,
}

/// A Verilator board and a preview, each with a host.
struct Pair {
    sides: [Side; 2],
    plan: Plan,
}

impl Pair {
    /// Both have the panel of `panel`, and are driven as `file` says.
    fn new(panel: &Display, file: &Display) -> Self {
        let plan = Plan::new(file).unwrap();
        let side = |wire: AnyWire| {
            let (sender, exposures) = channel();
            let take = move |exposure| drop(sender.send(exposure));
            wire.board().on_exposure(Box::new(take));
            let (link, options) = (Box::new(wire.clone()), LinkOptions::default());
            Side {
                device: Device::connect(link, file.clone(), plan.clone(), options).unwrap(),
                wire,
                exposures,
            }
        };
        let wires = [
            testing::power_on(panel).any(),
            testing::power_on_preview(panel).any(),
        ];
        Self {
            sides: wires.map(side),
            plan,
        }
    }

    fn each<T>(&mut self, work: impl FnMut(&mut Side) -> T) -> [T; 2] {
        self.sides.each_mut().map(work)
    }

    /// Compares the last frame's light at every output. Gives the Verilog's codes, and both exposures.
    #[track_caller]
    fn assert_same_light(&mut self, case: &str) -> (Vec<u8>, [Exposure; 2]) {
        let exposures = self.each(|side| {
            side.wire.board().finish_exposure();
            side.exposures.try_iter().last().expect(case)
        });
        assert!(exposures[0].whole, "{case}");
        let [verilog, preview] = exposures.each_ref().map(|exposure| {
            let code = |light: &f64| light_to_srgb(light / self.plan.white);
            exposure.light.iter().map(code).collect::<Vec<_>>()
        });
        assert_eq!(verilog.len(), preview.len(), "{case}");
        for (output, (wanted, found)) in verilog.iter().zip(preview).enumerate() {
            assert!(
                wanted.abs_diff(found) <= 1,
                "{case}: output {output} has code {found}, not {wanted}"
            );
        }
        (verilog, exposures)
    }
}
