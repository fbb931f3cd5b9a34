//! What each path does. `docs/page.md` is the contract.

use super::{
    Reply,
    changes::{self, ChangeResult},
};
use crate::{
    diag::readback::{DiagError, Diagnostic},
    output::encode_png,
    playback::server::{SharedState, content::patterns, control::Turn},
    source::text::{SIZES, SPEEDS, Style},
};
use hyper::{Method, StatusCode, body::Bytes};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};
use std::{fmt::Display, sync::Arc};

pub const MAX_JSON_BYTES: usize = 64 << 10;
const MAX_PICTURE_BYTES: usize = 16 << 20;

type ApiResult = Result<Reply, Refusal>;

pub struct Refusal {
    pub status: StatusCode,
    message: String,
}

impl Refusal {
    pub fn new(status: StatusCode, message: impl Display) -> Self {
        Self {
            status,
            message: message.to_string(),
        }
    }

    pub fn bad(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn reply(&self) -> Reply {
        as_json(&json!({"error": self.message}))
    }
}

pub enum Route {
    /// It never waits, so it works while a board is away.
    Read(fn(&SharedState) -> ApiResult),
    /// Its answer waits until the change has been saved.
    Change {
        max_bytes: usize,
        change: Handler<ChangeResult>,
    },
    /// Work on the boards that changes no setting.
    Run(Handler<ApiResult>),
}

/// It gets the request's turn and its body, and may block.
pub type Handler<T> = fn(&Arc<SharedState>, Turn, Bytes) -> T;

pub fn route(method: &Method, path: &str) -> Result<Route, Refusal> {
    let (get, post) = (read_route(path), write_route(path));
    let right = if get.is_some() { "GET" } else { "POST" };
    match (method, get, post) {
        (&Method::GET | &Method::HEAD, Some(read), _) => Ok(Route::Read(read)),
        (&Method::POST, _, Some(route)) => Ok(route),
        (_, None, None) => Err(Refusal::new(
            StatusCode::NOT_FOUND,
            "there is no such path; the page is at /",
        )),
        _ => Err(Refusal::new(
            StatusCode::METHOD_NOT_ALLOWED,
            format!("that HTTP method is not allowed for this path; use {right}"),
        )),
    }
}

fn read_route(path: &str) -> Option<fn(&SharedState) -> ApiResult> {
    Some(match path {
        "/" => |_| file("text/html; charset=utf-8", include_str!("index.html")),
        "/page.css" => |_| file("text/css", include_str!("page.css")),
        "/page.js" => |_| file("text/javascript; charset=utf-8", include_str!("page.js")),
        "/api/status" => |shared| Ok(as_json(&json!(shared.lock().report()))),
        "/api/picture" => picture,
        "/api/choices" => choices,
        "/api/content" => content,
        _ => return None,
    })
}

fn write_route(path: &str) -> Option<Route> {
    let change = |max_bytes, change| Route::Change { max_bytes, change };
    Some(match path {
        "/api/picture" => change(MAX_PICTURE_BYTES, changes::picture),
        "/api/text" => change(MAX_JSON_BYTES, changes::text),
        "/api/pattern" => change(MAX_JSON_BYTES, changes::pattern),
        "/api/blank" => change(MAX_JSON_BYTES, changes::blank),
        "/api/release" => change(MAX_JSON_BYTES, changes::release),
        "/api/brightness" => change(MAX_JSON_BYTES, changes::brightness),
        "/api/diag" => Route::Run(diagnose),
        _ => return None,
    })
}

fn file(kind: &'static str, text: &'static str) -> ApiResult {
    Ok((kind, text.into()))
}

fn as_json(value: &Value) -> Reply {
    ("application/json", value.to_string().into())
}

pub fn done(warnings: &[String]) -> Reply {
    as_json(&json!({"warnings": warnings}))
}

pub fn parse<T: DeserializeOwned>(body: &[u8], example: &str) -> Result<T, Refusal> {
    serde_json::from_slice(body)
        .map_err(|error| Refusal::bad(format!("{error}; send JSON such as {example}")))
}

/// Refuses a request for the boards until one has been reached, or once the server has ended.
pub fn check_running(shared: &SharedState) -> Result<(), Refusal> {
    let state = shared.lock();
    let cause = match (&state.status.waiting, &state.tasks) {
        (Some(cause), _) => format!("still waiting for the board: {cause}"),
        (None, None) => "the server is shutting down; start it again".into(),
        (None, Some(_)) => return Ok(()),
    };
    Err(Refusal::new(StatusCode::SERVICE_UNAVAILABLE, cause))
}

fn choices(shared: &SharedState) -> ApiResult {
    let patterns = patterns().map(|pattern| {
        let description = pattern.get_help().map(ToString::to_string);
        json!({"name": pattern.get_name(), "description": description})
    });
    Ok(as_json(&json!({
        "fonts": shared.fonts.names(),
        "patterns": patterns.collect::<Vec<_>>(),
        "size": {"min": SIZES.start(), "max": SIZES.end()},
        "speed": {"min": SPEEDS.start(), "max": SPEEDS.end(), "default": Style::default().speed},
    })))
}

fn content(shared: &SharedState) -> ApiResult {
    let mut settings = shared.lock().settings.clone();
    if let Some(text) = &mut settings.text {
        // A saved text whose font has gone is shown in the default one.
        let offered = text
            .font
            .as_ref()
            .and_then(|name| shared.fonts.offered_name(name));
        text.font = offered.map(String::from);
    }
    Ok(as_json(
        &json!({"text": settings.text, "pattern": settings.pattern()}),
    ))
}

fn picture(shared: &SharedState) -> ApiResult {
    let state = shared.lock();
    let frame = state.picture.clone();
    let appearance = state.appearance.clone();
    drop(state);
    let png = encode_png(&appearance.apply(&frame), frame.width, frame.height);
    Ok(("image/png", png.into()))
}

fn diagnose(shared: &Arc<SharedState>, _: Turn, body: Bytes) -> ApiResult {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Request {
        test: String,
    }
    let Request { test: name } = parse(&body, r#"{"test": "open"}"#)?;
    let test = Diagnostic::ALL.into_iter().find(|test| test.name() == name);
    let test =
        test.ok_or_else(|| Refusal::bad("there is no such test; use chain, open or short"))?;
    check_running(shared)?;
    let absent = || {
        let advice = "a board does not answer; check its cable and its power, and test again";
        Refusal::new(StatusCode::SERVICE_UNAVAILABLE, advice)
    };
    let reports = shared.ask(move |server| test.run_on_wall(&mut server.session));
    let reports = reports.ok_or_else(absent)?.map_err(|error| match error {
        DiagError::Link(_) => Refusal::new(StatusCode::BAD_GATEWAY, error),
        _ => Refusal::bad(error),
    })?;
    let faults = reports.iter().enumerate().flat_map(|(board, report)| {
        report.faults.iter().map(move |fault| {
            let mut value = json!(fault);
            (value["board"], value["text"]) = (board.into(), fault.to_string().into());
            value
        })
    });
    let notes: Vec<_> = reports.iter().flat_map(|report| &report.notes).collect();
    Ok(as_json(
        &json!({"test": name, "faults": Vec::from_iter(faults), "notes": notes}),
    ))
}
