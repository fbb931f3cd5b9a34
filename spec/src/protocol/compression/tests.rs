use super::*;
use crate::plan::UNUSED;
use crate::protocol::{CommandHeader, Op};
use fastrand::Rng;

fn random_coding(random: &mut Rng) -> Coding {
    let mut distance = || match random.u8(..4) {
        0 => MAX_DISTANCE,
        1 => random.usize(1..=MAX_DISTANCE),
        _ => random.usize(1..=16),
    };
    Coding {
        pixel_distance: distance(),
        color_distance: distance(),
        follows: [(); 3].map(|()| random.bool()),
        tolerance: [0, 1, 2, random.u8(..=MAX_TOLERANCE)][random.usize(..4)],
    }
}

/// Flat stretches, slopes, jumps and noise, with much at both ends of the range.
fn random_codes(random: &mut Rng, count: usize) -> Vec<u8> {
    let (mut level, mut roughness) = (0, 0);
    let mut code = |_| {
        if random.u8(..40) == 0 {
            level = [0, 255, random.i32(..256)][random.usize(..3)].clamp(0, 255);
            roughness = [0, 0, 2, 10, 300][random.usize(..5)];
        }
        (level + random.i32(-roughness..=roughness)).clamp(0, 255) as u8
    };
    (0..count).map(&mut code).collect()
}

#[test]
fn the_model_decodes_what_the_encoder_says_is_shown_and_that_is_within_the_tolerance() {
    for seed in 0..3000 {
        let random = &mut Rng::with_seed(seed);
        let (coding, lanes) = (random_coding(random), random.usize(1..=16));
        let count = lanes * random.usize(1..100);
        let codes = &random_codes(random, count);
        let kinds = random.u8(3..=8);
        let tables = &Vec::from_iter((0..count).map(|_| random.u8(..kinds).min(UNUSED)));
        let room = random.usize(60..600);
        let outputs = Outputs {
            lanes,
            codes,
            tables,
        };
        let (data, shown) = encode(coding, outputs, room);
        let columns = shown.len() / lanes;
        assert!(columns > 0 && data.len() <= room, "seed {seed}");
        assert!(data.len() >= least_bytes(lanes, columns - 1), "seed {seed}");
        assert_eq!(Coding::from_bytes([data[0], data[1], data[2]]), coding);

        let packet = [&data[..], &[0xFF; 9]].concat();
        let table = |column: usize, lane: usize| tables[column * lanes + lane];
        let decoded = decode(&packet, lanes, columns, table);
        assert_eq!(decoded.bytes, data.len(), "seed {seed}");
        assert_eq!(decoded.codes, shown, "seed {seed}");
        for at in (0..shown.len()).filter(|&at| tables[at] != UNUSED) {
            let allowed = if codes[at] == 0 { 0 } else { coding.tolerance };
            assert!(shown[at].abs_diff(codes[at]) <= allowed, "seed {seed}");
        }
    }
}

#[test]
fn any_bytes_give_whole_columns_and_pay_for_their_time() {
    for seed in 0..2000 {
        let random = &mut Rng::with_seed(seed);
        let lanes = random.usize(1..=16);
        let mut data = vec![[0, 0xFF][random.usize(..2)]; random.usize(..600)];
        let noisy = random.usize(..=data.len());
        random.fill(&mut data[..noisy]);
        let table = random.u8(..=UNUSED);
        let decoded = decode(&data, lanes, u16::MAX.into(), |_, _| table);
        assert_eq!(
            (decoded.bytes, decoded.codes.len() % lanes),
            (data.len(), 0)
        );
        let paid = (decoded.codes.len() / lanes).saturating_sub(1);
        assert!(ticks(lanes, 16, paid, data.len()) <= 41 * data.len() as u64);
    }
}

#[test]
fn the_example_in_the_manual_has_these_bytes() {
    let coding = Coding {
        pixel_distance: 3,
        color_distance: 1,
        follows: [false, true, true],
        tolerance: 0,
    };
    let outputs = Outputs {
        lanes: 3,
        codes: &[5, 5, 4, 7, 7, 6],
        tables: &[0, 1, 2, 0, 1, 2],
    };
    let (data, _) = encode(coding, outputs, 100);
    assert_eq!(
        CommandHeader::new(Op::Compressed, 0, 0x0120, 2).to_bytes(),
        [0x0A, 0, 0x20, 0x01, 2, 0]
    );
    assert_eq!(data, [0x02, 0x00, 0xC0, 0x0E, 0x21, 0x00]);
}

#[test]
fn nothing_is_encoded_where_no_column_fits() {
    let outputs = Outputs {
        lanes: 3,
        codes: &[100; 3],
        tables: &[0; 3],
    };
    let coding = Coding::from_bytes([0; CODING_BYTES]);
    assert_eq!(encode(coding, outputs, 4), (vec![], vec![]));
}
