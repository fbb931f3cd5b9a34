//! The model of the configuration flash.

use chainlight_sim::flash::{Flash, FlashPins};

/// An SPI controller in mode 0, whose every step takes `step_ps`.
struct Controller {
    flash: Flash,
    pins: FlashPins,
    now: u64,
    step_ps: u64,
}

impl Controller {
    fn new() -> Self {
        let mut flash = Flash::default();
        flash.program(&[0x12, 0x34, 0xA5, 0x0F]);
        Self {
            flash,
            pins: FlashPins::default(),
            now: 0,
            step_ps: 20_000,
        }
    }

    fn awake() -> Self {
        let mut controller = Self::new();
        controller.transfer(&[0xAB]);
        controller.now += 3_000_000;
        controller
    }

    fn step(&mut self, change: impl FnOnce(&mut FlashPins)) {
        change(&mut self.pins);
        self.flash.step(self.now, self.pins);
        self.now += self.step_ps;
    }

    /// Sends `bytes`, and gives those that MISO has at each falling edge of the clock.
    fn transfer(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut read = vec![0; bytes.len()];
        for bit in 0..8 * bytes.len() {
            let level = bytes[bit / 8] << (bit % 8) & 0x80 != 0;
            self.step(|pins| (pins.select, pins.sck, pins.mosi) = (true, false, level));
            self.step(|pins| pins.sck = true);
            read[bit / 8] = read[bit / 8] << 1 | u8::from(self.flash.miso(self.now));
        }
        self.step(|pins| pins.sck = false);
        self.step(|pins| pins.select = false);
        self.now += 50_000;
        read
    }

    #[track_caller]
    fn assert_broke(&self, rule: &str) {
        let found = self.flash.violations();
        assert!(
            found.iter().any(|found| found.rule.contains(rule)),
            "{found:?}"
        );
    }
}

#[test]
fn it_reads_from_an_address_on_and_wraps_at_its_end() {
    let mut controller = Controller::awake();
    let mut read = |address: [u8; 3]| controller.transfer(&[&[3], &address[..], &[0; 3]].concat());
    assert_eq!(read([0, 0, 2])[4..], [0xA5, 0x0F, 0xFF]);
    assert_eq!(read([0xFF; 3])[4..], [0xFF, 0x12, 0x34]);
    assert_eq!(controller.flash.violations(), []);
}

#[test]
fn it_gives_nothing_while_it_sleeps_and_takes_3_us_to_wake() {
    let mut controller = Controller::new();
    assert_eq!(controller.transfer(&[3, 0, 0, 0, 0])[4], 0xFF);
    controller.assert_broke("powered down");
    controller.transfer(&[0xAB]);
    controller.now += 2_800_000;
    controller.transfer(&[3, 0, 0, 0, 0]);
    controller.assert_broke("tRES1");
}

#[test]
fn a_write_or_an_erase_is_a_violation() {
    for command in [0x06, 0x02, 0x20, 0xD8, 0xC7] {
        let mut controller = Controller::awake();
        controller.transfer(&[command]);
        controller.assert_broke(&format!("command {command:02X}"));
    }
}

#[test]
fn each_limit_is_named_when_the_pins_are_too_fast() {
    let mut controller = Controller::awake();
    controller.step_ps = 1000;
    controller.transfer(&[0xAB]);
    for name in ["tSLCH", "fR", "tCRLH", "tCRLL", "tDVCH", "tCHDX"] {
        controller.assert_broke(name);
    }
    let mut controller = Controller::awake();
    controller.step(|pins| pins.select = true);
    controller.step_ps = 1000;
    controller.step(|pins| pins.sck = true);
    controller.step(|pins| pins.select = false);
    controller.step(|pins| pins.select = true);
    controller.assert_broke("tCHSH");
    controller.assert_broke("tSHSL");
}

#[test]
fn a_bit_that_is_sampled_too_early_is_the_one_before() {
    let mut controller = Controller::awake();
    controller.step_ps = 12_000;
    let read = controller.transfer(&[3, 0, 0, 0, 0]);
    assert_eq!(
        (read[4], controller.flash.violations()),
        (0x80 | 0x12 >> 1, &[][..])
    );
}

#[test]
fn it_must_not_be_selected_with_the_psram() {
    let mut controller = Controller::awake();
    controller.step(|pins| pins.psram_select = true);
    assert_eq!(controller.flash.violations(), []);
    controller.step(|pins| (pins.psram_select, pins.select) = (false, true));
    controller.assert_broke("pin 37");
}
