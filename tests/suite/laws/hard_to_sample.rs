//! Correct theories that panic, or would never finish, at the ends of their types.

use super::boundaries::{search, stepping};
use kmt::{Literal, Test, Theory, Var, check_laws, kmt_test};

stepping!(Counts, u64, |old| old + 1, |n, is| n.checked_sub(1).map_or(false.into(), is));
stepping!(Triples, u64, |old| old * 3, |n, is| if n % 3 == 0 { is(n / 3) } else { false.into() });
stepping!(Descends, u64, |old| old.saturating_sub(1), |n, is| is(n + 1)
    + Test::from(n == 0) * is(0));

#[test]
fn overflow_at_the_end_of_64_bits_is_no_violation() {
    check_laws::<Counts>().unwrap();
    check_laws::<Triples>().unwrap();
    check_laws::<Descends>().unwrap();
}

/// It has only ten presets, and any build panics on another.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Presets {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: Var, n: u8 },
    #[theory(action = "preset({x}, {i})", writes = x, run = |_| b"0123456789"[usize::from(i)])]
    #[pushback(Is { n, .. } => n == b"0123456789"[usize::from(i)])]
    Preset { x: Var, i: u8 },
}

#[test]
fn a_theory_may_refuse_a_large_constant() {
    check_laws::<Presets>().unwrap();
}

stepping!(Unfinished, u8, |old| [1][usize::from(old)], |n, is| is(n) * Test::from(false)
    + Test::from(n == 1));

#[test]
#[should_panic = "index out of bounds"]
fn a_panic_on_a_small_sample_is_not_hidden() {
    let _ = check_laws::<Unfinished>();
}

/// Its pushback has a summand for each number up to the bound.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Adds {
    #[theory(test = "{x} > {n}", above(x, n), subterms = |_| true)]
    Gt { x: Var, n: u64 },
    #[theory(action = "add({x}, {y})", writes = x)]
    #[theory(act = |state| state.set(&x, state.get::<kmt::Nat>(&x) + state.get::<kmt::Nat>(&y)))]
    #[pushback(Gt { n, .. } => {
        let splits = (0..n).map(|part| kmt_test!(#x > #part; #y > #(n - 1 - part)));
        Test::any(splits) + kmt_test!(#x > #n + #y > #n)
    })]
    Add { x: Var, y: Var },
}

/// Its `satisfy` counts up to the largest bound.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[theory(satisfy = |literals| search(literals, literals.iter().map(bound).max()? + 1))]
enum Searches {
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
}

fn bound(literal: &Literal<Searches>) -> u64 {
    let Searches::Gt { n, .. } = literal.test();
    *n
}

#[test]
fn a_theory_that_counts_up_to_its_constants_is_not_given_the_largest() {
    check_laws::<Adds>().unwrap();
}

#[test]
fn nor_is_one_that_searches_up_to_them() {
    check_laws::<Searches>().unwrap();
}
