//! The functions that `cargo kmt` knows by name, and does not read.
//!
//! Each calls through a black box. The optimizer sees the whole program, in which nothing starts a run,
//! and would otherwise work out what they return.

use super::run;
use std::hint::black_box;

macro_rules! draws {
    ($($name:ident: $Type:ty;)*) => {$(
        #[inline(never)]
        pub fn $name() -> $Type {
            black_box(run::draw as fn(u32) -> u128)(<$Type>::BITS) as $Type
        }
    )*};
}

draws! {
    draw_8: u8;
    draw_16: u16;
    draw_32: u32;
    draw_64: u64;
    draw_128: u128;
}

#[inline(never)]
pub fn draw_1() -> bool {
    black_box(run::draw as fn(u32) -> u128)(1) != 0
}

#[inline(never)]
pub fn is_recording() -> bool {
    black_box(run::is_recording as fn() -> bool)()
}

#[inline(never)]
pub fn drop_run() -> ! {
    black_box(run::abandon as fn() -> !)()
}
