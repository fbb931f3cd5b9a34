use crate::hdl::*;

/// Finds a cell of three nibbles in a pair of SPRAMs. The outputs are one clock behind `index`.
///
/// Cell c begins at nibble 3c. Each eight nibbles are a word of the even SPRAM and then the same word
/// of the odd one, so a cell never needs two words of either.
#[derive(LogicBlock, Default)]
pub(super) struct NibbleAddress {
    /// The core clock.
    pub clock: Signal<In, Clock>,
    /// The number of the cell.
    pub index: Signal<In, Bits<16>>,
    /// The word of the even SPRAM.
    pub even_word: Signal<Out, Bits<14>>,
    /// The word of the odd SPRAM.
    pub odd_word: Signal<Out, Bits<14>>,
    /// A one for each of the cell's nibbles: four bits for the even word, and four for the odd.
    pub nibbles: Signal<Out, Bits<8>>,
    even: DFF<Bits<14>>,
    odd: DFF<Bits<14>>,
    mask: DFF<Bits<8>>,
    wide: Signal<Local, Bits<18>>,
    first_nibble: Signal<Local, Bits<18>>,
    twice_last_nibble: Signal<Local, Bits<18>>,
}

impl Logic for NibbleAddress {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, even, odd, mask);
        self.even_word.next = self.even.q.val();
        self.odd_word.next = self.odd.q.val();
        self.nibbles.next = self.mask.q.val();

        self.wide.next = bit_cast::<18, 16>(self.index.val());
        self.first_nibble.next = self.wide.val() + (self.wide.val() << 1);
        // 2 x (3c + 2), as one sum of two terms.
        self.twice_last_nibble.next = ((self.wide.val() << 1) | 1) + ((self.wide.val() << 2) | 3);
        self.odd.d.next = self.first_nibble.val().get_bits::<14>(3);
        self.even.d.next = self.twice_last_nibble.val().get_bits::<14>(4);
        match self.index.val().get_bits::<3>(0).index() {
            0 => self.mask.d.next = 0b0000_0111.into(),
            1 => self.mask.d.next = 0b0011_1000.into(),
            2 => self.mask.d.next = 0b1100_0001.into(),
            3 => self.mask.d.next = 0b0000_1110.into(),
            4 => self.mask.d.next = 0b0111_0000.into(),
            5 => self.mask.d.next = 0b1000_0011.into(),
            6 => self.mask.d.next = 0b0001_1100.into(),
            _ => self.mask.d.next = 0b1110_0000.into(),
        }
    }
}
