//! A variable of each kind of declared type. The fuzzer uses this file too.

use super::lights::Phase;
use kmt::{I4, U4, Variables};
use std::net::Ipv6Addr;

/// The generator only compares `f` and `ip` with constants, so that they get no bits.
#[derive(Variables, Debug, PartialEq)]
pub(crate) struct Model {
    pub(crate) a: bool,
    pub(crate) b: bool,
    pub(crate) x: U4,
    pub(crate) y: I4,
    pub(crate) l: Phase,
    pub(crate) m: [Phase; 2],
    pub(crate) g: [U4; 3],
    pub(crate) f: u16,
    pub(crate) ip: Ipv6Addr,
}
