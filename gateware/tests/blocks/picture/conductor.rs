use crate::prelude::*;
use chainlight_gateware::picture::scanning::Conductor;

fn conductor() -> Bench<Conductor> {
    let mut b = bench!(Conductor::default(), bus);
    pulse!(b.reset);
    b
}

fn running() -> Bench<Conductor> {
    let mut b = conductor();
    b.set(Register::Configured, 1);
    assert!(show(&mut b, true));
    b
}

/// Says whether the `show` was carried out.
fn show(b: &mut Bench<Conductor>, flip: bool) -> bool {
    b.flip.next = flip;
    pulse!(b.show);
    if !b.request.val() {
        b.stays(10, |b| !b.run.val() && !b.busy.val() && !b.request.val());
        return false;
    }
    assert!(b.busy.val());
    b.tick();
    b.stays(10, |b| b.run.val() && b.busy.val() && !b.request.val());
    pulse!(b.swapped);
    assert!(b.run.val() && !b.busy.val());
    true
}

#[test]
fn runs_only_after_a_configuration_and_then_a_frame() {
    traced(|| {
        let mut b = conductor();
        assert!(!show(&mut b, true));
        b.set(Register::Configured, 1);
        assert!(b.configured.val());
        assert!(!show(&mut b, false));
        assert!(show(&mut b, true));
        assert!(show(&mut b, false));
    });
}

#[test]
fn stop_is_busy_until_idle_and_keeps_the_frame() {
    traced(|| {
        let mut b = running();
        pulse!(b.stop);
        b.stays(10, |b| b.busy.val() && !b.run.val());
        pulse!(b.idle);
        assert!(!b.busy.val());
        assert!(show(&mut b, false));
    });
}

#[test]
fn a_timeout_stops_it_but_not_while_a_show_waits() {
    traced(|| {
        let mut b = running();
        b.expired.next = true;
        b.tick();
        assert!(!b.run.val());
        assert!(show(&mut b, false));
        b.tick();
        assert!(!b.run.val());
    });
}

#[test]
fn a_new_configuration_needs_a_new_frame() {
    traced(|| {
        let mut b = running();
        b.set(Register::Configured, 1);
        assert!(!show(&mut b, false));
        b.set(Register::Configured, 0);
        assert!(!show(&mut b, true));
    });
}

#[test]
fn reset_forgets_the_configuration() {
    traced(|| {
        let mut b = running();
        pulse!(b.reset);
        assert!(!b.configured.val());
        assert!(!show(&mut b, true));
    });
}
