//! What the derive tells the checks of a pushback: where to look, and what to take on trust.

use crate::support::primitive;
use kmt::{Domain, Test, Theory, Var, kmt_test};
use kmt_theories::{BitVec, IncNat, Ltlf, Map, NetKat, Product, Set};
use std::collections::BTreeSet;

fn literals<T: Theory>() -> Vec<i128> {
    let mut found = Vec::new();
    T::__literals(&mut found);
    BTreeSet::from_iter(found).into_iter().collect()
}

/// A number in a comment, such as 99, is no boundary.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[sugar(test = "web({x})", |x: Var| kmt_test!(#x = 8_080))]
enum Ports<const LAST: u16, const STRICT: bool> {
    #[theory(test = "{x} = {n}", test("ssh({x})", n = 0x16), equals(x, n))]
    Is { x: Var, n: u16 },
    #[theory(action = "upgrade({x})", writes = x, trusted)]
    #[theory(run = |old| if matches!(old, 80 | 82..=88) { (443_u16, -7).0 } else { old })]
    #[pushback(Is { n: 80, .. } => false, Is { .. } => unchanged)]
    Upgrade { x: Var },
    #[theory(action = "drop")]
    Drop,
}

#[test]
fn literals_and_const_parameters() {
    let own = [-7, 7, 22, 80, 82, 88, 443, 1000, 8080];
    assert_eq!(literals::<Ports<1000, true>>(), own);
    let both = literals::<Product<Ports<1000, true>, Ports<9000, false>>>();
    assert_eq!(both, [&own[..], &[9000]].concat());
}

const CAP: u8 = 9;
const LOW: u8 = 20;
const SPLICED: u8 = 30;
const LISTED: [u8; 2] = [40, 41];
const NAME: &str = "no number";
static LIMIT: u8 = 50;

mod limits {
    pub(super) const TOP: u8 = 60;
}

trait Bounded {
    const MOST: Self;
    const WIDTH: u8;
}

impl Bounded for u8 {
    const MOST: u8 = 99;
    const WIDTH: u8 = 70;
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[sugar(test = "spliced({x})", |x: Var| kmt_test!(#x = #SPLICED + WORD = #SPLICED))]
enum Named<V: Domain + Bounded> {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u8 },
    // `V::MOST` is not known to be an integer.
    #[theory(test = "most({v})", means(Test::from(v == V::MOST && V::WIDTH > CAP)))]
    Most { v: V },
    #[theory(action = "cap({x})", writes = x, run = |old| old.min(CAP).min(limits::TOP))]
    #[pushback(Is { n, .. } => matches!(n, LOW..=u8::MAX if n < LIMIT) || LISTED.contains(&n) || NAME.is_empty())]
    Cap { x: Var },
    // None of these names means anything outside its expression.
    #[theory(action = "local({x})", writes = x, run = |_| { const HERE: u8 = CAP; HERE })]
    #[pushback(Is { n: N, .. } => N == CAP, _ => u8::eq(&Bounded::MOST, &CAP))]
    #[allow(non_snake_case, clippy::items_after_statements)]
    Local { x: Var },
}

#[test]
fn named_constants() {
    assert_eq!(literals::<Named<u8>>(), [9, 20, 30, 40, 41, 50, 60, 70, 255]);
}

fn is_trusted<T: Theory>(text: &str) -> bool {
    primitive::<T>(text).__is_trusted()
}

#[test]
fn an_action_without_arms_says_so() {
    let has_arms = |text| primitive::<Ltlf<Product<BitVec, Set<IncNat>>>>(text).__has_arms();
    assert_eq!(["b := T", "inc(x)", "insert(s, 1)"].map(has_arms), [false, false, true]);
    assert!(!primitive::<NetKat>("f <- 1").__has_arms());
}

#[test]
fn only_marked_actions_are_trusted() {
    type Embedded = Ltlf<Product<Ports<1, true>, BitVec>>;
    assert!(is_trusted::<Embedded>("upgrade(x)"));
    assert!(!is_trusted::<Embedded>("drop") && !is_trusted::<Named<u8>>("cap(x)"));
    assert!(is_trusted::<Set<IncNat>>("insert(s, 1)") && is_trusted::<Set<IncNat>>("remove(s, 1)"));
    assert!(is_trusted::<Map<IncNat>>("m[1] := 2"));
}
