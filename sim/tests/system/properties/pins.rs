//! Small displays, on the board.

use super::{most_groups, random_display};
use crate::lights_of;
use chainlight::testing::{Frame, Rig};
use chainlight_spec::plan::Forecast;

#[test]
fn random_displays_break_no_limit_and_have_equal_rows_and_ordered_levels() {
    for seed in 0..36 {
        let (display, keys) = random_display(seed, 1, 11);
        println!("{keys}");
        let mut rig = Rig::new(display);
        // The first frame brings the mode switches that start the chips.
        let (width, height) = (rig.display.map.width, rig.display.map.height);
        rig.show(&Frame::black(width, height));
        let switches = rig.board().panel.mode_switches();
        rig.board().panel.record(true);

        // Every line is the same, so every row and group must give the same light.
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut line: Vec<_> = (0..width).map(|_| [(); 3].map(|()| rng.u8(..))).collect();
        line[0] = [0, 254, 255];
        let lights = lights_of(&mut rig, &Frame::from_fn(width, height, |x, _| line[x]));
        let lights: Vec<_> = lights.into_iter().flatten().collect();
        assert!(lights.is_sorted_by(|a, b| b - a > -1e-6), "{lights:?}");
        let full = lights[lights.len() - 1];
        let planned = Forecast::new(&rig.plan).light();
        assert!(lights[0] == 0.0 && (full - planned).abs() < 1e-4, "{full}");

        assert_eq!(rig.violations(), []);
        let panel = &rig.board().panel;
        assert_eq!(panel.mode_switches(), switches);
        assert!(!panel.is_special());
        assert!(panel.recording().peak_groups() <= most_groups(&rig.display, &rig.plan));
    }
}
