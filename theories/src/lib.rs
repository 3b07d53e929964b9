//! The theories of "Kleene Algebra Modulo Theories", plain KAT, machine integers and declared
//! types, for [`kmt`].
//!
//! | Name in scripts | Type |
//! | --- | --- |
//! | `bool` | [`BitVec`] |
//! | `nat` | [`IncNat`] |
//! | `product` | [`Product`]`<BitVec, IncNat>` |
//! | `netkat` | [`NetKat`] |
//! | `set` | `Product<BitVec, `[`Set`]`<IncNat>>` |
//! | `map` | [`Map`]`<Product<IncNat, BitVec>>` |
//! | `free` | [`Free`] |
//! | `u4` to `u64`, `i4` to `i64` | `Product<BitVec, `[`Word`]`<u32>>` and so on |
//! | `typed` | [`Typed`] |
//! | `ltlf(NAME)` | [`Ltlf`] over any of those |
//!
//! Each is written with the derive and kmt's public API alone, so each is also an example.

mod bit_vec;
mod builtin;
mod expressions;
mod free;
mod inc_nat;
mod ltlf;
mod map;
mod net_kat;
mod product;
mod set;
mod typed;
mod word;

pub use bit_vec::BitVec;
pub use builtin::{Builtin, UnknownTheory, Visitor, catalog};
pub use expressions::{Entries, Expressions};
pub use free::Free;
pub use inc_nat::IncNat;
pub use ltlf::{Ltlf, TemporalNetKat};
pub use map::Map;
pub use net_kat::NetKat;
pub use product::Product;
pub use set::Set;
pub use typed::Typed;
pub use word::{Integer, Word};
