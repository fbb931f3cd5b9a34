//! Reading a panel's light, as sums or as a recording.

use super::{Panel, pulse::Span, recording::Recording};

impl Panel {
    /// The light of each output since the last take, in ns and in the map's wire order.
    ///
    /// A pulse that has ended on the pins counts whole, with its delayed tail. One in progress
    /// counts up to `time_ps`, and the next take has the rest. A broken LED gives none, and
    /// gain scales the light by its ratio to the gain of power-on.
    pub fn take_light(&mut self, time_ps: u64) -> Vec<f64> {
        self.advance(time_ps);
        let mut light = self.outputs.take_light(self.now);
        self.configuration.scale(&mut light);
        self.connections.darken(&mut light);
        for (ns, earlier_light) in light
            .iter_mut()
            .zip(std::mem::take(&mut self.earlier_light))
        {
            *ns += earlier_light;
        }
        light
    }

    /// Sets the light so far aside, before a change in how much light a pulse gives.
    pub(super) fn save_light(&mut self) {
        self.earlier_light = self.take_light(self.now);
    }

    /// Starts a new recording, or stops it. A recording grows for as long as it runs.
    pub fn record(&mut self, on: bool) {
        if on {
            self.outputs.recording.clear();
            self.outputs.recording.see_lit(self.levels.lit);
        }
        self.outputs.is_recording = on;
    }

    /// Keeps a long recording small.
    pub(crate) fn forget_pulses_before(&mut self, time_ps: u64) {
        self.outputs.recording.forget_before(time_ps);
    }

    /// As [`Panel::take_light`], from the recording, with a `window` of its own for each output.
    pub(crate) fn recorded_light(&self, window: impl Fn(usize) -> Option<Span>) -> Vec<f64> {
        let mut light = self.outputs.recording.light_in(window);
        self.configuration.scale(&mut light);
        self.connections.darken(&mut light);
        light
    }

    /// The latest recording, whether running or stopped.
    pub fn recording(&self) -> &Recording {
        &self.outputs.recording
    }
}
