//! A change of brightness while a session runs.

use chainlight::testing::{self, LinkOptions, Part, Recovery, SMALL_HUB75, Screen, Session, Wall};
use chainlight_sim::board::VirtualBoard;
use chainlight_spec::plan::Plan;
use std::{
    thread,
    time::{Duration, Instant},
};

fn plan_of(session: &mut Session) -> Plan {
    let mut plans = session.wall.on_each_board(|device| device.plan().clone());
    plans.remove(0).unwrap()
}

#[test]
fn it_acts_at_once_with_the_running_table_and_gets_its_own_table_later() {
    let display = testing::display(SMALL_HUB75, "");
    let (wire, parts) = (testing::power_on(&display), Part::all(&display).unwrap());
    let (link, recovery) = (LinkOptions::default(), Recovery::default());
    let wall = Wall::connect(vec![Box::new(wire.clone())], parts.clone(), link, recovery);
    let mut session = Session::new(wall.unwrap(), display, parts);
    let full = plan_of(&mut session);
    let white = testing::Frame::from_fn(16, 8, |_, _| [255; 3]);
    let assert_shows = |session: &mut Session, brightness: f64| {
        session.wall.show(&white).unwrap();
        session.wall.flush().unwrap();
        wire.board().finish_exposure();
        let light = wire.board().expose(Duration::from_millis(20)).light[0];
        assert!(
            (light / full.white / brightness - 1.0).abs() < 0.02,
            "{light}"
        );
    };

    // The search for the first brightness is outdated before it ends.
    for brightness in [0.6, 0.2] {
        session.set_brightness(brightness);
        let planes = |plan: &Plan| {
            plan.schedule
                .slots()
                .map(|slot| slot.plane)
                .collect::<Vec<_>>()
        };
        assert_eq!(planes(&plan_of(&mut session)), planes(&full));
        assert_shows(&mut session, brightness);
    }
    assert!(plan_of(&mut session).levels.depth() < 8);
    let watchdog = Instant::now() + Duration::from_secs(60);
    while !session.take_better_plans() {
        assert!(Instant::now() < watchdog);
        thread::sleep(Duration::from_millis(5));
    }
    let better = plan_of(&mut session);
    assert_eq!(better, Plan::new(&session.display).unwrap());
    assert_eq!(better.levels.depth(), 8);
    assert_shows(&mut session, 0.2);
    assert_eq!(wire.board().panel.violations(), []);
}
