//! What holds for any chip, geometry, brightness and stagger.

mod pins;
mod plans;

use chainlight::testing::{self, SMALL_HUB75, SMALL_STATIC};
use chainlight_spec::{
    chip::CHIPS,
    display::{Display, Stagger},
    plan::Plan,
};
use fastrand::Rng;

/// A display that grows with `size`, and the keys that describe it.
fn random_display(seed: u64, size: usize, most_planes: usize) -> (Display, String) {
    let mut rng = Rng::with_seed(seed);
    let chip = &CHIPS[seed as usize % CHIPS.len()];
    let width = rng.usize(8..=16 * size);
    let (text, panel) = if rng.bool() {
        let lanes = rng.usize(1..=16);
        let height = lanes * rng.usize(1..=2);
        let keys = format!("panel.lanes={lanes} panel.height={height}");
        (SMALL_STATIC, keys)
    } else {
        let rows = rng.usize(2..=8 * size);
        let blank = rng.u32(200..1500);
        let height = 2 * rows;
        let keys =
            format!("panel.scan_rows={rows} panel.height={height} timing.row_blank_ns={blank}");
        (SMALL_HUB75, keys)
    };
    let brightness = [1.0, rng.f64(), rng.f64(), rng.f64().powi(4)][rng.usize(..4)];
    let keys = format!(
        "driver.chip={} driver.vdd={} panel.width={width} {panel} timing.planes={} \
         timing.clock_mhz={} color.brightness={brightness:.4} power.stagger={}",
        chip.name,
        chip.vdd,
        rng.usize(1..=most_planes),
        [25, 25, 17, 6][rng.usize(..4)],
        ["off", "edges", "spread", "spread"][rng.usize(..4)],
    );
    (testing::display(text, &keys), keys)
}

/// The most groups that the plan may light at once.
fn most_groups(display: &Display, plan: &Plan) -> usize {
    let groups = plan.clocking.groups;
    match display.power.stagger {
        Stagger::Spread => (plan.brightness * groups as f64).ceil() as usize,
        _ => groups,
    }
}
