use super::*;

fn reply_on_the_wire(plain: &[u8]) -> Vec<u8> {
    let escape = |&byte: &u8| match byte {
        0xC0 => vec![0xDB, 0xE0],
        0xDB => vec![0xDB, 0xFB],
        _ => vec![byte],
    };
    let crc = crc32(plain).to_le_bytes();
    let bytes = plain.iter().chain(&crc).flat_map(escape);
    bytes.chain([0xC0]).collect()
}

fn decode(decoder: &mut ReplyDecoder, bytes: &[u8]) -> Vec<Reply> {
    Vec::from_iter(bytes.iter().filter_map(|&byte| decoder.push(byte)))
}

#[test]
fn a_packet_carries_the_standard_crc_32_in_cobs() {
    // The CRC's published check value is that of "123456789".
    let wire = encode_packet(Header::Sequenced(b'1'), b"23456789");
    assert_eq!(wire, b"\x0E123456789\x26\x39\xF4\xCB\0");
}

#[test]
fn any_packet_has_one_zero_and_leaves_the_residue_in_a_bitwise_crc() {
    let mut random = fastrand::Rng::with_seed(1);
    for length in 0..600 {
        let body = Vec::from_iter((0..length).map(|_| random.u8(u8::from(length % 2 == 0)..4)));
        let wire = encode_packet(Header::Tagged(5), &body);
        assert_eq!(
            wire.iter().position(|&byte| byte == 0),
            Some(wire.len() - 1)
        );
        let plain = cobs::decode_vec(&wire[..wire.len() - 1]).unwrap();
        assert_eq!((plain[0], &plain[1..=length]), (0x85, &body[..]));
        let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * CRC_POLYNOMIAL);
        let take = |crc: u32, &byte: &u8| (0..8).fold(crc ^ u32::from(byte), shift);
        assert_eq!(plain.iter().fold(!0, take), CRC_RESIDUE);
    }
}

#[test]
#[rustfmt::skip]
fn commands_keep_their_bytes() {
    let show = |flip, bank, restart| Command::Show(Show { flip, bank, restart });
    let (cell, phase, columns) = (0x0102, 7, 2);
    let pins = Probe { in_place: true, ..Probe::CLOCK };
    let cases: [(Command, &[u8]); 11] = [
        (Command::Write { address: 0x0102, words: &[0x0304] },    &[1, 0, 2, 1, 1, 0, 4, 3]),
        (Command::Read { first: 3, count: 11 },                   &[2, 0, 3, 0, 11, 0]),
        (Command::Pixels { cell, phase, columns, codes: &[8, 9] }, &[3, 7, 2, 1, 2, 0, 8, 9]),
        (Command::Fill { cell, phase, columns, rgb: [7, 8, 9] },  &[4, 7, 2, 1, 2, 0, 7, 8, 9]),
        (Command::Compressed { cell, phase, columns, data: &[8] }, &[10, 7, 2, 1, 2, 0, 8]),
        (Command::Probe { pins, sdi: 0x0102, steps: 3 },          &[9, 0x41, 2, 1, 3, 0]),
        (show(true, false, true),                                 &[5, 5, 0, 0, 1, 0]),
        (show(false, true, true),                                 &[5, 6, 0, 0, 1, 0]),
        (Command::Stop,                                           &[6, 0, 0, 0, 1, 0]),
        (Command::Open,                                           &[7, 0, 0, 0, 1, 0]),
        (Command::Rate { step: 0x0102 },                          &[8, 0, 2, 1, 1, 0]),
    ];
    for (command, bytes) in cases {
        assert_eq!(Command::body(&[command]), bytes, "{command:?}");
    }
}

/// The host and the gateware would follow a moved field together, but a flashed board would not.
#[test]
fn bit_fields_keep_their_places() {
    use fields::{Field, control::*, probe_flags, show_flags, status_flags};
    assert_eq!(
        [PLANE, GROUPS, TURNS, QUIET, ENDS_SCAN, ENDS_TABLE].map(Field::mask),
        [0x000F, 0x00F0, 0x0300, 0x0400, 0x0800, 0x1000]
    );
    assert_eq!(
        [show_flags::FLIP, show_flags::BANK, show_flags::RESTART].map(Field::mask),
        [1, 2, 4]
    );
    assert_eq!(
        [
            status_flags::CONFIGURED,
            status_flags::RUNNING,
            status_flags::BANK
        ]
        .map(Field::mask),
        [1, 2, 4]
    );
    assert_eq!(
        [
            probe_flags::CLOCK,
            probe_flags::LE,
            probe_flags::LIT,
            probe_flags::BIAS,
            probe_flags::PRBS,
            probe_flags::CAPTURE
        ]
        .map(Field::mask),
        [1, 2, 4, 8, 16, 32]
    );
}

#[test]
fn a_reply_may_hold_every_byte() {
    let data = Vec::from_iter(0..=255);
    let wire = reply_on_the_wire(&[&data[..], &[0xC0, 0xDB]].concat());
    let wanted = Reply {
        header: Header::Tagged(0x40),
        next: 0x5B,
        open: true,
        data,
    };
    assert_eq!(decode(&mut ReplyDecoder::default(), &wire), [wanted]);
}

#[test]
fn a_reply_with_any_bit_wrong_is_dropped_and_the_next_is_taken() {
    let good = reply_on_the_wire(&[0xC0, 2, 3, 4]);
    for bit in 0..8 * (good.len() - 1) {
        let (mut decoder, mut bad) = (ReplyDecoder::default(), good.clone());
        bad[bit / 8] ^= 1 << (bit % 8);
        assert_eq!(decode(&mut decoder, &bad), [], "bit {bit}");
        assert!(decoder.errors > 0);
        assert_eq!(decode(&mut decoder, &good)[0].data, [0xC0, 2]);
    }
}

#[test]
fn a_status_gives_back_the_identity_and_the_counters() {
    let identity = Identity::new(0x1234_5678, 49_500_000);
    let words = identity.words().into_iter().chain([2, 3, 4, 5, 6, 1]);
    let mut data = Vec::from_iter(words.flat_map(u16::to_le_bytes));
    assert_eq!(data.len(), 2 * usize::from(STATUS_WORDS));
    let status = Status::parse(&data).unwrap();
    assert_eq!(status.identity, identity);
    assert_eq!((status.configured, status.running), (false, true));
    assert_eq!(
        [status.crc_errors, status.resends, status.overflows],
        [3, 4, 5]
    );
    assert_eq!(status.frames, 0x1_0006);
    assert_eq!(Status::parse(&data[..data.len() - 1]), None);
    data[0] ^= 1;
    assert_eq!(Status::parse(&data), None);
}

#[test]
fn every_rate_is_made_to_a_thousandth() {
    for core_hz in [48_000_000, 49_500_000, 50_000_000] {
        for baud in BAUD_RATES {
            let made = f64::from(rate_step(baud, core_hz)) * f64::from(core_hz) / 65536.0;
            assert!((made / f64::from(baud) - 1.0).abs() < 1e-3, "{made}");
        }
    }
}

#[test]
fn a_countdown_reaches_minus_one_on_its_last_tick() {
    assert_eq!([1, 2, MAX_TICKS].map(countdown), [0xFFFF, 0, 0x7FFF]);
}

#[test]
fn no_two_address_ranges_overlap() {
    use player::*;
    let table = |table: Table, words| (table as u16, words);
    let mut ranges = [
        (0, Register::ProbePattern as usize + 1),
        table(Table::Pattern, MAX_PATTERN_WORDS),
        table(Table::Rows, 1 << crate::layout::MAX_ROW_PINS),
        table(Table::Colors, 4 * 256),
        table(Table::SlotLit, 2 * MAX_SLOTS),
        table(Table::SlotGap, 2 * MAX_SLOTS),
        table(Table::SlotControl, 2 * MAX_SLOTS),
        table(Table::Selects, crate::layout::MAX_LANES * MAX_PHASES),
        // The phases that a stored show can reach at the lower address.
        (Table::Selects as u16 ^ 1 << WINDOW_BIT, 16 * 64),
        (NEXT_LOW, usize::from(FETCH - NEXT_LOW) + 1),
    ]
    .map(|(first, words)| usize::from(first)..usize::from(first) + words);
    ranges.sort_by_key(|range| range.start);
    for pair in ranges.windows(2) {
        assert!(pair[0].end <= pair[1].start, "{pair:x?}");
    }
    assert!(ranges[ranges.len() - 1].end <= 2 << WINDOW_BIT);
}
