use crate::prelude::*;
use chainlight_gateware::link::Executor;

const TAG: u8 = 0x85;
const OPEN: u8 = 0x80;
/// Bytes that the stand-in for the writer takes for a column of `Pixels`.
const LANES: usize = 2;

#[derive(Debug, PartialEq)]
enum Event {
    Wrote(u16, u16),
    /// A command's first column: fill, cell and phase.
    FirstColumn(bool, u16, u8),
    Column,
    Showed(u8),
    Stopped,
    Refused,
    Replied(Vec<u8>),
    Rate(u16),
}
use Event::*;

fn executor() -> Bench<Executor> {
    let mut b = bench!(Executor::default());
    pulse!(b.reset);
    b
}

/// What the executor asks of other blocks in this clock, and how many bytes they take for it.
fn action(b: &Executor) -> Option<(Event, usize)> {
    let (argument, fill) = (b.action.val().argument.to_u8(), b.fill.val());
    if b.action.val().column && b.action.val().first {
        Some((
            FirstColumn(fill, b.action.val().address.to_u16(), argument),
            if fill { 3 } else { LANES },
        ))
    } else if b.action.val().column {
        Some((Column, if fill { 0 } else { LANES }))
    } else if b.action.val().show {
        Some((Showed(argument), 0))
    } else {
        b.action.val().stop.then_some((Stopped, 0))
    }
}

/// Runs one packet among slow stand-ins. Status word `n` is 0x5100 + `n`.
fn run_bytes(b: &mut Bench<Executor>, header: u8, body: &[u8]) -> Vec<Event> {
    let mut fifo = Source::default();
    fifo.queue
        .extend([header].iter().chain(body).map(|&byte| Some(byte)));
    fifo.queue.push_back(None);
    let (mut events, mut reply) = (Vec::new(), Vec::new());
    let (mut busy, mut replying, mut owed, mut after) = (0_u32, 0_u32, 0, 0);
    while after < 10 {
        after += usize::from(fifo.queue.is_empty());
        b.data.next = fifo.data().to_bits();
        b.last.next = fifo.last();
        b.valid.next = fifo.valid();
        b.busy.next = busy > 0;
        b.reply_ready.next = replying == 0;
        b.settle();
        let writer_takes = owed > 0 && fifo.valid();
        owed -= usize::from(writer_takes);
        fifo.tick(b.take.val() || ((b.want.val() || writer_takes) && !fifo.last()));
        (busy, replying) = (busy.saturating_sub(1), replying.saturating_sub(1));

        let before = events.len();
        let written = Wrote(b.action.val().address.to_u16(), b.written.val().to_u16());
        events.extend(b.action.val().write.then_some(written));
        events.extend(b.refused.val().then_some(Refused));
        if b.rate_change.val() {
            assert_eq!(replying, 0, "the rate changed during the reply");
            events.push(Rate(b.rate_step.val().to_u16()));
        }
        if let Some((event, bytes)) = action(b) {
            events.push(event);
            (busy, owed) = (30, bytes);
        }
        if b.reply_put.val() && b.reply_ready.val() {
            reply.push(b.reply_data.val().to_u8());
            replying = 12;
            events.extend(
                b.reply_last
                    .val()
                    .then(|| Replied(std::mem::take(&mut reply))),
            );
        }
        assert!(
            events.len() == before || !b.busy.val(),
            "went on while busy"
        );
        let status = 0x5100 + b.action.val().address.to_u16() % 16;
        b.tick();
        b.status.next = status.to_bits();
    }
    events
}

fn run(b: &mut Bench<Executor>, header: u8, commands: &[Command]) -> Vec<Event> {
    run_bytes(b, header, &Command::body(commands))
}

#[test]
fn runs_commands_in_order_and_waits_for_each() {
    traced(|| {
        let commands = [
            Command::Write {
                address: 0x14FF,
                words: &[0x1234, 0xABCD],
            },
            Command::Pixels {
                cell: 0x8123,
                phase: 5,
                columns: 2,
                codes: &[1, 2, 3, 4],
            },
            Command::Fill {
                cell: 9,
                phase: 1,
                columns: 2,
                rgb: [6, 6, 6],
            },
            Command::Show(Show {
                flip: true,
                bank: false,
                restart: true,
            }),
            Command::Stop,
            Command::Read { first: 3, count: 2 },
        ];
        let events = [
            Wrote(0x14FF, 0x1234),
            Wrote(0x1500, 0xABCD),
            FirstColumn(false, 0x8123, 5),
            Column,
            FirstColumn(true, 9, 1),
            Column,
            Showed(5),
            Stopped,
            Replied(vec![3, 0x51, 4, 0x51, TAG, 0]),
        ];
        assert_eq!(run(&mut executor(), TAG, &commands), events);
    });
}

#[test]
fn a_sequenced_packet_runs_once_in_its_turn_and_numbers_wrap() {
    traced(|| {
        let mut b = executor();
        assert_eq!(
            run(&mut b, TAG, &[Command::Open]),
            [Replied(vec![TAG, OPEN])]
        );
        for number in (0..SEQUENCE_MODULUS).chain([0]) {
            let next = (number + 1) % SEQUENCE_MODULUS;
            let stop = &[Command::Stop];
            assert_eq!(
                run(&mut b, next, stop),
                [Refused, Replied(vec![next, OPEN | number])]
            );
            assert_eq!(
                run(&mut b, number, stop),
                [Stopped, Replied(vec![number, OPEN | next])]
            );
            assert_eq!(
                run(&mut b, number, stop),
                [Refused, Replied(vec![number, OPEN | next])]
            );
        }
    });
}

#[test]
fn refuses_sequenced_packets_after_a_reset() {
    traced(|| {
        let mut b = executor();
        run(&mut b, TAG, &[Command::Open]);
        pulse!(b.reset);
        assert_eq!(
            run(&mut b, 0, &[Command::Open]),
            [Refused, Replied(vec![0, 0])]
        );
    });
}

#[test]
fn a_new_rate_follows_its_own_reply_only() {
    traced(|| {
        let mut b = executor();
        let commands = [Command::Rate { step: 0x3E10 }, Command::Stop];
        assert_eq!(
            run(&mut b, TAG, &commands),
            [Stopped, Replied(vec![TAG, 0]), Rate(0x3E10)]
        );
        assert_eq!(run(&mut b, TAG, &[]), [Replied(vec![TAG, 0])]);
    });
}

#[test]
fn a_packet_that_ends_inside_a_command_reads_as_zeros() {
    traced(|| {
        let mut b = executor();
        let body = Command::body(&[Command::Write {
            address: 4,
            words: &[0x1234, 0x5678],
        }]);
        let reply = || Replied(vec![TAG, 0]);
        assert_eq!(
            run_bytes(&mut b, TAG, &body[..7]),
            [Wrote(4, 0x34), Wrote(5, 0), reply()]
        );
        assert_eq!(run_bytes(&mut b, TAG, &body[..3]), [reply()]);
        assert_eq!(
            run_bytes(&mut b, TAG, &body),
            [Wrote(4, 0x1234), Wrote(5, 0x5678), reply()]
        );
    });
}

#[test]
fn an_unknown_operation_does_nothing() {
    traced(|| {
        let events = run_bytes(&mut executor(), TAG, &[0, 1, 2, 3, 1, 0]);
        assert_eq!(events, [Replied(vec![TAG, 0])]);
    });
}
