use std::{fs, path::Path};

use gif::DisposalMethod;
use image::{ExtendedColorType, ImageEncoder, ImageFormat, codecs::png::PngEncoder};

use crate::{
    frame::Frame,
    media::{
        Timed,
        testing::{cut_in_half, failure, make_clip, millis, noise, play},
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
        let frame = noise(16, 9);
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
fn every_exif_orientation_is_shown_upright() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("photo.png");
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
    for (orientation, pixels) in (1..).zip(stored) {
        let mut exif = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0".to_vec();
        exif.extend([orientation, 0, 0, 0, 0, 0, 0, 0]);
        let mut encoder = PngEncoder::new(fs::File::create(&path).unwrap());
        encoder.set_exif_metadata(exif).unwrap();
        encoder
            .write_image(&pixels, 2, 2, ExtendedColorType::L8)
            .unwrap();
        let frame = &play(&path, 2, 2)[0].frame;
        assert_eq!(
            frame.pixels(),
            [[1; 3], [2; 3], [3; 3], [4; 3]],
            "orientation {orientation}"
        );
    }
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
    let path = folder.path().join("half");
    for format in LOSSLESS.into_iter().chain([ImageFormat::Jpeg]) {
        save(&noise(64, 64), &path, format);
        cut_in_half(&path);
        let message = failure(&path);
        assert!(message.contains("cut short"), "{format:?}: {message}");
    }
}

#[test]
fn an_absurd_size_is_refused_from_the_header() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.gif");
    save_dots(&path, &[(0, 5, DisposalMethod::Keep)]);
    let mut bytes = fs::read(&path).unwrap();
    bytes[6..10].fill(0xFF);
    fs::write(&path, bytes).unwrap();
    let message = failure(&path);
    assert!(
        message.contains("65535x65535") && message.contains("scale it down"),
        "{message}"
    );
}
