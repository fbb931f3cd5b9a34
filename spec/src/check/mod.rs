//! A display against its chip's limits, with no board.

mod chip;
mod current;
mod heat;
mod limit;
mod picture;
mod stagger;
mod timing;

pub use current::{Current, Resistor};
pub use limit::{Bound, Breach, Limit};
pub use picture::PictureFigures;
pub use stagger::StaggerMode;

use serde::Serialize;

use crate::{
    chip::Source,
    display::Display,
    plan::{Forecast, Plan},
};

/// What the iCEBreaker's pins drive, and the most that they take (iCE40 UltraPlus data sheet).
const FPGA_VOLTS: f64 = 3.3;
const FPGA_MAX_VOLTS: f64 = 3.6;

/// From the schematic of the LED Panel PMOD, v1.2c.
const PMOD_LEVELS: &str = "The LED Panel PMOD gives 3.3 V as designed. For 5 V, cut the bridge of \
    its jumper J5, solder J5's other side, and feed J1 with 5 V. Soldering without the cut joins \
    5 V to the iCEBreaker's 3.3 V rail.";

/// All that `chainlight check` prints. The fields' names are those of its JSON.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Report {
    pub chip: &'static str,
    pub vdd: f64,
    pub package: &'static str,
    pub timing: Vec<Limit>,
    pub electrical: Vec<Limit>,
    pub picture: PictureFigures,
    pub current: Current,
    pub stagger: [StaggerMode; 3],
    /// For a wanted current.
    pub resistor: Option<Resistor>,
    pub level_shift: LevelShift,
    /// What deserves care, and breaks no limit.
    pub notes: Vec<String>,
    pub faults: Vec<Breach>,
}

/// Which signals need a level shifter.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct LevelShift {
    /// CLK, LE, OE and SDI, up to the chip's supply.
    pub inputs: bool,
    /// SDO, down to the FPGA's.
    pub sdo: bool,
}

impl Report {
    /// Checks `display` on a link of `baud`, and finds the resistor for `wanted_ma`.
    pub fn new(display: &Display, plan: &Plan, baud: u32, wanted_ma: Option<f64>) -> Self {
        let (driver, forecast) = (&display.driver, Forecast::new(plan));
        let loads = current::loads(display, plan, &forecast);
        let mut notes = chip::notes(display, plan);
        let mut timing = timing::limits(display, plan, &mut notes);
        let mut electrical = current::limits(display, &loads, wanted_ma);
        electrical.extend(heat::limits(display, &loads, &mut notes));
        electrical.extend(unheld_enables(display));
        let stagger = stagger::modes(display, plan);
        let chosen = stagger.iter().find(|mode| mode.chosen);
        let peak_amps = chosen.expect("every mode is listed").peak_amps;
        let current = Current::new(display, &loads, peak_amps);
        let white_share = current.white_share(display);
        timing.extend(picture::limits(display, plan, &forecast, white_share));
        notes.extend(picture::notes(display, plan));
        notes.extend(current.limit_note(display));
        Self {
            chip: driver.chip.name,
            vdd: driver.chip.vdd,
            package: heat::package(display).name,
            picture: PictureFigures::new(display, plan, &forecast, baud),
            current,
            stagger,
            resistor: wanted_ma.map(|ma| Resistor::new(&driver.chip, ma)),
            level_shift: LevelShift::new(display, &mut notes),
            faults: (timing.iter().chain(&electrical))
                .filter_map(Limit::fault)
                .collect(),
            timing,
            electrical,
            notes,
        }
    }
}

fn unheld_enables(display: &Display) -> Option<Limit> {
    let board = &display.board;
    board.layout.unheld_enables()?;
    Some(Limit::new(
        "OE resistor",
        (u8::from(board.has_oe_resistor).into(), "fitted"),
        (Bound::Min, 1.0),
        Source::Sheet("board.oe_resistor"),
        board.unsafe_enables().unwrap_or_default(),
    ))
}

impl LevelShift {
    fn new(display: &Display, notes: &mut Vec<String>) -> Self {
        let chip = &display.driver.chip;
        let (vdd, high) = (chip.vdd, chip.input_high * chip.vdd);
        let needs = Self {
            inputs: high > FPGA_VOLTS,
            sdo: vdd > FPGA_MAX_VOLTS && display.board.layout.pinout.sdo_lanes > 0,
        };
        if needs.inputs {
            notes.push(format!(
                "At {vdd} V an input needs {high:.1} V for a high, and the FPGA gives \
                 {FPGA_VOLTS} V: CLK, LE, OE and SDI need a level shifter, such as a 74AHCT245."
            ));
            if display.board.layout.fits_panel_pmod() {
                notes.push(PMOD_LEVELS.into());
            }
        }
        if needs.sdo {
            notes.push(format!(
                "SDO swings to {vdd} V, and the FPGA takes {FPGA_MAX_VOLTS} V at most: \
                 shift it down, such as with a 74LVC245 at {FPGA_VOLTS} V."
            ));
        }
        needs
    }
}
