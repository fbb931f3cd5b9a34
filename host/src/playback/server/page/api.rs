//! What each path does. `docs/page.md` is the contract.

use super::Content;
use crate::{
    diag::readback::{DiagError, Diagnostic},
    frame::{Fit, Frame, Geometry},
    playback::server::{LoopPlayer, Server, SharedState},
    source::{
        media::{self, Megapixels},
        parse_color,
        text::{Message, Style},
    },
};
use hyper::{Method, StatusCode, body::Bytes};
use image::{ExtendedColorType, ImageEncoder, codecs::png::PngEncoder};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};
use std::{
    fmt::Display,
    sync::{Arc, Mutex},
};

pub const MAX_JSON_BYTES: usize = 64 << 10;
const MAX_PICTURE_BYTES: usize = 16 << 20;

/// Held while an upload is decoded, so that two never take their memory at once.
static DECODING: Mutex<()> = Mutex::new(());

type ApiResult = Result<Content, Refusal>;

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

    fn bad(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn content(&self) -> Content {
        as_json(&json!({"error": self.message}))
    }
}

pub enum Route {
    /// It never waits, so it works while a board is away.
    Read(fn(&SharedState) -> ApiResult),
    Write {
        max_bytes: usize,
        write: fn(&Arc<SharedState>, Bytes) -> ApiResult,
    },
}

pub fn route(method: &Method, path: &str) -> Result<Route, Refusal> {
    use Route::{Read, Write};
    let json_route = |write| {
        Some(Write {
            max_bytes: MAX_JSON_BYTES,
            write,
        })
    };
    let (get, post) = match path {
        "/" => (
            Some(Read(|_| {
                file("text/html; charset=utf-8", include_str!("index.html"))
            })),
            None,
        ),
        "/page.css" => (
            Some(Read(|_| file("text/css", include_str!("page.css")))),
            None,
        ),
        "/page.js" => (
            Some(Read(|_| {
                file("text/javascript; charset=utf-8", include_str!("page.js"))
            })),
            None,
        ),
        "/api/status" => (
            Some(Read(|shared| Ok(as_json(&json!(shared.lock().status))))),
            None,
        ),
        "/api/picture" => (
            Some(Read(picture)),
            Some(Write {
                max_bytes: MAX_PICTURE_BYTES,
                write: upload,
            }),
        ),
        "/api/text" => (None, json_route(text)),
        "/api/blank" => (None, json_route(blank)),
        "/api/release" => (
            None,
            json_route(|shared, _| {
                ask(shared, |server| server.reserve(None)).and_then(|()| done(&[]))
            }),
        ),
        "/api/brightness" => (None, json_route(brightness)),
        "/api/diag" => (None, json_route(diagnose)),
        _ => {
            return Err(Refusal::new(
                StatusCode::NOT_FOUND,
                "there is no such path; the page is at /",
            ));
        }
    };
    let right = if get.is_some() { "GET" } else { "POST" };
    let route = match *method {
        Method::GET | Method::HEAD => get,
        Method::POST => post,
        _ => None,
    };
    route.ok_or_else(|| {
        Refusal::new(
            StatusCode::METHOD_NOT_ALLOWED,
            format!("that HTTP method is not allowed for this path; use {right}"),
        )
    })
}

fn file(kind: &'static str, text: &'static str) -> ApiResult {
    Ok((kind, text.into()))
}

fn as_json(value: &Value) -> Content {
    ("application/json", value.to_string().into())
}

fn done(warnings: &[String]) -> ApiResult {
    Ok(as_json(&json!({"warnings": warnings})))
}

fn parse<T: DeserializeOwned>(body: &[u8], example: &str) -> Result<T, Refusal> {
    serde_json::from_slice(body)
        .map_err(|error| Refusal::bad(format!("{error}; send JSON such as {example}")))
}

fn ask<T: Send + 'static>(
    shared: &SharedState,
    work: impl FnOnce(&mut Server) -> T + Send + 'static,
) -> Result<T, Refusal> {
    if let Some(cause) = &shared.lock().status.waiting {
        return Err(Refusal::new(
            StatusCode::SERVICE_UNAVAILABLE,
            format!("still waiting for the board: {cause}"),
        ));
    }
    shared.ask(work).ok_or_else(|| {
        Refusal::new(
            StatusCode::SERVICE_UNAVAILABLE,
            "the server is shutting down; start it again",
        )
    })
}

fn show_content(
    shared: &SharedState,
    name: &'static str,
    player: Result<LoopPlayer, media::MediaError>,
) -> Result<(), Refusal> {
    let player = player.map_err(Refusal::bad)?;
    ask(shared, move |server| server.reserve(Some((player, name))))
}

fn picture(shared: &SharedState) -> ApiResult {
    let state = shared.lock();
    let frame = state.picture.clone();
    let appearance = state.appearance.clone();
    drop(state);
    let mut png = Vec::new();
    let encoded = PngEncoder::new(&mut png).write_image(
        &appearance.apply(&frame),
        frame.width as u32,
        frame.height as u32,
        ExtendedColorType::Rgb8,
    );
    encoded.map_err(|error| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error))?;
    Ok(("image/png", png.into()))
}

fn upload(shared: &Arc<SharedState>, body: Bytes) -> ApiResult {
    let (width, height) = shared.canvas_size();
    let fit = Fit::Contain;
    let settings = media::Settings {
        megapixels: Megapixels::UPLOAD,
        ..Geometry { width, height, fit }.into()
    };
    let decoding = DECODING.lock();
    let player = shared.player(move || media::open_bytes("the upload", body.clone(), &settings));
    drop(decoding);
    show_content(shared, "Page: picture", player)?;
    done(&[])
}

fn blank(shared: &Arc<SharedState>, _: Bytes) -> ApiResult {
    let (width, height) = shared.canvas_size();
    show_content(
        shared,
        "Page: blank",
        shared.player(move || Ok(media::still(Frame::black(width, height)))),
    )?;
    done(&[])
}

fn text(shared: &Arc<SharedState>, body: Bytes) -> ApiResult {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Request {
        text: String,
        color: Option<String>,
    }
    let Request { text, color } = parse(&body, r#"{"text": "Open", "color": "amber"}"#)?;
    let color = parse_color(color.as_deref().unwrap_or("white")).map_err(Refusal::bad)?;
    let (width, height) = shared.canvas_size();
    let style = Style {
        color,
        ..Style::default()
    };
    let style = style.shown_by(shared.lock().appearance.luminance.as_ref());
    let message = Message::new(&text, &style, width, height).map_err(Refusal::bad)?;
    let warnings: Vec<_> = message.warnings().iter().map(ToString::to_string).collect();
    show_content(
        shared,
        "Page: text",
        shared.player(move || Ok(Box::new(message.clone()))),
    )?;
    done(&warnings)
}

fn brightness(shared: &Arc<SharedState>, body: Bytes) -> ApiResult {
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
    ask(shared, move |server| {
        server.session.set_brightness(brightness)
    })?;
    done(&[])
}

fn diagnose(shared: &Arc<SharedState>, body: Bytes) -> ApiResult {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Request {
        test: String,
    }
    let Request { test: name } = parse(&body, r#"{"test": "open"}"#)?;
    let test = Diagnostic::ALL.into_iter().find(|test| test.name() == name);
    let test =
        test.ok_or_else(|| Refusal::bad("there is no such test; use chain, open or short"))?;
    let reports =
        ask(shared, move |server| test.run_on_wall(&mut server.session))?.map_err(|error| {
            match error {
                DiagError::Link(_) => Refusal::new(StatusCode::BAD_GATEWAY, error),
                _ => Refusal::bad(error),
            }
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
