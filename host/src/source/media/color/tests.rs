//! Colours are judged by LittleCMS's `transicc` and by ffmpeg's `zscale`.

use std::io::Cursor;

use chainlight_spec::color::srgb_to_light;
use image::{
    DynamicImage, ImageEncoder, ImageFormat,
    codecs::{jpeg::JpegEncoder, png::PngEncoder, webp::WebPEncoder},
};
use moxcms::{ColorProfile, DataColorSpace};

use crate::{
    frame::Frame,
    source::media::testing::{Folder, SWATCHES, assert_near, failure, middles, swatches, tiff},
};

/// What LittleCMS makes of `values`, which are in `profile`.
fn in_srgb(folder: &Folder, profile: &ColorProfile, values: &[u8]) -> Vec<[u8; 3]> {
    folder.write("judge.icc", profile.encode().unwrap());
    let input: String = values.iter().map(|value| format!("{value}\n")).collect();
    let output = folder.feed("transicc -n -t1 -ijudge.icc -o*sRGB", &input);
    let text = String::from_utf8(output).unwrap();
    let numbers = text
        .split_whitespace()
        .map(|word| word.parse::<f32>().unwrap());
    let codes: Vec<_> = numbers.map(|number| number.round() as u8).collect();
    codes.as_chunks().0.into()
}

/// The bytes of `profile`, padded to whole words as libpng demands.
fn encode(profile: &ColorProfile) -> Vec<u8> {
    let mut bytes = profile.encode().unwrap();
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    let length = (bytes.len() as u32).to_be_bytes();
    bytes[..4].copy_from_slice(&length);
    bytes
}

fn embed(mut encoder: impl ImageEncoder, image: &DynamicImage, profile: &[u8]) {
    encoder.set_icc_profile(profile.into()).unwrap();
    image.write_with_encoder(encoder).unwrap();
}

fn png(image: &DynamicImage, profile: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    embed(PngEncoder::new(&mut file), image, profile);
    file
}

fn shown(folder: &Folder, name: &str) -> Vec<[u8; 3]> {
    middles(&folder.play(name, 96, 16)[0])
}

#[test]
fn a_profile_is_honoured_in_every_built_in_format() {
    let folder = Folder::new();
    let image = DynamicImage::from(swatches(&SWATCHES));
    for profile in [
        ColorProfile::new_display_p3(),
        ColorProfile::new_adobe_rgb(),
    ] {
        let wanted = in_srgb(&folder, &profile, SWATCHES.as_flattened());
        assert!(wanted[0][1].abs_diff(SWATCHES[0][1]) + wanted[0][0].abs_diff(SWATCHES[0][0]) > 20);
        let profile = profile.encode().unwrap();
        let [mut jpeg, mut webp] = [const { Vec::new() }; 2];
        embed(
            JpegEncoder::new_with_quality(&mut jpeg, 100),
            &image,
            &profile,
        );
        embed(WebPEncoder::new_lossless(&mut webp), &image, &profile);
        for (name, file, tolerance) in [
            ("8.png", png(&image, &profile), 1),
            ("16.png", png(&image.to_rgb16().into(), &profile), 1),
            ("a.webp", webp, 1),
            ("a.jpg", jpeg, 5),
        ] {
            folder.write(name, file);
            assert_near(&shown(&folder, name), &wanted, tolerance, name);
        }
    }
}

/// Puts a `colr` box with `profile` at the end of the only sample entry of a file whose index comes last.
fn with_profile(mut movie: Vec<u8>, profile: &[u8]) -> Vec<u8> {
    let length = 12 + profile.len() as u32;
    let mut end = 0;
    for kind in [
        b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"rle ",
    ] {
        let at = movie.windows(4).position(|word| word == kind).unwrap() - 4;
        let old = u32::from_be_bytes(*movie[at..].first_chunk().unwrap());
        movie[at..at + 4].copy_from_slice(&(old + length).to_be_bytes());
        end = at + old as usize;
    }
    movie.splice(
        end..end,
        [&length.to_be_bytes(), &b"colrprof"[..], profile].concat(),
    );
    movie
}

#[test]
fn a_profile_is_honoured_in_what_ffmpeg_decodes() {
    let folder = Folder::new();
    let p3 = ColorProfile::new_display_p3();
    let wanted = in_srgb(&folder, &p3, SWATCHES.as_flattened());
    let (image, profile) = (DynamicImage::from(swatches(&SWATCHES)), encode(&p3));
    folder.write("p3.png", png(&image, &profile));
    folder.write("p3.tif", tiff(&image.to_rgba8(), &[], &profile));
    folder.run("avifenc -l -s 10 p3.png p3.avif");
    folder.run("heif-enc -q 100 p3.png -o p3.heic");
    folder.ffmpeg("-i p3.png -distance 0 -effort 1 p3.jxl -c:v qtrle plain.mov");
    folder.write("p3.mov", with_profile(folder.read("plain.mov"), &profile));
    for (name, tolerance) in [
        ("p3.tif", 1),
        ("p3.avif", 1),
        ("p3.heic", 4),
        ("p3.jxl", 1),
        ("p3.mov", 1),
    ] {
        assert_near(&shown(&folder, name), &wanted, tolerance, name);
    }
}

#[test]
fn a_grey_profile_is_honoured() {
    let folder = Folder::new();
    let (profile, greys) = (
        ColorProfile::new_gray_with_gamma(1.5),
        [0, 30, 90, 128, 200, 255],
    );
    let image = DynamicImage::from(swatches(&greys.map(|grey| [grey; 3]))).into_luma8();
    folder.write("grey.png", png(&image.into(), &profile.encode().unwrap()));
    assert_near(
        &shown(&folder, "grey.png"),
        &in_srgb(&folder, &profile, &greys),
        1,
        "grey",
    );
}

type Chunk<'a> = (&'a [u8; 4], &'a [u8]);

/// A PNG with more chunks after its header.
fn png_with(image: &DynamicImage, chunks: &[Chunk]) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.write_to(&mut file, ImageFormat::Png).unwrap();
    let mut file = file.into_inner();
    for &(kind, data) in chunks {
        let body = [kind, data].concat();
        let [length, check] = [data.len() as u32, crc32fast::hash(&body)].map(u32::to_be_bytes);
        file.splice(33..33, [&length, &body[..], &check].concat());
    }
    file
}

#[test]
fn the_colour_chunks_of_png_are_honoured_in_their_order() {
    let folder = Folder::new();
    let image = swatches(&SWATCHES).into();
    let adobe = [31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000].map(u32::to_be_bytes);
    let (adobe, linear) = (adobe.as_flattened(), 100_000_u32.to_be_bytes());
    let mut linear_adobe = ColorProfile::new_adobe_rgb();
    super::set_curve(&mut linear_adobe, moxcms::curve_from_gamma(1.0));
    let calibrated = [(b"cHRM", adobe), (b"gAMA", &linear[..])];
    let cases: [(&[Chunk], _); 3] = [
        (&[], linear_adobe),
        (&[(b"sRGB", &[0])], ColorProfile::new_srgb()),
        (
            &[(b"cICP", &[12, 13, 0, 1]), (b"sRGB", &[0])],
            ColorProfile::new_display_p3(),
        ),
    ];
    for (more, profile) in cases {
        folder.write("a.png", png_with(&image, &[more, &calibrated].concat()));
        let wanted = in_srgb(&folder, &profile, SWATCHES.as_flattened());
        assert_near(&shown(&folder, "a.png"), &wanted, 1, &format!("{more:?}"));
    }
}

#[test]
fn srgb_by_any_name_keeps_its_exact_values() {
    let folder = Folder::new();
    let frame = Frame::noise(64, 64);
    let image = image::RgbImage::from_raw(64, 64, frame.rgb.clone())
        .unwrap()
        .into();
    // The common profile of sRGB has its curve as a table.
    let table = (0..=255).map(|code| (srgb_to_light(code) * 65535.0).round() as u16);
    let mut srgb = ColorProfile::new_srgb();
    super::set_curve(&mut srgb, moxcms::ToneReprCurve::Lut(table.collect()));
    srgb.cicp = None;
    let primaries = [31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000].map(u32::to_be_bytes);
    let gamma = 45_455_u32.to_be_bytes();
    for file in [
        png(&image, &encode(&srgb)),
        png_with(
            &image,
            &[(b"cHRM", primaries.as_flattened()), (b"gAMA", &gamma)],
        ),
        png_with(&image, &[(b"cICP", &[1, 13, 0, 1])]),
    ] {
        folder.write("a.png", file);
        assert!(folder.play("a.png", 64, 64)[0] == frame);
    }
}

#[test]
fn a_profile_that_cannot_be_used_is_refused() {
    let folder = Folder::new();
    let image = swatches(&SWATCHES).into();
    let mut cmyk = ColorProfile::new_srgb();
    cmyk.color_space = DataColorSpace::Cmyk;
    for (file, cause) in [
        (png(&image, b"This is no profile."), "cannot be read"),
        (png(&image, &cmyk.encode().unwrap()), "is for CMYK"),
        (
            png_with(&image, &[(b"cHRM", &[0; 32])]),
            "impossible primaries",
        ),
    ] {
        let message = failure(&folder.write("a.png", file));
        assert!(
            message.contains(cause) && message.ends_with("export it in sRGB"),
            "{message}"
        );
    }
}

/// Codes `in.png`, whose values are taken as they are, as a clip with these tags.
fn tag(folder: &Folder, name: &str, format: &str, [matrix, primaries, transfer]: [&str; 3]) {
    folder.ffmpeg(&format!(
        "-i in.png -vf zscale=m={matrix}:r=tv,format={format},\
         setparams=color_primaries={primaries}:color_trc={transfer} -c:v ffv1 \
         -colorspace {matrix} -color_primaries {primaries} -color_trc {transfer} -color_range tv {name}"
    ));
}

#[test]
fn the_primaries_of_sdr_video_are_honoured() {
    let folder = Folder::new();
    swatches(&SWATCHES).save(folder.path("in.png")).unwrap();
    for (matrix, primaries) in [("bt709", "smpte432"), ("bt2020nc", "bt2020")] {
        tag(
            &folder,
            "a.mkv",
            "yuv444p",
            [matrix, primaries, "iec61966-2-1"],
        );
        let wanted = folder.reference("-i a.mkv -vf zscale=p=bt709:agamma=0,format=gbrp", 96, 16);
        assert_near(&shown(&folder, "a.mkv"), &middles(&wanted[0]), 3, primaries);
    }
}

/// ffmpeg's tone mapping, with the same white, knee and peak.
const TONE_MAP: &str = "zscale=t=linear:npl=203:agamma=0,format=gbrpf32le,zscale=p=bt709,\
    tonemap=mobius:param=0.85:peak=4.926:desat=0,zscale=t=iec61966-2-1:agamma=0,format=gbrp";

#[test]
fn pq_and_hlg_are_tone_mapped_in_video_and_in_stills() {
    let folder = Folder::new();
    // From dark, through skin and reference white, to highlights.
    let signals = [
        [50, 45, 40],
        [135, 120, 108],
        [148, 148, 148],
        [100, 115, 140],
        [180, 160, 140],
        [190; 3],
    ];
    let image = DynamicImage::from(swatches(&signals));
    image.save(folder.path("in.png")).unwrap();
    for (transfer, code) in [("smpte2084", 16), ("arib-std-b67", 18)] {
        tag(
            &folder,
            "a.mkv",
            "yuv444p10le",
            ["bt2020nc", "bt2020", transfer],
        );
        folder.run(&format!(
            "avifenc -s 10 -d 10 --min 0 --max 0 --cicp 9/{code}/9 in.png a.avif"
        ));
        folder.write("a.png", png_with(&image, &[(b"cICP", &[9, code, 0, 1])]));
        let wanted = folder.reference(&format!("-i a.mkv -vf {TONE_MAP}"), 96, 16);
        for name in ["a.mkv", "a.avif", "a.png"] {
            assert_near(
                &shown(&folder, name),
                &middles(&wanted[0]),
                2,
                &format!("{transfer} {name}"),
            );
        }
    }
}

#[test]
fn pure_colours_at_hdr_reference_white_stay_pure_and_nearly_full() {
    let folder = Folder::new();
    let pure = [
        [255, 0, 0],
        [0, 255, 0],
        [0, 0, 255],
        [255; 3],
        [0; 3],
        [255, 255, 0],
    ];
    swatches(&pure).save(folder.path("in.png")).unwrap();
    folder.ffmpeg(
        "-i in.png -vf format=gbrpf32le,zscale=tin=linear:pin=bt709:t=smpte2084:p=bt2020:m=bt2020nc:r=tv:npl=203,\
         format=yuv444p12le -c:v ffv1 -colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084 a.mkv",
    );
    assert_near(&shown(&folder, "a.mkv"), &pure, 9, "PQ");
}
