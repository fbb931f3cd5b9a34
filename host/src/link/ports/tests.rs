//! The lists are as `serialport` gives them on each system.

use super::{windows::UsbDevice, *};
use serialport::UsbPortInfo;

const BOARD: &str = "iCEBreaker V1.0e";

fn usb(name: &str, pid: u16, serial: &str, product: &str, interface: Option<u8>) -> SerialPortInfo {
    let text = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    SerialPortInfo {
        port_name: name.into(),
        port_type: SerialPortType::UsbPort(UsbPortInfo {
            vid: 0x0403,
            pid,
            serial_number: text(serial),
            manufacturer: None,
            product: text(product),
            interface,
        }),
    }
}

/// A port of FTDI's Windows driver. `id` is what `serialport` finds after the product number.
fn com(name: &str, id: &str) -> SerialPortInfo {
    usb(name, 0x6010, id, &format!("USB Serial Port ({name})"), None)
}

fn device(serial: Option<&str>, product: &str) -> UsbDevice {
    UsbDevice {
        serial: serial.map(String::from),
        product: Some(product.into()),
    }
}

fn described(boards: &[BoardPort]) -> Vec<String> {
    boards.iter().map(BoardPort::describe).collect()
}

fn pick(boards: &[BoardPort], serial: Option<&str>) -> Result<String, String> {
    let chosen = choose(boards.into(), serial, |_| panic!("no port needs a probe"));
    chosen
        .map(|board| board.port)
        .map_err(|error| error.to_string())
}

#[test]
fn on_linux_only_the_uart_of_a_board_is_offered() {
    let ports = vec![
        usb("/dev/ttyUSB0", 0x6010, "ib7k", BOARD, Some(0)),
        usb("/dev/ttyUSB1", 0x6010, "ib7k", BOARD, Some(1)),
        usb("/dev/ttyUSB2", 0x6001, "A5", "", Some(1)),
        usb("/dev/ttyUSB3", 0x6010, "J1", "JTAG probe", Some(1)),
        usb("/dev/ttyUSB5", 0x6010, "", "Dual RS232-HS", Some(1)),
        SerialPortInfo {
            port_name: "/dev/ttyS0".into(),
            port_type: SerialPortType::PciPort,
        },
    ];
    assert_eq!(
        described(&likely(ports, &[])),
        ["/dev/ttyUSB1 with serial number ib7k", "/dev/ttyUSB5"]
    );
}

#[test]
fn on_macos_a_board_is_offered_once_and_known_by_both_its_names() {
    let ports = ["cu", "tty"].into_iter().flat_map(|kind| {
        [0, 1].map(|n| {
            usb(
                &format!("/dev/{kind}.usbserial-ib7k{n}"),
                0x6010,
                "ib7k",
                BOARD,
                Some(n),
            )
        })
    });
    let boards = likely(ports.collect(), &[]);
    assert_eq!(pick(&boards, None).unwrap(), "/dev/cu.usbserial-ib7k1");
    assert!(is_same(&boards[0].port, "/dev/tty.usbserial-ib7k1"));
    assert!(!is_same(&boards[0].port, "/dev/tty.usbserial-ib7k0"));
}

#[test]
fn on_windows_a_board_is_found_with_the_serial_number_and_name_that_usb_has() {
    let ports = || {
        vec![
            com("COM3", "IB7KA"),
            com("COM4", "IB7KB"),
            com("COM5", "J1A"),
            com("COM6", "J1B"),
        ]
    };
    let devices = [
        device(Some("ib7K"), BOARD),
        device(Some("J1"), "JTAG probe"),
    ];
    let boards = likely(ports(), &devices);
    assert_eq!(described(&boards), ["COM4 with serial number ib7K"]);
    assert_eq!(boards[0].product.as_deref(), Some(BOARD));

    // Without the descriptors, a board is still found by the number that another system shows.
    let boards = likely(ports(), &[]);
    assert_eq!(pick(&boards, Some("ib7K")).unwrap(), "COM4");
    assert_eq!(boards[0].product, None);
    assert!(
        ["com4", r"\\.\COM4"]
            .iter()
            .all(|name| is_same("COM4", name))
    );
    assert!(!is_same("COM4", "COM40"));
}

#[test]
fn on_windows_the_ports_of_a_board_without_a_serial_number_are_asked() {
    let boards = likely(
        vec![com("COM3", "6"), com("COM4", "6")],
        &[device(None, "Dual RS232-HS")],
    );
    assert_eq!(described(&boards), ["COM3", "COM4"]);
    let answering = choose(boards.clone(), None, |port| port == "COM4");
    assert_eq!(answering.unwrap().port, "COM4");
    let silent = choose(boards, None, |_| false).unwrap_err();
    assert!(silent.to_string().contains("chainlight flash"));
}

#[test]
fn one_board_is_taken_and_several_are_told_apart_by_serial_number() {
    let ports = [
        ("/dev/ttyUSB1", "ib9B"),
        ("/dev/ttyUSB3", "IB9b"),
        ("/dev/ttyUSB5", "ib7A"),
    ];
    let boards = likely(
        ports
            .map(|(name, serial)| usb(name, 0x6010, serial, BOARD, Some(1)))
            .into(),
        &[],
    );
    assert_eq!(pick(&boards[..1], None).unwrap(), "/dev/ttyUSB1");
    assert_eq!(pick(&boards, Some("IB9b")).unwrap(), "/dev/ttyUSB3");
    assert_eq!(pick(&boards, Some("IB7A")).unwrap(), "/dev/ttyUSB5");
    assert!(pick(&[], None).unwrap_err().contains("--sim"));
    assert!(
        pick(&boards, Some("ib7"))
            .unwrap_err()
            .contains("no board has")
    );
    let several = pick(&boards, None).unwrap_err();
    assert!(several.contains("ttyUSB5 with serial number ib7A") && several.contains("--serial"));
}
