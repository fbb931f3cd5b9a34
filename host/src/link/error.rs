use chainlight_spec::protocol::VERSION;
use std::io;

const REFLASH: &str = "run `chainlight flash` with this display file";

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error(
        "no iCEBreaker found; plug one in, name its port with --port, or use the virtual board with --sim"
    )]
    NoBoard,
    #[error("several boards found ({0}); choose one with --serial or --port")]
    SeveralBoards(String),
    #[error(
        "the display has {boards} boards, but {named} ports or serial numbers were given; give `wall.serials` or `wall.ports` in the display file, \
         or --serial or --port once for each board. `chainlight ports` lists them"
    )]
    Unnamed { boards: usize, named: usize },
    #[error("no board has the serial number {wanted}; found {found}")]
    NoSuchSerial { wanted: String, found: String },
    #[error(
        "cannot list the serial ports: {0}; name one with --port, or use the virtual board with --sim"
    )]
    Listing(String),
    #[error(
        "there is no port {0}; `chainlight ports` lists the boards, and --sim runs without one"
    )]
    Absent(String),
    #[error(
        "{0} is busy; close the program that has it open, such as another chainlight or a terminal"
    )]
    Busy(String),
    #[error(
        "no permission to open {0}; on Linux, join its group (`sudo usermod -aG dialout $USER`) and log in again, or install the rule that `chainlight system-file udev` prints"
    )]
    Denied(String),
    #[error("cannot open {port} as a serial port: {reason}; `chainlight ports` lists the boards")]
    Open { port: String, reason: String },
    #[error(
        "nothing answers on {0}; check that it is the second of the board's two serial ports (FTDI interface B), and that the board has a chainlight bitstream (`chainlight flash`)"
    )]
    Silent(String),
    #[error("{port} timed out during {command}; check the cable and the board's power")]
    Timeout { port: String, command: &'static str },
    #[error("lost {port}: {cause}; check the cable")]
    Lost { port: String, cause: io::Error },
    #[error("{0} does not keep up with the other boards; check its cable")]
    Late(String),
    #[error("the board on {0} was reset; check its power")]
    Reset(String),
    #[error(
        "the board on {port} uses protocol version {found}, but this chainlight uses version {VERSION}; {REFLASH}"
    )]
    Protocol { port: String, found: u16 },
    #[error(
        "the board on {port} has a bitstream for {found}, but the display needs {wanted}; {REFLASH}"
    )]
    Bitstream {
        port: String,
        found: String,
        wanted: String,
    },
}

impl LinkError {
    /// Whether the error may be temporary: plugging in a board, powering it or freeing its port would clear it.
    pub fn may_pass(&self) -> bool {
        use LinkError::*;
        match self {
            NoBoard | NoSuchSerial { .. } | Listing(_) | Absent(_) | Busy(_) | Denied(_) => true,
            Silent(_) | Timeout { .. } | Lost { .. } | Late(_) | Reset(_) => true,
            SeveralBoards(_) | Unnamed { .. } | Open { .. } => false,
            Protocol { .. } | Bitstream { .. } => false,
        }
    }
}
