//! A flash that holds no show, another one, or a spoilt one.

use super::{FRAME_TIME, MS, NO_FRAMES, Sign, image, light_over_the_link, small, speckles};
use chainlight::testing::{Frame, Screen, ShowState};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::protocol::{
    Op,
    player::{COLD_ENTRY, LABEL_BYTES, SHOW_ADDRESS},
};
use std::{ops::Range, time::Duration};

/// Just over the wait after a fault.
const RETRY_TIME: Duration = Duration::from_millis(175);

/// Where each cue that shows a frame lies in `image`, in the order of the flash.
fn cues(image: &[u8]) -> Vec<Range<usize>> {
    let (mut found, mut start) = (Vec::new(), COLD_ENTRY);
    for packet in image[COLD_ENTRY..].split_inclusive(|&byte| byte == 0) {
        let padding = packet.iter().take_while(|&&byte| byte == 0xFF).count();
        // Its header, a write of three registers, `Show` and the CRC, with COBS's two bytes.
        if packet.len() - padding == 25 && packet[padding + 14] == Op::Show as u8 {
            found.push(start + padding..start + packet.len());
        }
        start += packet.len();
    }
    found
}

#[test]
fn an_empty_flash_leaves_the_board_dark_with_no_error() {
    let display = small("");
    let frames = speckles(&display, 1);
    for image in [vec![], vec![0; 2 * SHOW_ADDRESS]] {
        for sign in Sign::both(&display, &image) {
            assert_eq!(sign.frames_in(&frames, 3 * MS), NO_FRAMES);
            assert_eq!(sign.lit_frame(&frames), None);
            assert_ne!(sign.error_led(), Some(true));
            assert_eq!(sign.stored_show().state, ShowState::None);
            assert!(!sign.channel().status().unwrap().configured);
        }
    }
}

#[test]
fn a_show_for_another_layout_or_clock_is_not_played_and_a_host_can_still_drive_the_board() {
    let display = small("");
    let frames = speckles(&display, 2);
    for (keys, made_for) in [
        ("board.layout=hub75x2", "layout hub75x2 at 49.5 MHz"),
        ("board.clock_mhz=48", "layout hub75 at 48 MHz"),
    ] {
        for sign in Sign::both(&display, &image(&small(keys), &frames, FRAME_TIME)) {
            assert_eq!(sign.frames_in(&frames, 2 * FRAME_TIME), NO_FRAMES);
            assert_eq!(sign.lit_frame(&frames), None);
            assert_ne!(sign.error_led(), Some(false));
            let show = sign.stored_show();
            assert_eq!(show.state, ShowState::Unsuitable);
            assert!(show.to_string().contains(made_for), "{show}");

            let mut device = sign.connect();
            device.show(&frames[1]).unwrap();
            device.flush().unwrap();
            assert_eq!(sign.frames_in(&frames, FRAME_TIME), [1]);
        }
    }
}

#[test]
fn every_byte_of_the_label_is_checked() {
    let display = small("");
    let frames = speckles(&display, 1);
    let whole = image(&display, &frames, FRAME_TIME);
    for index in 0..LABEL_BYTES {
        let mut image = whole.clone();
        image[SHOW_ADDRESS + index] ^= 1 << (index % 8);
        for sign in Sign::both(&display, &image) {
            assert_eq!(
                sign.frames_in(&frames, FRAME_TIME),
                NO_FRAMES,
                "byte {index}"
            );
        }
    }
}

#[test]
fn after_a_flipped_bit_the_last_whole_frame_stays_lit_until_the_show_starts_again() {
    let display = small("");
    let frames = speckles(&display, 6);
    let mut image = image(&display, &frames, FRAME_TIME);
    let in_frame_3 = cues(&image)[3].start - 12;
    image[in_frame_3] ^= 0x10;
    for sign in Sign::both(&display, &image) {
        assert_eq!(sign.frames_in(&frames, 5 * FRAME_TIME), [0, 1, 2]);
        assert_ne!(sign.error_led(), Some(false));
        assert_eq!(sign.lit_frame(&frames), Some(2));
        assert!(sign.stored_show().damaged);
        assert_eq!(sign.channel().status().unwrap().crc_errors, 0);

        // Up to the new start and through it, every millisecond has its light.
        let until = 2 * FRAME_TIME + RETRY_TIME + 4 * FRAME_TIME;
        let mut seen = Vec::new();
        while sign.wire.board().now() < until {
            seen.extend(sign.frames_in(&frames, Duration::ZERO));
            let Some(wire) = &sign.verilog else {
                seen.extend(sign.frames_in(&frames, MS));
                continue;
            };
            let mut dark_samples = 0;
            for _ in 0..1000 {
                let mut board = wire.board();
                board.run(Duration::from_micros(1));
                dark_samples += usize::from(board.pins().lit == 0);
            }
            assert!(dark_samples < 250, "{dark_samples} us are dark");
        }
        seen.dedup();
        assert_eq!(seen, [0, 1, 2]);
        assert!(sign.stored_show().damaged);
    }
}

#[test]
fn the_show_starts_again_with_the_right_light_from_either_bank_of_slots() {
    let display = small("power.limit_amps=0.3");
    // Each needs more dimming than the one before, and so changes the bank.
    let lit_up_to = |width| Frame::from_fn(16, 8, |x, _| [255 * u8::from(x < width); 3]);
    let frames = [4, 8, 16].map(lit_up_to);
    let whole = image(&display, &frames, FRAME_TIME);
    let wanted = light_over_the_link(&display, &frames);
    for (spoilt, twice) in [(1, &[0][..]), (2, &[0, 1, 0, 1])] {
        let mut image = whole.clone();
        image[cues(&whole)[spoilt].start + 3] ^= 1;
        let sign = Sign::verilog(&display, &image);
        let mut numbers = Vec::new();
        for exposure in sign.run(RETRY_TIME + 5 * FRAME_TIME) {
            let number = sign.which(&frames, &exposure);
            let ratio = exposure.light[0] / wanted[number].light[0];
            assert!((ratio - 1.0).abs() < 0.01, "frame {number}: {ratio}");
            numbers.push(number);
        }
        assert!(numbers.len() >= 2 * spoilt);
        numbers.dedup();
        assert_eq!(numbers, twice);
    }
}

#[test]
fn no_flipped_bit_lights_a_wrong_frame() {
    let display = small("");
    let frames = speckles(&display, 4);
    let whole = image(&display, &frames, FRAME_TIME);
    let cues = cues(&whole);
    let mut random = fastrand::Rng::with_seed(1);
    // The preview takes every byte of the frames, and the Verilog the first and the last of a packet, and a few more.
    let ends = [cues[1].start, cues[1].end - 1, cues[1].end + 1];
    let others = [(); 5].map(|()| random.usize(COLD_ENTRY..cues[4].end));
    for address in (cues[0].start..cues[4].end).chain(others) {
        let mut image = whole.clone();
        image[address] ^= 1 << random.u8(..8);
        let mut signs = vec![(Sign::preview(&display, &image), 3 * RETRY_TIME)];
        if ends.contains(&address) || others.contains(&address) {
            signs.push((Sign::verilog(&display, &image), 6 * FRAME_TIME));
        }
        for (sign, time) in signs {
            let seen = sign.frames_in(&frames, time);
            let follows = |pair: &[usize]| [0, pair[0] + 1].contains(&pair[1]);
            assert!(seen.windows(2).all(follows), "{address:#x}: {seen:?}");
        }
    }
}

#[test]
fn a_write_that_was_cut_off_plays_the_frames_that_are_whole() {
    let display = small("");
    let frames = speckles(&display, 4);
    let whole = image(&display, &frames, FRAME_TIME);
    let cues = cues(&whole);
    for (length, wanted) in [
        (COLD_ENTRY, &[][..]),
        (cues[0].start - 20, &[]),
        (cues[2].start - 9, &[0, 1]),
        (cues[2].end - 1, &[0, 1]),
        (cues[2].end, &[0, 1, 2]),
    ] {
        for sign in Sign::both(&display, &whole[..length]) {
            assert_eq!(sign.frames_in(&frames, 5 * FRAME_TIME), wanted);
            assert_eq!(sign.lit_frame(&frames), wanted.last().copied());
            assert_ne!(sign.error_led(), Some(false));
            assert!(sign.stored_show().damaged);
        }
    }
}

#[test]
fn one_bad_read_marks_the_show_as_damaged_until_a_whole_pass_is_clean() {
    let display = small("");
    let frames = speckles(&display, 6);
    let whole = image(&display, &frames, FRAME_TIME);
    // The show starts again from its cold entry after the first of these, and from a warm one after the second.
    for address in [COLD_ENTRY + 3, cues(&whole)[3].start - 12] {
        let mut disturbed = whole.clone();
        disturbed[address] ^= 0x10;
        for sign in Sign::both(&display, &disturbed) {
            sign.run(5 * FRAME_TIME);
            sign.wire.board().program_flash(&whole);
            let mut seen = Vec::new();
            while !seen.contains(&3) {
                assert!(sign.wire.board().now() < 2 * RETRY_TIME);
                seen.extend(sign.frames_in(&frames, MS));
            }
            assert!(sign.stored_show().damaged);
            sign.run(6 * FRAME_TIME);
            assert!(!sign.stored_show().damaged);
        }
    }
}
