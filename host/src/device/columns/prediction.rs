//! Chooses what a compressed command predicts each code from: the distances by the map, and by the
//! frame which colours follow the one before them. It also estimates how good that prediction is.

use chainlight_spec::{
    map::{Led, Map},
    protocol::compression::{Coding, MAX_DISTANCE, Outputs},
};
use itertools::izip;

/// How many outputs are looked at, to choose the distances and for each frame.
const MAP_SAMPLES: usize = 512;
const FRAME_SAMPLES: usize = 1024;

/// A prime, so that the samples fall on all lanes and phases.
const SAMPLE_STRIDE: usize = 7919;

/// About how many codes one command holds. The first `distance` of them have no prediction.
const COMMAND_CODES: f64 = 1024.0;

/// The size of an error of random bytes has 6 binary digits on average, and its word has 9 bits.
const NOISE_DIGITS: f64 = 5.75;

fn samples(outputs: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..most.min(outputs)).map(move |sample| sample * SAMPLE_STRIDE % outputs)
}

/// The distance back at which LEDs have the most `merit` for each other. `None` if none has any.
fn best_distance(map: &Map, merit: impl Fn(Led, Led) -> f64) -> Option<usize> {
    let mut scores = [0.0; MAX_DISTANCE];
    for at in samples(map.leds.len(), MAP_SAMPLES) {
        let Some(led) = map.leds[at] else {
            continue;
        };
        for (score, earlier) in scores.iter_mut().zip(map.leds[..at].iter().rev()) {
            *score += earlier.map_or(0.0, |earlier| merit(led, earlier));
        }
    }
    (1..)
        .zip(scores)
        .map(|(distance, score)| (distance, score * (COMMAND_CODES - distance as f64)))
        .filter(|&(_, score)| score > 0.0)
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(distance, _)| distance)
}

/// An exact coding with the distances that suit `map`, in which no colour follows another.
pub fn for_map(map: &Map) -> Coding {
    let apart = |a: Led, b: Led| f64::from(a.x.abs_diff(b.x)) + f64::from(a.y.abs_diff(b.y));
    let nearness = |a: Led, b: Led| f64::from(a.color == b.color) / (1.0 + apart(a, b)).powi(2);
    let same_pixel = |a: Led, b: Led| f64::from((a.x, a.y) == (b.x, b.y));
    let pixel_distance = best_distance(map, nearness).unwrap_or(map.lanes);
    Coding {
        pixel_distance,
        // With one colour, to follow is to continue the slope of the last two pixels.
        color_distance: best_distance(map, same_pixel).unwrap_or(pixel_distance),
        follows: [false; 3],
        tolerance: 0,
    }
}

/// `coding`, where the colours follow for which that makes the errors in `codes` shorter. Also says whether
/// the frame is noise, which no prediction shortens.
pub fn for_frame(coding: Coding, codes: &[u8], tables: &[u8]) -> (Coding, bool) {
    let residual = |at: usize| codes[at].wrapping_sub(codes[at - coding.pixel_distance]);
    let digits = |error: u8| 8 - (error as i8).unsigned_abs().leading_zeros();
    let reach = coding.pixel_distance + coding.color_distance;
    // For each table, the digits of the errors if it does not follow, and if it does.
    let mut totals = [[0; 2]; 4];
    let mut count = 0;
    for at in samples(codes.len(), FRAME_SAMPLES).filter(|&at| at >= reach) {
        let (own, previous) = (residual(at), residual(at - coding.color_distance));
        let [alone, following] = &mut totals[usize::from(tables[at])];
        *alone += digits(own);
        *following += digits(own.wrapping_sub(previous));
        count += 1;
    }
    let follows = [0, 1, 2].map(|table| totals[table][1] < totals[table][0]);
    let fewest: u32 = totals
        .iter()
        .map(|&[alone, following]| alone.min(following))
        .sum();
    (
        Coding { follows, ..coding },
        f64::from(fewest) > NOISE_DIGITS * f64::from(count),
    )
}

/// About the bits of each column's words in an exact `coding`, or 0 if the column is predicted with no error.
pub fn column_bits(coding: Coding, outputs: Outputs) -> Vec<u16> {
    let Outputs { lanes, tables, .. } = outputs;
    let residuals = minus_earlier(outputs.codes, coding.pixel_distance);
    let differences = minus_earlier(&residuals, coding.color_distance);
    // In eighths of a bit, beyond the first. It fits an adaptive Rice code to 2 % on video.
    let costs: [u16; 256] = std::array::from_fn(|error| {
        (8.0 * (1.0 + 5.0 * f32::from((error as i8).unsigned_abs())).log2()).round() as u16
    });
    let [red, green, blue] = coding.follows;
    let choose = |(&residual, &difference, &table): (&u8, &u8, &u8)| {
        let follows = (red & (table == 0)) | (green & (table == 1)) | (blue & (table == 2));
        if follows { difference } else { residual }
    };
    let errors = Vec::from_iter(izip!(&residuals, &differences, tables).map(choose));
    let cost = |&error: &u8| costs[usize::from(error)];
    let column = |errors: &[u8]| match errors.iter().map(cost).sum::<u16>() {
        0 => 0,
        eighths => lanes as u16 + eighths / 8,
    };
    errors.chunks_exact(lanes).map(column).collect()
}

/// Each value less the one `distance` before it, modulo 256.
fn minus_earlier(values: &[u8], distance: usize) -> Vec<u8> {
    let mut differences = values.to_vec();
    let later = differences.get_mut(distance..).unwrap_or_default();
    for (value, earlier) in later.iter_mut().zip(values) {
        *value = value.wrapping_sub(*earlier);
    }
    differences
}
