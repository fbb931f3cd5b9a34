//! Just enough HTTP for the page and for chromedriver.

use serde_json::Value;
use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{SocketAddr, TcpStream},
    time::Duration,
};

pub struct HttpReply {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

impl HttpReply {
    #[track_caller]
    pub fn json(&self, status: u16) -> Value {
        assert_eq!(
            self.status,
            status,
            "{}",
            String::from_utf8_lossy(&self.body)
        );
        serde_json::from_slice(&self.body).unwrap()
    }
}

/// `line` is a method and a path. `headers` take the place of the usual ones of the same name.
pub fn send(server: SocketAddr, line: &str, headers: &[&str], body: impl AsRef<[u8]>) -> TcpStream {
    let usual = [
        format!("Host: {server}"),
        format!("Content-Length: {}", body.as_ref().len()),
    ];
    let is_replaced = |usual: &&str| {
        headers
            .iter()
            .any(|given| given.split(':').next() == usual.split(':').next())
    };
    let usual = usual
        .iter()
        .map(String::as_str)
        .filter(|usual| !is_replaced(usual));
    let head = usual
        .chain(headers.iter().copied())
        .collect::<Vec<_>>()
        .join("\r\n");
    let mut stream = TcpStream::connect(server).unwrap();
    stream
        .set_read_timeout(Some(Duration::from_secs(300)))
        .unwrap();
    stream
        .write_all(
            &[
                format!("{line} HTTP/1.1\r\n{head}\r\n\r\n").as_bytes(),
                body.as_ref(),
            ]
            .concat(),
        )
        .unwrap();
    stream
}

/// As [`send`], and waits for the answer.
pub fn request(
    server: SocketAddr,
    line: &str,
    headers: &[&str],
    body: impl AsRef<[u8]>,
) -> HttpReply {
    read_reply(&send(server, line, headers, body))
}

pub fn read_reply(stream: &TcpStream) -> HttpReply {
    let mut stream = BufReader::new(stream);
    let mut head = String::new();
    while !head.ends_with("\r\n\r\n") {
        assert_ne!(stream.read_line(&mut head).unwrap(), 0, "no answer");
    }
    let head = head.to_lowercase();
    let length = head
        .lines()
        .find_map(|line| line.strip_prefix("content-length:"))
        .or(head.starts_with("http/1.1 100").then_some("0"))
        .unwrap();
    let mut body = vec![0; length.trim().parse().unwrap()];
    stream.read_exact(&mut body).unwrap();
    HttpReply {
        status: head[9..12].parse().unwrap(),
        head,
        body,
    }
}
