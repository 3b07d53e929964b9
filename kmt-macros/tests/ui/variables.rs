use kmt::{Nat, Variables};

#[derive(Variables)]
struct Unnamed(u8);

#[derive(Variables)]
struct Floating {
    ratio: f32,
}

#[derive(Variables)]
struct Unbounded {
    count: Nat,
}

#[derive(Variables)]
struct Huge {
    memory: [[u8; 512]; 512],
}

fn main() {}
