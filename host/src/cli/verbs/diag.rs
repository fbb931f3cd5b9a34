//! `diag`.

use crate::{
    cli::{
        FaultsFound, interrupt,
        options::{Common, VirtualOptions, milliseconds},
    },
    config::Part,
    diag::readback::{self, DetectedFault, DiagReport, Diagnostic, LedPlace},
    frame::MAX_SCALE,
    output::{self, console::Progress},
};
use anyhow::Result;
use chainlight_spec::plan::Plan;
use clap::{Args, Subcommand, value_parser};
use std::{fmt, path::PathBuf, time::Duration};

#[derive(Args)]
pub struct DiagArgs {
    /// Save a .png of the display with the faulty LEDs marked
    #[arg(long, value_name = "FILE")]
    picture: Option<PathBuf>,
    /// Enlarge the --picture image N times
    #[arg(long, value_name = "N", requires = "picture", value_parser = value_parser!(u8).range(1..=MAX_SCALE as i64))]
    picture_scale: Option<u8>,
    #[command(flatten)]
    board: VirtualOptions,
}

/// Test the driver chains, or find open and shorted LEDs, by reading back SDO
#[derive(Subcommand)]
#[command(
    after_help = "Example:\n  chainlight diag open -d examples/sign-mbi5169.toml --picture faults.png"
)]
pub enum DiagVerb {
    /// Measure each lane's chain length, and its highest error-free shift clock with a PRBS
    #[command(after_help = "Example:\n  chainlight diag chain -d examples/sign-mbi5169.toml")]
    Chain(DiagArgs),
    /// List the open LEDs, which carry no current (needs the MBI5169)
    #[command(after_help = "Example:\n  chainlight diag open -d examples/sign-mbi5169.toml --json")]
    Open(DiagArgs),
    /// List the shorted LEDs (needs the MBI5169, and a led_bias pin that lowers the LED supply)
    #[command(
        after_help = "Example:\n  chainlight diag short -d examples/sign-mbi5169.toml --settle 50"
    )]
    Short {
        /// How many milliseconds the LED supply takes to settle after led_bias switches
        #[arg(long, value_name = "MS", value_parser = milliseconds::<1000>, default_value = "10")]
        settle: Duration,
        #[command(flatten)]
        args: DiagArgs,
    },
}

pub fn run(common: &Common, verb: &DiagVerb) -> Result<()> {
    match verb {
        DiagVerb::Chain(args) => test(common, Diagnostic::Chain, args),
        DiagVerb::Open(args) => test(common, Diagnostic::Open, args),
        &DiagVerb::Short { settle, ref args } => test(common, Diagnostic::Short { settle }, args),
    }
}

fn test(common: &Common, test: Diagnostic, args: &DiagArgs) -> Result<()> {
    let display = common.one_board()?;
    test.check(&display)?;
    let plan = Plan::new(&display)?;
    interrupt::catch();
    let scale = args.picture_scale.unwrap_or(1).into();
    let picture = args
        .picture
        .as_deref()
        .map(|path| output::file(path, scale));
    let picture = picture.transpose()?;
    let (mut device, simulation) = common
        .opener(&args.board, &display)?
        .device(Part { display, plan })?;
    let progress = Progress::new("Testing");
    let report = test.run(&mut device, &interrupt::CTRL_C.0)?;
    drop(progress);
    simulation.stop_drawing();
    simulation.finish(Duration::ZERO)?;

    if let Some(mut file) = picture {
        let frame = readback::picture(&report, &device.display().map);
        file.push(&frame, Duration::ZERO)?;
        file.finish(Duration::ZERO)?;
    }
    common.print(&report, FaultList(&report))?;
    anyhow::ensure!(report.faults.is_empty(), FaultsFound);
    Ok(())
}

struct FaultList<'a>(&'a DiagReport);

fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

impl FaultList<'_> {
    fn lanes(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Lane  Chips  Outputs  Fastest MHz  Result")?;
        for lane in &self.0.lanes {
            let faults = self.0.faults.iter();
            let faults = faults.filter(|fault| fault.lane() == lane.lane);
            let result = faults
                .map(DetectedFault::to_string)
                .reduce(|all, next| all + "; " + &next);
            writeln!(
                f,
                "{:>4}  {:>5}  {:>7}  {:>11}  {}",
                lane.lane,
                or_dash(lane.chips),
                or_dash(lane.outputs),
                or_dash(lane.fastest_mhz),
                result.as_deref().unwrap_or("ok")
            )?;
        }
        Ok(())
    }

    fn leds(&self, f: &mut fmt::Formatter, tested: usize) -> fmt::Result {
        let mut count = 0;
        for fault in &self.0.faults {
            let Some(&LedPlace {
                x,
                y,
                color,
                lane,
                row,
                chip,
                output,
            }) = fault.place()
            else {
                writeln!(f, "Lane {}: {fault}", fault.lane())?;
                continue;
            };
            if count == 0 {
                writeln!(f, "   X     Y  Colour  Lane  Row  Chip  Output  Fault")?;
            }
            count += 1;
            let color = color.letter();
            writeln!(
                f,
                "{x:>4}  {y:>4}  {color:>6}  {lane:>4}  {row:>3}  {chip:>4}  {output:>6}  {fault}"
            )?;
        }
        writeln!(f, "{tested} LEDs tested, {count} {}.", self.0.test)
    }
}

impl fmt::Display for FaultList<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0.leds_tested {
            Some(tested) => self.leds(f, tested)?,
            None => self.lanes(f)?,
        }
        self.0
            .notes
            .iter()
            .try_for_each(|note| writeln!(f, "{note}"))
    }
}
