//! The rule on where the server may connect, as pure functions.

use std::net::{IpAddr, Ipv4Addr};
use std::str::FromStr;

use url::{Host, Url};
use wildmatch::WildMatch;

/// A value of `--allow-host`: `HOST[:PORT]`. Without a port, any is allowed.
#[derive(Clone, Debug)]
pub struct AllowedHost {
    host: Pattern,
    port: Option<u16>,
}

#[derive(Clone, Debug)]
enum Pattern {
    Exact(Host),
    Wildcard(WildMatch),
}

/// How far a URL's host is trusted. More is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Trust {
    /// A wildcard admits it, so every address that it has must be public.
    IfPublic,
    /// The operator has named it, wherever it is.
    Listed,
}

impl FromStr for AllowedHost {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let wrong =
            || "write it like api.github.com, *.example.com, 10.0.0.5:8443 or [::1]:9000, with no scheme".to_owned();
        let text = text.trim();
        let (host, port) = match text.rsplit_once(':').filter(|_| !text.ends_with(']')) {
            None => (text, None),
            Some((host, "*")) => (host, None),
            Some((host, port)) => (host, Some(port.parse().map_err(|_| wrong())?)),
        };
        let host = host.strip_suffix('.').unwrap_or(host).to_ascii_lowercase();
        if !host.contains('*') {
            return Ok(Self { host: Pattern::Exact(Host::parse(&host).map_err(|_| wrong())?), port });
        }
        let is_name = host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"*.-_".contains(&byte));
        is_name.then(|| Self { host: Pattern::Wildcard(WildMatch::new(&host)), port }).ok_or_else(wrong)
    }
}

/// The URL parser has made one spelling of every way to write an address.
pub(super) fn trust(allowed: &[AllowedHost], url: &Url) -> Option<Trust> {
    let host = match url.host().filter(|_| matches!(url.scheme(), "http" | "https"))? {
        Host::Domain(name) => Host::Domain(name.strip_suffix('.').unwrap_or(name)),
        address => address,
    };
    let may_be_public = match host {
        Host::Domain(name) => name != "localhost" && !name.ends_with(".localhost"),
        Host::Ipv4(address) => is_public(address.into()),
        Host::Ipv6(address) => is_public(address.into()),
    };
    let on_port = allowed.iter().filter(|entry| entry.port.is_none() || entry.port == url.port_or_known_default());
    on_port
        .filter_map(|entry| match &entry.host {
            Pattern::Exact(listed) => (*listed == host).then_some(Trust::Listed),
            Pattern::Wildcard(pattern) => {
                (may_be_public && pattern.matches(&host.to_string())).then_some(Trust::IfPublic)
            }
        })
        .max()
}

/// The blocks of IANA's special-purpose registry that are not globally reachable, multicast, and the reserved rest.
const SPECIAL_V4: [([u8; 4], u32); 14] = [
    ([0, 0, 0, 0], 8),
    ([10, 0, 0, 0], 8),
    ([100, 64, 0, 0], 10),
    ([127, 0, 0, 0], 8),
    ([169, 254, 0, 0], 16),
    ([172, 16, 0, 0], 12),
    ([192, 0, 0, 0], 24),
    ([192, 0, 2, 0], 24),
    ([192, 88, 99, 0], 24),
    ([192, 168, 0, 0], 16),
    ([198, 18, 0, 0], 15),
    ([198, 51, 100, 0], 24),
    ([203, 0, 113, 0], 24),
    ([224, 0, 0, 0], 3),
];

pub(super) fn is_public(address: IpAddr) -> bool {
    match address.to_canonical() {
        IpAddr::V4(address) => !SPECIAL_V4
            .iter()
            .any(|&(block, bits)| (address.to_bits() ^ u32::from_be_bytes(block)).leading_zeros() >= bits),
        IpAddr::V6(address) => match address.segments() {
            // NAT64 stands for the IPv4 address at its end.
            [0x64, 0xff9b, 0, 0, 0, 0, ..] => is_public(Ipv4Addr::from_bits(address.to_bits() as u32).into()),
            // Protocol assignments with Teredo, documentation, and 6to4, which can wrap any IPv4 address.
            [0x2001, 0..0x200 | 0xdb8, ..] | [0x2002 | 0x3fff, ..] => false,
            [first, ..] => (0x2000..0x4000).contains(&first),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::Trust::{IfPublic, Listed};
    use super::*;

    fn trust_in(allowed: &str, url: &str) -> Option<Trust> {
        trust(&allowed.split(',').map(|entry| entry.parse().unwrap()).collect::<Vec<_>>(), &url.parse().unwrap())
    }

    #[test]
    fn only_listed_hosts_and_ports_are_trusted() {
        for (allowed, url, expected) in [
            ("CI.example.com", "https://ci.EXAMPLE.com./x", Some(Listed)),
            ("ci.example.com", "http://ci.example.com:81", Some(Listed)),
            ("ci.example.com:443", "https://ci.example.com", Some(Listed)),
            ("ci.example.com:443", "http://ci.example.com", None),
            ("ci.example.com", "ftp://ci.example.com", None),
            ("ci.example.com", "https://ci.example.com@other.test", None),
            ("ci.example.com", "https://ci.example.com.other.test", None),
            ("*.example.com", "https://a.b.example.com", Some(IfPublic)),
            ("*.example.com", "https://example.com", None),
            ("*.example.com", "https://badexample.com", None),
            ("*,10.0.0.5", "http://10.0.0.5", Some(Listed)),
            ("[::1]:9000", "http://[0::1]:9000", Some(Listed)),
            ("*:443", "https://[2606:4700::1]", Some(IfPublic)),
            ("*", "https://100.128.0.1", Some(IfPublic)),
        ] {
            assert_eq!(trust_in(allowed, url), expected, "{url} under {allowed}");
        }
    }

    #[test]
    fn no_wildcard_reaches_a_private_address_in_any_spelling() {
        let hosts = "localhost a.localhost. 127.0.0.1 127.1 2130706433 0x7f.0.0.1 0 10.1.2.3 172.31.0.1 192.168.0.1 \
            169.254.169.254 100.127.0.1 224.0.0.1 255.255.255.255 [::] [::1] [::ffff:10.0.0.1] [::127.0.0.1] [fe80::1] \
            [fd00::1] [ff02::1] [64:ff9b::7f00:1] [2002:7f00:1::] [2001::1]";
        for host in hosts.split(' ') {
            assert_eq!(trust_in("*,127.*", &format!("http://{host}")), None, "{host}");
        }
    }

    #[test]
    fn a_url_is_no_host() {
        for text in ["", "https://example.com", "example.com/x", "example.com:http", "::1", "*/8"] {
            assert!(text.parse::<AllowedHost>().is_err(), "{text}");
        }
    }
}
