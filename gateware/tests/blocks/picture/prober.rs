use crate::prelude::*;
use chainlight_gateware::picture::scanning::Prober;

const CLOCK: u64 = 1;
const LIT: u64 = 4;
const PRBS: u64 = 16;

/// A prober that has claimed the pins of a scanner that is still busy.
fn prober(low: usize, high: usize) -> Bench<Prober> {
    let mut b = bench!(Prober::default(), bus);
    b.set_count(Register::ProbeLow, low);
    b.set_count(Register::ProbeHigh, high);
    (b.claim.next, b.first.next) = (true, true);
    b
}

fn start(b: &mut Bench<Prober>, flags: u64, word: u16) {
    (b.flags.next, b.word.next) = (bits(flags), word.to_bits());
    pulse!(b.start);
}

fn is_quiet(b: &Prober) -> bool {
    let drive = b.drive.val();
    !drive.clk && !drive.le && !drive.lit.any() && !drive.bias && !b.sdi.val().any()
}

#[test]
fn a_step_waits_until_the_scanner_has_rested() {
    traced(|| {
        let mut b = prober(3, 2);
        start(&mut b, CLOCK | LIT, 0x1234);
        for idle in [false, true, false] {
            b.idle.next = idle;
            b.stays(7, |b| b.busy.val() && !b.owns.val() && is_quiet(b));
        }
        b.idle.next = true;
        assert_eq!(b.until(|b| b.owns.val()), 8);
        b.until(|b| b.drive.val().lit == 15);
        assert_eq!(b.until(|b| b.drive.val().clk), 3);
        assert_eq!(b.sdi.val(), 0x1234);
        assert_eq!(b.until(|b| !b.drive.val().clk), 2);
        b.stays(20, |b| !b.busy.val() && b.drive.val().lit == 15);
        b.claim.next = false;
        b.tick();
        b.stays(20, |b| !b.owns.val() && is_quiet(b));
    });
}

#[test]
fn a_prbs_has_no_break_and_is_what_the_host_expects() {
    traced(|| {
        let mut b = prober(1, 1);
        b.idle.next = true;
        for _ in 0..2 {
            start(&mut b, CLOCK | PRBS, countdown(200));
            b.until(|b| b.drive.val().clk);
            let seen = Vec::from_iter((0..410).map(|_| {
                let now = (b.drive.val().clk, b.sdi.val().to_u16());
                b.tick();
                now
            }));
            let edges = Vec::from_iter((0..410).filter(|&clock| seen[clock].0));
            assert_eq!(edges, Vec::from_iter((0..400).step_by(2)));
            for (edge, word) in edges.into_iter().zip(chainlight_spec::probe::prbs()) {
                assert_eq!((seen[edge + 2].1, seen[edge + 3].1), (word, word));
            }
        }
    });
}

#[test]
fn a_pattern_takes_the_place_of_the_prbs_until_the_clock_is_set_again() {
    traced(|| {
        let shifted = |b: &mut Bench<Prober>| {
            start(b, CLOCK | PRBS, countdown(11));
            b.until(|b| b.drive.val().clk);
            let words = Vec::from_iter((0..11).map(|_| {
                b.ticks(2);
                b.sdi.val().to_u16()
            }));
            b.ticks(8);
            words
        };
        let mut b = prober(1, 1);
        b.idle.next = true;
        let pattern = [0x1234, 0xFFFF, 0, 0x8001];
        for (index, word) in pattern.into_iter().enumerate() {
            b.write(Table::Pattern as usize + index, word);
        }
        for length in [4, 1, 3, 3] {
            let setting = fields::probe_pattern::ENABLED.mask() | (length - 1);
            b.write(Register::ProbePattern as usize, setting as u16);
            assert_eq!(shifted(&mut b), pattern[..length].repeat(11)[..11]);
        }
        b.set_count(Register::ProbeLow, 1);
        let prbs = chainlight_spec::probe::prbs().take(11);
        assert_eq!(shifted(&mut b), Vec::from_iter(prbs));
    });
}
