use kmt::{Expression, kmt};
use kmt_theories::{NetKat, Word};

fn unbracketed(n: u8) {
    let _ = kmt!(<Word<u8>> i < #n + 1);
}

fn too_wide(wide: Expression<u16>) {
    let _ = kmt!(<Word<u8>> x := (y + #wide));
}

fn no_address(n: u8) {
    let _ = kmt!(<NetKat> f = #n/8);
}

fn added(n: u8) {
    let _ = kmt!(<Word<u8>> x := y + #n);
}

fn main() {}
