//! The option of every subcommand that programs a board's flash, and the choice of boards that follows.

use clap::Args;
#[cfg(feature = "gateware")]
use {
    super::Common,
    crate::{
        link::ports::BoardPort,
        output::console::note,
        toolchain::{
            Tool,
            choice::{Choice, Chooser},
        },
    },
    anyhow::Result,
    chainlight_spec::display::Display,
    std::io::{self, IsTerminal},
};

#[derive(Args)]
pub struct ProgrammerOptions {
    /// Erase and program this device without checking that it is an iCEBreaker. Use the notation of iceprog's
    /// -d: s:0x0403:0x6010:SERIAL, d:BUS/DEVICE or i:0x0403:0x6010. Can be repeated
    #[arg(long, value_parser = iceprog_device)]
    pub device: Vec<String>,
}

#[cfg(feature = "gateware")]
impl ProgrammerOptions {
    /// The boards to program for `display`. It also checks that iceprog is there.
    pub fn choose(&self, common: &Common, display: &Display) -> Result<Vec<Choice>> {
        let addresses = common.addresses(display);
        let typed = !common.port.is_empty() || !common.serial.is_empty();
        let choices = if self.device.is_empty() {
            let boards = display.maps().count();
            Chooser::new(&ask_if_icebreaker).choose_all(&addresses, boards, typed)?
        } else {
            Choice::all_named(&self.device, addresses, typed)?
        };
        Tool::Iceprog.command()?;
        Ok(choices)
    }
}

/// Asks on a terminal whether a board with a generic name may be programmed.
#[cfg(feature = "gateware")]
fn ask_if_icebreaker(board: &BoardPort) -> bool {
    if !io::stdin().is_terminal() || !io::stderr().is_terminal() {
        return false;
    }
    note(format_args!(
        "{} is an FT2232H with FTDI's generic USB name. Is it your iCEBreaker? Its flash will be erased. [yes, no]",
        board.describe()
    ));
    let answer = io::stdin()
        .lines()
        .next()
        .and_then(Result::ok)
        .unwrap_or_default();
    matches!(&*answer.trim().to_lowercase(), "y" | "yes")
}

fn iceprog_device(text: &str) -> Result<String, &'static str> {
    let is_device =
        matches!(text.split_once(':'), Some(("s" | "d" | "i", rest)) if !rest.is_empty());
    is_device.then(|| text.to_owned()).ok_or("write s:VENDOR:PRODUCT:SERIAL, d:BUS/DEVICE or i:VENDOR:PRODUCT, such as s:0x0403:0x6010:ib7k2")
}
