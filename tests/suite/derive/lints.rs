//! Generated code trips no lint, and allows none, which `forbid` would refuse.

use kmt::{assert_hoare, check_laws};

#[forbid(warnings, unused, nonstandard_style, rust_2018_idioms, deprecated)]
#[forbid(unused_variables, unused_imports, unused_mut, unused_parens, unused_braces, dead_code)]
#[forbid(unreachable_patterns, unreachable_code, unused_qualifications, unused_results)]
#[forbid(missing_docs, unreachable_pub, trivial_casts, trivial_numeric_casts, redundant_imports)]
#[forbid(missing_debug_implementations, let_underscore_drop, single_use_lifetimes)]
#[forbid(clippy::all, clippy::pedantic, clippy::nursery, clippy::allow_attributes)]
mod strict {
    use kmt::{Domain, Expr, Nat, Notation, Satisfiability, Shape, Test, Theory, Timeless, Var};
    use kmt_theories::{BitVec, Free};

    #[derive(Domain, Clone, Copy, Debug, PartialEq, Eq, Hash)]
    enum Only {
        One,
    }

    macro_rules! everything {
        ($two:expr, $small:pat) => {
            #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
            enum InAMacro {
                #[theory(test = "{x} = {n}", equals(x, n))]
                Is { x: Var, n: u8 },
                #[theory(action = "two({x})", writes = x, run = |_| $two)]
                #[pushback(Is { n: $small, .. } => false, Is { n, .. } => n == $two)]
                Two { x: Var },
            }
        };
    }

    everything!(1 + 1, 0 | 1);

    const CAP: u64 = 9;

    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    #[theory(simplify_and = |first, second| None)]
    #[sugar(test = "anything({x})", |x: Var| true.into())]
    enum Counter {
        #[theory(embed)]
        Bits(BitVec),
        #[theory(test = "{x} > {n}", not = "{x} <= {n}", above(x, n))]
        #[theory(subterms = |other| false, simplify_not = (n == 0).then_some(Eq { x, n }))]
        Gt { x: Var, n: u64 },
        #[theory(test = "{x} == {n}", equals(x, n))]
        Eq { x: Var, n: u64 },
        #[theory(test = "{0} ~ {1}", equals(_0, _1))]
        Shows(Var, Only),
        #[theory(test = "on", flag("power"))]
        On,
        #[theory(test = "both({a}, {b})", means(a * b))]
        Both { a: Test<Self>, b: Test<Self> },
        #[theory(action("inc({x})", by = 1), action = "{x} += {by}")]
        #[theory(writes = x, run = |old| old + by)]
        #[pushback(Gt { x, n } if by > n => true, Gt { x, n } => {
            Gt { x, n: n - by }
        })]
        Add { x: Var, by: u64 },
        #[theory(action = "cap({x})", writes = x, run = |old| Nat::from(CAP), trusted)]
        #[pushback(Gt { n, .. } => CAP > n, _ => unchanged)]
        Cap { x: Var },
        #[theory(action = "log({x})")]
        Log {
            #[theory(values = Nat)]
            x: Expr<u64>,
        },
    }

    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    #[theory(values = u8, satisfy = |_| Satisfiability::Unsatisfiable)]
    enum OneVariant {
        #[theory(test = "never({x}, {n})", holds = |state| false)]
        Never { x: Var, n: u8 },
    }

    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    enum Generic<A: Timeless, B, V, const N: u8> {
        #[theory(side = "first")]
        First(A),
        #[theory(embed)]
        Second(B),
        #[theory(test = "is({x}, {v})", shape = Shape::equals(&x, &v))]
        Is {
            #[theory(values = V)]
            x: Var,
            v: V,
        },
        #[theory(action = "other", opaque)]
        Other,
    }

    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    enum WithWhere<T>
    where
        T: Timeless,
    {
        #[theory(embed)]
        Base(T),
    }

    #[derive(Theory, Clone, Debug, PartialEq, Eq, Hash)]
    enum Empty {}

    #[derive(Notation, Clone, Debug, PartialEq, Eq, Hash)]
    enum OnlySyntax {
        #[theory(action = "nop")]
        Nop,
    }

    impl Theory for OnlySyntax {
        fn footprint(&self, _: &mut kmt::Footprint) {}
        fn act(&self, _: &mut kmt::State) {}
        fn pushback(&self, _: &Self) -> kmt::Pushback<Self> {
            kmt::Pushback::Unchanged
        }
    }

    fn printed<T: Theory>(text: &str) -> String {
        text.parse::<kmt::Term<T>>().unwrap().to_string()
    }

    #[test]
    fn the_theories_work() {
        assert_eq!(printed::<InAMacro>("two(x)"), "two(x)");
        assert_eq!(printed::<Counter>("x += 1; not x > 2"), "inc(x); x <= 2");
        assert_eq!(printed::<OneVariant>("never(x, 1)"), "never(x, 1)");
        assert_eq!(printed::<Generic<BitVec, Free, u8, 1>>("is(x, 1)"), "is(x, 1)");
        assert_eq!(printed::<WithWhere<Free>>("p; a?"), "p; a?");
        assert_eq!(printed::<Empty>("1*"), printed::<OnlySyntax>("1*"));
    }
}

#[derive(kmt::Theory, Clone, Debug, PartialEq, Eq, Hash)]
#[allow(clippy::cast_possible_truncation)]
enum Allowing {
    #[theory(test = "{x} = {n}", equals(x, n))]
    Is { x: kmt::Var, n: u8 },
    #[theory(action = "{x} := {wide}", writes = x, run = |_| wide as u8)]
    #[pushback(Is { n, .. } => n == wide as u8, Is { .. } => false)]
    #[allow(unreachable_patterns)]
    Put { x: kmt::Var, wide: u16 },
}

#[test]
fn an_allow_covers_the_attributes_beside_it() {
    check_laws::<Allowing>().unwrap();
    assert_hoare!(<Allowing> 1, x := 257, x = 1);
}
