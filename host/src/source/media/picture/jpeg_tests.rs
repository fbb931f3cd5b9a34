//! Several JPEGs in one file, which may be a video or a photo with its companions.

use image::{ExtendedColorType, codecs::jpeg::JpegEncoder};

use crate::source::media::{
    pipe::tests::play_bytes,
    testing::{Folder, assert_near, failure, millis, play, play_from},
};

/// One grey, which JPEG keeps exactly.
fn jpeg(side: u32, grey: u8) -> Vec<u8> {
    let mut file = Vec::new();
    JpegEncoder::new_with_quality(&mut file, 100)
        .encode(
            &vec![grey; (3 * side * side) as usize],
            side,
            side,
            ExtendedColorType::Rgb8,
        )
        .unwrap();
    file
}

fn with_segment(jpeg: Vec<u8>, marker: u8, data: &[u8]) -> Vec<u8> {
    let length = (data.len() as u16 + 2).to_be_bytes();
    [&jpeg[..2], &[0xFF, marker], &length, data, &jpeg[2..]].concat()
}

fn greys(frames: &[crate::source::Timed]) -> Vec<u8> {
    frames.iter().map(|timed| timed.frame.rgb[0]).collect()
}

#[test]
fn a_stream_of_jpegs_is_a_video() {
    let folder = Folder::new();
    let options = "-q:v 1 -pix_fmt yuvj444p";
    folder.ffmpeg(&format!(
        "-f lavfi -i nullsrc=s=16x16:d=0.12,format=gbrp,geq=r=80*N:g=8*X:b=8*Y \
         {options} a.mjpeg {options} -f mpjpeg multipart"
    ));
    let wanted = folder.reference("-i a.mjpeg", 16, 16);
    for name in ["a.mjpeg", "multipart"] {
        let frames = play(&folder.path(name), 16, 16);
        assert_eq!(millis(&frames), [40; 3], "{name}");
        for (shown, wanted) in frames.iter().zip(&wanted) {
            assert_near(shown.frame.pixels(), wanted.pixels(), 3, name);
        }
    }
}

#[test]
fn a_stream_of_jpegs_has_a_start_time_and_may_be_cut_short() {
    let folder = Folder::new();
    let file = [jpeg(8, 10), vec![0; 5], jpeg(8, 20), jpeg(8, 30)].concat();
    let path = folder.write("a.mjpeg", &file);
    let rest = play_from(&path, 50).unwrap();
    assert_eq!(
        (millis(&rest), rest[0].frame.get(1, 0)),
        (vec![30, 40], [20; 3])
    );
    assert!(
        play_from(&path, 120)
            .unwrap_err()
            .to_string()
            .contains("before the start time")
    );
    assert!(failure(&folder.write("a.mjpeg", &file[..file.len() - 9])).contains("cut short"));
}

#[test]
fn a_photo_with_companions_stays_a_still() {
    let folder = Folder::new();
    let thumbnail = [&b"Exif\0\0"[..], &jpeg(16, 200)].concat();
    let two_pictures = b"MPF\0MM\0*\0\0\0\x08\0\x01\xB0\x01\0\x04\0\0\0\x01\0\0\0\x02\0\0\0\0";
    let with_gain_map = [
        with_segment(jpeg(16, 90), 0xE2, two_pictures),
        jpeg(16, 200),
    ]
    .concat();
    for (what, file) in [
        ("thumbnail", with_segment(jpeg(16, 90), 0xE1, &thumbnail)),
        ("gain map", with_gain_map.clone()),
        ("preview", [jpeg(16, 90), jpeg(8, 200)].concat()),
        (
            "motion",
            [&jpeg(16, 90), &b"\0\0\0\x18ftypmp42"[..], &jpeg(16, 200)].concat(),
        ),
    ] {
        let frames = play(&folder.write("a.jpg", file), 1, 1);
        assert_eq!(
            (greys(&frames), frames[0].duration),
            (vec![90], None),
            "{what}"
        );
    }
    let piped = play_bytes([with_gain_map, jpeg(16, 50)].concat(), 1, 1).unwrap();
    assert_eq!(greys(&piped), [90, 50]);
}

#[test]
fn a_webcams_frame_needs_no_huffman_tables() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i testsrc=s=16x16:d=0.04 -huffman default a.jpg");
    let mut file = folder.read("a.jpg");
    let at = file
        .windows(2)
        .position(|pair| pair == [0xFF, 0xC4])
        .unwrap();
    file.drain(at..at + 2 + usize::from(u16::from_be_bytes([file[at + 2], file[at + 3]])));
    folder.write("bare.jpg", file);
    assert_eq!(
        folder.play("bare.jpg", 16, 16),
        folder.play("a.jpg", 16, 16)
    );
}

#[test]
fn a_kind_of_jpeg_that_is_not_decoded_is_named() {
    let folder = Folder::new();
    for (marker, depth, cause) in [
        (0xC9, 8, "jpegtran"),
        (0xC1, 12, "12-bit"),
        (0xC3, 8, "lossless"),
    ] {
        let mut file = jpeg(8, 0);
        let at = file
            .windows(2)
            .position(|pair| pair == [0xFF, 0xC0])
            .unwrap();
        (file[at + 1], file[at + 4]) = (marker, depth);
        let message = failure(&folder.write("a.jpg", file));
        assert!(
            message.contains(cause) && !message.contains("damaged"),
            "{message}"
        );
    }
}
