//! Which board to program. Programming erases a flash, so a board is never guessed.

use crate::{
    config::UsageError,
    link::{
        LinkError,
        ports::{self, BoardPort},
    },
};
use chainlight_spec::display::Address;
use std::path::Path;

const FT2232H: &str = "0x0403:0x6010";

/// A board that may not be programmed.
#[derive(Debug, thiserror::Error)]
pub enum ChoiceError {
    #[error(
        "no iCEBreaker found, so nothing was built or programmed; plug one in with a USB cable that \
         carries data, or name iceprog's device with --device"
    )]
    NoBoard,
    #[error(
        "{0} is not the serial port of an iCEBreaker, so nothing was built or programmed; \
         `chainlight ports` lists the boards, and --device gives iceprog any other device"
    )]
    NotABoard(String),
    #[error(
        "the board on {0} has only FTDI's generic name and does not answer as chainlight, so it may be \
         another device, and nothing was programmed; if it is your iCEBreaker, name it with --port {0}"
    )]
    Unconfirmed(String),
    #[error(
        "iceprog cannot select the board on {0}, since it has no unique serial number; \
         unplug every other FTDI device, and give --device i:{FT2232H}"
    )]
    Indistinct(String),
    #[error(transparent)]
    Link(LinkError),
}

/// A board to program.
#[derive(Debug, PartialEq)]
pub struct Choice {
    /// In iceprog's notation.
    pub device: String,
    /// Where it should answer afterwards. `None` is the only board on this machine.
    pub address: Option<Address>,
}

impl Choice {
    /// A board that the user has named in iceprog's notation.
    fn named(device: &str, address: Option<Address>) -> Self {
        let serial = device
            .strip_prefix("s:")
            .and_then(|rest| rest.splitn(3, ':').nth(2));
        Self {
            device: device.into(),
            address: address.or(serial.map(|serial| Address::Serial(serial.into()))),
        }
    }

    /// A board for each of iceprog's `devices`, with the address at the same place in `addresses`.
    ///
    /// Addresses that were not `typed` for this run are left out unless there are as many.
    pub fn all_named(
        devices: &[String],
        addresses: Vec<Address>,
        typed: bool,
    ) -> Result<Vec<Self>, UsageError> {
        let paired = addresses.len() == devices.len();
        if typed && !paired {
            return Err(UsageError(
                "give one --device for each --port or --serial, in the same order".into(),
            ));
        }
        let mut addresses = addresses.into_iter().filter(|_| paired);
        Ok(devices
            .iter()
            .map(|device| Self::named(device, addresses.next()))
            .collect())
    }

    fn by_serial(serial: &str) -> Self {
        Self::named(&format!("s:{FT2232H}:{serial}"), None)
    }
}

/// The boards that are plugged in, and the ways to confirm that one is an iCEBreaker.
pub struct Chooser<'a> {
    boards: Vec<BoardPort>,
    /// Whether a chainlight bitstream answers on a port.
    answers: &'a dyn Fn(&str) -> bool,
    /// Whether the user says that a board is theirs.
    confirm: &'a dyn Fn(&BoardPort) -> bool,
    /// The folder that holds `sys`.
    root: &'a Path,
}

impl<'a> Chooser<'a> {
    /// A chooser among the boards on this machine.
    pub fn new(confirm: &'a dyn Fn(&BoardPort) -> bool) -> Self {
        Self {
            boards: ports::boards().unwrap_or_default(),
            answers: &ports::answers,
            confirm,
            root: Path::new("/"),
        }
    }

    /// As [`Chooser::choose`], for each board of a display that has `boards` of them.
    pub fn choose_all(
        &self,
        addresses: &[Address],
        boards: usize,
        typed: bool,
    ) -> Result<Vec<Choice>, ChoiceError> {
        match addresses.len() {
            0 => Ok(vec![self.choose(None, typed)?]),
            named if named == boards => addresses
                .iter()
                .map(|address| self.choose(Some(address), typed))
                .collect(),
            named => Err(ChoiceError::Link(LinkError::Unnamed { boards, named })),
        }
    }

    /// The board at `address`, or else the only one.
    ///
    /// A serial number names a board. A port does so only if it was `typed` for this run: one in a
    /// display file may have gone to another device since.
    fn choose(&self, address: Option<&Address>, typed: bool) -> Result<Choice, ChoiceError> {
        let listed = |serial| {
            ports::choose(self.boards.clone(), serial, self.answers).map_err(|error| match error {
                LinkError::NoBoard => ChoiceError::NoBoard,
                // The two ports of one chip, where the system does not say which is which.
                LinkError::Silent(ports) => ChoiceError::Indistinct(ports),
                other => ChoiceError::Link(other),
            })
        };
        let (board, is_named) = match address {
            // iceprog needs no serial port, and takes no board with another number.
            Some(Address::Serial(serial)) if self.boards.is_empty() => {
                return Ok(Choice::by_serial(serial));
            }
            Some(Address::Serial(serial)) => (listed(Some(serial))?, true),
            Some(Address::Port(port)) => {
                let found = self
                    .boards
                    .iter()
                    .find(|board| ports::is_same(&board.port, port));
                (
                    found.ok_or(ChoiceError::NotABoard(port.clone()))?.clone(),
                    typed,
                )
            }
            None => (listed(None)?, false),
        };
        let choice = self.single_out(&board)?;
        if is_named
            || board.is_icebreaker()
            || (self.answers)(&board.port)
            || (self.confirm)(&board)
        {
            Ok(choice)
        } else {
            Err(ChoiceError::Unconfirmed(board.port))
        }
    }

    fn single_out(&self, board: &BoardPort) -> Result<Choice, ChoiceError> {
        let alike = self
            .boards
            .iter()
            .filter(|other| other.serial == board.serial);
        match (&board.serial, alike.count()) {
            (Some(serial), 1) => Ok(Choice::by_serial(serial)),
            _ => match ports::usb_node(self.root, &board.port) {
                Some(node) => Ok(Choice::named(
                    &format!("d:{node}"),
                    Some(Address::Port(board.port.clone())),
                )),
                None => Err(ChoiceError::Indistinct(board.port.clone())),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    const GENERIC: &str = "Dual RS232-HS";

    fn board(port: &str, serial: Option<&str>, product: &str) -> BoardPort {
        BoardPort {
            port: port.into(),
            serial: serial.map(String::from),
            product: Some(product.into()),
            is_uart: true,
        }
    }

    /// No board answers, and the user confirms none.
    fn chooser(boards: &[BoardPort]) -> Chooser<'static> {
        Chooser {
            boards: boards.into(),
            answers: &|_| false,
            confirm: &|_| false,
            root: Path::new("absent"),
        }
    }

    fn port(name: &str) -> Address {
        Address::Port(name.into())
    }

    #[test]
    fn no_board_a_mistyped_name_and_several_boards_are_refused() {
        let boards = [
            board("ttyUSB1", Some("ib1"), "iCEBreaker"),
            board("ttyUSB3", Some("ib3"), "iCEBreaker"),
        ];
        let refusal = |boards, address: Option<Address>| {
            chooser(boards)
                .choose(address.as_ref(), true)
                .unwrap_err()
                .to_string()
        };
        assert!(refusal(&[], None).starts_with("no iCEBreaker found"));
        assert!(refusal(&boards[..1], Some(port("ttyUBS1"))).starts_with("ttyUBS1 is not"));
        assert!(
            refusal(&boards[..1], Some(Address::Serial("ib3".into()))).starts_with("no board has")
        );
        assert!(refusal(&boards, None).starts_with("several boards"));
    }

    #[test]
    fn an_icebreaker_is_given_to_iceprog_by_its_own_serial_number_in_its_own_case() {
        let boards = [
            board("ttyUSB1", Some("ib1K"), "iCEBreaker V1.0e"),
            board("ttyUSB3", Some("x"), GENERIC),
        ];
        let wanted = Choice {
            device: "s:0x0403:0x6010:ib1K".into(),
            address: Some(Address::Serial("ib1K".into())),
        };
        assert_eq!(chooser(&boards[..1]).choose(None, false).unwrap(), wanted);
        for address in [port("ttyUSB1"), Address::Serial("IB1K".into())] {
            assert_eq!(
                chooser(&boards).choose(Some(&address), false).unwrap(),
                wanted
            );
        }
    }

    #[test]
    fn a_generic_board_must_answer_or_be_confirmed_or_be_named() {
        let plain = || chooser(&[board("ttyUSB1", Some("x"), GENERIC)]);
        for address in [None, Some(port("ttyUSB1"))] {
            let refusal = plain().choose(address.as_ref(), false);
            assert!(
                matches!(refusal, Err(ChoiceError::Unconfirmed(_))),
                "{refusal:?}"
            );
        }
        for accepted in [
            plain().choose(Some(&port("ttyUSB1")), true),
            plain().choose(Some(&Address::Serial("x".into())), false),
            Chooser {
                answers: &|_| true,
                ..plain()
            }
            .choose(None, false),
            Chooser {
                confirm: &|_| true,
                ..plain()
            }
            .choose(None, false),
        ] {
            assert_eq!(accepted.unwrap().device, "s:0x0403:0x6010:x");
        }
    }

    #[test]
    fn a_board_with_no_number_of_its_own_is_given_by_its_usb_node_or_not_at_all() {
        let root = tempfile::tempdir().unwrap();
        let usb = root.path().join("sys/class/tty");
        fs::create_dir_all(usb.join("ttyUSB1/device")).unwrap();
        fs::write(usb.join("busnum"), "2\n").unwrap();
        fs::write(usb.join("devnum"), "15\n").unwrap();
        for serial in [None, Some("twin")] {
            let boards = ["ttyUSB1", "ttyUSB3"].map(|port| board(port, serial, "iCEBreaker"));
            let chooser = Chooser {
                root: root.path(),
                ..chooser(&boards)
            };
            let choose = |name| chooser.choose(Some(&port(name)), true);
            assert_eq!(choose("ttyUSB1").unwrap().device, "d:002/015");
            assert!(matches!(choose("ttyUSB3"), Err(ChoiceError::Indistinct(_))));
        }
    }
}
