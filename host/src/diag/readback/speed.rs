//! Finds each lane's highest error-free shift clock. A PRBS is shifted in at that clock, and read back slowly.

use super::{
    DetectedFault, DiagError, DiagReport,
    reader::{Reader, Reading, bits},
};
use chainlight_spec::{
    display::Display,
    plan::Clocking,
    probe::{Script, prbs},
};
use itertools::chain;

/// The ceilings to try, in MHz, besides the chip's and the display's own.
const CEILINGS: [f64; 9] = [20.0, 15.0, 12.0, 10.0, 8.0, 6.0, 4.0, 2.0, 1.0];

/// The least number of bits to compare on a lane, at each clock.
const BITS: usize = 512;

/// How much further into the PRBS each pass goes. The sequence begins with long runs of equal bits.
const STRIDE: usize = 251;

/// The legal clocks to try, fastest first.
fn ladder(display: &Display) -> Vec<Clocking> {
    let mut trial = display.clone();
    let chip_limit = Some(display.driver.chip.max_clock_mhz);
    let ceilings = chain([chip_limit, display.timing.clock_mhz], CEILINGS.map(Some));
    let mut clocks = Vec::from_iter(ceilings.map(|ceiling| {
        trial.timing.clock_mhz = ceiling;
        Clocking::new(&trial)
    }));
    clocks.sort_by_key(Clocking::period);
    clocks.dedup_by_key(|clock| clock.period());
    clocks
}

fn mhz(clock: &Clocking) -> f64 {
    (clock.hertz(clock.period().into()) / 1e3).round() / 1e3
}

/// For each lane and its length, whether a PRBS shifted in at this clock comes back without errors.
fn trial(
    reader: &mut Reader,
    clock: &Clocking,
    lanes: &[(usize, usize)],
) -> Result<Vec<bool>, DiagError> {
    let lengths = || lanes.iter().map(|&(_, length)| length);
    let Some((shortest, longest)) = lengths().min().zip(lengths().max()) else {
        return Ok(Vec::new());
    };
    let count = |pass: usize| longest + STRIDE * (pass + 1);
    let send = |script: &mut Script, pass| script.prbs(count(pass) as u32, clock.low, clock.high);
    let passes = BITS.div_ceil(shortest.max(8));
    let words = reader.read(&Reading::new(passes, longest, &send))?;
    let sent: Vec<_> = prbs().take(count(passes)).collect();
    let pinout = reader.display.board.layout.pinout;
    let whole = |&(lane, length): &(usize, usize)| {
        let (pin, turn) = pinout.pin_of(lane);
        words.chunks(longest).enumerate().all(|(pass, back)| {
            let held = &sent[count(pass) - length..count(pass)];
            let held = bits(held, pin).map(|bit| bit != (turn == 1));
            held.eq(bits(&back[..length], lane))
        })
    };
    Ok(lanes.iter().map(whole).collect())
}

/// Gives each measured lane its fastest clock, and a fault if that is slower than the display's.
pub fn sweep(reader: &mut Reader, report: &mut DiagReport) -> Result<(), DiagError> {
    let own = Clocking::new(reader.display);
    let measured = report.lanes.iter();
    let lanes: Vec<_> = measured
        .filter_map(|lane| Some((lane.lane, lane.outputs?)))
        .collect();
    let mut fastest = vec![None; lanes.len()];
    for clock in ladder(reader.display) {
        if clock.period() > own.period() && !fastest.contains(&None) {
            break;
        }
        for (best, whole) in fastest.iter_mut().zip(trial(reader, &clock, &lanes)?) {
            // If a slower clock fails, a pass at a faster one was luck.
            *best = whole.then(|| best.unwrap_or(mhz(&clock)));
        }
    }
    let clock_mhz = mhz(&own);
    for ((lane, _), fastest_mhz) in lanes.into_iter().zip(fastest) {
        report.lanes[lane].fastest_mhz = fastest_mhz;
        report.faults.extend(match fastest_mhz {
            None => Some(DetectedFault::Garbled { lane }),
            Some(fastest_mhz) => (fastest_mhz < clock_mhz).then_some(DetectedFault::Slow {
                lane,
                fastest_mhz,
                clock_mhz,
            }),
        });
    }
    Ok(())
}
