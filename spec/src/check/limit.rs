//! A figure beside its limit.

use serde::Serialize;

use crate::chip::Source;

/// A figure that meets its limit but for rounding has not passed it.
const ROUNDING: f64 = 1e-9;

/// Which side of the limit is allowed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Bound {
    Min,
    Max,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Limit {
    pub name: &'static str,
    pub unit: &'static str,
    pub value: f64,
    pub bound: Bound,
    pub limit: f64,
    /// Negative where the limit is violated.
    pub margin: f64,
    /// The datasheet's table, or what stands in for it.
    pub source: &'static str,
    pub assumed: bool,
    /// The limit is a worst case beyond the chip's ratings, and the file's own clock sets it aside.
    pub waived: bool,
    #[serde(skip)]
    fix: String,
}

/// A violated limit.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Breach {
    #[serde(flatten)]
    pub limit: Limit,
    /// What to change.
    pub fix: String,
}

impl Limit {
    /// `fix` says what to change if `value` is on the wrong side of `limit`.
    pub(super) fn new(
        name: &'static str,
        (value, unit): (f64, &'static str),
        (bound, limit): (Bound, f64),
        source: Source,
        fix: impl Into<String>,
    ) -> Self {
        let (Source::Sheet(text) | Source::Assumed(text)) = source;
        let margin = match bound {
            Bound::Min => value - limit,
            Bound::Max => limit - value,
        };
        Self {
            name,
            unit,
            value,
            bound,
            limit,
            margin: if margin.abs() < ROUNDING { 0.0 } else { margin },
            source: text,
            assumed: matches!(source, Source::Assumed(_)),
            waived: false,
            fix: fix.into(),
        }
    }

    /// For a worst case that only a clock which the file asks for can break.
    pub(super) fn waivable(self) -> Self {
        Self {
            waived: self.margin < 0.0,
            ..self
        }
    }

    pub(super) fn fault(&self) -> Option<Breach> {
        (self.margin < 0.0 && !self.waived).then(|| Breach {
            limit: self.clone(),
            fix: self.fix.clone(),
        })
    }
}
