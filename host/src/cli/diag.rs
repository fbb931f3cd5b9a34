//! `diag chain`, `diag open` and `diag short`.

use super::{
    Faults,
    args::{Common, Diag, DiagOptions},
    report::Progress,
    target::Target,
};
use crate::{
    device::Device,
    diag::{self, Fault, Place, Report, Test},
    interrupt, output,
};
use anyhow::Result;
use chainlight_spec::plan::Plan;
use std::{fmt, time::Duration};

pub fn run(common: &Common, verb: &Diag) -> Result<()> {
    match verb {
        Diag::Chain(options) => test(common, Test::Chain, options),
        Diag::Open(options) => test(common, Test::Open, options),
        &Diag::Short {
            settle,
            ref options,
        } => test(common, Test::Short { settle }, options),
    }
}

fn test(common: &Common, test: Test, options: &DiagOptions) -> Result<()> {
    let display = common.one_board()?;
    test.check(&display)?;
    let plan = Plan::new(&display)?;
    interrupt::catch();
    let scale = options.picture_scale.unwrap_or(1).into();
    let picture = (options.picture.as_deref()).map(|path| output::file(path, scale));
    let picture = picture.transpose()?;
    let simulate = common.sim.is_some();
    let (target, wire) = Target::open(common, simulate, &options.board, &display, &plan)?;
    let progress = Progress::new("Testing");
    let mut device = Device::connect(wire, display, plan, common.baud)?;
    let report = test.run(&mut device, &interrupt::asked)?;
    drop(progress);
    target.end_preview();
    target.finish(Duration::ZERO)?;

    if let Some(mut file) = picture {
        let frame = diag::picture(&report, &device.display().map);
        file.push(&frame, Duration::ZERO)?;
        file.finish(Duration::ZERO)?;
    }
    common.print(&report, Table(&report))?;
    anyhow::ensure!(report.faults.is_empty(), Faults);
    Ok(())
}

struct Table<'a>(&'a Report);

fn or_dash(value: Option<impl ToString>) -> String {
    value.map_or("-".into(), |value| value.to_string())
}

impl Table<'_> {
    fn lanes(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Lane  Chips  Outputs  Fastest MHz  Result")?;
        for lane in &self.0.lanes {
            let faults = self.0.faults.iter();
            let faults = faults.filter(|fault| fault.lane() == lane.lane);
            let result = (faults.map(Fault::to_string)).reduce(|all, next| all + "; " + &next);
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
            let Some(&Place {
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

impl fmt::Display for Table<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0.leds_tested {
            Some(tested) => self.leds(f, tested)?,
            None => self.lanes(f)?,
        }
        (self.0.notes.iter()).try_for_each(|note| writeln!(f, "{note}"))
    }
}
