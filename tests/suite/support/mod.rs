//! What several test modules need.

pub(crate) mod command;
pub(crate) mod conditions;
pub(crate) mod generate;
pub(crate) mod lights;
pub(crate) mod loops;
pub(crate) mod model;
pub(crate) mod oracle;
pub(crate) mod programs;
pub(crate) mod results;
pub(crate) mod tables;
pub(crate) mod tokens;

use kmt::{Script, Solver, Term, Test, Theory};
use std::path::{Path, PathBuf};

pub(crate) fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[track_caller]
pub(crate) fn term<T: Theory>(text: &str) -> Term<T> {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
pub(crate) fn test<T: Theory>(text: &str) -> Test<T> {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
pub(crate) fn primitive<T: Theory>(text: &str) -> T {
    let term = term::<T>(text);
    let kmt::View::Primitive(primitive) = term.view() else { panic!("{text} is no primitive") };
    primitive.clone()
}

#[track_caller]
pub(crate) fn prints<T: Theory>(text: &str, printed: &str) {
    assert_eq!(term::<T>(text).to_string(), printed);
    assert_eq!(term::<T>(printed), term(text));
}

#[track_caller]
pub(crate) fn error<T: Theory>(text: &str) -> String {
    text.parse::<Term<T>>().unwrap_err().to_string()
}

/// The normalizer. It gives up early on words, where a short loop can have an enormous normal form.
pub(crate) fn normalizer(has_words: bool) -> Solver {
    let solver = Solver::new().engine(kmt::Engine::Normalize);
    if has_words { solver.memory_limit(1 << 20) } else { solver }
}

/// Asserts that a script over the built-in theories has checks, and that each holds.
#[track_caller]
pub(crate) fn assert_script(solver: &Solver, text: &str) {
    let script =
        Script::parse(text, &kmt_theories::catalog()).unwrap_or_else(|error| panic!("{error}"));
    assert!(!script.checks().is_empty());
    for check in script.checks() {
        let verdict = check.decide(solver).unwrap();
        let statement: String = text[check.span()].chars().take(300).collect();
        assert_eq!(check.holds(&verdict), Some(true), "{statement}\n{verdict}");
    }
}

/// Defines a test for each built-in theory but the wider words, which calls `$check::<Theory>(name)`.
/// Those that are much like another are left to CI.
macro_rules! for_each_theory {
    ($check:ident) => {
        crate::support::for_each_theory!($check and);
    };
    ($check:ident, and products of unlike ones) => {
        crate::support::for_each_theory! { $check and
            nat_netkat "nat*netkat" Product<IncNat, NetKat>,
            #[ignore = "slow"] netkat_u4 "netkat*u4" Product<NetKat, Word<U4>>,
            #[ignore = "slow"] lights_u4 "lights*u4" Product<crate::support::lights::Lights, Word<U4>>,
            typed "typed" kmt_theories::Typed<crate::support::model::Model>,
            #[ignore = "slow"] ltlf_typed "ltlf(typed)" Ltlf<kmt_theories::Typed<crate::support::model::Model>>,
        }
    };
    ($check:ident and $($more:tt)*) => { mod $check {
            use kmt_theories::{BitVec, Free, IncNat, Ltlf, Map, NetKat, Product, Set, Word};
            use kmt::{I4, U4};

            crate::support::for_each_theory! { $check:
                bool "bool" BitVec,
                nat "nat" IncNat,
                product "product" Product<BitVec, IncNat>,
                netkat "netkat" NetKat,
                set "set" Product<BitVec, Set<IncNat>>,
                map "map" Map<Product<IncNat, BitVec>>,
                free "free" Free,
                u4 "u4" Product<BitVec, Word<U4>>,
                #[ignore = "slow"] i4 "i4" Product<BitVec, Word<I4>>,
                #[ignore = "slow"] ltlf_bool "ltlf(bool)" Ltlf<BitVec>,
                ltlf_nat "ltlf(nat)" Ltlf<IncNat>,
                #[ignore = "slow"] ltlf_product "ltlf(product)" Ltlf<Product<BitVec, IncNat>>,
                #[ignore = "slow"] ltlf_netkat "ltlf(netkat)" Ltlf<NetKat>,
                #[ignore = "slow"] ltlf_set "ltlf(set)" Ltlf<Product<BitVec, Set<IncNat>>>,
                #[ignore = "slow"] ltlf_map "ltlf(map)" Ltlf<Map<Product<IncNat, BitVec>>>,
                #[ignore = "slow"] ltlf_free "ltlf(free)" Ltlf<Free>,
                #[ignore = "slow"] ltlf_u4 "ltlf(u4)" Ltlf<Product<BitVec, Word<U4>>>,
                $($more)*
            }
        }
    };
    ($check:ident: $($(#[$skip:meta])? $test:ident $name:literal $Theory:ty,)*) => {$(
        #[test]
        $(#[$skip])?
        fn $test() {
            super::$check::<$Theory>($name);
        }
    )*};
}
pub(crate) use for_each_theory;
