use std::{
    io::{self, Cursor, Read},
    path::Path,
};

use super::open;
use crate::{
    frame::Frame,
    source::{
        Timed,
        media::{
            MediaError,
            testing::{Folder, assert_near, canvas, drain, failure, millis, play, play_from},
        },
    },
};

fn play_stream(
    stream: impl Read + Send + 'static,
    width: usize,
    height: usize,
) -> Result<Vec<Timed>, MediaError> {
    let name = Path::new("pipe");
    open(name, Box::new(stream), &canvas(width, height))
        .map_err(|problem| MediaError::file(name, problem))
        .and_then(drain)
}

pub fn play_bytes(bytes: Vec<u8>, width: usize, height: usize) -> Result<Vec<Timed>, MediaError> {
    play_stream(Cursor::new(bytes), width, height)
}

/// A writer that sends a few bytes at a time.
struct Trickle(Cursor<Vec<u8>>);

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(3);
        self.0.read(&mut buffer[..length])
    }
}

/// Stands where a writer pauses. A reader that came this far would have waited.
struct Pause;

impl Read for Pause {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("it read too far"))
    }
}

const CLIP: &str = "-f lavfi -i testsrc=s=32x16:r=10:d=0.3";

#[test]
fn pictures_in_a_row_are_recognised_and_have_no_pace() {
    let folder = Folder::new();
    let wanted = folder.reference(CLIP, 32, 16);
    let streams = [
        ("ppm", "-c:v ppm", 0),
        ("ppm16", "-c:v ppm -pix_fmt rgb48be", 2),
        ("pam", "-c:v pam -pix_fmt rgba", 0),
        ("png", "-c:v png", 0),
        ("bmp", "-c:v bmp", 0),
        ("webp", "-c:v libwebp -lossless 1 -pix_fmt bgra", 0),
        ("jpeg", "-c:v mjpeg -pix_fmt yuvj444p -qmin 1 -q:v 1", 20),
    ];
    let outputs = streams.map(|(name, options, _)| format!("{options} -f image2pipe {name}"));
    folder.ffmpeg(&format!("{CLIP} {}", outputs.join(" ")));
    for (name, _, tolerance) in streams {
        let frames = play_stream(Trickle(Cursor::new(folder.read(name))), 32, 16).unwrap();
        assert_eq!(frames.len(), 3, "{name}");
        for (shown, wanted) in frames.iter().zip(&wanted) {
            assert_near(shown.frame.pixels(), wanted.pixels(), tolerance, name);
            assert_eq!(shown.duration, None);
        }
    }
}

#[test]
fn a_ppm_may_have_comments_any_depth_and_a_new_size_each_time() {
    let stream = [
        format!("P6\n# {}\n1 1 # one pixel\n255\n", "words ".repeat(400)).as_bytes(),
        b"\n #",
        b"P6 2 2 65535 ",
        &b"\xFF\xFF\x80\x80\0\0".repeat(4),
        b"\nP5\t1\r\n1 15\n\x05",
        b"P3 1 1 255 1 2 3\n",
    ]
    .concat();
    let frames = play_bytes(stream, 4, 4).unwrap();
    let colors: Vec<_> = frames.iter().map(|timed| timed.frame.get(3, 3)).collect();
    assert_eq!(colors, [[10, 32, 35], [255, 128, 0], [85; 3], [1, 2, 3]]);
}

#[test]
fn streamed_video_plays_as_its_file_does() {
    let folder = Folder::new();
    let clips = [
        ("a.y4m", "-pix_fmt yuv420p"),
        ("a.nut", "-c:v rawvideo"),
        ("a.ts", "-r 25"),
        ("a.m2ts", "-r 25"),
        ("a.mpg", "-r 25"),
        ("a.flv", ""),
        ("a.avi", ""),
        ("a.h264", "-bf 0"),
        ("a.hevc", "-x265-params log-level=none:bframes=0"),
        ("a.gif", ""),
        ("a.apng", ""),
        ("fragments.mp4", "-movflags frag_keyframe+empty_moov"),
        ("index-last.mp4", ""),
        // ffmpeg is started twice for each of these.
        (
            "clear.webm",
            "-vf format=rgba,colorchannelmixer=aa=0.5,format=yuva420p",
        ),
        ("hdr.mkv", "-c:v ffv1 -color_trc arib-std-b67"),
    ];
    let outputs = clips.map(|(name, options)| format!("{options} {name}"));
    folder.ffmpeg(&format!("{CLIP} {}", outputs.join(" ")));
    for (name, _) in clips {
        let frames = play_stream(Trickle(Cursor::new(folder.read(name))), 32, 16).unwrap();
        assert!(
            frames.len() >= 3 && frames == play(&folder.path(name), 32, 16),
            "{name}"
        );
    }
}

#[test]
fn y4m_has_its_colours_and_its_pace_at_any_length() {
    let folder = Folder::new();
    // Far more than ffmpeg has read when it is started again.
    folder.ffmpeg("-f lavfi -i testsrc=s=64x48:r=50:d=3 -pix_fmt yuv444p a.y4m");
    let wanted = folder.reference("-i a.y4m", 64, 48);
    let frames = play_bytes(folder.read("a.y4m"), 64, 48).unwrap();
    assert_eq!(millis(&frames), [20; 150]);
    for (shown, wanted) in frames.iter().zip(&wanted) {
        assert_near(shown.frame.pixels(), wanted.pixels(), 1, "Y4M");
    }
}

#[test]
fn a_live_stream_starts_within_its_first_second() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i testsrc=s=64x48:r=25:d=0.6 -c:v rawvideo a.nut -c:v mpeg2video -g 1 -q:v 1 a.ts");
    for name in ["a.nut", "a.ts"] {
        // The writer stays open, so only a frame can end the wait.
        let (reader, writer) = io::pipe().unwrap();
        let stream = Box::new(Cursor::new(folder.read(name)).chain(reader));
        let (sender, first) = std::sync::mpsc::channel();
        std::thread::spawn(move || {
            let mut source = open("pipe".as_ref(), stream, &canvas(8, 8)).unwrap();
            sender.send(source.next().unwrap().is_some())
        });
        let watchdog = std::time::Duration::from_secs(60);
        assert_eq!(first.recv_timeout(watchdog), Ok(true), "{name}");
        drop(writer);
    }
}

#[test]
fn a_still_that_needs_seeking_plays() {
    let folder = Folder::new();
    folder.ffmpeg("-f lavfi -i testsrc=s=64x48:d=0.04 a.png -compression_algo raw a.tif");
    folder.run("avifenc -l -s 10 a.png a.avif");
    for name in ["a.tif", "a.avif"] {
        let frames = play_bytes(folder.read(name), 64, 48).unwrap();
        assert!(frames == play(&folder.path("a.png"), 64, 48), "{name}");
    }
}

#[test]
fn raw_frames_may_begin_like_a_header() {
    let beginnings: [&[u8]; 16] = [
        b"P6",
        b"P6\n",
        b"P5 1",
        b"BM",
        b"\xFF\xD8\xFF",
        b"\xFF\xD8\xFF\xE0",
        b"GIF",
        b"II*\0",
        b"II*\0\x08\0\0\0",
        b"\0\0\x01\xBA",
        b"\0\0\0\x01\x67",
        b"RIFF",
        b"FLV",
        b"--",
        b"PSEQ",
        b"\x1A\x45\xDF\xA3",
    ];
    for beginning in beginnings {
        for fill in [
            Frame::noise(20, 20).rgb,
            vec![0; 1200],
            vec![0x47; 1200],
            vec![255; 1200],
        ] {
            for bytes in [[beginning, &fill[beginning.len()..]].concat(), fill] {
                let frames = play_bytes(bytes.repeat(2), 20, 20).unwrap();
                let is_raw =
                    frames.len() == 2 && frames.iter().all(|timed| timed.frame.rgb == bytes);
                assert!(is_raw, "{:?}", &bytes[..12]);
            }
        }
    }
}

#[test]
fn nothing_past_the_first_frame_is_waited_for() {
    let mut png = Cursor::new(Vec::new());
    image::RgbImage::from_pixel(1, 1, [1, 2, 3].into())
        .write_to(&mut png, image::ImageFormat::Png)
        .unwrap();
    for (bytes, side, color) in [
        (b"P6\n".to_vec(), 1, *b"P6\n"),
        (vec![0; 3], 1, [0; 3]),
        (vec![0x47; 12], 2, [0x47; 3]),
        (b"P6 1 1 255 abc".to_vec(), 64, *b"abc"),
        (png.into_inner(), 64, [1, 2, 3]),
    ] {
        let stream = Box::new(Cursor::new(bytes).chain(Pause));
        let mut source = open("pipe".as_ref(), stream, &canvas(side, side)).unwrap();
        assert_eq!(source.next().unwrap().unwrap().frame.get(0, 0), color);
    }
}

#[test]
fn a_stream_that_goes_wrong_says_how() {
    for (bytes, cause) in [
        (&b"P6 1 1 255 abcP6 1 1 255 a"[..], "cut short"),
        (b"P6 1 1 255 abcDone!", "print any messages to stderr"),
        (b"P6 60000 60000 255 ", "60000x60000, and the limit"),
        (b"PSEQ\x20\0\0\x02", "FSEQ"),
    ] {
        let message = play_bytes(bytes.into(), 8, 8).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let y4m = Cursor::new(b"YUV4MPEG2 W2 H2 F25:1 Cmono\nFRAME\nabcd");
    let message = play_stream(y4m.chain(Pause), 8, 8).unwrap_err().to_string();
    assert!(message.contains("it read too far"), "{message}");
}

#[test]
fn pictures_in_a_row_are_the_same_frames_from_a_file() {
    let folder = Folder::new();
    for options in ["png", "ppm", "pbm", "pam -pix_fmt rgba", "bmp", "libwebp"] {
        let joined = folder.ffmpeg(&format!("{CLIP} -c:v {options} -f image2pipe -"));
        let path = folder.write("joined", &joined);
        let (file, pipe) = (play(&path, 32, 16), play_bytes(joined, 32, 16).unwrap());
        assert_eq!(millis(&file), [40; 3], "{options}");
        assert!(
            file.iter()
                .map(|it| &it.frame)
                .eq(pipe.iter().map(|it| &it.frame)),
            "{options}"
        );
        assert_eq!(
            millis(&play_from(&path, 50).unwrap()),
            [30, 40],
            "{options}"
        );
        assert!(play_from(&path, 120).is_err(), "{options}");
    }
    let noted = [
        folder.ffmpeg(&format!("{CLIP} -frames:v 1 -c:v png -f image2pipe -")),
        b"Page 1".into(),
    ];
    let still = play(&folder.write("noted.png", noted.concat()), 32, 16);
    assert_eq!((still.len(), still[0].duration), (1, None));
}

#[test]
fn a_y4m_or_a_ppm_that_is_cut_anywhere_is_an_error() {
    let folder = Folder::new();
    let y4m = [
        "yuv420p",
        "yuv411p",
        "yuv422p10le -s 34x17",
        "yuva444p",
        "gray",
        "gray16le",
    ];
    let y4m = y4m.map(|format| format!("-pix_fmt {format} -strict -1 -f yuv4mpegpipe"));
    let ppm = [
        "-c:v ppm -f image2pipe",
        "-frames:v 1 -c:v ppm -f image2pipe",
    ]
    .map(String::from);
    for options in y4m.iter().chain(&ppm) {
        let whole = folder.ffmpeg(&format!("{CLIP} -s 33x17 {options} -"));
        let frames = play(&folder.write("whole", &whole), 8, 8).len();
        assert_eq!(
            play_bytes(whole.clone(), 8, 8).unwrap().len(),
            frames,
            "{options}"
        );
        // Inside the last frame, and inside its header.
        let last = whole
            .windows(3)
            .rposition(|start| start == b"FRA" || start == b"P6\n")
            .unwrap();
        for length in [whole.len() - 1, last + 30, last + 3]
            .into_iter()
            .filter(|&length| length > 3)
        {
            let file = failure(&folder.write("cut", &whole[..length]));
            let pipe = play_bytes(whole[..length].into(), 8, 8)
                .map(drop)
                .unwrap_err()
                .to_string();
            assert!(
                file.contains("cut short") && pipe.contains("cut short"),
                "{options}: {file}, {pipe}"
            );
        }
    }
}
