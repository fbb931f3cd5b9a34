use std::{fs, path::Path};

use gif::DisposalMethod;
use image::{
    ExtendedColorType, ImageEncoder, ImageFormat,
    codecs::{jpeg::JpegEncoder, png::PngEncoder, webp::WebPEncoder},
};

use crate::{
    frame::Frame,
    source::{
        Timed,
        media::testing::{canvas, drain, failure, make_clip, millis, open_bytes, play, play_from},
    },
};

const LOSSLESS: [ImageFormat; 4] = [
    ImageFormat::Png,
    ImageFormat::Bmp,
    ImageFormat::WebP,
    ImageFormat::Gif,
];

fn save(frame: &Frame, path: &Path, format: ImageFormat) {
    let (width, height) = (frame.width as u32, frame.height as u32);
    image::save_buffer_with_format(
        path,
        &frame.rgb,
        width,
        height,
        ExtendedColorType::Rgb8,
        format,
    )
    .unwrap();
}

/// A 3x1 GIF in which each `(x, delay, disposal)` is a frame of one white pixel.
fn save_dots(path: &Path, dots: &[(u16, u16, DisposalMethod)]) {
    let mut encoder = gif::Encoder::new(fs::File::create(path).unwrap(), 3, 1, &[255; 6]).unwrap();
    for &(left, delay, dispose) in dots {
        let dot = gif::Frame::from_indexed_pixels(1, 1, [0], None);
        encoder
            .write_frame(&gif::Frame {
                left,
                delay,
                dispose,
                ..dot
            })
            .unwrap();
    }
}

#[test]
fn a_still_is_told_by_content_and_arrives_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("misnamed.jpg");
    for format in LOSSLESS {
        let frame = Frame::noise(16, 9);
        save(&frame, &path, format);
        assert_eq!(
            play(&path, 16, 9),
            [Timed {
                frame,
                duration: None
            }],
            "{format:?}"
        );
    }
}

#[test]
fn a_jpeg_may_have_data_after_its_end() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("motion photo");
    save(
        &Frame::from_fn(16, 16, |_, _| [90; 3]),
        &path,
        ImageFormat::Jpeg,
    );
    fs::write(
        &path,
        [fs::read(&path).unwrap(), b"ftypmp42".into()].concat(),
    )
    .unwrap();
    assert_eq!(play(&path, 1, 1)[0].frame.rgb, [90; 3]);
}

#[test]
fn sixteen_bit_grey_with_alpha_is_shown_over_black() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("grey.png");
    image::ImageBuffer::from_pixel(1, 1, image::LumaA([0xC8C8_u16, 0x8080]))
        .save(&path)
        .unwrap();
    assert_eq!(play(&path, 1, 1)[0].frame.rgb, [100; 3]);
}

#[test]
fn a_palette_keeps_its_colours_and_its_transparency() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("icon.png");
    let graph = "color=0xC83264:s=2x2:d=0.04,format=rgba,geq=r=200:g=50:b=100:a=255*X,\
        split[a][b];[a]palettegen[p];[b][p]paletteuse";
    make_clip(&path, graph, &[]);
    assert_eq!(fs::read(&path).unwrap()[25], 3, "it has no palette");
    assert_eq!(
        play(&path, 2, 2)[0].frame.pixels()[..2],
        [[0; 3], [200, 50, 100]]
    );
}

/// Writes 2x2 grey blocks of 8x8 pixels, which JPEG keeps exactly.
fn save_turned(mut encoder: impl ImageEncoder, blocks: [u8; 4], orientation: u8) {
    let mut exif = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0".to_vec();
    exif.extend([orientation, 0, 0, 0, 0, 0, 0, 0]);
    encoder.set_exif_metadata(exif).unwrap();
    let frame = Frame::from_fn(16, 16, |x, y| [60 * blocks[y / 8 * 2 + x / 8]; 3]);
    encoder
        .write_image(&frame.rgb, 16, 16, ExtendedColorType::Rgb8)
        .unwrap();
}

#[test]
fn every_exif_orientation_is_shown_upright() {
    let stored = [
        [1, 2, 3, 4],
        [2, 1, 4, 3],
        [4, 3, 2, 1],
        [3, 4, 1, 2],
        [1, 3, 2, 4],
        [2, 4, 1, 3],
        [4, 2, 3, 1],
        [3, 1, 4, 2],
    ];
    for (orientation, blocks) in (1..).zip(stored) {
        let [mut jpeg, mut png, mut webp] = [const { Vec::new() }; 3];
        save_turned(
            JpegEncoder::new_with_quality(&mut jpeg, 100),
            blocks,
            orientation,
        );
        save_turned(PngEncoder::new(&mut png), blocks, orientation);
        save_turned(WebPEncoder::new_lossless(&mut webp), blocks, orientation);
        for file in [jpeg, png, webp] {
            let frames = open_bytes(file, &canvas(16, 16)).and_then(drain).unwrap();
            let corners =
                [(0, 0), (15, 0), (0, 15), (15, 15)].map(|(x, y)| frames[0].frame.get(x, y)[0]);
            assert_eq!(corners, [60, 120, 180, 240], "orientation {orientation}");
        }
    }
}

#[test]
fn a_start_time_cuts_into_an_animation_and_leaves_a_still_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dots.gif");
    save_dots(&path, &[0, 1, 2].map(|x| (x, 20, DisposalMethod::Keep)));
    let frames = play_from(&path, 250).unwrap();
    assert_eq!(millis(&frames), [150, 200]);
    assert_eq!(frames[0].frame.pixels(), [[255; 3], [255; 3], [0; 3]]);
    let message = play_from(&path, 600).unwrap_err().to_string();
    assert!(
        message.contains("before the start time of 0.6 s"),
        "{message}"
    );
    save_dots(&path, &[(0, 20, DisposalMethod::Keep)]);
    assert_eq!(play_from(&path, 600).unwrap(), play(&path, 3, 1));
}

#[test]
fn gif_delays_follow_the_browsers_rule() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dots.gif");
    save_dots(
        &path,
        &[0, 1, 2, 25].map(|delay| (0, delay, DisposalMethod::Keep)),
    );
    assert_eq!(millis(&play(&path, 3, 1)), [100, 100, 20, 250]);
}

#[test]
fn gif_disposal_leaves_no_trails() {
    use DisposalMethod::{Background, Keep, Previous};
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dots.gif");
    for (dispose, middle) in [(Keep, 255), (Background, 0), (Previous, 0)] {
        save_dots(&path, &[(0, 5, Keep), (1, 5, dispose), (2, 5, Keep)]);
        let last = &play(&path, 3, 1)[2].frame;
        assert_eq!(
            last.pixels(),
            [[255; 3], [middle; 3], [255; 3]],
            "{dispose:?}"
        );
    }
}

#[test]
fn animated_png_and_webp_keep_their_pace() {
    let folder = tempfile::tempdir().unwrap();
    for (name, codec) in [("clip.apng", "apng"), ("clip.webp", "libwebp")] {
        let path = folder.path().join(name);
        make_clip(&path, "testsrc=s=16x16:r=5:d=0.6", &["-c:v", codec]);
        assert_eq!(millis(&play(&path, 8, 8)), [200; 3], "{name}");
    }
}

#[test]
fn a_truncated_picture_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let [path, lossy] = ["cut", "lossy.webp"].map(|name| folder.path().join(name));
    make_clip(&lossy, "testsrc=s=64x64:d=0.04", &[]);
    let formats = LOSSLESS.into_iter().chain([ImageFormat::Jpeg]);
    let files: Vec<_> = formats
        .map(|format| {
            save(&Frame::noise(16, 16), &path, format);
            fs::read(&path).unwrap()
        })
        .collect();
    for file in files.into_iter().chain([fs::read(lossy).unwrap()]) {
        for length in [13, 40, file.len() / 2, file.len() - 20] {
            fs::write(&path, &file[..length]).unwrap();
            let message = failure(&path);
            assert!(message.contains("cut short"), "{length}: {message}");
        }
    }
}

/// No pixels follow these headers, so only a check that comes before decoding can name the size.
#[test]
fn a_size_past_the_limit_is_refused_from_the_header() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge");
    let headers: [(&[u8], _); 5] = [
        (
            b"\x89PNG\r\n\x1a\n\0\0\0\x0dIHDR\0\x01\0\0\0\0\0\x01",
            "65536x1",
        ),
        (b"\xff\xd8\xff\xc2\0\x08\x08\x40\0\x50\0\x03", "20480x16384"),
        (
            b"BM............\x28\0\0\0\0\x50\0\0\0\xc0\xff\xff",
            "20480x16384",
        ),
        (
            b"GIF89a\0\x20\0\x14\0\0\0\x2c\0\0\0\0\x01\0\x01\0\0",
            "8192x5120",
        ),
        (
            b"RIFF\x12\0\0\0WEBPVP8L\x06\0\0\0\x2f\xfe\xbf\xff\x0f\0",
            "16383x16383",
        ),
    ];
    for (header, size) in headers {
        fs::write(&path, header).unwrap();
        let message = failure(&path);
        assert!(
            message.contains(size) && message.contains("scale it down"),
            "{size}: {message}"
        );
    }
}

#[test]
fn unknown_extensions_in_a_gif_are_skipped() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dots.gif");
    save_dots(&path, &[0, 1, 2].map(|x| (x, 5, DisposalMethod::Keep)));
    let (wanted, mut file) = (play(&path, 3, 1), fs::read(&path).unwrap());
    // Its data looks like blocks, and is long enough to cross the reader's buffer.
    let extension = [&b"\x21\x42"[..], &b"\x03\x21\x2C\x3B".repeat(3000), &[0]].concat();
    let controls = (0..file.len()).filter(|&at| file[at..].starts_with(b"\x21\xF9\x04"));
    let places: Vec<_> = controls.chain([file.len() - 1]).collect();
    assert_eq!(places.len(), 4);
    for &at in places.iter().rev() {
        file.splice(at..at, extension.iter().copied());
    }
    fs::write(&path, file).unwrap();
    assert_eq!(play(&path, 3, 1), wanted);
}

#[test]
fn a_stray_byte_between_the_frames_of_a_gif_is_damage() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dots.gif");
    save_dots(&path, &[0, 1, 2].map(|x| (x, 5, DisposalMethod::Keep)));
    let mut file = fs::read(&path).unwrap();
    let last = file.windows(3).rposition(|start| start == b"\x21\xF9\x04");
    file.insert(last.unwrap(), 0);
    fs::write(&path, file).unwrap();
    assert!(failure(&path).contains("damaged"));
}
