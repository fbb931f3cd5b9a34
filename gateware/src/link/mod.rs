//! From the UART's pins to commands, and back.

mod executor;
mod fifo;
mod receiver;
mod replier;
mod status;
mod uart;
mod uart_rx;
mod uart_tx;
mod watch;

pub use executor::Executor;
pub use fifo::PacketFifo;
pub use receiver::Receiver;
pub use replier::Replier;
pub use status::StatusWords;
pub use uart::Uart;
pub use uart_rx::UartRx;
pub use uart_tx::UartTx;
pub use watch::LinkWatch;
