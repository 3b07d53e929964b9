//! Uses the theory that the build script has checked.

mod theory;

pub use theory::Door;

#[test]
fn the_crate_sees_the_same_theory() {
    kmt::assert_empty!(<Door> lock(front); knock(front); open(front));
}
