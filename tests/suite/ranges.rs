//! NetKAT's `dup`, prefixes and ranges, and the spellings that yield to older ones.

use crate::support::{error, primitive, prints, term, test};
use kmt::{Constant, Interval, Solver, Term, Theory, Var, check_laws, kmt};
use kmt::{assert_empty, assert_equiv, assert_hoare, assert_not_equiv};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, Map, NetKat, Product, Set};
use std::net::Ipv4Addr;

#[test]
fn each_form_is_one_test_in_text_and_in_macros() {
    let text = "f = 10.0.0.0/8; f != 0.0.0.0/0; f = 1..=3; f != 3..=1; f < 1; f <= 2; not f > 3; f >= 4; dup";
    prints::<NetKat>(text, text);
    let written = kmt!(<NetKat>
        f = 10.0.0.0/8; f != 0.0.0.0/0; f == 1..=3; f != 3..=1; f < 1; f <= 2; !f > 3; f >= 4; dup);
    assert_eq!(written, term(text));
    assert!(matches!(primitive("f = 0..=999999"), NetKat::Within { .. }));
    prints::<NetKat>("f=0x10..=1_000+f = 10.0.0.0 / 0x8", "f = 16..=1000 + f = 10.0.0.0/8");
    prints::<Ltlf<NetKat>>("ever(f = 10.0.0.0/8)", "ever(f = 10.0.0.0/8)");
}

#[test]
fn numbers_addresses_and_names_stay_apart() {
    assert_not_equiv!(<NetKat> f > 3 + f <= 3, 1);
    assert_equiv!(<NetKat> f > 3 + f <= 3, f >= 0);
    assert_equiv!(<NetKat> f >= 2; f < 4, f = 2 + f = 3);
    assert_equiv!(<NetKat> f = 10.0.0.0/9 + f = 10.128.0.0/9, f = 10.0.0.0/8);
    assert_empty!(<NetKat> f < 0 + f = 3..=2 + f = 0.0.0.0/0; f >= 0);
    assert_not_equiv!(<NetKat> dup, 1);
    assert_hoare!(<Set<NetKat>> f = 1..=2; in(S, 3), remove(S, f); dup, in(S, 3));
    assert_hoare!(<Map<NetKat>> f = 10.0.0.0/8; m[1] == a, m[f] := 2, m[1] = a);
    assert_hoare!(<Ltlf<NetKat>> f = 10.1.0.0/16, f <- 1; dup, ever(f = 10.0.0.0/8));
}

#[test]
fn a_bound_at_the_end_of_the_numbers_holds_of_none() {
    let above = Term::from(NetKat::Above { f: Var::new("f"), n: u64::MAX });
    assert!(kmt::empty(&above).unwrap().holds());
}

#[test]
fn preconditions_print_as_ranges_that_parse_back() {
    for text in [
        "f >= 3; f != 3",
        "f <= 9; not f > 4",
        "f > 1; f < 9",
        "f = 10.0.0.0/8; f != 10.0.0.0/9",
        "f < 5 + f >= 5",
    ] {
        let before = kmt::wp(&term::<NetKat>("dup"), &test(text)).unwrap();
        assert_eq!(test::<NetKat>(&before.to_string()), before);
        assert!(!before.to_string().contains(&u64::MAX.to_string()), "{before}");
        assert!(kmt::equiv(&before, &term(text)).unwrap().holds(), "{before}");
    }
}

#[test]
fn intervals_and_their_parts_can_be_spliced() {
    let (lo, hi, address, length) = (1_u16, 3, Ipv4Addr::new(10, 0, 0, 0), 8_u8);
    let (range, prefix) = (1..=3, Interval::prefix(address, 8).unwrap());
    let ranges = [
        kmt!(<NetKat> f = #lo..=#hi),
        kmt!(f = 1..=#(lo + 2)),
        kmt!(f = #range),
        kmt!(f = #(&range)),
    ];
    assert_eq!(ranges, [(); 4].map(|()| term("f = 1..=3")));
    let prefixes = [
        kmt!(<NetKat> f = #address/#length),
        kmt!(f = #address/8),
        kmt!(f = 10.0.0.0/#length),
        kmt!(f = #prefix),
    ];
    assert_eq!(prefixes, [(); 4].map(|()| term("f = 10.0.0.0/8")));
    assert_equiv!(<NetKat> f = #(7..=u64::MAX), f >= 7);
}

#[test]
#[should_panic(expected = "has bits set past its prefix; write `10.0.0.0/8`")]
fn a_spliced_prefix_must_be_aligned() {
    let _ = kmt!(<NetKat> f = #(Ipv4Addr::new(10, 0, 0, 1))/8);
}

#[test]
#[should_panic(expected = "a spliced value is out of range in `f = #low..=3`")]
fn a_spliced_end_must_be_a_constant() {
    let low = -1;
    let _ = kmt!(<NetKat> f = #low..=3);
}

#[test]
fn mistaken_intervals_and_addresses_are_explained() {
    for (text, said) in [
        ("f = 10.1.2.3/8", "write `10.0.0.0/8`"),
        ("f = 10.1.2.3/0", "write `0.0.0.0/0`"),
        ("f = 10.0.0.0/33", "from 0 to 32"),
        ("f = 10.0.0.0/255.0.0.0", "the length of a prefix"),
        ("f = 1..3", "`..=`"),
        ("f = 1..=", "expected a number"),
        ("f = 10.0.0.1..=10.0.0.9", "or a prefix such as"),
        ("f = -1..=3", "out of range"),
        ("f = 1..=9223372036854775808", "out of range"),
        ("f <- 1..=3", "wrong kind of argument"),
        ("f < 10.0.0.1", "wrong kind of argument"),
        ("f = 2001:db8::1", "`typed` has IPv6"),
        ("f = fe80::/10; dup", "`typed` has IPv6"),
        ("f <- ::1", "`typed` has IPv6"),
        ("f = 00:1a:2b:3c:4d:5e", "and MAC addresses"),
        ("f = aa-bb-cc-dd-ee-ff", "is a MAC address"),
        ("f = 0011.2233.4455", "is a MAC address"),
    ] {
        let error = error::<NetKat>(text);
        assert!(error.contains(said), "{error}");
    }
}

#[test]
fn double_equals_and_a_last_semicolon_are_accepted() {
    prints::<Map<Product<IncNat, BitVec>>>("x == 1; b == T; m[1] == F", "x = 1; b = T; m[1] = F");
    assert_eq!(kmt!(<Free> if a? { p; } else { q + p; q; }), term("if a? { p } else { q + p; q }"));
    assert_eq!(term::<Free>("while a? { p; }"), term("while a? { p }"));
    for text in ["p;", "(p;)", "if a? { ; }", "if a? { p;; }", "if a? { p + }", "if a?; { p }"] {
        assert!(text.parse::<Term<Free>>().is_err(), "{text}");
    }
}

/// A theory that had these spellings before NetKAT did.
#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Older {
    #[theory(embed)]
    Base(NetKat),
    #[theory(test = "{x} > {n}", above(x, n))]
    Gt { x: Var, n: u64 },
    #[theory(test = "{b} == {v}", equals(b, v))]
    Is { b: Var, v: u8 },
    #[theory(test = "{address} / {length}", equals("route", address))]
    Route { address: Constant, length: u8 },
    #[theory(action = "dup")]
    Dup,
}

#[test]
fn new_spellings_yield_to_the_other_side() {
    type Hops = Product<IncNat, NetKat>;
    assert_eq!(kmt!(<Hops> x > 3; x <= 3), term("left::x > 3; left::x <= 3"));
    prints::<Hops>("x > 3; right::f > 3; f = 1..=3; dup", "x > 3; right::f > 3; f = 1..=3; dup");
    prints::<Product<NetKat, IncNat>>("right::x < 3; left::f < 3", "x < 3; left::f < 3");
    assert!(error::<Hops>("x == 3").contains("ambiguous"));
    prints::<Product<Free, NetKat>>("left::dup; right::dup", "dup; right::dup");
    prints::<NetKat>("let dup = dup <- dup in dup; dup = 1", "dup <- dup; dup = 1");
}

#[test]
fn new_spellings_yield_to_an_embedding_theory() {
    let x = || Var::new("x");
    let own = [Older::Gt { x: x(), n: 3 }, Older::Is { b: x(), v: 3 }, Older::Dup];
    assert_eq!(kmt!(<Older> x > 3; x == 3; dup), Term::seq(own.map(Term::from)));
    assert_eq!(term::<Older>("x > 3; x == 3; dup"), kmt!(x > 3; x == 3; dup));
    assert_eq!(term::<Older>("x == 300"), term("x = 300"));
    assert_eq!(kmt!(<Ltlf<Older>> last(10.0.0.1/8)), term("last((10.0.0.1 / 8))"));
    assert_eq!(term::<Ltlf<Older>>("last(10.0.0.1/8)"), term("last((10.0.0.1 / 8))"));
    check_laws::<Older>().unwrap();
    let before = kmt::wp(&term::<Older>("1"), &test("f >= 3; f != 3")).unwrap();
    assert_eq!(test::<Older>(&before.to_string()), before);
}

#[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Filter {
    #[theory(test = "from({source})", within("src", source))]
    From { source: Interval },
    #[theory(action = "rewrite({to})", writes = "src", run = |_| to, visible)]
    Rewrite { to: Constant },
    #[theory(action = "skip")]
    Skip,
}

#[test]
fn a_theory_can_take_an_interval() {
    prints::<Filter>("from(10.0.0.0/8) + from(1..=2)", "from(10.0.0.0/8) + from(1..=2)");
    assert_hoare!(<Filter> 1, rewrite(10.1.1.1), from(10.0.0.0/8); not from(1..=#(2)));
    check_laws::<Filter>().unwrap();
}

#[test]
fn visibility_passes_through_embeddings() {
    let is_visible = |text| primitive::<Ltlf<Product<Filter, NetKat>>>(text).is_visible();
    assert_eq!(["dup", "rewrite(1)", "skip", "f <- 1"].map(is_visible), [true, true, false, false]);
}

#[test]
fn the_normalizer_takes_ranges() {
    let solver = Solver::new().engine(kmt::Engine::Normalize);
    let (p, q) = (term::<NetKat>("f <- 2; f < 3; g > 1"), term("g >= 2; f <- 2"));
    assert!(solver.equiv(&p, &q).unwrap().holds());
}
