use std::fs;

use super::{
    testing::{Folder, canvas, failure},
    *,
};

#[test]
fn what_is_not_media_is_refused_by_name_and_cause() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("empty.gif"), "").unwrap();
    fs::write(folder.path().join("page.png"), "<html>Not found</html>").unwrap();
    for (name, cause) in [
        ("absent.png", "no such file"),
        ("empty.gif", "it is empty"),
        ("page.png", "ffmpeg says"),
    ] {
        let message = failure(&folder.path().join(name));
        assert!(
            message.contains(name) && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn a_whole_file_that_cannot_play_is_named_and_never_called_damaged() {
    let folder = Folder::new();
    let key = "00112233445566778899aabbccddeeff";
    folder.ffmpeg(&format!(
        "-f lavfi -i testsrc=s=16x16:d=0.08 -c:v mpeg4 codec.avi -c:v mpeg4 \
         -encryption_scheme cenc-aes-ctr -encryption_key {key} -encryption_kid {key} locked.mp4"
    ));
    let mut clip = folder.read("codec.avi");
    while let Some(at) = clip.windows(4).position(|word| word == b"FMP4") {
        clip[at..at + 4].copy_from_slice(b"NEW1");
    }
    for (bytes, words) in [
        (&b"PSEQ\x20\0\0\x02\x20\0"[..], ["FSEQ", "xLights"]),
        (b"%PDF-1.7\n", ["PDF", "pdftoppm"]),
        (b"PK\x03\x04\x14\0\0\0", ["ZIP", "export its pages"]),
        (b"II*\0\x10\0\0\0CR\x02\0", ["raw photo", "darktable-cli"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\x04CgBI", ["CgBI", "sips"]),
        (
            b"BMW parts, as ordered last week",
            ["not in a picture or video format", "export it"],
        ),
        (
            b"This is no video.",
            ["not in a picture or video format", "export it"],
        ),
        (&clip, ["codec is not supported by this ffmpeg", "H.264"]),
        (&folder.read("locked.mp4"), ["encrypted", "without DRM"]),
    ] {
        let message = failure(&folder.write("a.mp4", bytes));
        let is_named = words.iter().all(|part| message.contains(part));
        assert!(is_named && !message.contains("damaged"), "{message}");
    }
}

#[test]
fn an_upload_of_a_known_format_is_named() {
    for (bytes, name) in [
        (&b"\0\0\0\x10ftypheic\0\0\0\0"[..], "HEIC"),
        (b"%PDF-1.7\n", "PDF"),
    ] {
        let error = open_bytes("the upload", bytes, &canvas(1, 1))
            .err()
            .unwrap();
        assert!(error.to_string().contains(name), "{error}");
    }
}
