//! Refuses an action whose pushback is neither written nor possible to infer. What the derive cannot
//! judge is left to the query.

use super::ast::{Shape, Theory, Variant};
use super::deferred::{Deferred, Fact};
use super::effect::Effect;
use super::sorts::types_in_common;
use quote::quote;

/// Reports it if `action`, which has no arm for `test`, surely needs one.
pub(super) fn check(theory: &Theory, action: &Variant, test: &Variant, deferred: &mut Deferred) {
    // A footprint of the user's may say that it assigns constants.
    if action.footprint.is_some() {
        return;
    }
    let (name, tested) = (&action.name, &test.name);
    let arm = format!(
        "add `#[pushback({tested} {{ .. }} => ...)]`, giving the test that must hold beforehand, \
         `true`, `false` or `unchanged`"
    );
    let lead = format!("the pushback of `{tested}` through `{name}` cannot be inferred");
    let (is_inexact, message) = match (unshaped(theory, test), &action.effect) {
        (Some(why), Some(Effect::Havoc(_))) => (
            Fact::Known(true),
            format!(
                "`havoc` needs tests of known shape, such as `equals` or `above`, but `{name}` \
                 can change `{tested}`, and {why}"
            ),
        ),
        (Some(why), _) => (
            Fact::Known(!(action.assigns_constant() && may_have_one_variable(test))),
            format!("{lead}, since {why}; {arm}"),
        ),
        (None, _) if action.run.is_some() && !action.assigns_constant() => {
            let (x, values) = (action.writes[0].name(), action.values_of(&action.writes[0]));
            (
                !deferred.compute(quote!(__kmt::can_tabulate(&[<#values as __kmt::Domain>::SORT]))),
                format!(
                    "{lead}, since `{x}` has too many values to try; replace `run` with a shape, \
                     such as `affine(x, a, b)` for a·x + b on a `Nat`, or {arm}"
                ),
            )
        }
        (None, _) => return,
    };
    let is_wrong = Fact::all([can_change(action, test, deferred), is_inexact]);
    deferred.fail_if(&is_wrong, name.span(), &message);
}

/// Whether `action` can write a variable of `test`, and `test` has a pushback of its own.
pub(super) fn can_change(action: &Variant, test: &Variant, deferred: &Deferred) -> Fact {
    if !test.is_test() || test.is_defined() || action.writes.is_empty() {
        return Fact::Known(false);
    }
    let hides_some = Fact::Known(test.has_hidden_variables());
    let read = test.variables();
    let pairs = action.writes.iter().flat_map(|x| read.iter().map(move |y| (x, y)));
    let types = pairs.filter_map(|(x, y)| types_in_common((action, x), (test, y)));
    Fact::any(types.map(|(a, b)| deferred.same_sort(a, b)).chain([hides_some]))
}

/// Why the engines surely do not know the test's shape.
fn unshaped(theory: &Theory, test: &Variant) -> Option<&'static str> {
    match test.shape {
        Some(Shape::Given(_)) => None,
        None | Some(Shape::Smt(_)) => Some("that test has no known shape"),
        _ if theory.satisfy.is_some() => Some("`satisfy` decides all the theory's tests"),
        _ => theory.has_smt().then_some("the SMT solver decides all the theory's tests"),
    }
}

fn may_have_one_variable(test: &Variant) -> bool {
    test.footprint.is_some() || test.variables().len() <= 1
}
