//! Access control for the page: checks each request's Host, Origin and token.

use super::api::Refusal;
use constant_time_eq::constant_time_eq;
use hyper::{
    StatusCode,
    header::{AUTHORIZATION, HOST, ORIGIN},
    http::{request::Parts, uri::Authority},
};
use std::{io, net::IpAddr};

pub struct AccessPolicy {
    pub token: Option<String>,
    /// The host names that are accepted, besides the page's address and `localhost`.
    pub names: Vec<String>,
}

/// 128 random bits, in hexadecimal.
pub fn new_token() -> io::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
    Ok(format!("{:032x}", u128::from_le_bytes(bytes)))
}

impl AccessPolicy {
    /// `own` is the address that the request came to.
    pub(super) fn check(&self, request: &Parts, own: IpAddr) -> Result<(), Refusal> {
        let header = |name| {
            request
                .headers
                .get(name)
                .map(|value| value.to_str().unwrap_or_default())
        };
        let host = header(HOST).unwrap_or_default();
        // Guards against DNS rebinding, in which another site points a name of its own at this computer.
        if !host
            .parse()
            .is_ok_and(|host: Authority| self.is_ours(host.host(), own.to_canonical()))
        {
            return Err(Refusal::new(
                StatusCode::FORBIDDEN,
                "that host name is not allowed; open the page by its IP address, or start `chainlight serve` with --http-host NAME",
            ));
        }
        let is_own = |origin: &str| {
            origin
                .split_once("://")
                .is_some_and(|(_, origin)| origin.eq_ignore_ascii_case(host))
        };
        if !header(ORIGIN).is_none_or(is_own) {
            return Err(Refusal::new(
                StatusCode::FORBIDDEN,
                "other sites may not use this page; open it at its own address",
            ));
        }
        let given = header(AUTHORIZATION)
            .and_then(|value| value.strip_prefix("Bearer "))
            .unwrap_or_default();
        let is_wrong = |token: &String| !constant_time_eq(token.as_bytes(), given.as_bytes());
        if request.uri.path().starts_with("/api/") && self.token.as_ref().is_some_and(is_wrong) {
            return Err(Refusal::new(
                StatusCode::UNAUTHORIZED,
                "the token is missing or wrong; open the link that `chainlight serve` printed, or send `Authorization: Bearer TOKEN`",
            ));
        }
        Ok(())
    }

    fn is_ours(&self, host: &str, own: IpAddr) -> bool {
        let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
        address.is_ok_and(|address| address == own || address.is_loopback())
            || self
                .names
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|name| name.eq_ignore_ascii_case(host))
    }
}
