//! What fits in the flash, what is left out, and each board's share.

use super::{FRAME_TIME, MS, Sign, small, speckles};
use chainlight::testing::{self, EncodedShow, Frame, ROOM, SMALL_STATIC, StoreError, StoreOptions};
use chainlight_spec::{display::Display, plan::Plan, protocol::player::SHOW_ADDRESS};
use std::time::Duration;

fn encode(
    display: &Display,
    frames: &[Frame],
    time: Duration,
    options: StoreOptions,
) -> Result<EncodedShow, StoreError> {
    testing::encode_show(display, testing::clip(frames.to_vec(), time), options)
}

#[test]
fn a_minute_of_video_fits_at_64x64() {
    let display = testing::example("hub75-64x64", "");
    // Each is a cut, so no frame gains from the one before.
    let scenes: Vec<_> = (0..30)
        .map(|i| testing::footage(&display, 50 * i, 1.0))
        .collect();
    let frames: Vec<_> = scenes.into_iter().cycle().take(1500).collect();
    let show = encode(&display, &frames, 40 * MS, StoreOptions::default()).unwrap();
    let header = &show.boards[0].header;
    assert_eq!(
        (header.frames, header.seconds, show.dropped),
        (1500, 60.0, 0)
    );
    assert_eq!(
        show.boards[0].image(&[]).len(),
        SHOW_ADDRESS + header.bytes as usize
    );
    // Raw, it would not.
    assert!(frames.len() * frames[0].rgb.len() > ROOM);

    // Its last packets are at addresses that need all 24 bits.
    assert!(header.bytes > 1 << 23);
    let sign = Sign::preview(&display, &show.boards[0].image(&[]));
    assert_eq!(sign.run(60_110 * MS).len(), 1503);
    assert!(!sign.stored_show().damaged);
}

#[test]
fn a_show_that_is_too_long_is_refused_with_a_length_that_fits() {
    for keys in ["", "power.limit_amps=0.2"] {
        let display = small(keys);
        let frames: Vec<_> = (0..2000)
            .map(|seed| testing::noise(&display, seed))
            .collect();
        let options = StoreOptions {
            room: 700_000,
            ..StoreOptions::default()
        };
        let refusal = encode(&display, &frames, 100 * MS, options).err();
        let Some(StoreError::TooLong {
            frames: fit, time, ..
        }) = refusal
        else {
            panic!("{refusal:?}");
        };
        assert_eq!(time, fit as u32 * 100 * MS);
        let show = encode(&display, &frames[..fit as usize], 100 * MS, options).unwrap();
        assert!(show.boards[0].bytes.len() > 580_000, "{keys}");
    }
}

#[test]
fn frames_that_the_board_cannot_read_in_time_are_left_out_and_the_pace_is_kept() {
    let display = testing::example("hub75-128x128", "");
    let frames: Vec<_> = (0..60).map(|seed| testing::noise(&display, seed)).collect();
    let time = Duration::from_secs(1) / 60;
    let show = encode(&display, &frames, time, StoreOptions::default()).unwrap();
    let kept = show.boards[0].header.frames as usize;
    assert!(
        (25..45).contains(&kept) && show.dropped == 60 - kept as u64,
        "{kept}"
    );
    let seen = Sign::preview(&display, &show.boards[0].image(&[])).run(1200 * MS);
    let length = seen[kept].at - seen[0].at;
    assert!(length.abs_diff(60 * time) < 3 * time, "{length:?}");
}

#[test]
fn a_tolerance_makes_the_show_smaller_and_holds_in_every_loop() {
    let display = testing::example("hub75-64x64", "");
    let frames: Vec<_> = (0..5).map(|i| testing::footage(&display, i, 1.0)).collect();
    let white = Plan::new(&display).unwrap().white;
    let [(exact_bytes, exact), (bytes, seen)] = [0, 3].map(|tolerance| {
        let options = StoreOptions {
            tolerance,
            ..StoreOptions::default()
        };
        let image = encode(&display, &frames, 40 * MS, options).unwrap().boards[0].image(&[]);
        let seen = Sign::preview(&display, &image).run(600 * MS);
        let pictures = seen
            .iter()
            .flat_map(|seen| seen.to_rgb(&display.map, white));
        (image.len() - SHOW_ADDRESS, pictures.collect::<Vec<_>>())
    });
    assert!(bytes < exact_bytes * 8 / 10, "{bytes} of {exact_bytes}");
    assert_eq!(seen.len(), 15 * frames[0].rgb.len());
    let errors = seen.iter().zip(&exact).map(|(a, b)| a.abs_diff(*b));
    // Dark codes share their light, which can add one.
    assert!((3..=4).contains(&errors.max().unwrap()));
}

#[test]
fn each_board_of_a_wall_gets_its_share_and_all_are_dimmed_alike() {
    let keys = "panel.width=4 timing.planes=4 wall.across=2 power.limit_amps=1";
    let display = testing::display(SMALL_STATIC, keys);
    let mut frames = speckles(&display, 2);
    // Only the left board is over its limit.
    let is_lit = |x, y| x < 4 || y == 0;
    frames.insert(
        0,
        Frame::from_fn(8, 16, |x, y| [255 * u8::from(is_lit(x, y)); 3]),
    );
    let show = encode(&display, &frames, FRAME_TIME, StoreOptions::default()).unwrap();

    let mut canvases = vec![Frame::black(8, 16); 3];
    let mut brightest = Vec::new();
    for (board, share) in display.boards().zip(&show.boards) {
        let seen = Sign::preview(&board, &share.image(&[])).run(4 * FRAME_TIME);
        let white = seen[0].light.iter().copied().fold(0.0, f64::max);
        for (exposure, canvas) in seen.iter().zip(&mut canvases) {
            exposure.paint(&board.map, white / 2.0, &mut canvas.rgb);
        }
        brightest.push(white);
    }
    assert!(canvases == frames);
    assert!(
        brightest[0] == brightest[1] && brightest[0] < 0.5,
        "{brightest:?}"
    );
}
