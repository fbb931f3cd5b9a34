//! Corrects what `serialport` says of a port on Windows.
//!
//! It takes the serial number from the device's instance ID, which is in capitals, and the product
//! from the driver's name, such as `USB Serial Port (COM9)`. FTDI's driver gives no interface number.
//! It adds A or B to the serial number instead, and puts a location in the place of a missing one.

use serialport::UsbPortInfo;

/// An FT2232H, by its USB descriptors.
pub struct UsbDevice {
    pub serial: Option<String>,
    pub product: Option<String>,
}

#[cfg(windows)]
pub fn devices() -> Vec<UsbDevice> {
    use nusb::MaybeFuture;
    let all = nusb::list_devices().wait().into_iter().flatten();
    let ftdi = all.filter(|device| (device.vendor_id(), device.product_id()) == super::USB_ID);
    ftdi.map(|device| UsbDevice {
        serial: device.serial_number().map(String::from),
        product: device.product_string().map(String::from),
    })
    .collect()
}

#[cfg(not(windows))]
pub fn devices() -> Vec<UsbDevice> {
    Vec::new()
}

pub fn is_port(name: &str) -> bool {
    name.split_at_checked(3).is_some_and(|(start, number)| {
        start.eq_ignore_ascii_case("COM") && number.parse::<u16>().is_ok()
    })
}

/// Makes `usb` read as it would on another system. What `devices` cannot tell is left unknown.
pub fn correct(usb: &mut UsbPortInfo, devices: &[UsbDevice]) {
    // A location begins with the depth in the device tree, and is cut off after it.
    let is_location = |id: &String| id.len() == 1;
    let mut serial = usb.serial_number.take().filter(|id| !is_location(id));
    if usb.interface.is_none()
        && let Some(id) = serial.as_mut().filter(|id| id.ends_with(['A', 'B']))
    {
        usb.interface = Some(u8::from(id.pop() == Some('B')));
    }
    let capitals = |serial: &Option<String>| serial.as_deref().map(str::to_uppercase);
    let mut same = devices
        .iter()
        .filter(|device| capitals(&device.serial) == capitals(&serial));
    (usb.serial_number, usb.product) = match (same.next(), same.next()) {
        (Some(device), None) => (device.serial.clone(), device.product.clone()),
        _ => (serial, None),
    };
}
