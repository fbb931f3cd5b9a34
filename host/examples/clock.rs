//! Shows the time in UTC.
//!
//! `cargo run --example clock -- DISPLAY.toml [PORT|sim|preview] [SECONDS]`

use anyhow::{Context, Result};
use chainlight::{
    Canvas, Options,
    embedded_graphics::{
        mono_font::{MonoTextStyle, ascii::FONT_6X10},
        pixelcolor::Rgb888,
        prelude::*,
        text::{Alignment, Baseline, Text, TextStyleBuilder},
    },
};
use std::time::{Duration, UNIX_EPOCH};

fn draw(canvas: &mut Canvas, seconds: u64) -> Result<()> {
    let time = format!(
        "{:02}:{:02}:{:02}",
        seconds / 3600 % 24,
        seconds / 60 % 60,
        seconds % 60
    );
    let ink = MonoTextStyle::new(&FONT_6X10, Rgb888::CSS_ORANGE);
    let centred = TextStyleBuilder::new()
        .alignment(Alignment::Center)
        .baseline(Baseline::Middle)
        .build();
    Text::with_text_style(&time, canvas.bounding_box().center(), ink, centred).draw(canvas)?;
    Ok(())
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let file = arguments
        .next()
        .context("usage: clock DISPLAY.toml [PORT|sim|preview] [SECONDS]")?;
    let options = match arguments.next() {
        Some(port) => Options::new()
            .simulated(port == "sim")
            .preview(port == "preview")
            .port(port),
        None => Options::new(),
    };
    let seconds = arguments
        .next()
        .map_or(Ok(u64::MAX), |text| text.parse())
        .context("SECONDS is a whole number")?;

    let mut display = options.open(file)?;
    for second in 0..seconds {
        if second > 0 {
            let into_this_second = UNIX_EPOCH.elapsed()?.subsec_nanos();
            display.wait(Duration::from_secs(1) - Duration::new(0, into_this_second))?;
        }
        let mut canvas = display.canvas();
        draw(&mut canvas, UNIX_EPOCH.elapsed()?.as_secs())?;
        display.show(&canvas)?;
        // Only the virtual board can say what it shows.
        if let Some(light) = display.light() {
            let marks: Vec<_> = light
                .rgb()
                .chunks(3)
                .map(|pixel| if pixel == [0; 3] { '.' } else { '#' })
                .collect();
            marks
                .chunks(light.size().width as usize)
                .for_each(|line| println!("{}", String::from_iter(line)));
        }
    }
    Ok(())
}
