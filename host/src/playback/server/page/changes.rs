//! The requests that change what is on display, or its brightness.

use super::api::{Refusal, check_running, parse};
use crate::{
    playback::server::{
        SharedState,
        content::{Content, Text},
        control::{Overtaken, Turn},
        saved::Receipt,
    },
    source::{parse_color, text::Style},
};
use hyper::body::Bytes;
use serde::Deserialize;
use std::{sync::Arc, time::Duration};
use tokio::time;

/// The longest that an answer waits for the state file.
const SAVE_TIME: Duration = Duration::from_secs(30);

pub type ChangeResult = Result<Changed, Refusal>;

/// A change that has been taken, and that may not be saved yet.
pub struct Changed {
    warnings: Vec<String>,
    /// `None` without a state file.
    receipt: Option<Receipt>,
}

impl Changed {
    fn new(shared: &SharedState, mut warnings: Vec<String>, receipt: Option<Receipt>) -> Self {
        shared.wake();
        let absent = shared.lock().status.absent.join(", ");
        if !absent.is_empty() {
            warnings.push(format!(
                "there is no answer from {absent}, so the change will show there when it is back"
            ));
        }
        Self { warnings, receipt }
    }

    /// Waits until the change is on the disk, and gives its warnings. A failure to save is one of them.
    pub async fn saved(mut self) -> Vec<String> {
        if let Some(receipt) = self.receipt {
            self.warnings.extend(match time::timeout(SAVE_TIME, receipt).await {
                Ok(Ok(outcome)) => outcome.err(),
                _ => Some(
                    "the state file has not been written yet, and a restart would lose this change; check the server's disk".into(),
                ),
            });
        }
        self.warnings
    }
}

/// `None` is a release.
fn show(shared: &Arc<SharedState>, turn: Turn, content: Option<Content>) -> ChangeResult {
    let prepared = content.as_ref().map(|content| content.prepare(shared));
    let prepared = prepared.transpose().map_err(Refusal::bad)?;
    check_running(shared)?;
    let warnings = Vec::from_iter(prepared.iter().flat_map(|it| &it.warnings).cloned());
    let taken = shared.lock().set_content(turn, content.zip(prepared));
    Ok(match taken {
        Ok(receipt) => Changed::new(shared, warnings, receipt),
        Err(Overtaken) => Changed {
            warnings: vec!["this is not shown, since a later request has replaced it".into()],
            receipt: None,
        },
    })
}

pub fn picture(shared: &Arc<SharedState>, turn: Turn, body: Bytes) -> ChangeResult {
    show(shared, turn, Some(Content::Picture(body)))
}

pub fn blank(shared: &Arc<SharedState>, turn: Turn, _: Bytes) -> ChangeResult {
    show(shared, turn, Some(Content::Blank))
}

pub fn release(shared: &Arc<SharedState>, turn: Turn, _: Bytes) -> ChangeResult {
    show(shared, turn, None)
}

pub fn pattern(shared: &Arc<SharedState>, turn: Turn, body: Bytes) -> ChangeResult {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Request {
        pattern: String,
    }
    let Request { pattern } = parse(&body, r#"{"pattern": "bars"}"#)?;
    show(shared, turn, Some(Content::Pattern(pattern)))
}

pub fn text(shared: &Arc<SharedState>, turn: Turn, body: Bytes) -> ChangeResult {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Request {
        text: String,
        color: Option<String>,
        size: Option<usize>,
        speed: Option<f64>,
        font: Option<String>,
    }
    let example = r#"{"text": "Open", "color": "amber", "size": 14, "speed": 30, "font": "5x7"}"#;
    let request: Request = parse(&body, example)?;
    let color = request.color.as_deref().unwrap_or("white");
    let [red, green, blue] = parse_color(color).map_err(Refusal::bad)?;
    let as_listed = |name: String| shared.fonts.offered_name(&name).map_or(name, String::from);
    let text = Text {
        text: request.text,
        color: format!("#{red:02x}{green:02x}{blue:02x}"),
        size: request.size,
        speed: request.speed.unwrap_or(Style::default().speed),
        font: request.font.map(as_listed),
    };
    show(shared, turn, Some(Content::Text(text)))
}

pub fn brightness(shared: &Arc<SharedState>, _: Turn, body: Bytes) -> ChangeResult {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Request {
        brightness: f64,
    }
    let Request { brightness } = parse(&body, r#"{"brightness": 0.5}"#)?;
    if !(0.0..=1.0).contains(&brightness) {
        return Err(Refusal::bad(format!(
            "the brightness is {brightness}; use 0 to 1"
        )));
    }
    check_running(shared)?;
    let receipt = shared.lock().set_brightness(brightness);
    Ok(Changed::new(shared, Vec::new(), receipt))
}
