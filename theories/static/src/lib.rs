//! Assertions about [`kmt`] programs that the compiler decides.
//!
//! ```
//! kmt_static::static_assert_equiv!(<IncNat> inc(x); x > 0, inc(x));
//! kmt_static::static_assert_hoare!(<ltlf(netkat)> start, sw <- 1; sw <- 2, ever(sw = 1));
//! kmt_static::static_assert_hoare!(<typed> let lo, hi: u8; let sum: u9; 1, sum := (lo as u9 + hi as u9), sum <= 510);
//! ```
//!
//! Each is an item or a statement, and leaves no code behind. A false one is a compile error that
//! shows the witness. So is one that takes more than 10 seconds or 1 GiB.
//!
//! The theory is a built-in one, under its name on the command line or as its Rust type, and is
//! `product` if left out. The macro goes by that spelling and sees no Rust values, so there are no
//! splices. To check facts of your own theory while compiling, use a build script. A message may
//! follow the terms, and is added to the error. Each `{}` in it shows a literal's value, or any other
//! argument as it is written. Declarations and constants come before the terms, each with a `;`.

mod message;
mod theory;

use kmt::__private as support;
use kmt::{Catalog, Diagnostic, ParseError, Solver, Term, Theory};
use kmt_syntax::rust::{Claim, MacroInput, Source};
use kmt_syntax::{Relation, Suffix};
use kmt_theories::Visitor;
use proc_macro::TokenStream;
use proc_macro2::Span;
use std::convert::identity;
use std::time::Duration;

const TIME_LIMIT: Duration = Duration::from_secs(10);
const MEMORY_LIMIT: u64 = 1 << 30;

/// All that an assertion which holds expands to.
type Warnings = proc_macro2::TokenStream;

macro_rules! assertions {
    ($($(#[$doc:meta])* $name:ident: $relation:ident is $expected:literal;)*) => {$(
        $(#[$doc])*
        #[proc_macro]
        pub fn $name(input: TokenStream) -> TokenStream {
            let claim = Claim { relation: Relation::$relation, expected: $expected };
            decide(claim, input).unwrap_or_else(syn::Error::into_compile_error).into()
        }
    )*};
}

assertions! {
    /// Compiles only if two terms have the same results.
    static_assert_same: Same is true;
    /// Compiles only if one of two terms has a result that the other lacks.
    static_assert_not_same: Same is false;
    /// Compiles only if every result of the first term is a result of the second.
    static_assert_refines: Refines is true;
    /// Compiles only if two terms are equivalent.
    static_assert_equiv: Equiv is true;
    /// Compiles only if two terms are not equivalent.
    static_assert_not_equiv: Equiv is false;
    /// Compiles only if every trace of the first term is a trace of the second.
    static_assert_included: Included is true;
    /// Compiles only if a term has no trace.
    static_assert_empty: Empty is true;
    /// Compiles only if a term has a trace.
    static_assert_not_empty: Empty is false;
    /// Compiles only if a precondition, a term and a postcondition are a valid Hoare triple.
    static_assert_hoare: Hoare is true;
}

fn decide(claim: Claim, input: TokenStream) -> syn::Result<Warnings> {
    let input = MacroInput::of_assertion(input.into(), claim.relation)?;
    if let Some(splice) =
        input.declarations.iter().chain(&input.terms).flat_map(|source| &source.splices).next()
    {
        let message = "a static assertion cannot see Rust values; write the value itself, or use a run-time assertion";
        return Err(syn::Error::new_spanned(&splice.expression, message));
    }
    let note = message::format(input.message.clone())?;
    theory::named(input.theory.clone())?.visit(Assertion { claim, input, note })
}

struct Assertion {
    claim: Claim,
    input: MacroInput,
    note: String,
}

impl Visitor for Assertion {
    type Output = syn::Result<Warnings>;

    fn visit<T: Theory>(self) -> Self::Output {
        let Claim { relation, expected } = self.claim;
        let (sources, hypotheses) =
            (&self.input.terms, Vec::from_iter(self.input.suffix.hypotheses()));
        let suffix = match &self.input.suffix {
            Suffix::None => support::Suffix::None,
            Suffix::Only(names) => {
                support::Suffix::Only(&Vec::from_iter(names.iter().map(|it| it.0.as_str())))
            }
            Suffix::Given(_) => support::Suffix::Given(&hypotheses),
        };
        let claim = support::Claim { relation, expected, suffix };
        let declare = |catalog: Catalog, source: &Source| {
            catalog.with_definitions(&source.text).map_err(|error| at_tokens(source, &error))
        };
        let catalog = self.input.declarations.iter().try_fold(Catalog::new::<T>(), declare)?;
        let parse = |(source, takes_test): (&Source, bool)| {
            let term = match takes_test {
                true => catalog.parse_test::<T>(&source.text).map(Term::from),
                false => catalog.parse_term(&source.text),
            };
            term.map_err(|error| at_tokens(source, &error))
        };
        let terms = sources.iter().zip(self.input.takes_tests(relation)).map(parse);
        let terms = terms.collect::<syn::Result<Vec<_>>>()?;
        let solver = Solver::new().timeout(TIME_LIMIT).memory_limit(MEMORY_LIMIT);
        let Some(report) = support::failure(&solver, claim, &terms, &|| self.note.clone()) else {
            let texts: Vec<_> = sources.iter().map(|source| source.text.as_str()).collect();
            let mut found = support::warnings::<T>(&catalog, &texts);
            if let Some((position, warning)) = support::vacuity(claim, &terms, &texts) {
                found[position].push(warning);
            }
            return Ok(warnings(sources, &found));
        };
        // Which limit comes first depends on the machine, and a build's errors should not.
        let report = match report.split_once("unknown: stopped by") {
            Some((claim, rest)) => format!(
                "{claim}unknown: too hard for the compiler's time limit of 10 s or memory limit of 1 GiB{}",
                rest.find('\n').map_or("", |advice| &rest[advice..])
            ),
            None => report,
        };
        Err(syn::Error::new(Span::call_site(), format!("static {report}")))
    }
}

fn warnings(terms: &[Source], found: &[Vec<Diagnostic>]) -> Warnings {
    let each = terms.iter().zip(found).flat_map(|(source, found)| {
        found.iter().map(|slip| source.warning(slip.span(), slip.message(), slip.help(), identity))
    });
    each.collect()
}

fn at_tokens(source: &Source, error: &ParseError) -> syn::Error {
    let each = error
        .diagnostics()
        .iter()
        .map(|mistake| source.error(mistake.span(), mistake.message(), mistake.help().last()));
    let all = each.reduce(|mut all, next| {
        all.combine(next);
        all
    });
    all.unwrap_or_else(|| syn::Error::new(Span::call_site(), error))
}
