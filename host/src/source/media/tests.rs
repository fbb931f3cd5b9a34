use super::{testing::failure, *};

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
