//! The options that every subcommand takes.

use super::VirtualOptions;
use crate::{
    cli::interrupt,
    config::{
        self, Origin, UsageError,
        display_file::{self, Loaded},
    },
    device::Recovery,
    link::LinkOptions,
    output::console::{note, to_stdout, warn},
    virtual_board::Engine,
    wall::{Opener, Target},
};
use anyhow::{Result, ensure};
use chainlight_spec::{
    display::{Address, Display},
    protocol::BAUD_RATES,
};
use clap::{ArgAction, Args};
use serde::Serialize;
use std::{env, fmt, path::PathBuf, time::Duration};

#[derive(Args, Clone)]
#[command(next_help_heading = "Display and board")]
pub struct Common {
    /// The display file: a TOML file that describes the pin layout, the driver chip and the panel
    #[arg(short, long, global = true, value_name = "DISPLAY.toml")]
    pub display: Option<PathBuf>,
    /// Override a key of the display file, such as timing.planes=10. Can be repeated
    #[arg(long, global = true, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<String>,
    /// The brightness, from 0 to 1 or as a percentage such as 50%. Overrides color.brightness
    #[arg(long, global = true, value_name = "SHARE", value_parser = share)]
    pub brightness: Option<f64>,
    /// The board's serial port. For a wall of several boards, give it once for each [default: the iCEBreaker
    /// that is plugged in]
    #[arg(long, global = true, value_name = "PATH", conflicts_with = "sim")]
    pub port: Vec<String>,
    /// The board's USB serial number, as `chainlight ports` lists it. For a wall, give it once for each board
    #[arg(long, global = true, value_name = "NUMBER", conflicts_with_all = ["sim", "port"])]
    pub serial: Vec<String>,
    /// Use only this board of a wall, counting from 0
    #[arg(long = "board", global = true, value_name = "N")]
    pub only_board: Option<usize>,
    /// Simulate the gateware and the panel on the virtual board, with no hardware. `--sim=preview` runs in real
    /// time [default engine: verilator if it is installed]
    #[arg(long, global = true, value_name = "ENGINE", require_equals = true)]
    pub sim: Option<Option<Engine>>,
    /// The highest baud rate to try: 1000000, 2000000, 3000000, 4000000, 6000000 or 12000000
    #[arg(long, global = true, value_parser = baud, default_value_t = 12_000_000)]
    pub baud: u32,
    /// How long to keep reconnecting to a board that stops responding during playback. `inf` never gives up,
    /// and also waits for a board that is absent at start-up
    #[arg(long, global = true, value_name = "SECONDS", value_parser = patience, default_value = "10")]
    pub patience: Duration,
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Log the ports seen, baud rates tried, tools run and retransmissions to stderr. -vv also decodes every packet
    #[arg(short, long, global = true, action = ArgAction::Count)]
    pub verbose: u8,
}

impl Common {
    /// The display file, with the options that change it.
    pub fn origin(&self) -> Option<Origin> {
        self.display.clone().map(|path| Origin {
            path,
            overrides: self.set.clone(),
            board: self.only_board,
        })
    }

    pub fn load(&self) -> Result<Loaded> {
        let missing = || {
            let example = stray_display_file().unwrap_or("examples/hub75-64x64.toml".into());
            UsageError(format!(
                "this needs a display file; give one with -d, such as -d {example}"
            ))
        };
        self.origin().ok_or_else(missing)?.load()
    }

    /// As [`Common::load`], with the warnings on stderr.
    pub fn display(&self) -> Result<Display> {
        let loaded = self.load()?;
        loaded.warnings.iter().for_each(warn);
        Ok(loaded.display)
    }

    /// For the subcommands that work without a display file.
    pub fn display_or_demo(&self) -> Result<Display> {
        if self.display.is_some() {
            return self.display();
        }
        Ok(config::choose_board(
            display_file::demo(&self.set)?,
            self.only_board,
        )?)
    }

    /// For the subcommands that work on one board at a time.
    pub fn one_board(&self) -> Result<Display> {
        let display = self.display()?;
        let last = display.maps().count() - 1;
        ensure!(
            last == 0,
            UsageError(format!(
                "this works on one board at a time; choose one with --board, from 0 to {last}"
            ))
        );
        Ok(display)
    }

    /// The boards that the command line names, or else those of the display file.
    pub fn addresses(&self, display: &Display) -> Vec<Address> {
        let ports = self.port.iter().cloned().map(Address::Port);
        let serials = self.serial.iter().cloned().map(Address::Serial);
        config::addresses(ports.chain(serials).collect(), display)
    }

    pub fn link(&self) -> LinkOptions {
        LinkOptions {
            max_baud: self.baud,
            cancelled: interrupt::CTRL_C,
        }
    }

    /// What opens the boards of `display`: virtual ones with --sim, and otherwise their ports.
    pub fn opener(&self, options: &VirtualOptions, display: &Display) -> Result<Opener> {
        options.check(self)?;
        let target = match self.sim {
            Some(_) => Target::Virtual(options.setup(self)),
            None => Target::Ports(self.addresses(display)),
        };
        Ok(Opener {
            target,
            link: self.link(),
        })
    }

    /// Reconnects after an outage, with notes on stderr, until `--patience` runs out.
    pub fn recovery(&self) -> Recovery {
        Recovery {
            patience: self.patience,
            notify: Box::new(|port, cause| match cause {
                Some(cause) => note(format_args!("Reconnecting: {cause}")),
                None => note(format_args!("The board is back: {port}")),
            }),
        }
    }

    /// Prints `value` with --json, and otherwise `text`.
    pub fn print(&self, value: &impl Serialize, text: impl fmt::Display) -> Result<()> {
        to_stdout(|out| {
            if self.json {
                serde_json::to_writer(&mut *out, value)?;
                writeln!(out)
            } else {
                writeln!(out, "{}", text.to_string().trim_end())
            }
        })
    }
}

/// An argument that looks like a display file, and follows no option that takes one.
pub fn stray_display_file() -> Option<String> {
    let words: Vec<String> = env::args_os()
        .map(|word| word.to_string_lossy().into())
        .collect();
    let is_stray = |pair: &&[String]| {
        pair[1].to_lowercase().ends_with(".toml")
            && !pair[1].starts_with('-')
            && !["-d", "--display", "--panel"].contains(&&*pair[0])
    };
    words.windows(2).find(is_stray).map(|pair| pair[1].clone())
}

fn assignment(text: &str) -> Result<String, &'static str> {
    text.contains('=')
        .then(|| text.to_owned())
        .ok_or("write it as KEY=VALUE, such as color.brightness=0.5")
}

fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text
        .strip_suffix('%')
        .map_or((text, 1.0), |percent| (percent, 100.0));
    let share = number.parse::<f64>().ok().map(|number| number / whole);
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("use a number from 0 to 1, or a percentage such as 50%")
}

fn baud(text: &str) -> Result<u32, String> {
    let rate = text.parse().ok().filter(|rate| BAUD_RATES.contains(rate));
    rate.ok_or_else(|| format!("use one of {BAUD_RATES:?}"))
}

fn patience(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds >= 0.0);
    seconds
        .map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        .ok_or("use a number of seconds from 0 up, or `inf`")
}
