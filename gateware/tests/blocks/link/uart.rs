use crate::prelude::*;
use chainlight_gateware::link::{Uart, UartRx, UartTx};

const CORE_RATES: [u32; 3] = [48_000_000, 49_500_000, 50_000_000];
const CORE_HZ: u32 = CORE_RATES[1];

fn clocks_a_bit(baud: u32, core_hz: u32) -> f64 {
    f64::from(core_hz) / f64::from(baud)
}

/// The line at each clock, for bytes back to back with an idle byte's time on each side.
fn line(bytes: &[u8], bit: f64) -> Vec<bool> {
    let frames = bytes.iter().map(|&byte| 0x200 | u16::from(byte) << 1);
    let frames: Vec<u16> = [0x3FF].into_iter().chain(frames).chain([0x3FF]).collect();
    let places = (0..).map(|clock| (f64::from(clock) / bit) as usize);
    places
        .map_while(|place| Some(frames.get(place / 10)? >> (place % 10) & 1 != 0))
        .collect()
}

/// The bytes on a line. Each bit must be right from a clock after its start to a clock before its end.
fn decode(line: &[bool], bit: f64) -> Vec<u8> {
    let (mut bytes, mut at) = (Vec::new(), 0);
    while let Some(idle) = line[at..].iter().position(|&high| !high) {
        let edge = |place: usize| at + idle + (place as f64 * bit).round() as usize;
        let mut frame = 0;
        for place in 0..10 {
            let levels = &line[edge(place) + 1..edge(place + 1) - 1];
            assert!(
                levels.iter().all(|&level| level == levels[0]),
                "an edge inside a bit"
            );
            frame |= u16::from(levels[0]) << place;
        }
        assert_eq!(frame & 0x201, 0x200, "start and stop bits");
        bytes.push((frame >> 1) as u8);
        at = edge(10) - 2;
    }
    bytes
}

fn sample_bytes() -> Vec<u8> {
    [vec![0, 0xFF, 0x55, 0xAA, 0, 0], random_bytes(1, 26)].concat()
}

fn receiver(baud: u32, core_hz: u32) -> Bench<UartRx> {
    let mut b = bench!(UartRx::default());
    b.step.next = rate_step(baud, core_hz).to_bits();
    b.line.next = true;
    pulse!(b.reset);
    b.ticks(4);
    b
}

fn receive(b: &mut Bench<UartRx>, line: &[bool]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for &level in line {
        b.line.next = level;
        b.tick();
        bytes.extend(b.valid.val().then(|| b.data.val().to_u8()));
    }
    bytes
}

#[test]
fn receives_at_every_rate_from_a_sender_two_percent_off() {
    traced(|| {
        for core_hz in CORE_RATES {
            for baud in BAUD_RATES {
                for error in [1.0, 0.98, 1.02] {
                    let line = line(&sample_bytes(), clocks_a_bit(baud, core_hz) * error);
                    let bytes = receive(&mut receiver(baud, core_hz), &line);
                    assert_eq!(
                        bytes,
                        sample_bytes(),
                        "{baud} baud, {core_hz} Hz, bits {error} long"
                    );
                }
            }
        }
    });
}

#[test]
fn drops_a_glitch_and_a_byte_with_a_low_stop_bit() {
    traced(|| {
        let mut b = receiver(3_000_000, 48_000_000);
        for low_clocks in [1, 5, 160] {
            let line = [vec![false; low_clocks], line(&[0x5A], 16.0)].concat();
            assert_eq!(
                receive(&mut b, &line),
                [0x5A],
                "after {low_clocks} low clocks"
            );
        }
    });
}

#[test]
fn notices_a_line_held_low_for_256_clocks() {
    traced(|| {
        let mut b = receiver(BASE_BAUD, CORE_HZ);
        b.line.next = false;
        assert!((256..=258).contains(&b.until(|b| b.held_low.val())));
        b.stays(1000, |b| b.held_low.val());
        b.line.next = true;
        assert!(b.until(|b| !b.held_low.val()) <= 3);
    });
}

fn transmitter(baud: u32, core_hz: u32) -> Bench<UartTx> {
    let mut b = bench!(UartTx::default());
    b.step.next = rate_step(baud, core_hz).to_bits();
    b
}

#[test]
fn sends_back_to_back_at_every_rate_and_is_idle_only_after_the_stop_bit() {
    traced(|| {
        for core_hz in CORE_RATES {
            for baud in BAUD_RATES {
                let (mut b, bytes) = (transmitter(baud, core_hz), sample_bytes());
                b.stays(100, |b| !b.low.val() && b.idle.val());
                let (mut sent, mut line) = (0, Vec::new());
                while sent < bytes.len() || !b.idle.val() {
                    b.valid.next = sent < bytes.len();
                    b.data.next = bytes[sent % bytes.len()].to_bits();
                    sent += usize::from(b.valid.next && b.ready.val());
                    b.tick();
                    line.push(!b.low.val());
                }
                let bit = clocks_a_bit(baud, core_hz);
                assert_eq!(decode(&line, bit), bytes, "{baud} baud, {core_hz} Hz");
                assert!(line.len() as f64 <= bit * (10 * bytes.len() + 3) as f64);
            }
        }
    });
}

#[test]
fn reset_abandons_the_byte_being_sent() {
    traced(|| {
        let mut b = transmitter(BASE_BAUD, CORE_HZ);
        pulse!(b.valid);
        b.until(|b| b.low.val());
        pulse!(b.reset);
        b.stays(600, |b| !b.low.val() && b.ready.val());
    });
}

fn uart() -> Bench<Uart> {
    let mut b = bench!(Uart::new(CORE_HZ));
    b.rx_line.next = true;
    pulse!(b.reset);
    b.ticks(4);
    b
}

fn change_rate(b: &mut Bench<Uart>, baud: u32) {
    b.new_step.next = rate_step(baud, CORE_HZ).to_bits();
    pulse!(b.change);
}

fn hear(b: &mut Bench<Uart>, bytes: &[u8], baud: u32) -> Vec<u8> {
    let mut heard = Vec::new();
    for level in line(bytes, clocks_a_bit(baud, CORE_HZ)) {
        b.rx_line.next = level;
        b.tick();
        heard.extend(b.rx_valid.val().then(|| b.rx_data.val().to_u8()));
    }
    heard
}

#[test]
fn a_new_rate_waits_for_the_byte_being_sent() {
    traced(|| {
        let mut b = uart();
        b.tx_data.next = bits(0x35);
        pulse!(b.tx_valid);
        change_rate(&mut b, 12_000_000);
        let mut line = Vec::new();
        for _ in 0..600 {
            line.push(!b.tx_low.val());
            b.tick();
        }
        assert_eq!(decode(&line, clocks_a_bit(BASE_BAUD, CORE_HZ)), [0x35]);
        assert_eq!(hear(&mut b, &[1, 2], 12_000_000), [1, 2]);
    });
}

#[test]
fn only_a_zero_at_the_base_rate_or_a_reset_restores_the_base_rate() {
    traced(|| {
        for baud in BAUD_RATES {
            let mut b = uart();
            change_rate(&mut b, baud);
            assert_eq!(hear(&mut b, &[0, 0, 0x35], baud), [0, 0, 0x35]);
            hear(&mut b, &[0], BASE_BAUD);
            assert_eq!(hear(&mut b, &[0x35], BASE_BAUD), [0x35], "from {baud} baud");

            change_rate(&mut b, baud);
            b.ticks(10);
            pulse!(b.reset);
            assert_eq!(hear(&mut b, &[0x35], BASE_BAUD), [0x35], "from {baud} baud");
        }
    });
}
