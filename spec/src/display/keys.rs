//! Every key of the display file. To add one, add a row here and read it in `sections`, `panel` or `grid`.

use super::wall::Names;
use super::{
    Stagger, Units,
    driver::StartupWords,
    kinds::{Curves, Flag, Integer, Keywords, Numbers, OneOrMany, Parsed, Real, Tables, Text},
    panel::ColorWiring,
    route::{Direction, EntryCorner},
    row_chip::RowChips,
    wiring::{Passes, colors::ColorOrders},
};
use crate::{
    camera::Shutter,
    layout::{MAX_ROW_PINS, MAX_SHARED_LANES},
    map::MAX_BOARDS,
};

/// A key's name, with its section, and the values that it takes.
pub struct Key<K> {
    pub name: &'static str,
    pub kind: K,
}

macro_rules! keys {
    ($($key:ident: $kind:ty = $name:literal, $values:expr;)*) => {
        $(pub const $key: Key<$kind> = Key { name: $name, kind: $values };)*
        pub const NAMES: &[&str] = &[$($name),*];
    };
}

const ANGLES: Numbers<u8> = Numbers(&[(0.0, 0), (90.0, 1), (180.0, 2), (270.0, 3)]);

/// The keys that only a table of `grid.modules` has.
pub mod module {
    use super::{ANGLES, Flag, Integer, Key, MAX_SHARED_LANES, Numbers};
    use crate::display::MAX_SIDE;

    keys! {
        X: Integer = "module.x", Integer(0, MAX_SIDE - 1);
        Y: Integer = "module.y", Integer(0, MAX_SIDE - 1);
        CHAIN: Integer = "module.chain", Integer(0, MAX_SHARED_LANES - 1);
        QUARTER_TURNS: Numbers<u8> = "module.rotate", ANGLES;
        MIRROR: Flag = "module.mirror", Flag;
    }
}

keys! {
    VERSION: Integer = "version", Integer(1, super::VERSION);

    LAYOUT: Text = "board.layout", Text("a layout such as \"hub75\", or the path of a .pcf file");
    CORE_HZ: Numbers<u32> = "board.clock_mhz", Numbers(&[(49.5, 49_500_000), (48.0, 48_000_000)]);
    TIMEOUT_MS: Integer = "board.timeout_ms", Integer(0, 300_000);
    OE_RESISTOR: Flag = "board.oe_resistor", Flag;

    CHIP: Text = "driver.chip", Text("a chip such as \"MBI5025\"");
    VDD: Real = "driver.vdd", Real(0.0, 100.0);
    REXT_OHMS: Real = "driver.rext_ohms", Real(10.0, 100_000.0);
    UNITS: Keywords<Units> = "driver.units", Keywords(&[
        ("lanes", Units::Lanes),
        ("chained", Units::Chained),
    ]);
    PACKAGE: Text = "driver.package", Text("the letters after the part number, such as \"GP\"");
    GAIN: Parsed<String> = "driver.gain",
        Parsed(|text| Some(text.into()), "a factor, or rules such as \"red=12mA lane2=0.5\"");
    OUTPUTS: Integer = "driver.outputs", Integer(2, 64);
    MAX_CLOCK_MHZ: Real = "driver.max_clock_mhz", Real(0.1, 1000.0);
    CLK_PULSE_NS: Real = "driver.clk_pulse_ns", Real(0.0, 5000.0);
    LE_PULSE_NS: Real = "driver.le_pulse_ns", Real(0.0, 5000.0);
    OE_PULSE_NS: Real = "driver.oe_pulse_ns", Real(1.0, 20_000.0);
    SDI_SETUP_NS: Real = "driver.sdi_setup_ns", Real(0.0, 300.0);
    SDI_HOLD_NS: Real = "driver.sdi_hold_ns", Real(0.0, 300.0);
    LE_SETUP_NS: Real = "driver.le_setup_ns", Real(0.0, 300.0);
    LE_HOLD_NS: Real = "driver.le_hold_ns", Real(0.0, 300.0);
    OE_TO_ON_NS: Real = "driver.oe_to_on_ns", Real(0.0, 2000.0);
    OE_TO_OFF_NS: Real = "driver.oe_to_off_ns", Real(0.0, 2000.0);
    LATCH_CLOCKS: Integer = "driver.latch_clocks", Integer(0, 15);
    STARTUP: StartupWords = "driver.startup", StartupWords;
    RESEND_STARTUP: Flag = "driver.resend_startup", Flag;

    MAP: Text = "panel.map", Text("the path of a CSV map");
    WIDTH: Integer = "panel.width", Integer(1, 4096);
    HEIGHT: Integer = "panel.height", Integer(1, 4096);
    SCAN_ROWS: Integer = "panel.scan_rows", Integer(1, 1 << MAX_ROW_PINS);
    LANES: Integer = "panel.lanes", Integer(1, MAX_SHARED_LANES);
    COLORS: ColorOrders = "panel.colors", ColorOrders;
    COLOR_WIRING: Keywords<ColorWiring> = "panel.color_wiring", Keywords(&[
        ("separate", ColorWiring::Separate),
        ("interleaved", ColorWiring::Interleaved),
    ]);
    WIRING: Text = "panel.wiring", Text("the name of a wiring, such as \"z-stripe\"");
    BLOCK: Integer = "panel.block", Integer(1, 4096);
    BANDS: Parsed<Passes> = "panel.bands", Parsed(Passes::parse, Passes::WANTED);
    HALF_TURN: Flag = "panel.half_turn", Flag;
    UNUSED_OUTPUTS: OneOrMany<Integer> = "panel.unused_outputs", OneOrMany(Integer(0, 63));
    ROW_SELECT: RowChips = "panel.row_select", RowChips;
    DATA_ACTIVE_LOW: Keywords<bool> = "panel.data", Keywords(&[("active-high", false), ("active-low", true)]);

    ACROSS: Integer = "grid.across", Integer(1, 256);
    DOWN: Integer = "grid.down", Integer(1, 256);
    CHAINS: Integer = "grid.chains", Integer(1, MAX_SHARED_LANES);
    CHAIN_LENGTHS: OneOrMany<Integer> = "grid.chain_lengths", OneOrMany(Integer(1, 4096));
    PORT_LANES: Integer = "grid.port_lanes", Integer(1, MAX_SHARED_LANES);
    ALONG: Keywords<Direction> = "grid.along", Keywords(&[("rows", Direction::Rows), ("columns", Direction::Columns)]);
    ENTRY: Keywords<EntryCorner> = "grid.entry", Keywords(&[
        ("bottom-right", EntryCorner { right: true, bottom: true }),
        ("bottom-left", EntryCorner { right: false, bottom: true }),
        ("top-right", EntryCorner { right: true, bottom: false }),
        ("top-left", EntryCorner { right: false, bottom: false }),
    ]);
    SERPENTINE: Flag = "grid.serpentine", Flag;
    QUARTER_TURNS: OneOrMany<Numbers<u8>> = "grid.rotate", OneOrMany(ANGLES);
    MIRROR: OneOrMany<Flag> = "grid.mirror", OneOrMany(Flag);
    CHAIN_COLORS: OneOrMany<ColorOrders> = "grid.colors", OneOrMany(ColorOrders);
    MODULES: Tables = "grid.modules", Tables(4096, "[{ x = 0, y = 0 }, { x = 64, y = 0 }]");

    WALL_ACROSS: Integer = "wall.across", Integer(1, MAX_BOARDS);
    WALL_DOWN: Integer = "wall.down", Integer(1, MAX_BOARDS);
    PORTS: Names = "wall.ports", Names("a list of ports, such as [\"COM4\", \"COM6\"]");
    SERIALS: Names = "wall.serials", Names("a list of serial numbers, such as [\"ib1\", \"ib2\"]");

    SHIFT_MHZ: Real = "timing.clock_mhz", Real(0.1, 1000.0);
    PLANES: Integer = "timing.planes", Integer(1, 16);
    LIGHT: Real = "timing.light", Real(0.0, 1.0);
    SHUTTER: Parsed<Shutter> = "timing.shutter", Parsed(|text| text.parse().ok(), Shutter::WANTED);
    REFRESH_HZ: Real = "timing.refresh_hz", Real(0.0, 1e9);
    ROW_GAP_NS: Real = "timing.row_gap_ns", Real(0.0, 100_000.0);
    ROW_BLANK_NS: Real = "timing.row_blank_ns", Real(0.0, 100_000.0);

    BRIGHTNESS: Real = "color.brightness", Real(0.0, 1.0);
    CURVE: Curves = "color.curve", Curves;
    RED: Real = "color.red", Real(0.0, 1.0);
    GREEN: Real = "color.green", Real(0.0, 1.0);
    BLUE: Real = "color.blue", Real(0.0, 1.0);
    CORRECTION: Text = "color.correction", Text("the path of a CSV file or a picture");

    LIMIT_AMPS: Real = "power.limit_amps", Real(0.001, 100_000.0);
    STAGGER: Keywords<Stagger> = "power.stagger", Keywords(&[
        ("edges", Stagger::Edges),
        ("spread", Stagger::Spread),
        ("off", Stagger::Off),
    ]);
    AMBIENT_C: Real = "power.ambient_c", Real(-55.0, 150.0);
    LED_VOLTS: Real = "power.led_volts", Real(0.0, 100.0);
    VF_RED: Real = "power.vf_red", Real(0.0, 100.0);
    VF_GREEN: Real = "power.vf_green", Real(0.0, 100.0);
    VF_BLUE: Real = "power.vf_blue", Real(0.0, 100.0);
    VF_SINGLE: Real = "power.vf_single", Real(0.0, 100.0);
}
