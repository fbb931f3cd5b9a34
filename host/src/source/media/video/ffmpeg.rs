//! ffmpeg as a child process, with pictures on its stdout and their timestamps on its stderr, and ffprobe.

use std::{
    io::{self, BufRead, BufReader, Cursor},
    process::{Child, ChildStdout, Command, Stdio},
};

use image::{DynamicImage, ImageError, codecs::pnm::PnmDecoder};

use super::{description::Description, failure::Failure, input::Input, log::FfmpegLog, plan::Plan};
use crate::{
    source::media::{Problem, limits::VIDEO_MEGAPIXELS, signature::Signature},
    toolchain::Tool,
};

/// The outer error is that ffmpeg does not work, and the inner one that it gave up on the clip.
type Outcome<T> = Result<Result<T, Failure>, Problem>;

/// A running ffmpeg, which is killed and reaped on drop.
pub struct Ffmpeg {
    child: Child,
    pictures: BufReader<ChildStdout>,
    log: FfmpegLog,
}

impl Ffmpeg {
    pub fn spawn(input: &Input, plan: &Plan) -> Result<Self, Problem> {
        let mut command = command(Tool::Ffmpeg)?;
        plan.add_input_options(&mut command);
        input.add_start(&mut command);
        input.add_to(&mut command)?;
        plan.add_output_options(&mut command, input);
        let mut child = spawn(command.stderr(Stdio::piped()), input)?;
        Ok(Self {
            pictures: BufReader::new(child.stdout.take().expect("stdout is piped")),
            log: FfmpegLog::follow(child.stderr.take().expect("stderr is piped")),
            child,
        })
    }

    /// Waits until a picture comes or ffmpeg ends.
    pub fn has_picture(&mut self) -> Outcome<bool> {
        match self.pictures.fill_buf().map_err(Problem::FfmpegBroken)? {
            [] => self.finish(false),
            _ => Ok(Ok(true)),
        }
    }

    /// The next picture and its time in microseconds, or `None` after the last of a whole clip.
    pub fn read(&mut self) -> Outcome<Option<(DynamicImage, Option<i64>)>> {
        if self.pictures.fill_buf().is_ok_and(<[u8]>::is_empty) {
            return self.finish(None);
        }
        match PnmDecoder::new(&mut self.pictures).and_then(DynamicImage::from_decoder) {
            Ok(picture) => {
                let micros = self.log.next_stamp().map_err(Problem::FfmpegBroken)?;
                Ok(Ok(Some((picture, micros))))
            }
            Err(ImageError::IoError(error)) if error.kind() == io::ErrorKind::UnexpectedEof => {
                self.finish(None)
            }
            Err(error) => Err(Problem::FfmpegBroken(io::Error::other(error))),
        }
    }

    fn finish<T>(&mut self, if_whole: T) -> Outcome<T> {
        let status = self.child.wait().map_err(Problem::FfmpegBroken)?;
        Ok(self.log.verdict(status).map(|()| if_whole))
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // These fail only if it has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// What ffprobe says of a clip. `None` if it cannot open it.
pub fn describe(input: &Input) -> Result<Option<Description>, Problem> {
    let probe = |input: &Input, entries| {
        let json = output(Tool::Ffprobe, input, &format!("-of json {entries}"))?;
        Ok(serde_json::from_slice(&json).ok())
    };
    if let Some(description) = probe(input, "-show_streams -show_format")? {
        return Ok(Some(description));
    }
    // ffprobe gives up on a whole clip for a damaged sound track, so it is shown the first frame alone.
    let options = "-map 0:V:0 -c copy -frames:v 1 -f matroska pipe:1";
    match output(Tool::Ffmpeg, input, options)? {
        video if video.is_empty() => Ok(None),
        // The duration would be that of the one frame.
        video => probe(
            &Input::stream(Cursor::new(video), Signature::Stream),
            "-show_streams -show_entries format=format_name",
        ),
    }
}

/// What `tool` writes to stdout when it runs to its end with these options after the input.
pub fn output(tool: Tool, input: &Input, options: &str) -> Result<Vec<u8>, Problem> {
    let mut command = command(tool)?;
    input.add_to(&mut command)?;
    let child = spawn(
        command.args(options.split(' ')).stderr(Stdio::null()),
        input,
    )?;
    Ok(child
        .wait_with_output()
        .map_err(Problem::FfmpegBroken)?
        .stdout)
}

fn command(tool: Tool) -> Result<Command, Problem> {
    let mut command = tool.command().map_err(Problem::NoFfmpeg)?;
    if tool == Tool::Ffmpeg {
        command.args(["-nostdin", "-nostats"]);
    }
    command
        .args(["-hide_banner", "-loglevel", "level+warning"])
        .args(["-max_pixels", &(VIDEO_MEGAPIXELS * 1_000_000).to_string()])
        .env("AV_LOG_FORCE_NOCOLOR", "1")
        .stdout(Stdio::piped());
    shield_from_ctrl_c(&mut command);
    Ok(command)
}

fn spawn(command: &mut Command, input: &Input) -> Result<Child, Problem> {
    tracing::info!("running {command:?}");
    let mut child = command.spawn().map_err(Problem::FfmpegBroken)?;
    input.feed(&mut child);
    Ok(child)
}

/// Gives the child a process group of its own, so that Ctrl-C reaches only us and we stop it.
/// If we die first, it ends on its broken pipe.
fn shield_from_ctrl_c(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP);
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;
    use crate::source::media::{container::Tags, testing::make_clip, video::Size};
    use std::path::Path;

    #[test]
    fn ffmpeg_is_out_of_reach_of_ctrl_c_and_gone_after_drop() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("clip.avi");
        make_clip(&path, "testsrc=s=320x240:d=1", &[]);
        let file = std::fs::File::open(&path).unwrap();
        let input = Input::file(file, Some(&path), &[], Default::default());
        let plan = Plan::first(&Tags::default(), Size::Whole);
        let mut ffmpeg = Ffmpeg::spawn(&input, &plan).unwrap();
        assert!(ffmpeg.has_picture().unwrap().unwrap());
        let id = ffmpeg.child.id().to_string();
        let stat = Path::new("/proc").join(&id).join("stat");
        let process_group = std::fs::read_to_string(&stat)
            .unwrap()
            .split(' ')
            .nth(4)
            .map(String::from);
        assert_eq!(process_group, Some(id));
        drop(ffmpeg);
        assert!(!stat.exists());
    }
}
