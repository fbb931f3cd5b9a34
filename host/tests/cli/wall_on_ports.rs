//! Walls on serial ports, by the real clock. Each board is an `emulate` whose log counts its frames.

use crate::{
    sandbox::{Running, SIGN, Sandbox, speckle, wait_until},
    server::ServeProcess,
};
use rustix::process::Signal;
use serde_json::json;
use std::{
    thread::sleep,
    time::{Duration, Instant},
};

/// How soon after its return a board must be showing frames.
const REJOIN_TIME: Duration = Duration::from_secs(3);

const PORTS: [&str; 3] = ["a", "b", "c"];

fn wall(boards: usize, keys: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let wall = format!(
        "wall = {{ across = {boards}, ports = {:?} }}",
        &PORTS[..boards]
    );
    sandbox.write("sign.toml", format!("{SIGN}{wall}\n{keys}\n"));
    sandbox
}

struct Board(Running);

impl Board {
    fn plug_in(sandbox: &Sandbox, index: usize, options: &str) -> Self {
        let port = PORTS[index];
        let line = format!("emulate -d sign.toml --board {index} --sim=preview -v --link {port}");
        let running = sandbox.start(&format!("{line} {options}"));
        Self(running.once(|| sandbox.path(port).exists()))
    }

    fn frames(&self) -> usize {
        self.0.output(1).matches("frames shown: ").count()
    }

    /// Waits for more frames than could have been on their way, and gives how long they took.
    fn await_frames(&self) -> Duration {
        let (start, before) = (Instant::now(), self.frames());
        wait_until(|| self.frames() >= before + 5 || start.elapsed() > 2 * REJOIN_TIME);
        start.elapsed()
    }

    #[track_caller]
    fn assert_plays(&self, when: &str) {
        let time = self.await_frames();
        assert!(time < REJOIN_TIME, "no frames for {time:?} {when}");
    }

    fn stall(&self, time: Duration) {
        self.0.signal(Signal::STOP);
        sleep(time);
        self.0.signal(Signal::CONT);
    }
}

#[test]
fn a_board_that_was_missing_unplugged_or_stalled_rejoins_while_the_other_plays() {
    let sandbox = wall(2, "");
    let steady = Board::plug_in(&sandbox, 0, "");
    let player = sandbox.start("pattern -d sign.toml sweep --loop");
    let player = player.once(|| steady.frames() > 0);
    Board::plug_in(&sandbox, 1, "").assert_plays("after a start without it");
    // The link of a killed `emulate` would lead to the terminal of whichever test starts one next.
    std::fs::remove_file(sandbox.path("b")).unwrap();
    steady.assert_plays("while the other is unplugged");
    let board = Board::plug_in(&sandbox, 1, "");
    board.assert_plays("after a replug");
    for millis in [500, 2500] {
        board.stall(Duration::from_millis(millis));
        board.assert_plays("after a stall");
        steady.assert_plays("after the other's stall");
    }
    let outcome = player.interrupt();
    outcome.text();
    assert!(
        outcome.stderr.contains("The board is back: b"),
        "{outcome:?}"
    );
}

#[test]
fn a_still_on_a_served_wall_keeps_the_stored_show_away_also_while_a_board_stalls() {
    let sandbox = wall(2, "board.timeout_ms = 1000");
    sandbox.prebuild("");
    (sandbox.run("store -d sign.toml --text Stored --scroll left --image show.bin")).text();
    let boards = [0, 1].map(|index| {
        let options = format!("--flash show-{index}.bin --out {index}.gif");
        Board::plug_in(&sandbox, index, &options)
    });
    let server = ServeProcess::ready(sandbox.start("serve -d sign.toml --http :0"));
    server.change("pattern", json!({"pattern": "red"}));
    sleep(Duration::from_millis(2500));
    boards[1].stall(Duration::from_millis(500));
    sleep(Duration::from_millis(1500));
    server.status_once(|status| status["absent"] == json!([]));
    for (index, board) in (0..).zip(boards) {
        board.0.interrupt().text();
        let frames = sandbox.animation(&format!("{index}.gif"));
        let is_red = frames
            .iter()
            .map(|(it, _)| it[(8 * index, 0)].0 == [255, 0, 0]);
        let since_red: Vec<_> = is_red.skip_while(|is_red| !is_red).collect();
        assert!(
            since_red.contains(&true) && !since_red.contains(&false),
            "{since_red:?}"
        );
    }
}

#[test]
fn a_board_that_returns_with_another_bitstream_is_named() {
    let sandbox = wall(2, "");
    speckle(1).save(sandbox.path("a.png")).unwrap();
    let _steady = Board::plug_in(&sandbox, 0, "");
    let mut player = sandbox.start("play -d sign.toml a.png --loop");
    player.line_after(1, "there is no port b");
    let _other = Board::plug_in(&sandbox, 1, "--set board.clock_mhz=48");
    assert!(
        player
            .line_after(1, "the board on b")
            .contains("chainlight flash")
    );
}

#[test]
#[ignore = "`make soak` runs it"]
fn soak() {
    const ROUNDS: usize = 60;
    let sandbox = wall(3, "board.timeout_ms = 1000");
    let mut boards = [0, 1, 2].map(|index| Board::plug_in(&sandbox, index, ""));
    let server = ServeProcess::ready(sandbox.start("serve -d sign.toml --http :0"));
    server.change("pattern", json!({"pattern": "sweep"}));
    let (mut random, mut longest) = (fastrand::Rng::with_seed(1), Duration::ZERO);
    for round in 0..ROUNDS {
        let index = random.usize(..3);
        let outage = Duration::from_millis(random.u64(100..3000));
        boards[index]
            .0
            .signal([Signal::STOP, Signal::KILL][round % 2]);
        let other = &boards[(index + 1) % 3];
        other.assert_plays(&format!("beside an outage, in round {round}"));
        sleep(outage);
        match round % 2 {
            0 => boards[index].0.signal(Signal::CONT),
            _ => boards[index] = Board::plug_in(&sandbox, index, ""),
        }
        longest = longest.max(boards[index].await_frames());
        assert!(longest < REJOIN_TIME, "round {round}: {longest:?}");
        server.status_once(|status| status["absent"] == json!([]));
    }
    println!("{ROUNDS} stalls and unplugs: five frames at most {longest:.2?} after a return");
    server.0.interrupt().text();
}
