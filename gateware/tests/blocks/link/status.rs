use crate::prelude::*;
use chainlight_gateware::link::StatusWords;

const AFTER_RESET: (u16, u16, u16, u32) = (0, 0, 0, 0);

fn status_words() -> Bench<StatusWords> {
    let mut b = bench!(StatusWords::new(identity(), 0));
    pulse!(b.reset);
    b
}

fn word(b: &mut Bench<StatusWords>, index: u16) -> u16 {
    b.index.next = index.to_bits();
    b.tick();
    b.word.val().to_u16()
}

fn read(b: &mut Bench<StatusWords>) -> Status {
    let data: Vec<u8> = (0..STATUS_WORDS)
        .flat_map(|index| word(b, index).to_le_bytes())
        .collect();
    Status::parse(&data).unwrap()
}

fn counters(b: &mut Bench<StatusWords>) -> (u16, u16, u16, u32) {
    let status = read(b);
    (
        status.crc_errors,
        status.resends,
        status.overflows,
        status.frames,
    )
}

#[test]
fn gives_the_identity_the_flags_the_features_and_otherwise_zeros() {
    traced(|| {
        let mut b = status_words();
        for flags in [(false, false), (true, false), (false, true)] {
            (b.engine.next.configured, b.engine.next.running) = flags;
            let status = read(&mut b);
            assert_eq!(status.identity, identity());
            assert_eq!((status.configured, status.running), flags);
        }
        let rest = Vec::from_iter((STATUS_WORDS..16).map(|index| word(&mut b, index)));
        assert_eq!(rest, [0, 0, 0b11_1111, 0, 0]);
    });
}

#[test]
fn counts_each_event_until_reset_and_frames_past_16_bits() {
    traced(|| {
        let mut b = status_words();
        assert_eq!(counters(&mut b), AFTER_RESET);
        for event in 0..65_540 {
            b.damaged.next = event < 1;
            b.refused.next = event < 2;
            b.overflowed.next = event < 3;
            b.engine.next.shown = true;
            b.tick();
            b.engine.next.shown = false;
            (b.damaged.next, b.refused.next, b.overflowed.next) = (false, false, false);
            b.tick();
        }
        assert_eq!(counters(&mut b), (1, 2, 3, 65_540));
        pulse!(b.reset);
        assert_eq!(counters(&mut b), AFTER_RESET);
    });
}

#[test]
fn gives_the_players_flags_and_only_the_bytes_that_this_packet_fetched() {
    traced(|| {
        let mut b = status_words();
        b.player.next.fetched = bits(0xBEEF);
        (b.player.next.present, b.player.next.damaged) = (true, true);
        assert_eq!([14, 15].map(|index| word(&mut b, index)), [0b101, 0]);
        (b.player.next.playing, b.player.next.has_fetched) = (true, true);
        assert_eq!([14, 15].map(|index| word(&mut b, index)), [0b111, 0xBEEF]);
    });
}
