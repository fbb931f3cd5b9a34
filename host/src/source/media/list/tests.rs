use super::*;
use crate::source::{
    Timed,
    media::testing::{canvas, cut_in_half, drain, make_clip, millis},
};

fn save_grey(path: &Path, code: u8) {
    let picture = image::GrayImage::from_pixel(1, 1, [code].into());
    picture
        .save_with_format(path, image::ImageFormat::Png)
        .unwrap();
}

fn played(list: &List, still_time: Option<Duration>) -> Vec<Timed> {
    list.open(&canvas(1, 1), still_time)
        .and_then(drain)
        .unwrap()
}

#[test]
fn a_folder_plays_its_media_in_natural_order() {
    let folder = tempfile::tempdir().unwrap();
    let names = [
        "9.png", "10.png", "a.png", "a2.png", "A03.PNG", "a10", "b.dat", "é.png",
    ];
    for (code, name) in (0..).zip(names) {
        save_grey(&folder.path().join(name), code);
    }
    for other in ["notes.txt", "._9.png"] {
        fs::write(folder.path().join(other), "no picture").unwrap();
    }
    fs::create_dir(folder.path().join("old.png")).unwrap();

    let list = List::of(&[folder.path().into()]).unwrap();
    assert_eq!(list.passed_over, [folder.path().join("notes.txt")]);
    let frames = played(&list, None);
    let codes: Vec<_> = frames.iter().map(|timed| timed.frame.rgb[0]).collect();
    assert_eq!(codes, [0, 1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(millis(&frames), [5000; 8]);
}

#[test]
fn named_files_keep_their_order_and_clips_their_pace() {
    let folder = tempfile::tempdir().unwrap();
    let [still, clip] = ["z.png", "a.avi"].map(|name| folder.path().join(name));
    save_grey(&still, 9);
    make_clip(&clip, "testsrc=s=16x16:r=10:d=0.2", &[]);
    let list = List::of(&[still.clone(), clip, still.clone()]).unwrap();
    let frames = played(&list, Some(Duration::from_millis(700)));
    assert_eq!(millis(&frames), [700, 100, 100, 700]);
    assert_eq!(played(&List::of(&[still]).unwrap(), None)[0].duration, None);
}

#[test]
fn a_skipping_list_passes_over_each_bad_file_and_fails_only_if_all_are_bad() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    for (code, name) in (1..).zip(["1.png", "2.png", "4.png", "5.png"]) {
        save_grey(&at(name), code);
    }
    ["1.png", "5.png"]
        .map(at)
        .iter()
        .for_each(|path| cut_in_half(path));
    fs::write(at("3.gif"), "").unwrap();
    let skipping = || List::skipping(&[folder.path().into()]).unwrap();
    let list = skipping();
    let codes: Vec<_> = played(&list, None)
        .iter()
        .map(|timed| timed.frame.rgb[0])
        .collect();
    assert_eq!((codes, list.skipped().len()), (vec![2, 3], 3));

    ["2.png", "4.png"]
        .map(at)
        .iter()
        .for_each(|path| cut_in_half(path));
    assert!(skipping().open(&canvas(1, 1), None).is_err());
    // A later pass does not end a loop, and a file that has been mended is no longer held against it.
    assert_eq!((played(&list, None), list.skipped().len()), (vec![], 5));
    save_grey(&at("1.png"), 1);
    fs::remove_file(at("3.gif")).unwrap();
    assert_eq!((played(&list, None).len(), list.skipped().len()), (1, 3));
}

#[test]
fn a_missing_file_or_a_folder_without_media_fails_before_anything_plays() {
    let folder = tempfile::tempdir().unwrap();
    let [still, album, absent] = ["a.png", "album", "b.png"].map(|name| folder.path().join(name));
    save_grey(&still, 9);
    fs::create_dir(&album).unwrap();
    for (last, cause) in [
        (album, "album: the folder has no"),
        (absent, "b.png: there is no"),
    ] {
        let message = List::of(&[still.clone(), last]).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
