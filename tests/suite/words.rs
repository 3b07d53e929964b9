//! Machine integers mean what Rust's do.

use crate::support::{error, primitive, term, test};
use kmt::{I4, Pushback, Solver, State, Theory, U4, Var, check_laws};
use kmt::{assert_equiv, assert_hoare, assert_not_empty};
use kmt_theories::{IncNat, Integer, Ltlf, Map, Set, Word, catalog};

/// Rust's own result of each operator, as the text of an expression over `x` and `y`.
macro_rules! results {
    ($Type:ty, $wrap:expr, $bits:expr) => {
        |x: i128, y: i128| {
            let (x, y) = (x as $Type, y as $Type);
            let count = y as u32 % $bits;
            let numbers = [
                ("-x", x.wrapping_neg()),
                ("!x", !x),
                ("x * y", x.wrapping_mul(y)),
                ("x / y", if y == 0 { 0 } else { x.wrapping_div(y) }),
                ("x % y", if y == 0 { x } else { x.wrapping_rem(y) }),
                ("x + y", x.wrapping_add(y)),
                ("x - y", x.wrapping_sub(y)),
                ("x << y", x.wrapping_shl(count)),
                ("x >> y", x.wrapping_shr(count)),
                ("x & y", x & y),
                ("x ^ y", x ^ y),
                ("x | y", x | y),
            ];
            numbers.map(|(text, number)| (text, i128::from($wrap(number))))
        }
    };
}

type Results = fn(i128, i128) -> [(&'static str, i128); 12];

fn operands(least: i128, greatest: i128) -> Vec<(i128, i128)> {
    let mut random = fastrand::Rng::with_seed(13);
    let ends = [least, least + 1, least.max(-1), 0, 1, greatest];
    let mut pairs: Vec<_> = ends.iter().flat_map(|&x| ends.map(|y| (x, y))).collect();
    pairs.extend((0..8).map(|_| (random.i128(least..=greatest), random.i128(least..=greatest))));
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

fn comparisons(x: i128, y: i128) -> String {
    let all =
        [("=", x == y), ("!=", x != y), ("<", x < y), ("<=", x <= y), (">", x > y), (">=", x >= y)];
    all.map(|(symbol, holds)| format!("{}x {symbol} y", if holds { "" } else { "not " })).join("; ")
}

fn agrees_with_rust<T: Integer>(least: i128, greatest: i128, results: Results) {
    for (round, (x, y)) in operands(least, greatest).into_iter().enumerate() {
        let start: State = format!("x = {x}, y = {y}").parse().unwrap();
        let claims = results(x, y).map(|(text, result)| format!("({text}) = {result}"));
        for claim in claims.into_iter().chain([comparisons(x, y)]) {
            let tested = test::<Word<T>>(&claim);
            assert!(tested.holds(&start), "{claim} from {start}");
            // The circuit of a product of two wide variables is large, so those mostly get constants.
            let is_hard =
                greatest > 15 && round % 16 != 5 && claim.contains(['*', '/', '%', '<', '>']);
            let asked = match is_hard {
                true => claim.replace('x', &format!("({x})")).replace('y', &format!("({y})")),
                false => claim,
            };
            let refuted = term::<Word<T>>(&format!("x = {x}; y = {y}; not ({asked})"));
            assert!(kmt::empty(&refuted).unwrap().holds(), "{asked} from {start}");
        }
    }
}

macro_rules! agreements {
    ($($name:ident: $Type:ty as $Rust:ty, $bits:expr;)*) => {$(
        #[test]
        fn $name() {
            // The narrow types are the low bits of a byte.
            let unused = <$Rust>::BITS - $bits;
            let results: Results =
                results!($Rust, |it: $Rust| it << (<$Rust>::BITS - $bits) >> (<$Rust>::BITS - $bits), $bits);
            agrees_with_rust::<$Type>((<$Rust>::MIN >> unused).into(), (<$Rust>::MAX >> unused).into(), results);
        }
    )*};
}

agreements! {
    u4_is_rusts: U4 as u8, 4;
    u8_is_rusts: u8 as u8, 8;
    u16_is_rusts: u16 as u16, 16;
    u32_is_rusts: u32 as u32, 32;
    u64_is_rusts: u64 as u64, 64;
    i4_is_rusts: I4 as i8, 4;
    i8_is_rusts: i8 as i8, 8;
    i16_is_rusts: i16 as i16, 16;
    i32_is_rusts: i32 as i32, 32;
    i64_is_rusts: i64 as i64, 64;
}

#[test]
fn pushback_is_substitution() {
    let only = primitive::<Ltlf<Word<u64>>>;
    let Pushback::Test(before) = only("x *= y").pushback(&only("(x + z) < x")) else { panic!() };
    assert_eq!(before, test("(x * y + z) < (x * y)"));
    assert!(matches!(only("y := 1").pushback(&only("x < 1")), Pushback::Unchanged));
    let mut state = State::new();
    only("dec(x)").act(&mut state);
    assert_eq!(state.get::<u64>(&Var::new("x")), u64::MAX);
}

#[test]
fn the_widest_words_obey_the_laws() {
    check_laws::<Word<u64>>().unwrap();
}

#[test]
fn words_go_under_time_sets_and_maps() {
    assert_equiv!(<Ltlf<Word<u8>>> inc(x); last(x < y), x < y; inc(x));
    assert_hoare!(<Set<Word<u8>>> x = 255, inc(x); insert(S, x), in(S, 0));
    assert_not_empty!(<Set<Word<u8>>> in(S, 3); havoc(x); remove(S, x); not in(S, 3));
    assert_hoare!(<Map<Word<i8>>> x = -1, y := (x * 2); m[x] := y, m[-1] = -2);
}

kmt_static::static_assert_equiv!(<Word<u8>> x := (y - 1); x < n, (y - 1) < n; x := (y - 1));
kmt_static::static_assert_hoare!(<Ltlf<Product<BitVec, Word<kmt::I4>>>> x = -8, dec(x), x = 7; last(x < 0));
kmt_static::static_assert_hoare!(<u64> x = 0, x -= 1, x = 18446744073709551615);

#[test]
fn preconditions_parse_back() {
    let before =
        Solver::new().wp(&term::<Word<i8>>("x += 3; y := (x & 1)"), &test("x < 9; y = 1")).unwrap();
    assert_eq!(test::<Word<i8>>(&before.to_string()), before);
    assert_equiv!(<Word<i8>> #before, (x + 3) < 9; (x & 1) = 0);
}

#[test]
fn what_the_naturals_lack_points_to_the_words() {
    for text in ["x := y", "x < y", "dec(x)", "x := (y + 1)", "x -= 1"] {
        let error = catalog().parse_term::<IncNat>(text).unwrap_err().to_string();
        assert!(error.contains("`u32`") && error.contains("`i64`"), "{error}");
        assert!(crate::support::error::<Ltlf<IncNat>>(text).contains("`Word<u32>`"), "{text}");
    }
    assert!(!error::<IncNat>("x := -1").contains("Word"));
}
