use crate::prelude::*;
use chainlight_gateware::link::LinkWatch;

const UNIT: usize = 1 << TIMEOUT_UNIT_BITS;

fn watch(timeout: u16) -> Bench<LinkWatch> {
    let mut b = bench!(LinkWatch::default(), bus);
    b.allow(70 * UNIT);
    pulse!(b.reset);
    b.set(Register::Timeout, timeout);
    b
}

fn leds(b: &LinkWatch) -> (bool, bool) {
    (b.link_led.val(), b.error_led.val())
}

#[test]
fn expires_at_most_a_unit_late_and_only_a_good_packet_ends_that() {
    traced(|| {
        let mut b = watch(1);
        b.ticks(UNIT + UNIT / 2);
        pulse!(b.good);
        assert!((UNIT..=2 * UNIT).contains(&b.until(|b| b.expired.val())));
        pulse!(b.bad);
        b.stays(UNIT + 10, |b| b.expired.val());
        pulse!(b.good);
        assert!(!b.expired.val());
    });
}

#[test]
fn each_led_shows_its_own_event_and_reset_darkens_both() {
    traced(|| {
        let mut b = watch(0);
        pulse!(b.good);
        assert_eq!(leds(&b), (true, false));
        pulse!(b.reset);
        pulse!(b.bad);
        assert_eq!(leds(&b), (false, true));
        pulse!(b.reset);
        assert_eq!(leds(&b), (false, false));
    });
}

#[test]
fn leds_glow_for_a_third_of_a_second_and_timeout_zero_does_not_expire() {
    traced(|| {
        let mut b = watch(0);
        pulse!(b.good);
        pulse!(b.bad);
        let seconds = b.until(|b| leds(b) != (true, true)) as f64 / 50e6;
        assert!((0.3..0.36).contains(&seconds), "{seconds} s");
        b.stays(UNIT + 10, |b| leds(b) == (false, false) && !b.expired.val());
    });
}

#[test]
fn ticks_once_in_each_unit_of_the_player_across_a_unit_of_its_own() {
    traced(|| {
        let mut b = watch(0);
        b.until(|b| b.tick.val());
        for _ in 0..(UNIT >> player::TIMER_UNIT_BITS) + 2 {
            b.tick();
            assert_eq!(b.until(|b| b.tick.val()) + 1, 1 << player::TIMER_UNIT_BITS);
        }
    });
}
