//! `kmt!` and the assertions, in the places where macros tend to break.
#![deny(clippy::pedantic, unused)]

use crate::support::term;
use kmt::{
    Domain, Var, assert_empty, assert_equiv, assert_hoare, assert_included, assert_not_empty,
    assert_not_equiv, kmt, kmt_test,
};
use kmt_theories::{BitVec, Free, IncNat, Ltlf, NetKat, Product};
use std::collections::BTreeSet;
use std::panic::{UnwindSafe, catch_unwind};

kmt_static::static_assert_equiv!(<IncNat> inc(x); x > 0, inc(x));
kmt_static::static_assert_not_equiv!(<bool> b := T; b := T, b := T, "actions are recorded");
kmt_static::static_assert_included!(<kmt_theories::Free> p; p, p*);
kmt_static::static_assert_empty!(<Ltlf<Product<BitVec, Set<IncNat>>>> insert(S, 1); inc(x); not last(in(S, 1)));

#[test]
fn static_assertions_agree_with_those_at_run_time() {
    kmt_static::static_assert_not_empty!(b = T; x := 0; (x += 2)*; x = 6);
    assert_not_empty!(<Product<BitVec, IncNat>> b = T; x := 0; (x += 2)*; x = 6);
    kmt_static::static_assert_hoare!(<ltlf(netkat)> 1, dst <- 10.0.0.1; pt <- 1, ever(dst = 10.0.0.1));
    assert_hoare!(<Ltlf<NetKat>> 1, dst <- 10.0.0.1; pt <- 1, ever(dst = 10.0.0.1));
}

#[test]
fn macros_and_text_share_a_grammar() {
    macro_rules! same {
        ($Theory:ty, $text:literal, $($tokens:tt)*) => { assert_eq!(kmt!(<$Theory> $($tokens)*), term($text)) };
    }
    same!(IncNat, "x+=1+y>2;!x<=0x10;x:=1_000*", x+=1+y>2;!x<=0x10;x:=1_000*);
    same!(NetKat, "f<-1; g = 192.168.0.1; type <- \"a b\"", f<-1; g = 192.168.0.1; r#type <- "a b");
    same!(Free, "if a? { p } else if !b? { q* }; while true { r }", if a? { p } else if !b? { q* }; while true { r });
    same!(Ltlf<BitVec>, "let a = b = T in last(a); since(start, 1); not a", let a = b = T in last(a); since(start, 1); not a);
    same!(Product<IncNat, NetKat>, "left::x = 1 + right::f = 1", left::x = 1 + right::f = 1);
}

#[test]
fn every_kind_of_splice_works() {
    let (number, wide, flag, var, name) =
        (3, 4_usize, true, Var::new("v"), String::from("some name"));
    let (step, guard) = (kmt!(<Product<BitVec, IncNat>> inc(x)), kmt_test!(x > 1));
    let spliced = kmt!(if #guard { #step; set(#var, #number) } else { set(#name, #flag); #(&step)*; #var += #(wide + 1) });
    assert_eq!(
        spliced,
        term(r#"if x > 1 { inc(x); v := 3 } else { "some name" := T; inc(x)*; v += 5 }"#)
    );

    let (address, home) = (std::net::Ipv4Addr::LOCALHOST, kmt_test!(<Ltlf<NetKat>> sw = home));
    assert_eq!(
        kmt!(<Ltlf<NetKat>> dst <- #address; since(#home, start)),
        term("dst <- 127.0.0.1; since(sw = home, start)")
    );
}

#[test]
fn a_splice_out_of_range_is_never_truncated() {
    for number in [-1, 1 << 63, 1_i128 << 64] {
        assert_eq!(
            message(move || drop(kmt!(<IncNat> x > #number))),
            "a spliced value is out of range in `x > #number`"
        );
    }
}

#[test]
fn macros_work_inside_macro_rules() {
    macro_rules! count_to {
        ($Theory:ty, $var:ident, $limit:literal, $step:expr) => {
            kmt!(<$Theory> $var := 0; while $var < $limit { $var += #$step; $var += #($step) })
        };
    }
    assert_eq!(count_to!(IncNat, i, 9, 1 + 1), term("i := 0; while i < 9 { i += 2; i += 2 }"));
}

#[test]
fn macros_work_in_generic_functions() {
    fn twice<T: kmt::Theory>(p: &kmt::Term<T>) -> kmt::Term<T> {
        assert_included!(<T> #p; #p, #p*);
        kmt!(#p; #p)
    }
    fn recently<Base: kmt::Timeless>(a: &kmt::Test<Ltlf<Base>>) -> kmt::Test<Ltlf<Base>> {
        kmt_test!(<impl Ltlf<Base>> #a + last(#a))
    }
    assert_eq!(twice(&kmt!(<Free> p)), term("p; p"));
    assert_eq!(*recently(&kmt_test!(<Ltlf<BitVec>> b = T)), term("b = T + last(b = T)"));
}

#[derive(kmt::Theory, Clone, Debug, PartialEq, Eq, Hash)]
enum Cells<Val: Domain> {
    #[theory(test = "{x} = {v}", equals(x, v))]
    Is { x: Var, v: Val },
}

#[test]
fn any_domain_can_be_spliced() {
    #[derive(Domain, Clone, Debug, PartialEq, Eq, Hash)]
    enum Switch {
        On,
        Off,
    }
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    struct Port(u16);
    impl Domain for Port {
        const SORT: kmt::Sort = u16::SORT;
        fn to_value(&self) -> kmt::Value {
            self.0.to_value()
        }
        fn from_value(value: &kmt::Value) -> Option<Self> {
            u16::from_value(value).map(Self)
        }
    }
    fn holds<Val: Domain>(value: &Val) -> kmt::Term<Cells<Val>> {
        kmt!(x = #value)
    }
    fn matches(value: &impl Domain) -> kmt::Term<NetKat> {
        kmt!(<NetKat> f = #value + g = #(value.clone()))
    }
    assert_eq!(holds(&Switch::Off), term("x = Off"));
    assert_eq!(kmt!(<Cells<Switch>> x = #(&&Switch::On)), term("x = On"));
    assert_eq!(kmt!(<Cells<Port>> x = #(Port(80))), holds(&Port(80)));
    assert_eq!(matches(&Port(80)), term("f = 80 + g = 80"));
    let set = BTreeSet::from([1_u8, 2]);
    assert_eq!(holds(&set), Cells::Is { x: Var::new("x"), v: set }.into());
}

#[test]
fn a_splice_is_evaluated_once_and_its_type_may_be_inferred_later() {
    let mut numbers = 1..;
    let bound = |limit| kmt!(<IncNat> x < #limit);
    assert_eq!(kmt!(<IncNat> x > #(numbers.next().unwrap()); #(bound(7_u8))), term("x > 1; x < 7"));
    assert_eq!(numbers.next(), Some(2));
}

#[test]
fn doc_comments_are_comments() {
    let commented = kmt!(
        //! All of it.
        <IncNat>
        /// Count, and stop.
        while x < 3 { /** Once. */ inc(x) }
        /// The end.
    );
    assert_eq!(commented, term("while x < 3 { inc(x) }"));
    kmt_static::static_assert_equiv!(<nat> /** Left. */ inc(x), /** Right. */ x += 1, /** None. */);
}

/// The output of the term macros must neither break a lint nor allow one.
mod under_forbidden_lints {
    #![forbid(clippy::all, clippy::pedantic, unused, unreachable_patterns, nonstandard_style)]

    use kmt_theories::IncNat;

    #[test]
    fn they_work() {
        let (name, big, step) = ("x", 1_000_000_000, kmt::kmt!(<IncNat> x += 1_000_000_000));
        kmt::assert_equiv!(<IncNat>
            #name := #big; #name += #big; #name += #big; #name > #big; #step,
            x := #big; #step; #step; #step
        );
    }
}

/// The output of the macros and derives must not depend on what these names mean.
mod beside_a_users_own_names {
    #![no_implicit_prelude]
    #![allow(dead_code, non_camel_case_types)]

    use ::kmt as renamed;

    struct Result;
    struct Option;
    struct Term;
    struct Test;
    struct Some;
    struct None;
    struct String;
    struct Vec;
    struct kmt;
    trait Into {}
    struct PhantomData;
    struct steps;
    struct primitives;
    struct forms;
    struct terms;
    struct arguments;

    #[derive(renamed::Domain, Clone, Debug, PartialEq, Eq, Hash)]
    #[domain(crate = renamed)]
    enum Position {
        Up,
        Down,
    }

    #[derive(renamed::Theory, Clone, Debug, PartialEq, Eq, Hash)]
    #[theory(crate = renamed)]
    enum Lever {
        #[theory(test = "{x} = {v}", equals(x, v))]
        Is { x: renamed::Var, v: Position },
        #[theory(action = "{x} := {to}", writes = x, run = |_| to)]
        #[pushback(Is { v, .. } => v == to)]
        Move { x: renamed::Var, to: Position },
    }

    #[derive(renamed::Variables)]
    #[variables(crate = renamed)]
    struct Panel {
        main: Position,
    }

    #[test]
    fn they_work() {
        renamed::assert_empty!(<::kmt_theories::Typed<Panel>> main != Up; main != Down);
        let up = Position::Up;
        renamed::assert_equiv!(<Lever> x := #up; x = Up, x := Up, "{up:?}");
    }
}

fn message(fails: impl FnOnce() + UnwindSafe) -> String {
    *catch_unwind(fails).unwrap_err().downcast().unwrap()
}

#[test]
fn a_failed_assertion_shows_the_terms_and_the_witness() {
    assert_eq!(
        message(|| assert_equiv!(<IncNat> inc(x); x > 1, inc(x), "case {}", 7)),
        "assertion `equiv(left, right)` failed: case 7\n  left: inc(x); x > 1\n right: inc(x)\n\
         only the right term has this trace\n  step  action   state\n     0  (start)  x = 0\n     1  inc(x)   x = 1"
    );
    assert!(message(|| assert_not_equiv!(<Free> p + p, p)).ends_with("the terms are equivalent"));
    assert!(message(|| assert_included!(<Free> p*, p,)).contains("only the left term"));
    assert!(message(|| assert_empty!(<Free> p)).contains("the term has this trace"));
    assert!(message(|| assert_not_empty!(<Free> p; 0)).ends_with("the term has no trace"));
    assert!(message(|| assert_hoare!(<Free> a?, p, a?)).contains("  post: a?\n"));
    assert!(
        message(|| assert_not_equiv!(<Product<BitVec, IncNat>> x = T, x > 1))
            .contains("error: `x` is used as")
    );
}

#[test]
fn a_failed_assertion_reports_the_callers_line() {
    const CHILD: &str = "KMT_TEST_FAIL_AN_ASSERTION";
    let line = line!() + 2;
    if std::env::var_os(CHILD).is_some() {
        assert_empty!(<Free> p);
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    let output = child
        .arg("reports_the_callers_line")
        .env(CHILD, "1")
        .env("RUST_BACKTRACE", "0")
        .output()
        .unwrap();
    assert!(
        String::from_utf8_lossy(&output.stdout).contains(&format!("macros.rs:{line}:9")),
        "{output:?}"
    );
}

#[test]
fn terms_and_answers_can_cross_threads() {
    fn share<T: Send + Sync>(value: T) -> T {
        value
    }
    let (solver, p) = share((kmt::Solver::new(), kmt!(<Ltlf<IncNat>> inc(x); last(x > 1))));
    let verdict = std::thread::spawn(move || solver.empty(&p)).join().unwrap();
    assert!(share(verdict).unwrap().witness().is_some());
}
