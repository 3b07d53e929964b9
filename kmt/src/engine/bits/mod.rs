//! Programs over plain bits.
//!
//! The diagrams of [`logic`](crate::logic) say sets of states, and move only backwards. Bits can also
//! say how two states relate, as in `j = 2·i`, which is what it takes to go forwards, to square a
//! loop, and to compare results. Each strategy that uses them has its own, and frees them with itself.
//!
//! | Step | Where |
//! | --- | --- |
//! | Which variables matter, and what each action does to them | [`usage`] |
//! | Their values as codes, in which order | [`encoding`], [`representatives`], [`order`] |
//! | Tests and actions as gates | [`wiring`] |
//! | Programs as relations, and sets moved through them | [`bdd`], [`relations`], [`walk`], [`loops`] |
//! | Back to a run, or to a test | [`points`], [`retrace`], [`path`], [`readback`] |

mod bdd;
#[cfg(test)]
mod bdd_tests;
mod cubes;
mod encoding;
mod loops;
mod order;
mod path;
mod points;
mod product;
mod readback;
mod relations;
mod representatives;
mod retrace;
mod summary;
mod traversal;
mod usage;
mod wiring;

pub(super) use bdd::{Bdd, BddVar, Bdds, Role};
pub(super) use encoding::{Bit, Check, Code, Decision, Encoding, FieldId, Point, Slot, Update};
pub(super) use path::PathId;
pub(super) use readback::diagram_of;
pub(super) use traversal::{Direction, Loops, Method, Traversal};
pub(super) use usage::{Purpose, Refusal};
pub(super) use wiring::{Wiring, all, any, between};
