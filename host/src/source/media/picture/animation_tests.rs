//! APNG and WebP animations put together by hand, so that each frame's rules are known.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};

use crate::source::{
    Timed,
    media::{
        MediaError, MediaSettings,
        testing::{canvas, drain, make_clip, millis, open_bytes, play},
    },
};

const RED: [u8; 4] = [255, 0, 0, 255];
const GREEN: [u8; 4] = [0, 255, 0, 255];
const FAINT_GREEN: [u8; 4] = [0, 255, 0, 51];

/// The background, which no frame draws.
const B: [u8; 3] = [0, 0, 255];
const R: [u8; 3] = [255, 0, 0];
const G: [u8; 3] = [0, 255, 0];

const KEEP: u8 = 0;
const CLEAR: u8 = 1;
const RESTORE: u8 = 2;

/// A frame of one pixel on a 5x1 picture.
#[derive(Clone, Copy)]
struct Dot {
    x: u8,
    color: [u8; 4],
    dispose: u8,
    blend: bool,
    millis: u8,
}

fn dot(x: u8, color: [u8; 4], dispose: u8) -> Dot {
    Dot {
        x,
        color,
        dispose,
        blend: true,
        millis: 50,
    }
}

fn encode(width: u32, color: [u8; 4], deep: bool, format: ImageFormat) -> Vec<u8> {
    let mut image = DynamicImage::from(RgbaImage::from_pixel(width, 1, Rgba(color)));
    if deep {
        image = image.into_rgba16().into();
    }
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn write_chunk(file: &mut Vec<u8>, kind: &[u8; 4], data: &[u8]) {
    let checked = [kind, data].concat();
    file.extend((data.len() as u32).to_be_bytes());
    file.extend(&checked);
    file.extend(crc32fast::hash(&checked).to_be_bytes());
}

/// Its stand-in picture is white, and no part of the animation.
fn apng(dots: &[Dot], deep: bool) -> Vec<u8> {
    const HEADER: usize = 33;
    const END: usize = 12;
    let stand_in = encode(5, [255; 4], deep, ImageFormat::Png);
    let mut file = stand_in[..HEADER].to_vec();
    write_chunk(&mut file, b"acTL", &[0, 0, 0, dots.len() as u8, 0, 0, 0, 0]);
    file.extend(&stand_in[HEADER..stand_in.len() - END]);
    for (index, dot) in (0..).zip(dots) {
        let place = [2 * index, 1, 1, dot.x.into(), 0].map(u32::to_be_bytes);
        let rules = [0, dot.millis, 0x03, 0xE8, dot.dispose, dot.blend.into()];
        write_chunk(&mut file, b"fcTL", &[place.as_flattened(), &rules].concat());
        let still = encode(1, dot.color, deep, ImageFormat::Png);
        let pixels = &still[HEADER + 8..still.len() - END - 4];
        write_chunk(
            &mut file,
            b"fdAT",
            &[&(2 * index + 1).to_be_bytes(), pixels].concat(),
        );
    }
    write_chunk(&mut file, b"IEND", &[]);
    file
}

/// Its own background is white, which browsers ignore.
fn webp(dots: &[Dot]) -> Vec<u8> {
    let chunk =
        |kind: &[u8], data: &[u8]| [kind, &(data.len() as u32).to_le_bytes(), data].concat();
    let mut body = b"WEBP".to_vec();
    body.extend(chunk(b"VP8X", &[0x12, 0, 0, 0, 4, 0, 0, 0, 0, 0]));
    body.extend(chunk(b"ANIM", &[255, 255, 255, 255, 0, 0]));
    for dot in dots {
        let mut frame = vec![0; 16];
        (frame[0], frame[12]) = (dot.x / 2, dot.millis);
        frame[15] = dot.dispose | u8::from(!dot.blend) << 1;
        frame.extend(&encode(1, dot.color, false, ImageFormat::WebP)[12..]);
        body.extend(chunk(b"ANMF", &frame));
    }
    chunk(b"RIFF", &body)
}

fn every_format(dots: &[Dot]) -> [Vec<u8>; 3] {
    [apng(dots, false), apng(dots, true), webp(dots)]
}

fn shown(file: Vec<u8>) -> Result<Vec<Timed>, MediaError> {
    let settings = MediaSettings {
        background: B,
        ..canvas(5, 1)
    };
    open_bytes(file, &settings).and_then(drain)
}

fn last(file: Vec<u8>) -> Vec<[u8; 3]> {
    shown(file).unwrap().pop().unwrap().frame.pixels().into()
}

#[test]
fn disposal_leaves_no_trails() {
    for (dispose, middle) in [(KEEP, G), (CLEAR, B)] {
        for file in every_format(&[dot(0, RED, KEEP), dot(2, GREEN, dispose), dot(4, RED, KEEP)]) {
            assert_eq!(last(file), [R, B, middle, B, R]);
        }
    }
}

#[test]
fn apng_restores_what_the_frame_before_left_behind() {
    for (before, first) in [(KEEP, R), (CLEAR, B), (RESTORE, B)] {
        let dots = [
            dot(0, RED, before),
            dot(0, GREEN, RESTORE),
            dot(4, RED, KEEP),
        ];
        for deep in [false, true] {
            assert_eq!(last(apng(&dots, deep)), [first, B, B, B, R], "{before}");
        }
    }
}

#[test]
fn a_faint_frame_is_blended_or_replaces() {
    for (blend, expected) in [(true, [204, 51, 0]), (false, [0, 51, 204])] {
        let faint = Dot {
            blend,
            ..dot(0, FAINT_GREEN, KEEP)
        };
        for file in every_format(&[dot(0, RED, KEEP), faint]) {
            let pixel = last(file)[0];
            assert!(
                (0..3).all(|c| pixel[c].abs_diff(expected[c]) <= 1),
                "{pixel:?}"
            );
        }
    }
}

#[test]
fn delays_follow_the_browsers_rule() {
    let dots = [0, 10, 11, 250].map(|millis| Dot {
        millis,
        ..dot(0, RED, KEEP)
    });
    for file in every_format(&dots) {
        assert_eq!(millis(&shown(file).unwrap()), [100, 100, 11, 250]);
    }
}

#[test]
fn a_frame_outside_the_picture_is_an_error() {
    for file in every_format(&[dot(0, RED, KEEP), dot(6, RED, KEEP)]) {
        let message = shown(file).unwrap_err().to_string();
        assert!(
            message.contains("outside") || message.contains("out-of-bounds"),
            "{message}"
        );
    }
}

#[test]
fn an_animation_cut_at_any_byte_is_an_error() {
    for file in every_format(&[dot(0, RED, KEEP), dot(2, GREEN, KEEP)]) {
        for length in 12..file.len() {
            let message = shown(file[..length].into()).unwrap_err().to_string();
            assert!(
                message.contains("it is damaged or cut short"),
                "{length}: {message}"
            );
        }
    }
}

#[test]
fn apng_of_every_pixel_format_matches_its_frames_as_stills() {
    let folder = tempfile::tempdir().unwrap();
    let [clip, still] = ["clip.apng", "still.png"].map(|name| folder.path().join(name));
    for format in ["rgb48be", "ya16be", "pal8", "monob"] {
        let graph = format!("testsrc=s=21x13:r=5:d=0.6,format={format}");
        make_clip(&clip, &graph, &[]);
        make_clip(&still, &graph, &["-update", "1"]);
        let frames = play(&clip, 21, 13);
        assert_eq!(millis(&frames), [200; 3], "{format}");
        assert_eq!(frames[2].frame, play(&still, 21, 13)[0].frame, "{format}");
    }
}

#[test]
fn an_interlaced_apng_places_a_patch_that_is_narrower_than_the_picture() {
    // One stored block, and its Adler-32. Adam7 sends the two rows of a 1x2 patch in order.
    let zlib = |rows: &[u8]| {
        let (mut a, mut b) = (1, 0);
        for &byte in rows {
            a += u16::from(byte);
            b += a;
        }
        let length = rows.len() as u8;
        [
            &[0x78, 1, 1, length, 0, !length, 255],
            rows,
            &b.to_be_bytes(),
            &a.to_be_bytes(),
        ]
        .concat()
    };
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    write_chunk(&mut file, b"IHDR", &[0, 0, 0, 2, 0, 0, 0, 2, 8, 0, 0, 0, 1]);
    write_chunk(&mut file, b"acTL", &[0, 0, 0, 1, 0, 0, 0, 0]);
    write_chunk(&mut file, b"IDAT", &zlib(&[0; 7]));
    let place = [0, 1, 2, 1, 0].map(u32::to_be_bytes);
    write_chunk(
        &mut file,
        b"fcTL",
        &[place.as_flattened(), &[0; 6]].concat(),
    );
    write_chunk(
        &mut file,
        b"fdAT",
        &[vec![0, 0, 0, 1], zlib(&[0, 50, 0, 90])].concat(),
    );
    write_chunk(&mut file, b"IEND", &[]);
    let frames = open_bytes(file, &canvas(2, 2)).and_then(drain).unwrap();
    assert_eq!(
        frames[0].frame.pixels(),
        [0, 50, 0, 90].map(|grey| [grey; 3])
    );
}
