//! Variables that a Rust type declares.

use crate::state::{Domain, Sort, SortKind, State, Value, Var, WordType};
use std::net::{Ipv4Addr, Ipv6Addr};

/// The variables of a theory such as `Typed<V>`, each with its type.
///
/// [Derive](macro@crate::Variables) it for a struct. [`State`] stands for variables that are declared
/// at run time: by a script, or with [`Place::declare`](super::Place::declare).
#[diagnostic::on_unimplemented(
    message = "`{Self}` declares no variables",
    note = "add `#[derive(kmt::Variables)]` to a struct"
)]
pub trait Variables: 'static {
    #[doc(hidden)]
    const __DECLARED: Declared;
}

/// The name and the sort of each variable, unless they are declared at run time.
pub type Declared = Option<&'static [(&'static str, Sort)]>;

impl Variables for State {
    const __DECLARED: Declared = None;
}

/// Can be the type of a field under `#[derive(Variables)]`.
#[diagnostic::on_unimplemented(
    message = "a variable cannot be declared as a `{Self}`",
    note = "use an integer, `bool`, `Ipv4Addr`, `Ipv6Addr`, an enum with `#[derive(kmt::Domain)]`, or an array of those"
)]
pub trait VariableType: Sized {
    /// Its values, as data.
    const DECLARED_SORT: Sort;

    /// This value with its type forgotten.
    fn stored(&self) -> Value;

    /// The inverse of `stored`.
    fn loaded(value: &Value) -> Option<Self>;

    /// What the variable holds, or the first value of this type if that is none.
    fn read(state: &State, name: &str) -> Self {
        let first = || {
            Self::loaded(&Self::DECLARED_SORT.nth(0)).expect("the first value is one of its sort")
        };
        state.value(&Var::new(name)).and_then(Self::loaded).unwrap_or_else(first)
    }
}

#[diagnostic::do_not_recommend]
impl<D: Domain> VariableType for D {
    const DECLARED_SORT: Sort = D::SORT;

    fn stored(&self) -> Value {
        self.to_value()
    }

    fn loaded(value: &Value) -> Option<Self> {
        D::from_value(value)
    }
}

impl<T: VariableType, const N: usize> VariableType for [T; N] {
    const DECLARED_SORT: Sort = Sort(SortKind::Array(&T::DECLARED_SORT, N));

    fn stored(&self) -> Value {
        Value::Array(self.iter().map(T::stored).collect())
    }

    fn loaded(value: &Value) -> Option<Self> {
        let Value::Array(elements) = value else { return None };
        elements.iter().map(T::loaded).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
}

macro_rules! from_bits {
    ($($Type:ty: $sort:expr, $Bits:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl VariableType for $Type {
            const DECLARED_SORT: Sort = $sort;

            fn stored(&self) -> Value {
                Self::DECLARED_SORT.of_bits(<$Bits>::from(*self) as i128)
            }

            fn loaded(value: &Value) -> Option<Self> {
                Some((Self::DECLARED_SORT.bits_of(&Self::DECLARED_SORT.coerce(value)?)? as $Bits).into())
            }
        }
    )*};
}

from_bits! {
    u128: Sort::of_word(WordType::unsigned(128)), u128;
    i128: Sort::of_word(WordType { bits: 128, is_signed: true }), i128;
    usize: Sort::of_word(WordType::unsigned(usize::BITS)), usize;
    isize: Sort::of_word(WordType { bits: isize::BITS, is_signed: true }), isize;
    Ipv4Addr: Sort::IPV4, u32;
    Ipv6Addr: Sort::IPV6, u128;
}
