use crate::expressions::is;
use crate::{Entries, Expressions};
use kmt::{Expr, Theory, Var};
use std::collections::BTreeMap;

type Key<E> = <<E as Entries>::Keys as Expressions>::Value;
type Stored<E> = <<E as Entries>::Values as Expressions>::Value;

/// The theory `E`, with unbounded maps.
///
/// `Map<IncNat>` maps naturals to naturals. `Map<Product<IncNat, BitVec>>` takes its keys from the
/// left and its values from the right.
///
/// ```
/// use kmt_theories::{BitVec, IncNat, Map, Product};
///
/// kmt::assert_hoare!(<Map<Product<IncNat, BitVec>>> i = 1, m[i] := F, m[1] = F);
/// kmt::assert_hoare!(<Map<IncNat>> i = 1, m[i] := i; inc(i), m[1] = 1);
/// ```
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Map<E: Entries> {
    /// A test or action of `E`.
    #[theory(embed)]
    Base(E),

    /// `m[k] = v`
    #[theory(test = "{m}[{k}] = {v}", not = "{m}[{k}] != {v}", entry(m, k, v))]
    #[theory(yielding(test = "{m}[{k}] == {v}"))]
    Has {
        /// The map.
        #[theory(values = BTreeMap<Key<E>, Stored<E>>)]
        m: Var,
        /// The key, a constant.
        k: <E::Keys as Expressions>::Constant,
        /// The value, a constant.
        v: <E::Values as Expressions>::Constant,
    },

    /// `m[key] := value`
    #[theory(action = "{m}[{key}] := {value}", stores(m, key, value), trusted)]
    // The paper's rule forgets that a store overwrites: the old entry needs another key.
    #[pushback(Has { k, v, .. } => {
        let same_key = is(&key, &k).embed(|test| Base(E::of_keys(test)));
        let same_value = is(&value, &v).embed(|test| Base(E::of_values(test)));
        &same_key * same_value + !same_key * unchanged
    })]
    Store {
        /// The map.
        m: Var,
        /// A variable or a constant.
        #[theory(values = Key<E>)]
        key: Expr<<E::Keys as Expressions>::Constant>,
        /// A variable or a constant.
        #[theory(values = Stored<E>)]
        value: Expr<<E::Values as Expressions>::Constant>,
    },
}
