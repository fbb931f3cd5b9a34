//! The voltage that the outputs drop, and the heat that it makes at white.

use std::collections::BTreeMap;

use super::{
    Bound::{Max, Min},
    Limit,
    current::LedLoad,
};
use crate::{
    chip::{Package, Source},
    display::{Display, Units},
};

/// Every sheet allows this range, and only TI's a wider one.
const AMBIENT_C: (f64, f64) = (-40.0, 85.0);

/// The package that the file names, or else the one that sheds the least heat.
pub fn package(display: &Display) -> &'static Package {
    let watts = |package: &Package| package.max_watts(display.power.ambient_c);
    let packages = display.driver.chip.packages.iter();
    let weakest = packages.min_by(|a, b| watts(a).total_cmp(&watts(b)));
    (display.driver.package.or(weakest)).expect("every chip has a package")
}

pub fn limits(display: &Display, loads: &[LedLoad], notes: &mut Vec<String>) -> Vec<Limit> {
    let (chip, power) = (&display.driver.chip, &display.power);
    let ambient = |bound| {
        let (value, source) = ((power.ambient_c, "C"), Source::Sheet("Maximum Ratings"));
        let fix = "keep the ambient temperature at the drivers in that range, and set `power.ambient_c` to \
         it";
        Limit::new("ambient", value, bound, source, fix)
    };
    let mut limits = vec![ambient((Min, AMBIENT_C.0)), ambient((Max, AMBIENT_C.1))];
    limits.extend(supply(display, loads, power.led_volts));
    let package = package(display);
    if display.driver.package.is_none() && chip.packages.len() > 1 {
        notes.push(format!(
            "Dissipation assumes the {} package, which sheds the least heat; \
             name yours in `driver.package`.",
            package.name
        ));
    }
    let state = match display.driver.is_rext_stated {
        true => "raise",
        false => "state",
    };
    limits.push(Limit::new(
        "dissipation",
        (hottest_watts(display, loads), "W"),
        (Max, package.max_watts(power.ambient_c)),
        chip.sources.packages,
        format!(
            "{state} `driver.rext_ohms`, lower `power.led_volts` ({} V), `color.brightness` or \
             `power.ambient_c`, or use a cooler `driver.package`",
            power.led_volts
        ),
    ));
    limits
}

/// The LED supply must leave every output enough to hold its current, and not break it when off.
fn supply(display: &Display, loads: &[LedLoad], volts: f64) -> [Limit; 2] {
    let chip = &display.driver.chip;
    let need = |load: &LedLoad| display.power.forward_volts(load.color) + chip.knee_volts(load.ma);
    let least = loads.iter().map(need).fold(f64::MIN, f64::max);
    let enough = (least * 100.0 - 1e-6).ceil() / 100.0;
    let limit = |bound, source, fix| Limit::new("LED supply", (volts, "V"), bound, source, fix);
    [
        limit(
            (Min, least),
            chip.sources.knee,
            format!(
                "raise `power.led_volts` to {enough}, or the driver outputs cannot regulate their \
                 current"
            ),
        ),
        limit(
            (Max, chip.max_output_volts()),
            chip.sources.electrical,
            "lower `power.led_volts`, which a driver output must withstand while it is off".into(),
        ),
    ]
}

/// I_DD x VDD, plus I_OUT x duty x V_DS for each output ("Package Power Dissipation").
/// I_OUT is at the top of the chip's tolerance.
fn hottest_watts(display: &Display, loads: &[LedLoad]) -> f64 {
    let (driver, power) = (&display.driver, &display.power);
    let factor = 1.0 + driver.chip.current_tolerance;
    let lanes_per_package = match driver.units {
        Units::Lanes => driver.chip.units,
        Units::Chained => 1,
    };
    let mut milliwatts = BTreeMap::new();
    for load in loads {
        let (chip, _) = driver.chip_and_output(load.output.position, display.map.positions);
        let vds = if driver.chip.series_resistors {
            driver.chip.knee_volts(load.ma)
        } else {
            (power.led_volts - power.forward_volts(load.color)).max(0.0)
        };
        let package = (load.output.lane / lanes_per_package, chip);
        *milliwatts.entry(package).or_insert(0.0) += factor * load.ma * load.duty * vds;
    }
    let own = driver.chip.units as f64 * driver.chip.idd_ma(driver.rext_ohms) * driver.chip.vdd;
    (own + milliwatts.into_values().fold(f64::MIN, f64::max)) / 1e3
}
