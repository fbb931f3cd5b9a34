//! Every key of the display file. To add one, add a row here and read it in `sections`, `panel` or `grid`.

use std::rc::Rc;

use super::{
    Problem, RowChip, Stagger, Units,
    driver::startup_words,
    kinds::{
        Reader, Subtable, Value, curve, flag, integer, keyword, number_of, one_or_many, parsed,
        quarter_turns, real, tables, text,
    },
    panel::ColorWiring,
    route::{Direction, EntryCorner},
    row_chip::row_chip,
    wall::names,
    wiring::{
        Passes,
        colors::{ColorOrder, color_order},
    },
};
use crate::{
    camera::Shutter,
    chip::StartupWord,
    color::Curve,
    layout::{MAX_ROW_PINS, MAX_SHARED_LANES},
    map::MAX_BOARDS,
};

/// A key's name, with its section, and the values that it takes.
pub struct Key<T> {
    pub name: &'static str,
    pub read: Reader<T>,
}

impl<T> Key<T> {
    /// What to write, as the key says when it refuses a value of the wrong type.
    pub fn wanted(&self) -> String {
        match (self.read)(&Value::Other("")) {
            Err(Problem::BadValue { wanted, .. }) => wanted,
            _ => unreachable!("no key takes `Value::Other`"),
        }
    }
}

/// Each row names the function that reads the key's value, with its arguments after that value.
macro_rules! keys {
    ($($key:ident: $out:ty = $name:literal, $read:ident($($argument:expr),*);)*) => {
        $(pub const $key: Key<$out> = Key { name: $name, read: |value| $read(value, $($argument),*) };)*
        pub const NAMES: &[&str] = &[$($name),*];
    };
}

/// The keys that only a table of `grid.modules` has.
pub mod module {
    use super::{Key, MAX_SHARED_LANES, flag, integer, quarter_turns};
    use crate::display::MAX_SIDE;

    keys! {
        X: usize = "module.x", integer(0, MAX_SIDE - 1);
        Y: usize = "module.y", integer(0, MAX_SIDE - 1);
        CHAIN: usize = "module.chain", integer(0, MAX_SHARED_LANES - 1);
        QUARTER_TURNS: u8 = "module.rotate", quarter_turns();
        MIRROR: bool = "module.mirror", flag();
    }
}

keys! {
    VERSION: usize = "version", integer(1, super::VERSION);

    LAYOUT: String = "board.layout", text("a layout such as \"hub75\", or the path of a .pcf file");
    CORE_HZ: u32 = "board.clock_mhz", number_of(&[(49.5, 49_500_000), (48.0, 48_000_000)]);
    TIMEOUT_MS: usize = "board.timeout_ms", integer(0, 300_000);
    OE_RESISTOR: bool = "board.oe_resistor", flag();

    CHIP: String = "driver.chip", text("a chip such as \"MBI5025\"");
    VDD: f64 = "driver.vdd", real(0.0, 100.0);
    REXT_OHMS: f64 = "driver.rext_ohms", real(10.0, 100_000.0);
    UNITS: Units = "driver.units", keyword(&[
        ("lanes", Units::Lanes),
        ("chained", Units::Chained),
    ]);
    PACKAGE: String = "driver.package", text("the letters after the part number, such as \"GP\"");
    GAIN: String = "driver.gain",
        parsed(|text| Some(text.into()), "a factor, or rules such as \"red=12mA lane2=0.5\"");
    OUTPUTS: usize = "driver.outputs", integer(2, 64);
    MAX_CLOCK_MHZ: f64 = "driver.max_clock_mhz", real(0.1, 1000.0);
    CLK_PULSE_NS: f64 = "driver.clk_pulse_ns", real(0.0, 5000.0);
    LE_PULSE_NS: f64 = "driver.le_pulse_ns", real(0.0, 5000.0);
    OE_PULSE_NS: f64 = "driver.oe_pulse_ns", real(1.0, 20_000.0);
    SDI_SETUP_NS: f64 = "driver.sdi_setup_ns", real(0.0, 300.0);
    SDI_HOLD_NS: f64 = "driver.sdi_hold_ns", real(0.0, 300.0);
    LE_SETUP_NS: f64 = "driver.le_setup_ns", real(0.0, 300.0);
    LE_HOLD_NS: f64 = "driver.le_hold_ns", real(0.0, 300.0);
    OE_TO_ON_NS: f64 = "driver.oe_to_on_ns", real(0.0, 2000.0);
    OE_TO_OFF_NS: f64 = "driver.oe_to_off_ns", real(0.0, 2000.0);
    LATCH_CLOCKS: usize = "driver.latch_clocks", integer(0, 15);
    STARTUP: Vec<StartupWord> = "driver.startup", startup_words();
    RESEND_STARTUP: bool = "driver.resend_startup", flag();

    MAP: String = "panel.map", text("the path of a CSV map");
    WIDTH: usize = "panel.width", integer(1, 4096);
    HEIGHT: usize = "panel.height", integer(1, 4096);
    SCAN_ROWS: usize = "panel.scan_rows", integer(1, 1 << MAX_ROW_PINS);
    LANES: usize = "panel.lanes", integer(1, MAX_SHARED_LANES);
    COLORS: ColorOrder = "panel.colors", color_order();
    COLOR_WIRING: ColorWiring = "panel.color_wiring", keyword(&[
        ("separate", ColorWiring::Separate),
        ("interleaved", ColorWiring::Interleaved),
    ]);
    WIRING: String = "panel.wiring", text("the name of a wiring, such as \"z-stripe\"");
    BLOCK: usize = "panel.block", integer(1, 4096);
    BANDS: Passes = "panel.bands", parsed(Passes::parse, Passes::WANTED);
    HALF_TURN: bool = "panel.half_turn", flag();
    UNUSED_OUTPUTS: Vec<usize> = "panel.unused_outputs", one_or_many(|item| integer(item, 0, 63));
    ROW_SELECT: RowChip = "panel.row_select", row_chip();
    DATA_ACTIVE_LOW: bool = "panel.data", keyword(&[("active-high", false), ("active-low", true)]);

    ACROSS: usize = "grid.across", integer(1, 256);
    DOWN: usize = "grid.down", integer(1, 256);
    CHAINS: usize = "grid.chains", integer(1, MAX_SHARED_LANES);
    CHAIN_LENGTHS: Vec<usize> = "grid.chain_lengths", one_or_many(|item| integer(item, 1, 4096));
    PORT_LANES: usize = "grid.port_lanes", integer(1, MAX_SHARED_LANES);
    ALONG: Direction = "grid.along", keyword(&[("rows", Direction::Rows), ("columns", Direction::Columns)]);
    ENTRY: EntryCorner = "grid.entry", keyword(&[
        ("bottom-right", EntryCorner { right: true, bottom: true }),
        ("bottom-left", EntryCorner { right: false, bottom: true }),
        ("top-right", EntryCorner { right: true, bottom: false }),
        ("top-left", EntryCorner { right: false, bottom: false }),
    ]);
    SERPENTINE: bool = "grid.serpentine", flag();
    QUARTER_TURNS: Vec<u8> = "grid.rotate", one_or_many(quarter_turns);
    MIRROR: Vec<bool> = "grid.mirror", one_or_many(flag);
    CHAIN_COLORS: Vec<ColorOrder> = "grid.colors", one_or_many(color_order);
    MODULES: Vec<Rc<Subtable>> = "grid.modules", tables(4096, "[{ x = 0, y = 0 }, { x = 64, y = 0 }]");

    WALL_ACROSS: usize = "wall.across", integer(1, MAX_BOARDS);
    WALL_DOWN: usize = "wall.down", integer(1, MAX_BOARDS);
    PORTS: Vec<String> = "wall.ports", names("a list of ports, such as [\"COM4\", \"COM6\"]");
    SERIALS: Vec<String> = "wall.serials", names("a list of serial numbers, such as [\"ib1\", \"ib2\"]");

    SHIFT_MHZ: f64 = "timing.clock_mhz", real(0.1, 1000.0);
    PLANES: usize = "timing.planes", integer(1, 16);
    LIGHT: f64 = "timing.light", real(0.0, 1.0);
    SHUTTER: Shutter = "timing.shutter", parsed(|text| text.parse().ok(), Shutter::WANTED);
    REFRESH_HZ: f64 = "timing.refresh_hz", real(0.0, 1e9);
    ROW_GAP_NS: f64 = "timing.row_gap_ns", real(0.0, 100_000.0);
    ROW_BLANK_NS: f64 = "timing.row_blank_ns", real(0.0, 100_000.0);

    BRIGHTNESS: f64 = "color.brightness", real(0.0, 1.0);
    CURVE: Curve = "color.curve", curve();
    RED: f64 = "color.red", real(0.0, 1.0);
    GREEN: f64 = "color.green", real(0.0, 1.0);
    BLUE: f64 = "color.blue", real(0.0, 1.0);
    CORRECTION: String = "color.correction", text("the path of a CSV file or a picture");

    LIMIT_AMPS: f64 = "power.limit_amps", real(0.001, 100_000.0);
    STAGGER: Stagger = "power.stagger", keyword(&[
        ("edges", Stagger::Edges),
        ("spread", Stagger::Spread),
        ("off", Stagger::Off),
    ]);
    AMBIENT_C: f64 = "power.ambient_c", real(-55.0, 150.0);
    LED_VOLTS: f64 = "power.led_volts", real(0.0, 100.0);
    VF_RED: f64 = "power.vf_red", real(0.0, 100.0);
    VF_GREEN: f64 = "power.vf_green", real(0.0, 100.0);
    VF_BLUE: f64 = "power.vf_blue", real(0.0, 100.0);
    VF_SINGLE: f64 = "power.vf_single", real(0.0, 100.0);
}
