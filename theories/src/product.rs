use kmt::{Theory, Timeless};

/// Two theories side by side, with no variable in common.
///
/// Where both sides accept a form, choose one with `left::` or `right::`.
///
/// ```
/// use kmt_theories::{BitVec, IncNat, NetKat, Product};
///
/// kmt::assert_equiv!(<Product<BitVec, IncNat>> inc(x); b = T, b = T; inc(x));
/// kmt::assert_empty!(<Product<IncNat, NetKat>> inc(hops); left::hops = 0);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
pub enum Product<A: Timeless, B: Timeless> {
    /// A test or action of `A`.
    #[theory(side = "left")]
    Left(A),

    /// A test or action of `B`.
    #[theory(side = "right")]
    Right(B),
}
