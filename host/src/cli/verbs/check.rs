//! `check`.

use crate::{
    cli::{FaultsFound, options::Common},
    diag::{camera::CameraError, check::DesignCheck},
};
use anyhow::{Result, ensure};
use chainlight_spec::check::{Bound, Breach, Limit, Report};
use clap::Args;
use std::fmt::{self, Formatter};

/// Check the design's camera error, timing margins, current, power dissipation and frame rate, with no board
#[derive(Args)]
#[command(after_help = "Example:\n  chainlight check -d examples/static-64x32.toml --ma 15")]
pub struct CheckArgs {
    /// Also calculate the current-setting resistor (R-EXT) for this LED current, in mA
    #[arg(long, value_name = "N", value_parser = wanted_current)]
    ma: Option<f64>,
}

pub fn run(common: &Common, args: &CheckArgs) -> Result<()> {
    let check = DesignCheck::new(common.load()?, common.baud, args.ma)?;
    common.print(&check, &check)?;
    ensure!(check.report.faults.is_empty(), FaultsFound);
    Ok(())
}

fn wanted_current(text: &str) -> Result<f64, &'static str> {
    let ma = text.parse().ok().filter(|ma| (0.1..=1000.0).contains(ma));
    ma.ok_or("use a number of milliamps from 0.1 to 1000")
}

impl fmt::Display for DesignCheck {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let report = &self.report;
        writeln!(f, "{}{} at {} V", report.chip, report.package, report.vdd)?;
        picture(f, report, &self.camera_error)?;
        table(f, "Timing", &report.timing)?;
        table(f, "Current and heat", &report.electrical)?;
        supply(f, report)?;
        list(f, "Notes", &report.notes)?;
        list(f, "Warnings", &self.warnings)?;
        let faults: Vec<_> = report.faults.iter().map(describe).collect();
        list(f, "Faults", &faults)?;
        match (faults.is_empty(), self.flickers) {
            (true, false) if report.timing.iter().any(|row| row.waived) => writeln!(
                f,
                "\nEvery rating is met, but at this clock the worst case marked `~` is not."
            ),
            (true, false) => writeln!(f, "\nEvery limit is met."),
            (true, true) => writeln!(
                f,
                "\nWarning: the display will flicker visibly, though no limit is broken."
            ),
            (false, true) => writeln!(f, "\nWarning: the display will also flicker visibly."),
            (false, false) => Ok(()),
        }
    }
}

fn list(f: &mut Formatter, title: &str, items: &[String]) -> fmt::Result {
    if !items.is_empty() {
        writeln!(f, "\n{title}")?;
    }
    items.iter().try_for_each(|item| writeln!(f, "  - {item}"))
}

fn amount(value: f64, unit: &str) -> String {
    let decimals = match unit {
        "Hz" | "levels" | "fitted" => 0,
        "ns" | "C" => 1,
        _ => 2,
    };
    format!("{value:.decimals$} {unit}")
}

fn table(f: &mut Formatter, title: &str, limits: &[Limit]) -> fmt::Result {
    let value = "value";
    let limit = "limit";
    let margin = "margin";
    writeln!(f, "\n{title:<17}{value:>12}{limit:>16}{margin:>12}  source")?;
    for row in limits {
        let [value, limit, margin] =
            [row.value, row.limit, row.margin].map(|value| amount(value, row.unit));
        let bound = match row.bound {
            Bound::Min => "min",
            Bound::Max => "max",
        };
        let mark = match row.margin < 0.0 {
            _ if row.waived => '~',
            true => '!',
            false => ' ',
        };
        let assumed = if row.assumed { "assumed: " } else { "" };
        writeln!(
            f,
            "{mark} {:<15}{value:>12}  {bound}{limit:>11}{margin:>12}  {assumed}{}",
            row.name, row.source
        )?;
    }
    Ok(())
}

fn line(f: &mut Formatter, name: &str, text: String) -> fmt::Result {
    writeln!(f, "  {name:<17}{text}")
}

fn picture(
    f: &mut Formatter,
    Report { picture, .. }: &Report,
    errors: &[CameraError],
) -> fmt::Result {
    writeln!(f, "\nPicture")?;
    // The usual speeds are means over several exposures, which must not be taken for the named one.
    let near = if errors.iter().any(|error| error.named) {
        "speeds near "
    } else {
        ""
    };
    for (index, error) in errors.iter().enumerate() {
        let CameraError { shutter, codes, .. } = error;
        let name = if index == 0 { "camera error" } else { "" };
        let when = match (error.named, index) {
            (true, _) => format!("exactly {shutter} s (timing.shutter)"),
            (false, 0) => format!("{shutter} s, RMS over all 256 codes"),
            (false, _) => format!("{near}{shutter} s"),
        };
        line(f, name, format!("{codes:.2} codes at {when}"))?;
    }
    let refresh = match picture.refresh_hz {
        Some(hz) => format!("{hz:.0} Hz, for LEDs at 1/8 of full light or more"),
        None => "none: every LED is dark".into(),
    };
    line(f, "refresh", refresh)?;
    if let (Some(hz), Some(banding)) = (picture.refresh_dim_hz, picture.banding) {
        line(f, "", format!("{hz:.0} Hz, from 1/64"))?;
        line(f, "banding", format!("{:.1} % at 1/250 s", 100.0 * banding))?;
    }
    let depth = format!(
        "{} bits at {:.0} Hz, {} distinct levels of 256",
        picture.depth, picture.full_depth_hz, picture.levels
    );
    line(f, "depth", depth)?;
    line(
        f,
        "planes",
        format!("{} in the frame buffer", picture.planes),
    )?;
    line(f, "light", format!("{:.1} %", picture.light * 100.0))?;
    let fps = picture.link_fps;
    let mbaud = picture.baud / 1_000_000;
    let mut link = format!("{fps:.0} uncompressed frames a second at {mbaud} Mbaud");
    if picture.scan_hz < fps {
        link += &format!("; the display takes at most {:.0}", picture.scan_hz);
    }
    line(f, "link", link)
}

fn supply(f: &mut Formatter, report: &Report) -> fmt::Result {
    let current = report.current;
    writeln!(f, "\nSupply")?;
    let led = format!("{:.2} mA from {} ohms", current.led_ma, current.rext_ohms);
    line(f, "each LED", led)?;
    let white = format!(
        "{:.2} A on average, {:.2} A at the peak",
        current.white_amps, current.peak_amps
    );
    line(f, "LEDs at white", white)?;
    for mode in report.stagger {
        let mean = mode.mean_amps;
        let peak = mode.peak_amps;
        let step = mode.step_amps;
        let mark = if mode.chosen { " (chosen)" } else { "" };
        let text = format!("{mean:.2} A mean, {peak:.2} A peak, {step:.2} A in one step{mark}");
        line(f, &format!("stagger {}", mode.mode), text)?;
    }
    line(f, "drivers", format!("{:.2} A", current.logic_amps))?;
    report.resistor.map_or(Ok(()), |resistor| {
        let text = format!(
            "{:.0} ohms for {} mA; the nearest 1 % value, {} ohms, gives {:.2} mA",
            resistor.ohms, resistor.wanted_ma, resistor.e96_ohms, resistor.e96_ma
        );
        line(f, "resistor", text)
    })
}

fn describe(fault: &Breach) -> String {
    let row = &fault.limit;
    // A count of 0 says less than its fix does.
    if matches!(row.unit, "levels" | "fitted") {
        return format!("{}: {}", row.name, fault.fix);
    }
    let [value, limit] = [row.value, row.limit].map(|value| amount(value, row.unit));
    let side = match row.bound {
        Bound::Min => "under",
        Bound::Max => "over",
    };
    format!(
        "{} is {value}, {side} the limit of {limit}: {}",
        row.name, fault.fix
    )
}
