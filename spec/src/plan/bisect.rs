//! Bisection.

/// The highest value from `low` to `high` for which `holds` is true, after halving that range `steps`
/// times. It must be true for all lower values.
pub fn highest(mut low: f64, mut high: f64, steps: usize, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..steps {
        let middle = (low + high) / 2.0;
        if holds(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}
