//! The end of a shift on `parallel32`, in half ticks of the simulated pins.

use super::{label, svg};
use anyhow::{Context, Result};
use chainlight::testing::{self, Rig, SMALL_STATIC};
use chainlight_sim::{board::VirtualBoard, engine::Outputs};
use std::time::Duration;

const TICKS: usize = 12;
/// The ticks that are drawn after LE rises.
const TICKS_AFTER_LE: usize = 2;

// In pixels.
const LEFT: usize = 90;
const HALF_TICK: usize = 38;
const LINE_PITCH: usize = 40;

/// Both halves of each tick, up to a latch that closely follows its shift.
fn halves(rig: &Rig) -> Result<Vec<Outputs>> {
    let mut board = rig.board();
    let until = board.now() + rig.period();
    let mut ticks = Vec::new();
    while board.now() < until {
        board.run(Duration::from_nanos(1));
        ticks.push(board.outputs());
    }
    let le = TICKS - TICKS_AFTER_LE;
    let is_wanted = |window: &&[Outputs]| {
        let clocks = window.iter().filter(|tick| tick.second_half().pins().clk);
        clocks.count() >= 3 && window[le].pins().le && !window[le - 1].pins().le
    };
    let window = ticks
        .windows(TICKS)
        .find(is_wanted)
        .context("no latch closely follows a shift")?;
    Ok(window
        .iter()
        .flat_map(|&tick| [tick, tick.second_half()])
        .collect())
}

fn waveform(line: usize, name: &str, color: &str, levels: &[bool]) -> String {
    let y = |high: bool| LINE_PITCH * line + if high { 14 } else { 36 };
    let runs = levels.chunk_by(|a, b| a == b);
    let path: String = runs
        .map(|run| format!("V{}h{}", y(run[0]), HALF_TICK * run.len()))
        .collect();
    let start = y(levels[0]);
    label(6, LINE_PITCH * line + 30, name)
        + &format!(
            "<path d='M{LEFT} {start}{path}' fill='none' stroke='{color}' stroke-width='1.5'/>\n"
        )
}

pub fn draw() -> Result<String> {
    let keys = "board.layout=parallel32 panel.height=32 panel.lanes=32 timing.clock_mhz=25";
    let mut rig = Rig::new(testing::display(SMALL_STATIC, keys));
    rig.show(&testing::noise(&rig.display, 1));
    let halves = halves(&rig)?;
    let levels = |level: fn(&Outputs) -> bool| halves.iter().map(level).collect::<Vec<_>>();
    let clocks = [
        (
            "led_clk",
            "#0a58a8",
            "lanes 0-15",
            levels(|half| half.pins().clk),
        ),
        (
            "led_clk_b",
            "#c05a00",
            "lanes 16-31",
            levels(|half| half.pins().clk_b),
        ),
    ];

    let mut body = String::new();
    let tick_ns = 1e9 / f64::from(rig.display.board.core_hz);
    for tick in 0..=TICKS {
        let x = LEFT + 2 * HALF_TICK * tick;
        body += &format!("<path d='M{x} 8V204' stroke='#ddd'/>\n");
        if tick % 2 == 0 {
            let ns = tick as f64 * tick_ns;
            body += &format!("<text x='{x}' y='220' text-anchor='middle'>{ns:.1} ns</text>\n");
        }
    }
    let core_clock: Vec<_> = (0..halves.len()).map(|half| half % 2 == 0).collect();
    body += &waveform(0, "core clock", "#777", &core_clock);

    // The data bus, with each word named for the lanes whose clock rises in it.
    body += &label(6, LINE_PITCH + 30, "led_sdi");
    let mut x = LEFT;
    for word in halves.chunk_by(|a, b| a.pins().sdi == b.pins().sdi) {
        let flat = HALF_TICK * word.len() - 6;
        body += &format!(
            "<path d='M{x} 65l3 -11h{flat}l3 11l-3 11h-{flat}z' fill='white' stroke='#222'/>\n"
        );
        x += flat + 6;
    }
    for (line, (name, color, lanes, levels)) in (2..).zip(&clocks) {
        body += &waveform(line, name, color, levels);
        for half in (1..levels.len()).filter(|&half| levels[half] && !levels[half - 1]) {
            let (x, top) = (LEFT + HALF_TICK * half, LINE_PITCH * line + 14);
            body += &format!("<path d='M{x} 76V{top}' stroke='{color}' stroke-dasharray='2 3'/>\n");
            body += &format!(
                "<text x='{x}' y='69' text-anchor='middle' font-size='10' fill='{color}'>{lanes}</text>\n"
            );
        }
    }
    body += &waveform(4, "led_le", "#222", &levels(|half| half.pins().le));
    Ok(svg(LEFT + HALF_TICK * halves.len() + 40, 230, &body))
}
