//! Expressions: how they parse and print, and what happens when their parentheses are missing.

use crate::support::{error, prints, term};
use kmt::{BinaryOp, Expression, Term, Theory, UnaryOp, Var, assert_hoare, check_laws, kmt};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, Product, Word};

type Byte = Product<BitVec, Word<u8>>;
type Signed = Word<i8>;

/// Asserts that the macro and the parser read these tokens as `$printed`.
macro_rules! reads {
    ($Theory:ty: $printed:literal, $($tokens:tt)*) => {
        prints::<$Theory>(stringify!($($tokens)*), $printed);
        assert_eq!(kmt!(<$Theory> $($tokens)*), term($printed));
    };
}

#[test]
fn operators_bind_as_in_rust() {
    reads!(Signed: "x := (a | (b ^ (c & (d << (e + f * -g)))))", x := (a | b ^ c & d << e + f * -g));
    reads!(Signed: "x := (((((!a / b - c) >> d) & e) ^ f) | g)", x := (!a / b - c >> d & e ^ f | g));
    reads!(Signed: "x := (a - b - (c - d) % e)", x := (((a - b)) - (c - d) % (e)));
    reads!(Signed: "(x - 1) < (x - -1); -1 = (-(1) * !-1)", (x - 1) < (x - -1); -1 == (-(1) * !-1));
    prints::<Signed>("x:=(x-1--2&-x<<-y*--z)", "x := ((x - 1 - -2) & (-x << (-y * --z)))");
    prints::<Signed>(r#"("T" /* ) */ + "a b") ≤ (in)"#, r#"("T" + "a b") <= in"#);
}

#[test]
fn every_update_is_an_assignment() {
    reads!(Byte: "x := (x + 1); x := (x + 1); x := (x - 1)", inc(x); x += 1; dec(x));
    reads!(Byte: "x := (x - (y - 1)); x := (x * 2); x := (x / y)", x -= (y - 1); x *= 2; x /= y);
    reads!(Byte: "x := (x % 2); x := (x << 1); x := (x >> 1)", x %= 2; x <<= 1; x >>= 1);
    reads!(Byte: "x := (x & y); x := (x ^ y); x := (x | y); havoc(x)", x &= y; x ^= y; x |= y; havoc(x));
}

#[test]
fn booleans_stay_on_their_side() {
    reads!(Byte: "b = T; b := F; x = \"T\"; x := y", b == true; b := F; x = "T"; x := y);
    assert!(error::<Byte>("x := (T + 1)").contains("wrong kind"));
    prints::<Product<IncNat, Word<u8>>>("right::x > 1; x > y", "right::x > 1; x > y");
}

#[test]
fn choice_and_iteration_keep_their_meaning() {
    reads!(Byte: "(x := y) + 1", (x := y) + 1);
    reads!(Byte: "1 + (x < y) + x := y + z := 1", 1 + (x < y) + x := y + z := 1);
    reads!(Byte: "x < y + 1 < z + (z + 1) < y", x < y + 1 < z + (z + 1) < y);
    reads!(Byte: "(x <= y)*; (x := y)* + 1 + x := 2", (x <= y)*; x := y* + 1 + x := 2);
    reads!(Byte: "b := T + 1 + b != T; x >= y", b := T + 1 + !b = T; !(x < y));
    reads!(Byte: "x := y + (x := 1)* + x < 2", let p = x := 1* in x := y + p + x < 2);
    reads!(Product<Free, Word<u8>>: "x := y + p + x < 2", x := y + p + x < 2);
    reads!(Ltlf<Byte>: "last(x < 1 + start); last((x + 1) < y)", last((x < 1 + start)); last((x + 1) < y));
    reads!(Ltlf<Byte>: "last(b = T + start)", let a = b = T in last((a + start)));
    let p = kmt!(<Byte> havoc(x));
    assert_eq!(kmt!(x := y + #p + x < y), term("(x := y) + havoc(x) + (x < y)"));
}

#[test]
fn a_missing_pair_of_parentheses_is_one_error_with_its_repairs() {
    for (text, repairs) in [
        ("x := y + 1", &["x := (y + 1)", "(x := y) + 1"][..]),
        ("i < n + 1; inc(i)", &["i < (n + 1)", "(i < n) + 1"]),
        ("x := (y * 2) + 0", &["x := ((y * 2) + 0)", "(x := (y * 2)) + 0"]),
        ("x += y + (1) + z := 1", &["x += (y + (1))"]),
        ("x := y + z", &["x := (y + z)"]),
        ("x := y + z * 2", &["x := (y + z * 2)"]),
        ("x := y + (z - 1)", &["x := (y + (z - 1))"]),
        ("x := y * 2", &["x := (y * 2)"]),
        ("x := -y", &["x := (-y)"]),
        ("x := !y", &["x := (!y)"]),
        ("x := y - 1", &["x := (y - 1)"]),
        ("if x = y-1 { 1 }", &["x = (y - 1)"]),
        ("(right::x := y >> 1)*", &["right::x := (y >> 1)"]),
        ("x + y < n", &["(x + y) < n"]),
        ("1 + y < n", &["(1 + y) < n", "1 + (y < n)"]),
        ("(1 + y < n)*", &["(1 + y) < n"]),
        ("x & 1 == 0", &["(x & 1) == 0"]),
        ("(x + y) / 2 < n + 1", &["((x + y) / 2) < (n + 1)"]),
        ("-x < y", &["(-x) < y"]),
        ("!x = y", &["(!x) = y", "!(x = y)"]),
    ] {
        let error = text.parse::<Term<Byte>>().unwrap_err();
        let [only] = error.diagnostics() else { panic!("{error}") };
        assert!(only.message().contains("needs parentheses"), "{error}");
        for repair in repairs {
            assert!(only.help().any(|help| help.contains(&format!("`{repair}`"))), "{error}");
            term::<Byte>(repair);
        }
    }
}

#[test]
fn a_number_outside_the_type_is_an_error() {
    reads!(Word<u64>: "x := 18446744073709551615", x := 0xffff_ffff_ffff_ffff);
    reads!(Word<i64>: "x := (y + -9223372036854775808)", x := (y + -9223372036854775808));
    assert!(
        error::<Word<u64>>("x := 18446744073709551616").contains("from 0 to 18446744073709551615")
    );
    for text in ["x := 256", "x < -1", "x := (y + 256)", "(1 - -1) = x"] {
        assert!(error::<Byte>(text).contains("from 0 to 255"), "{text}");
    }
    assert!(error::<Signed>("x := (128)").contains("from -128 to 127"));
}

#[test]
fn numbers_variables_and_expressions_can_be_spliced() {
    let (n, v) = (3, Var::new("v"));
    let e = Expression::<u8>::var(&v).binary(BinaryOp::Add, Expression::constant(1));
    assert_eq!(
        kmt!(<Byte> #v := (#e * #n - #("w")); #e < #(n + 1); x += #e; (-#v) = #v),
        term("v := ((v + 1) * 3 - w); (v + 1) < 4; x += (v + 1); (-v) = v")
    );
    assert_eq!(kmt!(<Word<u64>> x := #(u64::MAX)), term("x := 18446744073709551615"));
    let negated = Expression::<u8>::constant(1).unary(UnaryOp::Neg);
    assert_eq!(kmt!(<Byte> x := #negated), term(&format!("x := ({negated})")));
}

#[test]
#[should_panic(expected = "a spliced value is out of range")]
fn a_spliced_number_must_fit_the_type() {
    let _ = kmt!(<Byte> x := (x + #(256)));
}

#[test]
fn expressions_count_toward_the_limit_on_nesting() {
    for (open, close) in [("(", ")"), ("!", ""), ("a | b & (", ")")] {
        let nested = |depth| format!("({}x{}) < 1", open.repeat(depth), close.repeat(depth));
        let deep = term::<Byte>(&nested(9_000));
        assert_eq!(term::<Byte>(&deep.to_string()), deep);
        assert!(error::<Byte>(&nested(10_001)).contains("nests more than"));
    }
    let long = term::<Byte>(&format!("x := (x{})", " + -x".repeat(50_000)));
    assert_eq!(term::<Byte>(&long.to_string()), long);
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Machine {
    #[theory(test = "zero({e})", compares(e, Equal, Expression::constant(0)))]
    Zero { e: Expression<u8> },
    #[theory(action = "load({x}, {e})", computes(x, e))]
    Load { x: Var, e: Expression<u8> },
    #[theory(action = "print({e})", visible)]
    Print { e: Expression<u8> },
}

#[test]
fn a_theory_can_take_an_expression() {
    reads!(Ltlf<Machine>: "load(x, (y + 1)); print((x * 2)); last(zero((x - 5)))",
        load(x, (y + 1)); print((x * 2)); last((zero((x - 5)))));
    assert_hoare!(<Machine> zero((y - 4)), load(x, (y + 1)); print(x), zero((x ^ 5)));
    check_laws::<Machine>().unwrap();
    let clash = kmt::empty(&term::<Product<BitVec, Machine>>("b = T; print((b + 1))"));
    assert_eq!(clash.unwrap_err().kind(), kmt::ErrorKind::Sort);
}

#[test]
fn an_expression_that_shares_its_parts_is_never_unfolded() {
    let x = kmt::Var::new("x");
    let doubled = |first: kmt::Expression<u8>, times| {
        (0..times).fold(first, |e, _| e.clone().binary(kmt::BinaryOp::Add, e))
    };
    let huge = doubled(kmt::Expression::var(&x), 100);
    assert!(huge == doubled(kmt::Expression::var(&x), 100));
    assert!(huge.substitute(&x, &huge) == doubled(kmt::Expression::var(&x), 200));
    assert_eq!(huge.eval(&"x = 3".parse().unwrap()), 0);

    let program = kmt::kmt!(<kmt_theories::Word<u8>> y := #huge);
    let solver = kmt::Solver::new().memory_limit(16 << 20);
    for solver in solver.__each_decider().into_iter().map(|(_, alone)| alone) {
        assert!(solver.empty(&kmt::kmt!(#program; y = 1)).unwrap().witness().is_none());
    }
    assert!(solver.empty(&kmt::kmt!(#program; y = 1)).unwrap().holds());
    assert!(solver.empty(&kmt::kmt!(#program; y = 0)).unwrap().to_string().contains("y := (x + x"));
    assert_eq!(solver.wp(&program, &kmt::kmt_test!(y = z)).unwrap().to_string(), "z = 0");
}
