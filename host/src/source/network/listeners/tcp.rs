//! The threads that receive OPC over TCP: one that accepts, and one for each client.

use super::super::{Ignored, Protocol, Splitter};
use super::{Inbox, spawn};
use std::{
    io::{self, Read},
    net::{Shutdown, SocketAddr, TcpListener, TcpStream},
    sync::{
        Arc, Weak,
        atomic::{AtomicU64, Ordering},
    },
    thread,
    time::Duration,
};

/// A client beyond this many replaces the one that has been silent longest.
const MAX_CLIENTS: usize = 16;

/// The pause after a failed accept, which is usually for want of file handles.
const RETRY: Duration = Duration::from_millis(50);

struct Client {
    stream: TcpStream,
    /// When it connected or last ended a message, in microseconds.
    heard: AtomicU64,
}

impl Client {
    fn hear(&self, inbox: &impl Inbox) {
        self.heard
            .store(inbox.now().as_micros() as u64, Ordering::Relaxed);
    }

    fn read(&self, inbox: &impl Inbox, from: SocketAddr) {
        let mut splitter = Splitter::default();
        let mut buffer = vec![0; 1 << 16];
        loop {
            match (&self.stream).read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Ok(0) | Err(_) => break,
                Ok(length) => splitter.push(&buffer[..length], |message| {
                    self.hear(inbox);
                    inbox.deliver(Protocol::Opc, from, message);
                }),
            }
        }
        if splitter.is_inside_a_message() {
            inbox.ignore(Protocol::Opc, from, Ignored::Short);
        }
        inbox.hang_up(from);
    }
}

fn make_room(clients: &mut Vec<Weak<Client>>) {
    let mut living: Vec<_> = clients.iter().filter_map(Weak::upgrade).collect();
    living.sort_by_cached_key(|client| client.heard.load(Ordering::Relaxed));
    if living.len() >= MAX_CLIENTS {
        let _ = living.remove(0).stream.shutdown(Shutdown::Both);
    }
    *clients = living.iter().map(Arc::downgrade).collect();
}

/// Starts to receive OPC over TCP, and gives the address that it is bound to.
pub fn accept(inbox: &Arc<impl Inbox>, address: SocketAddr) -> io::Result<SocketAddr> {
    let listener = TcpListener::bind(address)?;
    let bound = listener.local_addr()?;
    spawn(inbox, move |inbox| {
        let mut clients = Vec::new();
        loop {
            match listener.accept() {
                Err(_) => thread::sleep(RETRY),
                Ok((_, from)) if !inbox.allows(from.ip()) => {
                    inbox.ignore(Protocol::Opc, from, Ignored::Denied)
                }
                Ok((stream, from)) => {
                    make_room(&mut clients);
                    let client = Arc::new(Client {
                        stream,
                        heard: AtomicU64::default(),
                    });
                    client.hear(&**inbox);
                    clients.push(Arc::downgrade(&client));
                    spawn(inbox, move |inbox| client.read(&**inbox, from));
                }
            }
        }
    });
    Ok(bound)
}
