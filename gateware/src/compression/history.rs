use crate::hdl::*;
use crate::parts::{Fixed, Ram};
use chainlight_spec::protocol::compression::{FIRST_SPREAD, RESIDUAL_BITS};

/// Keeps the last 256 codes of a command, and gives what the next one is predicted from.
///
/// The outputs are valid from three clocks after a `store` or a load until the next `store`. Where a
/// distance reaches back past the command's first code, they are constants.
#[derive(LogicBlock, Default)]
pub struct History {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// A number of codes, less one.
    pub distance: Signal<In, Bits<8>>,
    /// Level: begins a command, in which the pixel before is `distance` back.
    pub load_pixel: Signal<In, Bit>,
    /// Level, before the command's first `store`: the previous colour is `distance` back.
    pub load_color: Signal<In, Bit>,
    /// Pulse: adds a code.
    pub store: Signal<In, Bit>,
    /// The code, valid with `store`.
    pub new_code: Signal<In, Bits<8>>,
    /// Its spread, valid with `store`.
    pub new_spread: Signal<In, Bits<4>>,
    /// Its residual, valid with `store`.
    pub new_residual: Signal<In, Bits<RESIDUAL_BITS>>,
    /// The code of the pixel before.
    pub base: Signal<Out, Bits<8>>,
    /// The spread of the pixel before.
    pub spread: Signal<Out, Bits<4>>,
    /// The residual of the previous colour.
    pub offset: Signal<Out, Bits<RESIDUAL_BITS>>,
    first_spread: Fixed<4, { FIRST_SPREAD as usize }>,
    /// Each word is a spread above a code.
    pixels: Ram<8, 12>,
    residuals: Ram<8, RESIDUAL_BITS>,
    write_at: DFF<Bits<8>>,
    /// Read addresses, below a bit that is set once they have reached the command's first code.
    pixel_at: DFF<Bits<9>>,
    color_at: DFF<Bits<9>>,
    held_base: DFF<Bits<8>>,
    held_spread: DFF<Bits<4>>,
    held_offset: DFF<Bits<RESIDUAL_BITS>>,
    first_address: Signal<Local, Bits<8>>,
}

impl Logic for History {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, write_at, pixel_at, color_at, held_base);
        dff_setup!(self, clock, held_spread, held_offset);
        clock!(self, clock, pixels, residuals);
        self.base.next = self.held_base.q.val();
        self.spread.next = self.held_spread.q.val();
        self.offset.next = self.held_offset.q.val();

        self.pixels.write.next = self.store.val();
        self.pixels.write_address.next = self.write_at.q.val();
        self.pixels.write_data.next = (bit_cast::<12, 4>(self.new_spread.val()) << 8)
            | bit_cast::<12, 8>(self.new_code.val());
        self.pixels.read.next = true;
        self.pixels.read_address.next = self.pixel_at.q.val().get_bits::<8>(0);
        self.residuals.write.next = self.store.val();
        self.residuals.write_address.next = self.write_at.q.val();
        self.residuals.write_data.next = self.new_residual.val();
        self.residuals.read.next = true;
        self.residuals.read_address.next = self.color_at.q.val().get_bits::<8>(0);

        self.held_base.d.next = 0.into();
        self.held_spread.d.next = self.first_spread.val();
        self.held_offset.d.next = 0.into();
        if self.pixel_at.q.val().get_bit(8) {
            self.held_base.d.next = self.pixels.read_data.val().get_bits::<8>(0);
            self.held_spread.d.next = self.pixels.read_data.val().get_bits::<4>(8);
        }
        if self.color_at.q.val().get_bit(8) {
            self.held_offset.d.next = self.residuals.read_data.val();
        }

        if self.store.val() {
            self.write_at.d.next = self.write_at.q.val() + 1;
            self.pixel_at.d.next = (self.pixel_at.q.val() + 1) | (self.pixel_at.q.val() & 256);
            self.color_at.d.next = (self.color_at.q.val() + 1) | (self.color_at.q.val() & 256);
        }
        self.first_address.next = !self.distance.val();
        if self.load_pixel.val() {
            self.write_at.d.next = 0.into();
            self.pixel_at.d.next = bit_cast::<9, 8>(self.first_address.val());
        }
        if self.load_color.val() {
            self.color_at.d.next = bit_cast::<9, 8>(self.first_address.val());
        }
    }
}
