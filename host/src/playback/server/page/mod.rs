//! The live page and its JSON API, on hyper.

mod access;
mod api;
mod changes;

pub use access::{AccessPolicy, new_token};

use super::SharedState;
use crate::source::network::listeners::{self, Inbox};
use api::{Handler, Refusal, Route};
use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::{
    Request, Response, StatusCode,
    body::{Body, Bytes, Incoming},
    header::{CONTENT_TYPE, HeaderValue},
    server::conn::http1,
    service::service_fn,
};
use hyper_util::rt::{TokioIo, TokioTimer};
use std::{
    collections::VecDeque,
    convert::Infallible,
    io,
    net::SocketAddr,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};
use tokio::{
    net::{TcpListener, TcpStream},
    runtime,
    sync::Semaphore,
    task::{self, JoinHandle},
    time,
};

/// A connection beyond this many replaces the oldest.
const MAX_CONNECTIONS: usize = 32;

/// Uploads that are held in memory at once. Others wait.
const MAX_UPLOADS: usize = 4;

/// Requests that are worked on at once. Uploads leave room for others.
const WORKERS: usize = MAX_UPLOADS + 2;

const HEADER_TIME: Duration = Duration::from_secs(10);
const BODY_TIME: Duration = Duration::from_secs(60);
const MAX_HEADER_BYTES: usize = 32 << 10;

/// On every answer. The page may load nothing but its own files, and run no inline script.
const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "same-origin"),
    ("cache-control", "no-store"),
];

/// A body and its type.
type Reply = (&'static str, Bytes);

struct Site {
    shared: Arc<SharedState>,
    access: AccessPolicy,
    uploads: Semaphore,
    turns: AtomicU64,
}

impl AccessPolicy {
    /// Starts to serve the page, and gives the address that it is bound to.
    pub fn open(self, shared: &Arc<SharedState>, address: SocketAddr) -> io::Result<SocketAddr> {
        let listener = std::net::TcpListener::bind(address)?;
        listener.set_nonblocking(true)?;
        let bound = listener.local_addr()?;
        let runtime = runtime::Builder::new_current_thread()
            .enable_all()
            .max_blocking_threads(WORKERS)
            .build()?;
        let listener = runtime.block_on(async { TcpListener::from_std(listener) })?;
        let site = Arc::new(Site {
            shared: shared.clone(),
            access: self,
            uploads: Semaphore::new(MAX_UPLOADS),
            turns: AtomicU64::default(),
        });
        listeners::spawn(shared, move |_| runtime.block_on(site.accept(listener)));
        Ok(bound)
    }
}

impl Site {
    async fn accept(self: Arc<Self>, listener: TcpListener) {
        let mut connections = VecDeque::<JoinHandle<_>>::new();
        loop {
            match listener.accept().await {
                Err(_) => time::sleep(Duration::from_millis(50)).await,
                Ok((_, from)) if !self.shared.allows(from.ip()) => {}
                Ok((stream, _)) => {
                    connections.retain(|connection| !connection.is_finished());
                    if connections.len() >= MAX_CONNECTIONS {
                        connections.pop_front().inspect(JoinHandle::abort);
                    }
                    connections.push_back(tokio::spawn(self.clone().serve_connection(stream)));
                }
            }
        }
    }

    async fn serve_connection(self: Arc<Self>, stream: TcpStream) {
        let Ok(own) = stream.local_addr() else { return };
        let service = service_fn(|request| async {
            Ok::<_, Infallible>(respond(self.answer(request, own).await))
        });
        let mut builder = http1::Builder::new();
        builder
            .timer(TokioTimer::new())
            .header_read_timeout(HEADER_TIME)
            .max_buf_size(MAX_HEADER_BYTES);
        // A client that hangs up or talks nonsense harms only itself.
        let _ = builder
            .serve_connection(TokioIo::new(stream), service)
            .await;
    }

    async fn answer(&self, request: Request<Incoming>, own: SocketAddr) -> Result<Reply, Refusal> {
        let (head, body) = request.into_parts();
        self.access.check(&head, own.ip())?;
        match api::route(&head.method, head.uri.path())? {
            Route::Read(read) => read(&self.shared),
            Route::Run(run) => self.handle(run, body, api::MAX_JSON_BYTES).await,
            Route::Change { max_bytes, change } => {
                let changed = self.handle(change, body, max_bytes).await?;
                // No worker waits for the disk, so the next change reaches the display meanwhile.
                Ok(api::done(&changed.saved().await))
            }
        }
    }

    /// Reads the body, and gives it to `handler` on a worker.
    async fn handle<T: Send + 'static>(
        &self,
        handler: Handler<Result<T, Refusal>>,
        body: Incoming,
        max_bytes: usize,
    ) -> Result<T, Refusal> {
        let turn = self.turns.fetch_add(1, Ordering::Relaxed);
        let _room = match max_bytes > api::MAX_JSON_BYTES {
            true => self.uploads.acquire().await.ok(),
            false => None,
        };
        let shared = self.shared.clone();
        let body = read_body(body, max_bytes).await?;
        let done = task::spawn_blocking(move || handler(&shared, turn, body)).await;
        done.unwrap_or_else(|_| {
            Err(Refusal::new(
                StatusCode::INTERNAL_SERVER_ERROR,
                "the request failed; see the server's output",
            ))
        })
    }
}

async fn read_body(body: Incoming, max_bytes: usize) -> Result<Bytes, Refusal> {
    let too_large = || {
        Refusal::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!(
                "the request body is larger than {} KiB; send something smaller",
                max_bytes >> 10
            ),
        )
    };
    if body.size_hint().lower() > max_bytes as u64 {
        return Err(too_large());
    }
    match time::timeout(BODY_TIME, Limited::new(body, max_bytes).collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        _ => Err(Refusal::new(
            StatusCode::REQUEST_TIMEOUT,
            "the request was incomplete or timed out; send it again",
        )),
    }
}

fn respond(answer: Result<Reply, Refusal>) -> Response<Full<Bytes>> {
    let (status, (kind, body)) = match answer {
        Ok(reply) => (StatusCode::OK, reply),
        Err(refusal) => (refusal.status, refusal.reply()),
    };
    let mut response = Response::new(Full::new(body));
    *response.status_mut() = status;
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(kind));
    for (name, value) in HEADERS {
        headers.insert(name, HeaderValue::from_static(value));
    }
    if status == StatusCode::UNAUTHORIZED {
        headers.insert("www-authenticate", HeaderValue::from_static("Bearer"));
    }
    response
}
