//! Every operator and cast against Rust's own, in the interpreter and in the engine.

use kmt::{Catalog, Solver, State, Term, Trace};
use kmt_theories::Typed;

/// Each case is two values for `x` and `y`, and what the expression must then be.
fn assert_computes([x, y, z]: [&str; 3], expression: &str, cases: &[[String; 3]]) {
    let catalog = Catalog::new::<Typed>()
        .with_definitions(&format!("let x: {x} let y: {y} let z: {z}"))
        .unwrap();
    let term = |text: &str| -> Term<Typed> { catalog.parse_term(text).unwrap() };
    let runs =
        cases.iter().map(|[x, y, z]| format!("x := {x}; y := {y}; z := ({expression}); z != {z}"));
    let wrong = term(&Vec::from_iter(runs).join(" + "));
    let solver = Solver::new();
    let interpreted = solver.traces(&wrong, &Trace::new(State::new()), 3).unwrap().next();
    assert!(interpreted.is_none(), "{x}, {y}: {interpreted:?}");
    let verdict = solver.empty(&wrong).unwrap();
    assert!(verdict.holds(), "{x}, {y}: {verdict}");
}

macro_rules! samples {
    ($T:ty) => {{
        let mut random = fastrand::Rng::with_seed(<$T>::BITS.into());
        [<$T>::MIN, <$T>::MAX, <$T>::MAX / 2 + 1, 0, 1, !0, 7, random.u128(..) as $T]
    }};
}

macro_rules! casts {
    ($From:ty => $($To:ty),*) => {$(
        let cases = samples!($From).map(|x| [x.to_string(), "F".into(), (x as $To).to_string()]);
        assert_computes([stringify!($From), "bool", stringify!($To)], concat!("x as ", stringify!($To)), &cases);
    )*};
}

macro_rules! for_each_type {
    ($($T:ident)*) => {$(
        #[test]
        #[allow(clippy::unnecessary_cast, reason = "each type is cast to each")]
        fn $T() {
            let (name, values) = (stringify!($T), samples!($T));
            let cases = |apply: &dyn Fn($T, $T) -> String| {
                Vec::from_iter(values.iter().flat_map(|&x| values.map(|y| [x.to_string(), y.to_string(), apply(x, y)])))
            };
            let arithmetic: [(&str, fn($T, $T) -> $T); 13] = [
                ("x + y", <$T>::wrapping_add),
                ("x - y", <$T>::wrapping_sub),
                ("x * y", <$T>::wrapping_mul),
                ("x / y", |x, y| if y == 0 { 0 } else { x.wrapping_div(y) }),
                ("x % y", |x, y| if y == 0 { x } else { x.wrapping_rem(y) }),
                ("x << y", |x, y| x.wrapping_shl(y as u32)),
                ("x >> (y as i16)", |x, y| x.wrapping_shr(y as u32)),
                ("x & y", |x, y| x & y),
                ("x ^ y", |x, y| x ^ y),
                ("x | y", |x, y| x | y),
                ("-x", |x, _| x.wrapping_neg()),
                ("!x", |x, _| !x),
                (concat!("if x < y { x } else { (x == y) as ", stringify!($T), " }"), |x, y| if x < y { x } else { (x == y) as $T }),
            ];
            for (expression, apply) in arithmetic {
                assert_computes([name; 3], expression, &cases(&|x, y| apply(x, y).to_string()));
            }
            let logic: [(&str, fn($T, $T) -> bool); 8] = [
                ("x == y", |x, y| x == y),
                ("x != y", |x, y| x != y),
                ("x < y", |x, y| x < y),
                ("x <= y", |x, y| x <= y),
                ("x > y", |x, y| x > y),
                ("x >= y", |x, y| x >= y),
                ("x == 0 || y > 1 && x > y", |x, y| x == 0 || y > 1 && x > y),
                ("(x > 1) ^ !(y > 1)", |x, y| (x > 1) ^ (y <= 1)),
            ];
            for (expression, apply) in logic {
                assert_computes([name, name, "bool"], expression, &cases(&|x, y| apply(x, y).to_string()));
            }
            casts!($T => u8, u16, u32, u64, u128, i8, i16, i32, i64, i128);
        }
    )*};
}

for_each_type!(u8 u16 u32 u64 u128 i8 i16 i32 i64 i128);

#[test]
fn a_count_is_unsigned_and_taken_modulo_any_width() {
    let cases = (0..32).flat_map(|x: i32| {
        (-8..8).map(move |y: i32| [x, y, (x << ((y & 15) % 5)) & 31].map(|it| it.to_string()))
    });
    assert_computes(["u5", "i4", "u5"], "x << y", &Vec::from_iter(cases));
}
