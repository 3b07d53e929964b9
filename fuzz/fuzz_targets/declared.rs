//! Variables of each kind, declared by a struct and by a script.
#![allow(dead_code)]

use kmt::{Catalog, Domain, Variables};
use std::net::{Ipv4Addr, Ipv6Addr};

#[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Colour {
    Red,
    Green,
}

#[derive(Variables)]
pub(crate) struct Declared {
    x: u8,
    y: u8,
    i: i128,
    b: bool,
    c: Colour,
    a: [[u8; 2]; 3],
    src: Ipv4Addr,
    dst: Ipv6Addr,
}

const DEFINITIONS: &str = r#"
    theory ltlf(typed)
    let x, y: u8
    let i: i128
    let n: u1
    let b: bool
    let c: enum { Red, Green, "x-y", y }
    let a: [[u8; 2]; 3]
    let src: ipv4
    let dst: ipv6
    let m: mac
    let N: u8 = 2
    let step(v, k) = v := (v + k)
"#;

thread_local! {
    pub(crate) static CATALOG: Catalog =
        kmt_theories::catalog().with_definitions(DEFINITIONS).unwrap();
}
