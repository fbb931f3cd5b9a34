//! Someone who types the manual's lines into a shell, with the virtual board in the place of a real one.

use super::root;
use crate::{
    sandbox::{Running, Sandbox, speckle},
    server::ServeProcess,
};
use std::{env, fs, os::unix::fs::symlink, process::Command, sync::LazyLock};

const INPUTS: [&str; 5] = ["--ddp", "--sacn", "--artnet", "--opc", "--http"];
const FONT: &str = "STARTFONT 2.1\nFONTBOUNDINGBOX 1 1 0 0\nSTARTCHAR G\nENCODING 71\nBITMAP\n80\nENDCHAR\nENDFONT\n";

/// Long enough for a start time of 1:30.
static CLIP: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let options = "-nostdin -v error -f lavfi -i testsrc=s=16x16:r=2:d=95 -c:v ffv1 -f matroska -";
    let made = Command::new("ffmpeg").args(options.split(' ')).output();
    made.expect("ffmpeg is not installed").stdout
});

pub struct ManualReader {
    server: Option<ServeProcess>,
    sandbox: Sandbox,
}

impl ManualReader {
    /// In a sandbox with the files that the manual names. Their content tells their format.
    pub fn new() -> Self {
        let sandbox = Sandbox::new();
        symlink(root().join("examples"), sandbox.path("examples")).unwrap();
        symlink(env!("CARGO_BIN_EXE_chainlight"), sandbox.path("chainlight")).unwrap();
        fs::create_dir(sandbox.path("photos")).unwrap();
        for name in ["logo.png", "title.png", "sprite.gif", "photos/1.jpg"] {
            speckle(1).save(sandbox.path(name)).unwrap();
        }
        for name in ["clip.mp4", "film.mkv", "INPUT"] {
            sandbox.write(name, &*CLIP);
        }
        sandbox.write("DejaVuSans.ttf", FONT);
        sandbox.write("news.txt", "News\n");
        sandbox.stand_in("sudo", "exec cat");
        Self {
            server: None,
            sandbox,
        }
    }

    pub fn follow(&mut self, line: &str) {
        println!("$ {line}");
        let words: Vec<_> = line.split_whitespace().collect();
        let verb = words
            .iter()
            .skip_while(|&&word| word != "chainlight")
            .nth(1);
        match (words[0], verb.copied().unwrap_or_default()) {
            // `make install-check` installs, and the library's tests run its examples.
            ("cargo", _) => {}
            ("make", _) => {
                let makefile = fs::read_to_string(root().join("Makefile")).unwrap();
                assert!(makefile.contains(&format!("\n{}:", words[1])));
            }
            // The testbench's own tests run these lines, which take over ten seconds each.
            ("iverilog" | "verilator", _) => {
                let heading = self.sandbox.read("build/bench.v");
                assert!(heading.contains(&format!("$ {line}\n")), "{heading:.500}");
            }
            ("curl", _) => {
                let page = self.server.as_ref().unwrap().address("Page").to_string();
                let line = line.replace("127.0.0.1:8080", &page);
                self.shell(&format!("{line} --fail --noproxy '*'"))
                    .finish()
                    .text();
            }
            (_, "serve") => self.serve(&words[1..]),
            (_, "emulate") => {
                let mut running = self.shell(&format!("exec {line}"));
                running.line_after(1, "The virtual board is on");
                running.interrupt().text();
            }
            // The tests of timing make these builds, which take half a minute each.
            (_, "build") => {
                let outcome = self.sandbox.run_without_tools(&words[1..].join(" "));
                outcome.assert_refused(1, &["yosys is needed"]);
            }
            // With a device named, it looks for no board.
            (_, "flash") => {
                let device = if line.contains("--device") {
                    ""
                } else {
                    " --device d:001/002"
                };
                let outcome = self
                    .sandbox
                    .run_without_tools(&(words[1..].join(" ") + device));
                outcome.assert_refused(1, &["iceprog is needed"]);
            }
            // The preview needs no bitstream, so an image is left out, and so is the line that programs it.
            (_, "store") => {
                let line = line.split(" --image").next().unwrap();
                self.shell(&simulated(line, "store")).finish().text();
            }
            ("iceprog", _) => {}
            (_, "identify") => {
                let outcome = self.shell(&simulated(line, "identify")).finish();
                outcome.assert_refused(1, &["1. Is it", "the answers ended early"]);
            }
            (_, verb) => {
                if verb == "init" {
                    let _ = fs::remove_file(self.sandbox.path(words[2]));
                }
                self.shell(&simulated(line, verb)).finish().text();
            }
        }
    }

    fn shell(&self, line: &str) -> Running {
        let home = self.sandbox.path("");
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &line.replace("~/", "./")])
            .current_dir(&home)
            .stdin(std::process::Stdio::null())
            .env(
                "PATH",
                format!("{}:{}", home.display(), env::var("PATH").unwrap()),
            );
        Running::start(&mut shell)
    }

    /// Starts it with every input on a free port of loopback.
    fn serve(&mut self, words: &[&str]) {
        let mut line = String::new();
        for &word in words.iter().filter(|&&word| word != "0.0.0.0") {
            line += &format!("{word} {}", if INPUTS.contains(&word) { ":0 " } else { "" });
        }
        if !line.contains(":0") {
            line.extend(INPUTS[..4].iter().map(|input| format!("{input} :0 ")));
        }
        self.server = None;
        self.server = Some(ServeProcess::ready(
            self.sandbox.start(&simulated(&line, "serve")),
        ));
    }
}

/// The line for the virtual board, and for one frame. A line that has `--sim` keeps its own engine.
fn simulated(line: &str, verb: &str) -> String {
    const PREVIEW: (&str, &str) = ("--sim", "=preview");
    const ONE_FRAME: (&str, &str) = ("--frames", " 1");
    let wanted: &[_] = match verb {
        "store" if line.contains("--erase") => &[PREVIEW],
        "demo" | "play" | "text" | "pattern" | "store" => &[PREVIEW, ONE_FRAME],
        "off" | "status" | "gain" | "diag" | "doctor" | "identify" | "serve" => &[PREVIEW],
        _ => &[],
    };
    let lacking = wanted.iter().filter(|(option, _)| !line.contains(option));
    let added: String = lacking
        .map(|(option, value)| format!(" {option}{value}"))
        .collect();
    line.replace(" --port /dev/ttyUSB1", "") + &added
}
