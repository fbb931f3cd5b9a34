//! `-v` and `-vv`.

use crate::sandbox::Sandbox;

#[test]
fn one_v_logs_rates_and_retransmissions_and_two_log_every_packet() {
    let sandbox = Sandbox::new();
    let run = |verbosity: &str| {
        sandbox.run(&format!(
            "pattern -d sign.toml --sim=preview sweep --frames 20 --fps max --fault noise:0.001,1 --json {verbosity}"
        ))
    };
    let [quiet, brief, full] = ["", "-v", "-vv"].map(run);
    assert_eq!(full.json()["frames"], 20);
    for part in [
        "trial packets were lost",
        "the baud rate is now",
        "retransmitting",
    ] {
        assert!(!quiet.stderr.contains(part), "{quiet:?}");
        assert!(
            brief.stderr.contains(part),
            "no `{part}` in {}",
            brief.stderr
        );
    }
    for part in [" columns at ", "Show flip=1", "answers Reply"] {
        assert!(!brief.stderr.contains(part), "{brief:?}");
        assert!(full.stderr.contains(part), "no `{part}` in {}", full.stderr);
    }
}

#[cfg(unix)]
#[test]
fn the_log_has_the_ports_that_were_seen_and_the_tools_that_were_run() {
    let sandbox = Sandbox::new();
    let ports = sandbox.run("ports -v");
    assert!(ports.stderr.contains("serial ports"), "{ports:?}");
    for tool in ["yosys", "nextpnr-ice40", "icetime", "icepack"] {
        sandbox.stand_in(tool, "exit 1");
    }
    let yosys = format!("{:?}", sandbox.path("yosys"));
    sandbox
        .run_without_tools("build -d sign.toml -v")
        .assert_refused(1, &["running", &yosys]);
}

#[cfg(unix)]
#[test]
fn two_vs_decode_what_a_sender_sends() {
    let sandbox = Sandbox::new();
    let server = crate::server::ServeProcess::start(&sandbox, "--ddp :0 --frames 1 -vv");
    server.send_ddp(&crate::sandbox::speckle(1));
    let log = server.0.finish().stderr;
    let packets: Vec<_> = log
        .lines()
        .filter(|line| line.contains("DDP from 127.0.0.1"))
        .collect();
    assert!(packets.len() == 3 && packets[2].contains("push"), "{log}");
}
