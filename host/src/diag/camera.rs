//! What `check` says about photographs of a display.

use chainlight_spec::{
    camera::Shutter,
    display::Display,
    plan::{Forecast, Plan},
};
use serde::Serialize;

/// A named shutter should leave no more error than this, in codes.
const CLEAN_CODES: f64 = 0.5;

/// `timing.refresh_hz` gets a note if it raises the error by this factor, and by this many codes.
const WORSE: (f64, f64) = (1.05, 0.1);

/// The camera error at one shutter speed.
#[derive(Clone, Copy, Serialize)]
pub struct CameraError {
    pub shutter: Shutter,
    /// It is `timing.shutter`, so only that exact exposure counts.
    pub named: bool,
    pub codes: f64,
}

impl CameraError {
    /// At the display's named shutter, if it has one, and then at the usual ones. None if it is dark.
    pub fn all(display: &Display, plan: &Plan) -> Vec<Self> {
        let named = display.timing.shutter.map(|shutter| (shutter, true));
        let shutters = named
            .into_iter()
            .chain(Shutter::USUAL.map(|usual| (usual, false)));
        shutters
            .filter_map(|(shutter, named)| Self::new(display, plan, shutter, named))
            .collect()
    }

    fn new(display: &Display, plan: &Plan, shutter: Shutter, named: bool) -> Option<Self> {
        let exposures = match named {
            true => &[shutter.seconds()][..],
            false => &shutter.neighbours(),
        };
        let codes = Forecast::new(plan).camera_error(display.color.curve, exposures)?;
        Some(Self {
            shutter,
            named,
            codes,
        })
    }
}

/// What makes photographs worse than they could be. `errors` are [`CameraError::all`] of the display.
pub fn note(display: &Display, errors: &[CameraError]) -> Option<String> {
    let matters = |error: &&CameraError| error.named || error.shutter == Shutter::USUAL[1];
    let error = errors.iter().find(matters)?;
    let CameraError { shutter, codes, .. } = *error;
    let refresh = display.timing.refresh_hz.and_then(|hz| {
        let mut free = display.clone();
        free.timing.refresh_hz = None;
        let without = CameraError::new(&free, &Plan::new(&free).ok()?, shutter, error.named)?.codes;
        (codes > WORSE.0 * without && codes > WORSE.1 + without).then(|| {
            format!(
                "A refresh rate of {hz} Hz makes photographs worse: the camera error at {shutter} s is \
                 {codes:.2} codes, and without `timing.refresh_hz` it is {without:.2}."
            )
        })
    });
    let named = (error.named && codes > CLEAN_CODES).then(|| {
        format!(
            "An exposure of {shutter} s cannot hold every bit plane, which leaves a camera error of \
             {codes:.2} codes. {}",
            match display.color.brightness < 1.0 {
                true => "A longer exposure, a higher `color.brightness` or a lower `timing.light` can reduce it.",
                false => "A longer exposure or a lower `timing.light` can reduce it.",
            }
        )
    });
    refresh.or(named)
}
