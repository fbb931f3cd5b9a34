//! The LEDs' current, the resistor that sets it, and what the supplies must give.

use serde::Serialize;

use super::{
    Bound::{Max, Min},
    Limit,
};
use crate::{
    chip::Chip,
    display::Display,
    map::{Color, Output},
    plan::{Forecast, Plan, table_of},
};

/// One LED, with white on show.
pub struct LedLoad {
    pub output: Output,
    pub color: Color,
    /// While it is lit.
    pub ma: f64,
    /// Its lit time, as a share of all time.
    pub duty: f64,
}

/// Every current in a report follows from these.
pub fn loads(display: &Display, plan: &Plan, forecast: &Forecast) -> Vec<LedLoad> {
    let duties = plan.colors.map(|table| forecast.duty(table[255]));
    let loads = display.map.wired().map(|(output, led)| LedLoad {
        output,
        color: led.color,
        ma: display.milliamps(output.lane, output.position),
        duty: duties[usize::from(table_of(led.color))],
    });
    loads.collect()
}

/// What `loads` draw from the LED supply on average.
pub fn mean_amps(loads: &[LedLoad]) -> f64 {
    loads.iter().map(|load| load.ma * load.duty).sum::<f64>() / 1e3
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Current {
    pub rext_ohms: f64,
    /// The highest current of a lit LED.
    pub led_ma: f64,
    /// From the LED supply at white, on average.
    pub white_amps: f64,
    /// From the LED supply while the most LEDs are lit.
    pub peak_amps: f64,
    /// From VDD, for the drivers themselves.
    pub logic_amps: f64,
}

impl Current {
    /// The share of its brightness that `power.limit_amps` leaves to white, if it dims that.
    pub(super) fn white_share(&self, display: &Display) -> Option<f64> {
        Some(display.typical_limit_amps()? / self.white_amps).filter(|&share| share < 1.0)
    }

    pub(super) fn limit_note(&self, display: &Display) -> Option<String> {
        let share = self.white_share(display)?;
        Some(format!(
            "`power.limit_amps` dims white to {:.0} % of this brightness, which is {:.2} A from typical \
             chips, and {} A at the top of their tolerance.",
            100.0 * share,
            share * self.white_amps,
            display.power.limit_amps?
        ))
    }

    pub(super) fn new(display: &Display, loads: &[LedLoad], peak_amps: f64) -> Self {
        let (driver, map) = (&display.driver, &display.map);
        let units = map.lanes * map.positions / driver.chip.outputs;
        Self {
            rext_ohms: driver.rext_ohms,
            led_ma: loads.iter().map(|load| load.ma).fold(f64::MIN, f64::max),
            white_amps: mean_amps(loads),
            peak_amps,
            logic_amps: units as f64 * driver.chip.idd_ma(driver.rext_ohms) / 1e3,
        }
    }
}

/// The R_ext for a wanted current, at the power-on gain.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Resistor {
    pub wanted_ma: f64,
    pub ohms: f64,
    /// The nearest value of the 1 % series, and its current.
    pub e96_ohms: f64,
    pub e96_ma: f64,
}

impl Resistor {
    pub(super) fn new(chip: &Chip, wanted_ma: f64) -> Self {
        let ohms = chip.ohms_for(wanted_ma);
        // The series has 96 equal ratios in a decade, each rounded to three digits.
        let exponent = (ohms.log10() * 96.0).round() / 96.0;
        let digits = 10_f64.powf(2.0 + exponent.rem_euclid(1.0)).round();
        let e96_ohms = digits * 10_f64.powf(exponent.floor()) / 100.0;
        Self {
            wanted_ma,
            ohms,
            e96_ohms,
            e96_ma: wanted_ma * ohms / e96_ohms,
        }
    }
}

pub fn limits(display: &Display, loads: &[LedLoad], wanted_ma: Option<f64>) -> Vec<Limit> {
    let chip = &display.driver.chip;
    let (min, max) = ((Min, chip.min_ma), (Max, chip.max_ma));
    let limit = |name, ma, bound, fix: &str| {
        Limit::new(name, (ma, "mA"), bound, chip.sources.electrical, fix)
    };
    let fix = match display.gains {
        Some(_) => "change `driver.gain` or `driver.rext_ohms`".to_owned(),
        None => format!(
            "use a `driver.rext_ohms` from {} to {}",
            chip.ohms_for(chip.max_ma).ceil(),
            chip.ohms_for(chip.min_ma).floor()
        ),
    };
    // With a gain, the range depends on each unit's multiplier.
    let rated = |load: &LedLoad| match &display.gains {
        Some(gains) => gains
            .code(load.output.lane, load.output.position)
            .rated_milliamps()
            .into_inner(),
        None => (chip.min_ma, chip.max_ma),
    };
    let tightest = |margin: &dyn Fn(&LedLoad) -> f64| {
        loads.iter().min_by(|a, b| margin(a).total_cmp(&margin(b)))
    };
    let lowest =
        tightest(&|load| load.ma - rated(load).0).map(|load| (load.ma, (Min, rated(load).0)));
    let highest =
        tightest(&|load| rated(load).1 - load.ma).map(|load| (load.ma, (Max, rated(load).1)));
    let bounds = lowest.into_iter().chain(highest);
    let mut limits: Vec<_> = bounds
        .map(|(ma, bound)| limit("LED current", ma, bound, &fix))
        .collect();
    if let Some(ma) = wanted_ma {
        let (from, to) = (chip.min_ma, chip.max_ma);
        let fix = format!("ask for {from} to {to} mA, or use another chip");
        limits.extend([min, max].map(|bound| limit("wanted current", ma, bound, &fix)));
    }
    limits
}
