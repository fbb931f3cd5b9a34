//! Matrices, alpha, orientation and fields in what ffmpeg decodes.

use image::{Rgba, RgbaImage};

use super::{description::Description, tests::turn_clockwise};
use crate::source::media::{
    color::{ColorSpace, PQ},
    pipe::tests::play_bytes,
    testing::{Folder, assert_near, failure, tiff},
};

#[test]
fn untagged_video_is_bt709_from_hd_up_and_bt601_below() {
    let folder = Folder::new();
    for (size, matrix, tag) in [
        ("1280x536", "bt709", "unknown"),
        ("960x720", "bt709", "unknown"),
        ("1024x576", "bt601", "unknown"),
        ("480x640", "bt601", "unknown"),
        ("1280x720", "bt601", "smpte170m"),
    ] {
        folder.ffmpeg(&format!(
            "-f lavfi -i color=0x28C83C:s=16x16:d=0.04,format=rgb24 \
             -vf scale=s={size}:out_color_matrix={matrix},setsar=1,format=yuv420p,setparams=colorspace={tag} \
             -colorspace {tag} -c:v ffvhuff a.mkv"
        ));
        assert_near(
            folder.play("a.mkv", 1, 1)[0].pixels(),
            &[[40, 200, 60]],
            3,
            size,
        );
    }
}

#[test]
fn alpha_holds_in_every_codec_that_has_it() {
    let folder = Folder::new();
    let thirds = [[255, 0, 0, 255], [255, 255, 0, 128], [255, 0, 255, 0]];
    let picture = RgbaImage::from_fn(48, 16, |x, _| Rgba(thirds[x as usize / 16]));
    picture.save(folder.path("in.png")).unwrap();
    let outputs = [
        (
            "vp8.webm",
            "-c:v libvpx -auto-alt-ref 0 -qmax 4 -crf 4 -pix_fmt yuva420p",
        ),
        ("vp9.webm", "-c:v libvpx-vp9 -lossless 1 -pix_fmt yuva420p"),
        (
            "prores.mov",
            "-c:v prores_ks -profile:v 4444 -pix_fmt yuva444p10le",
        ),
        ("qtrle.mov", "-c:v qtrle"),
        ("ffv1.mkv", "-c:v ffv1"),
        ("a.tif", ""),
    ];
    let options = outputs.map(|(name, options)| format!("{options} {name}"));
    folder.ffmpeg(&format!("-i in.png {}", options.join(" ")));
    let premultiplied = [[255, 0, 0, 255], [128, 128, 0, 128], [0; 4]];
    let picture = RgbaImage::from_fn(48, 16, |x, _| Rgba(premultiplied[x as usize / 16]));
    folder.write("premultiplied.tif", tiff(&picture, &[(338, 1)], &[]));
    for (name, _) in outputs.into_iter().chain([("premultiplied.tif", "")]) {
        let frame = &folder.play(name, 48, 16)[0];
        let shown = [8, 24, 40].map(|x| frame.get(x, 8));
        assert_near(
            &shown,
            &[[255, 0, 0], [128, 128, 127], [0, 0, 255]],
            4,
            name,
        );
    }
}

#[test]
fn every_orientation_of_a_tiff_is_shown_upright() {
    let folder = Folder::new();
    let picture = RgbaImage::from_fn(6, 6, |x, y| Rgba([40 * x as u8, 40 * y as u8, 0, 255]));
    picture.save(folder.path("stored.png")).unwrap();
    let turns = "null hflip hflip,vflip vflip transpose=cclock_flip transpose=clock transpose=clock_flip transpose=cclock";
    let branches: String = (turns.split(' ').enumerate())
        .map(|(index, filters)| format!("[0]{filters}[{index}t];"))
        .collect();
    let graph = format!("{branches}[0t][1t][2t][3t][4t][5t][6t][7t]vstack=8");
    let upright = folder.reference(&format!("-i stored.png -filter_complex {graph}"), 6, 6);
    assert_eq!(upright.len(), 8);
    for (orientation, wanted) in (1..).zip(upright) {
        folder.write("a.tif", tiff(&picture, &[(274, orientation)], &[]));
        assert_eq!(folder.play("a.tif", 6, 6), [wanted], "{orientation}");
    }
}

/// Four frames of a bar that moves between one field and the next.
const FIELDS: &str = "-f lavfi -i nullsrc=s=48x32:r=50:d=0.16,format=yuv420p,\
    geq=lum=16+219*between(X-4*N\\,4\\,11):cb=128:cr=128,tinterlace=interleave_top";

#[test]
fn interlaced_video_is_deinterlaced_and_progressive_video_is_left_alone() {
    let folder = Folder::new();
    folder.ffmpeg(&format!(
        "{FIELDS} -c:v libx264 -crf 1 -flags +ildct h264.mp4 -c:v libx264 -crf 1 -flags +ildct turned.mp4 \
         -c:v mpeg2video -q:v 1 -flags +ildct mpeg2.ts -field_order tt raw.y4m \
         -vf setfield=prog -c:v libx264 -crf 1 progressive.mp4"
    ));
    turn_clockwise(&folder.path("turned.mp4"));
    for (name, filters, width, height) in [
        ("h264.mp4", "yadif", 48, 32),
        ("mpeg2.ts", "yadif", 48, 32),
        ("raw.y4m", "yadif", 48, 32),
        ("turned.mp4", "yadif,transpose=clock", 32, 48),
        ("progressive.mp4", "null", 48, 32),
    ] {
        // ffmpeg's own probe misses so short a transport stream.
        let format = if name.ends_with(".ts") {
            "-f mpegts"
        } else {
            ""
        };
        let options = format!("-noautorotate {format} -i {name} -vf {filters}");
        let wanted = folder.reference(&options, width, height);
        let shown = folder.play(name, width, height);
        assert_eq!((shown.len(), wanted.len()), (4, 4), "{name}");
        for (shown, wanted) in shown.iter().zip(&wanted) {
            assert_near(shown.pixels(), wanted.pixels(), 3, name);
        }
        let is_combed = |x| shown[1].get(x, 16)[1].abs_diff(shown[1].get(x, 17)[1]) > 128;
        assert_eq!(
            width == 48 && (0..48).any(is_combed),
            filters == "null",
            "{name}"
        );
    }
}

#[test]
fn a_clip_too_small_for_the_deinterlacer_plays() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i color=white:s=2x2:d=0.08 -c:v ffv1 a.mkv");
    assert_eq!(folder.play("a.mkv", 1, 1).len(), 2);
}

#[test]
fn a_matrix_that_ffmpeg_lacks_is_refused() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i color=s=16x16:d=0.04 -colorspace ycgco -c:v ffv1 a.mkv");
    assert!(failure(&folder.path("a.mkv")).contains("matrix, ycgco"));
}

#[test]
fn alpha_that_ffmpeg_leaves_out_is_refused() {
    let folder = Folder::new();
    folder.ffmpeg(
        "-f lavfi -i color=s=64x64:d=0.04 -c:v libx265 -x265-params log-level=none -movflags +faststart a.mp4 \
         -c:v ffv1 -metadata:s alpha_mode=1 a.mkv",
    );
    assert_eq!(folder.play("a.mp4", 1, 1).len(), 1);
    // The encoder's note about itself moves to the second layer.
    let mut clip = folder.read("a.mp4");
    let note = clip.windows(3).position(|unit| unit == [0x4E, 1, 5]);
    clip[note.unwrap() + 1] |= 1 << 3;
    folder.write("a.mp4", clip);
    for name in ["a.mp4", "a.mkv"] {
        assert!(
            failure(&folder.path(name)).contains("cannot read its alpha"),
            "{name}"
        );
        assert!(play_bytes(folder.read(name), 1, 1).is_err(), "{name}");
    }
}

#[test]
fn a_matroska_clip_is_turned_by_every_ffmpeg() {
    let element = |id: &[u8], parts: &[&[u8]]| {
        let content = parts.concat();
        [
            id,
            &(content.len() as u32 | 1 << 28).to_be_bytes(),
            &content,
        ]
        .concat()
    };
    let folder = Folder::new();
    // White in the top left corner.
    let picture = RgbaImage::from_fn(16, 16, |x, y| Rgba([255 * u8::from(x < 8 && y < 8); 4]));
    picture.save(folder.path("in.png")).unwrap();
    folder.ffmpeg("-i in.png in.jpg");
    for (yaw, roll, corner) in [
        (0.0, 0.0, 0),
        (0.0, 90.0, 2),
        (0.0, -90.0, 1),
        (0.0, 180.0, 3),
        (180.0, 90.0, 0),
    ] {
        let [yaw, roll] = [(0x73, yaw), (0x75, roll)]
            .map(|(id, angle)| element(&[0x76, id], &[&f64::to_be_bytes(angle)]));
        let video = element(
            &[0xE0],
            &[
                &[0xB0, 0x81, 16, 0xBA, 0x81, 16],
                &element(&[0x76, 0x70], &[&yaw, &roll]),
            ],
        );
        let track = element(
            &[0xAE],
            &[
                &[0xD7, 0x81, 1, 0x83, 0x81, 1],
                &element(&[0x86], &[b"V_MJPEG"]),
                &video,
            ],
        );
        let block = element(&[0xA3], &[&[0x81, 0, 0, 0x80], &folder.read("in.jpg")]);
        let parts = [
            element(b"\x16\x54\xAE\x6B", &[&track]),
            element(b"\x1F\x43\xB6\x75", &[&[0xE7, 0x81, 0], &block]),
        ];
        let header = element(
            b"\x1A\x45\xDF\xA3",
            &[&element(&[0x42, 0x82], &[b"matroska"])],
        );
        let clip = [header, element(b"\x18\x53\x80\x67", &[&parts.concat()])].concat();
        folder.write("a.mkv", &clip);
        let shown = folder.play("a.mkv", 2, 2);
        let white = shown[0].pixels().iter().position(|pixel| pixel[1] > 200);
        assert_eq!(white, Some(corner), "{yaw:?} {roll:?}");
        assert_eq!(play_bytes(clip, 2, 2).unwrap()[0].frame, shown[0]);
    }
}

#[test]
fn a_description_passes_over_cover_art_and_other_streams() {
    let clip = serde_json::json!({
        "streams": [
            {"codec_type": "video", "codec_name": "png", "disposition": {"attached_pic": 1},
             "tags": {"alpha_mode": "1"}},
            {"codec_type": "audio", "codec_name": "aac", "tags": {"ALPHA_MODE": "1"}},
            {"codec_type": "video", "codec_name": "hevc", "pix_fmt": "yuv420p10le", "width": 3840, "height": 2160,
             "color_space": "bt2020nc", "color_transfer": "smpte2084", "field_order": "progressive",
             "avg_frame_rate": "25/2", "disposition": {"attached_pic": 0},
             "side_data_list": [
                {"side_data_type": "DOVI configuration record", "dv_profile": 5, "dv_level": 6},
                {"side_data_type": "Display Matrix", "rotation": -90},
             ]},
        ],
        "format": {"duration": "3661.500000"},
    });
    let clip: Description = serde_json::from_value(clip).unwrap();
    let video = clip.first_video().unwrap();
    assert_eq!(
        (clip.seconds(), clip.streams.len(), &*video.codec_name),
        (Some(3661.5), 3, "hevc")
    );
    assert_eq!(
        (video.size(), video.frame_rate(), video.rotation()),
        (Some((3840, 2160)), Some(12.5), -90)
    );
    assert_eq!(
        video.color(),
        ColorSpace::Cicp {
            primaries: 9,
            transfer: PQ
        }
    );
    assert!(video.needs_dolby_vision() && !video.has_side_alpha() && !video.is_interlaced());
}

#[test]
fn a_damaged_sound_track_changes_no_picture() {
    let folder = Folder::new();
    folder.ffmpeg(
        "-f lavfi -i testsrc=s=16x16:d=0.4 -f lavfi -i sine=d=0.4 -c:a libvorbis -c:v ffv1 \
         -color_trc arib-std-b67 sound.mkv",
    );
    let mut clip = folder.read("sound.mkv");
    let setup = clip.windows(7).position(|name| name == b"\x05vorbis");
    clip[setup.unwrap() + 1] = b'x';
    folder.write("damaged.mkv", &clip);
    let wanted = folder.play("sound.mkv", 16, 16);
    assert!(wanted.len() == 10 && folder.play("damaged.mkv", 16, 16) == wanted);
    let piped = play_bytes(clip, 16, 16).unwrap();
    assert!(piped.iter().map(|timed| &timed.frame).eq(&wanted));
}
