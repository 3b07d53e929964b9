use kmt::{Name, Theory, Var};

/// Plain KAT: tests and actions about which nothing is known.
///
/// An action may change every test, so tests do not push back and terms have no normal form.
///
/// ```
/// use kmt_theories::Free;
///
/// kmt::assert_equiv!(<Free> p; (q; p)*, (p; q)*; p);
/// kmt::assert_not_equiv!(<Free> p; a?, a?; p);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Free {
    /// `b?`
    #[theory(test = "{b}?", opaque(b))]
    Test {
        /// Its name.
        b: Var,
    },

    /// `p`
    #[theory(action = "{p}", opaque)]
    Action {
        /// Its name.
        p: Name,
    },
}
