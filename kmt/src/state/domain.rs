//! The Rust types that variables and constants can have.

use super::{Name, Nat, Sort, SortKind, State, Value, Var};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::hash::Hash;
use std::net::Ipv4Addr;

/// A type of values that variables hold and that primitives take as constants.
///
/// [Derive](macro@crate::Domain) it for an enum or a struct whose fields are finite. The engines
/// then know that there are no other values, so a sum of `equals` tests over all of them is `1`.
/// A newtype can instead take another type's `SORT`.
///
/// ```
/// #[derive(kmt::Domain, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
/// enum Light {
///     Red,
///     #[domain(name = "go")]
///     Green,
/// }
///
/// assert_eq!(kmt::Domain::to_value(&Light::Green).to_string(), "go");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a type of values that a theory can use",
    note = "use `bool`, `u8` to `u64`, `i8` to `i64`, `Nat`, `Name` or `Constant`, or a type with `#[derive(kmt::Domain)]`"
)]
pub trait Domain: Clone + Debug + Eq + Hash + Send + Sync + 'static {
    /// The values, as data.
    const SORT: Sort;

    /// This value with its type forgotten.
    fn to_value(&self) -> Value;

    /// The inverse of `to_value`. It must accept every value of [`Self::SORT`].
    fn from_value(value: &Value) -> Option<Self>;

    /// The value of a variable that was never set.
    #[doc(hidden)]
    fn first() -> Self {
        Self::from_value(&Self::SORT.nth(0)).expect("`from_value` accepts every value of `SORT`")
    }
}

/// Every value of a finite type: integers in ascending order, and variants in the order of their
/// declaration. `None` for a type with 2^64 values or more, and for a set or a map.
///
/// ```
/// assert!(kmt::values_of::<i8>().unwrap().eq(-128..=127));
/// assert!(kmt::values_of::<kmt::Nat>().is_none());
/// ```
pub fn values_of<D: Domain>() -> Option<impl Iterator<Item = D> + Clone> {
    Some((0..D::SORT.size()?).filter_map(|rank| D::from_value(&D::SORT.ranked(rank))))
}

/// The value of an opaque test: a boolean that any opaque action of its theory may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Opaque(pub bool);

/// A number, an IPv4 address or a name. There is always one that no term mentions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Constant {
    /// Such as `80`.
    Number(u64),
    /// Such as `10.0.0.1`.
    Address(Ipv4Addr),
    /// Such as `local`.
    Name(Name),
}

/// An argument that is a variable or a constant of type `C`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Expr<C> {
    /// A variable.
    Var(Var),
    /// A constant.
    Const(C),
}

impl<C: Domain> Expr<C> {
    /// Its value in `state`, where a variable holds a `V`.
    pub fn eval<V: Domain + From<C>>(&self, state: &State) -> V {
        match self {
            Expr::Var(var) => state.get(var),
            Expr::Const(constant) => constant.clone().into(),
        }
    }
}

macro_rules! domain {
    ($Type:ty, $sort:expr, |$this:ident| $to:expr, $($pattern:pat => $from:expr),+) => {
        impl Domain for $Type {
            const SORT: Sort = Sort($sort);

            fn to_value(&self) -> Value {
                let $this = self;
                $to
            }

            fn from_value(value: &Value) -> Option<Self> {
                Some(match value {
                    $($pattern => $from,)+
                    _ => return None,
                })
            }
        }
    };
}

macro_rules! bounded {
    ($($Type:ty),*) => {$(
        domain!(
            $Type,
            SortKind::UpTo(<$Type>::MAX as u64),
            |number| Value::Nat(u64::from(*number).into()),
            Value::Nat(number) => number.to_u64()?.try_into().ok()?
        );
    )*};
}

macro_rules! signed {
    ($($Type:ty),*) => {$(
        domain!(
            $Type,
            SortKind::Signed(<$Type>::MAX as u64),
            |number| Value::of_integer((*number).into()).expect("it fits 64 bits"),
            number @ (Value::Negative { .. } | Value::Nat(_)) => number.to_integer()?.try_into().ok()?
        );
    )*};
}

bounded!(u8, u16, u32, u64);
signed!(i8, i16, i32, i64);
domain!(bool, SortKind::Bool, |flag| Value::Bool(*flag), Value::Bool(flag) => *flag);
domain!(Opaque, SortKind::Opaque, |flag| Value::Bool(flag.0), Value::Bool(flag) => Opaque(*flag));
domain!(Nat, SortKind::Naturals, |nat| Value::Nat(nat.clone()), Value::Nat(nat) => nat.clone());
domain!(Name, SortKind::Names, |name| Value::Name(name.clone()), Value::Name(name) => name.clone());
domain!(
    Constant,
    SortKind::Constants,
    |constant| match constant {
        Constant::Number(number) => number.to_value(),
        Constant::Address(address) => Value::Address(*address),
        Constant::Name(name) => name.to_value(),
    },
    Value::Nat(number) => Constant::Number(number.to_u64()?),
    Value::Address(address) => Constant::Address(*address),
    Value::Name(name) => Constant::Name(name.clone())
);

impl<V: Domain + Ord> Domain for BTreeSet<V> {
    const SORT: Sort = Sort(SortKind::Set(&V::SORT));

    fn to_value(&self) -> Value {
        Value::Set(self.iter().map(V::to_value).collect())
    }

    fn from_value(value: &Value) -> Option<Self> {
        let Value::Set(members) = value else { return None };
        members.iter().map(V::from_value).collect()
    }
}

impl<K: Domain + Ord, V: Domain> Domain for BTreeMap<K, V> {
    const SORT: Sort = Sort(SortKind::Map(&K::SORT, &V::SORT));

    fn to_value(&self) -> Value {
        let entry =
            |(key, value): (&K, &V)| Some(key.to_value()).zip(V::SORT.stored(value.to_value()));
        Value::map(self.iter().filter_map(entry).collect())
    }

    fn from_value(value: &Value) -> Option<Self> {
        let Value::Map(entries) = value else { return None };
        entries.iter().map(|(key, value)| K::from_value(key).zip(V::from_value(value))).collect()
    }
}
