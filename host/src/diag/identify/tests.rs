use super::*;
use chainlight_spec::{
    display::wiring::{Bands, PRESETS},
    map::{Map, Output},
};
use std::path::Path;

const MAX_QUESTIONS: usize = 20;

const ORDERS: [&str; 6] = ["rgb", "rbg", "grb", "gbr", "brg", "bgr"];

/// Drives a panel as if it were the display, and gives its light.
type PanelModel<'a> = Box<dyn FnMut(&Display, &Frame) -> Frame + 'a>;

/// Answers from the light alone.
struct ModelObserver<'a> {
    panel: PanelModel<'a>,
    has_colors: bool,
    light: Frame,
    questions: usize,
    /// The questions, from 1, at which it counts one line too many.
    slips: &'a [usize],
}

impl Observer for ModelObserver<'_> {
    fn show(&mut self, display: &Display, frame: &Frame) -> Result<()> {
        self.light = (self.panel)(display, frame);
        Ok(())
    }

    fn ask(&mut self, question: Question, _: bool) -> Result<Answer> {
        self.questions += 1;
        let width = self.light.width;
        let rgb = &self.light.rgb;
        let leds = (0..rgb.len()).step_by(if self.has_colors { 1 } else { 3 });
        let lit: Vec<_> = leds.filter(|&at| rgb[at] > 0).collect();
        let yes_if = |holds| if holds { Answer::Yes } else { Answer::No };
        Ok(match (question, &lit[..]) {
            (Question::HasColors, _) => yes_if(self.has_colors),
            (Question::Picture, _) => {
                let wanted = proof(width, self.light.height);
                let mut pairs = wanted.pixels().iter().zip(self.light.pixels());
                yes_if(pairs.all(|(wanted, seen)| {
                    (0..3).all(|c| {
                        (seen[c] > 0)
                            == if self.has_colors {
                                wanted[c] > 0
                            } else {
                                *wanted != [0; 3]
                            }
                    })
                }))
            }
            (_, []) => Answer::Dark,
            (Question::Color, [at]) => {
                Answer::Color([Color::Red, Color::Green, Color::Blue][at % 3])
            }
            (Question::Place, [at]) => {
                let slip = usize::from(self.slips.contains(&self.questions));
                Answer::Place(at / 3 % width, at / 3 / width + slip)
            }
            _ => Answer::Several,
        })
    }
}

fn split(settings: &str) -> Vec<String> {
    settings
        .split(';')
        .map(|setting| setting.trim().into())
        .collect()
}

/// A starting file, and the panel that has `wiring` in truth.
fn case(start: &str, wiring: &str) -> (Draft, Display) {
    let settings = split(start).into_iter().map(|assignment| Setting {
        typed: assignment.clone(),
        assignment,
    });
    let start = starter(Path::new("sign.toml"), &settings.collect::<Vec<_>>())
        .unwrap()
        .draft;
    let truth = start.rewired(&split(wiring)).load().unwrap();
    (start, truth)
}

/// The map of the file that would be written.
fn solve(start: &Draft, truth: &Map, panel: PanelModel, slips: &[usize]) -> Result<Map> {
    let mut eye = ModelObserver {
        panel,
        has_colors: truth.wired().all(|(_, led)| led.color != Color::Single),
        light: Frame::black(1, 1),
        questions: 0,
        slips,
    };
    let settings = identify(start, &mut eye);
    assert!(
        eye.questions <= MAX_QUESTIONS,
        "{} questions",
        eye.questions
    );
    Ok(start.rewired(&settings?).load()?.map)
}

/// Shift registers with no timing, for panels that would take long on the virtual board.
fn on_paper(truth: &Map) -> PanelModel<'_> {
    Box::new(move |display, frame| {
        let mut light = Frame::black(truth.width, truth.height);
        for (output, led) in display.map.wired() {
            let position = (output.position + truth.positions).checked_sub(display.map.positions);
            let channel = |color| color as usize % 3;
            if frame.pixels()[usize::from(led.y) * frame.width + usize::from(led.x)]
                [channel(led.color)]
                > 0
                && let Some(position) = position.filter(|_| output.lane < truth.lanes)
                && let Some(real) = truth.leds[truth.index(Output { position, ..output })]
            {
                let mut pixel = [real.color == Color::Single; 3];
                pixel[channel(real.color)] = true;
                light.set(
                    real.x.into(),
                    real.y.into(),
                    pixel.map(|on| 255 * u8::from(on)),
                );
            }
        }
        light
    })
}

#[track_caller]
fn assert_solved_on_paper(start: &str, wiring: &str) {
    let (start, Display { map, .. }) = case(start, wiring);
    let found = solve(&start, &map, on_paper(&map), &[]);
    assert!(
        found.as_ref().is_ok_and(|found| *found == map),
        "{wiring}: {:?}",
        found.err()
    );
}

#[cfg(feature = "sim")]
#[test]
fn every_preset_is_solved_from_the_virtual_panels_light_either_way_up() {
    use crate::testing::{Rig, power_on};
    use chainlight_spec::plan::Plan;

    let cases = PRESETS
        .iter()
        .flat_map(|preset| [(preset, false), (preset, true)]);
    for (index, (preset, half_turn)) in cases.enumerate() {
        let colors = if preset.name == "hub12" {
            "single"
        } else {
            ORDERS[index % 6]
        };
        let wiring = format!(
            "panel.scan_rows=2; panel.wiring={}; panel.colors={colors}; panel.half_turn={half_turn}",
            preset.name
        );
        let (start, truth) = case("panel.width=32; panel.height=8", &wiring);
        let mut rig = Rig::connect(power_on(&truth), truth.clone(), Plan::plain(&truth));
        let panel = Box::new(|display: &Display, frame: &Frame| {
            rig.device
                .retune(display.clone(), Plan::new(display).unwrap());
            let rgb = rig.show(frame).to_rgb(&truth.map, rig.device.plan().white);
            Frame {
                width: 32,
                height: 8,
                rgb,
            }
        });
        let found = solve(&start, &truth.map, panel, &[]);
        assert!(
            found.as_ref().is_ok_and(|found| *found == truth.map),
            "{wiring}: {:?}",
            found.err()
        );
        assert_eq!(rig.violations(), [], "{wiring}");
    }
}

#[test]
fn every_preset_is_solved_at_full_size() {
    for preset in PRESETS {
        let wiring = format!("panel.scan_rows=4; panel.wiring={}", preset.name);
        let height = 8 * Bands::parse(preset.bands).unwrap().0.len();
        assert_solved_on_paper(&format!("panel.height={height}"), &wiring);
    }
}

#[test]
fn wirings_with_no_name_are_solved() {
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..20 {
        let rows = [2, 5, 8][random.usize(..3)];
        let count = random.usize(1..=4);
        let strips = random.usize(1..=2);
        let mut bands = Bands::plain(count);
        random.shuffle(&mut bands.0);
        bands
            .0
            .iter_mut()
            .for_each(|band| band.backwards = random.bool());
        let wiring = format!(
            "panel.scan_rows={rows}; panel.block={}; panel.bands=\"{bands}\"; panel.half_turn={}; \
             panel.colors={}; panel.color_wiring={}",
            [1, 4, 8, 20, 40][random.usize(..5)],
            random.bool(),
            ORDERS[random.usize(..6)],
            ["separate", "interleaved"][random.usize(..2)],
        );
        assert_solved_on_paper(
            &format!(
                "panel.width=40; panel.height={}; panel.colors=rgb",
                rows * count * strips
            ),
            &wiring,
        );
    }
}

#[test]
fn plain_panels_and_static_signs_are_solved() {
    let chained = "board.layout=diag8; driver.chip=MBI5368; driver.units=chained; panel.width=16; panel.height=8";
    for (start, wiring) in [
        ("panel.height=64", "panel.scan_rows=32"),
        (
            "board.layout=parallel16",
            "panel.lanes=16; panel.color_wiring=interleaved",
        ),
        (
            "board.layout=diag8; panel.height=8",
            "panel.colors=single; panel.bands=7 6r 5 4r 3 2r 1 0r",
        ),
        (chained, "panel.lanes=4; panel.colors=gbr"),
    ] {
        assert_solved_on_paper(start, wiring);
    }
}

#[test]
fn a_miscount_is_asked_again_or_refused_and_never_written() {
    let (start, Display { map, .. }) =
        case("panel.height=16", "panel.scan_rows=4; panel.wiring=p10-b");
    let outcomes: Vec<_> = (5..9)
        .map(|slip| solve(&start, &map, on_paper(&map), &[slip]))
        .collect();
    assert!(outcomes.iter().any(Result::is_ok));
    for outcome in outcomes {
        match outcome {
            Ok(found) => assert!(found == map),
            Err(error) => assert_eq!(error.to_string(), NO_FIT),
        }
    }
}

#[test]
fn a_panel_outside_the_family_is_sent_to_a_csv_map_and_a_dark_one_to_its_supply() {
    let (start, Display { map, .. }) = case("panel.height=16", "panel.scan_rows=8");
    let [mut shifted, mut rows_swapped, mut dark] = [(); 3].map(|()| map.clone());
    shifted
        .leds
        .iter_mut()
        .flatten()
        .for_each(|led| led.x = (led.x + 3) % 64);
    // Row 0 is as usual, so only the last picture shows this.
    rows_swapped
        .leds
        .iter_mut()
        .flatten()
        .for_each(|led| led.y ^= led.y >> 1 & 1);
    dark.leds.fill(None);
    for (truth, advice) in [
        (shifted, "CSV map"),
        (rows_swapped, "CSV map"),
        (dark, "its power"),
    ] {
        let error = solve(&start, &truth, on_paper(&truth), &[]).err().unwrap();
        assert!(error.to_string().contains(advice), "{error}");
    }
}
