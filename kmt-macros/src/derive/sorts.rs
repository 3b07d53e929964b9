//! Works out what type each variable holds, where the attributes do not say.

use super::ast::{Field, Shape, Theory, Variable, Variant};
use super::deferred::{Deferred, Fact};
use super::effect::Effect;
use super::types::{Likeness, SIGNED, is_builtin, is_named, likeness};
use crate::errors::Errors;
use quote::quote;
use std::slice;
use syn::spanned::Spanned;
use syn::{Expr, Lit, Type, parse_quote};

pub(super) fn infer(theory: &mut Theory, deferred: &mut Deferred) -> syn::Result<()> {
    let counts = |variant: &Variant| {
        matches!(variant.shape, Some(Shape::Above(..)))
            || matches!(variant.effect, Some(Effect::Affine(..)))
    };
    let numbers = theory.values.clone().or(theory.variants.iter().any(counts).then(nat));
    let mut tested = Vec::new();
    for variant in &mut theory.variants {
        let Some(variable) = variant.shape.as_ref().and_then(Shape::variable).cloned() else {
            continue;
        };
        if let Some(ty) =
            variant.values_of(&variable).cloned().or_else(|| from_shape(variant, numbers.as_ref()))
        {
            tested.push((variable.name(), ty.clone()));
            assign(variant, &variable, &ty);
        }
    }
    let mut errors = Errors::default();
    for variant in theory.variants.iter_mut().filter(|variant| variant.embed.is_none()) {
        from_effect(variant, theory.values.as_ref(), deferred);
        let copied: Vec<_> = match &variant.effect {
            Some(Effect::Copies { to, from }) => vec![to.clone(), from.clone()],
            _ => Vec::new(),
        };
        for variable in variant.operands_and_variables() {
            if variant.values_of(&variable).is_some()
                || variant.is_defined() && tested.is_empty() && theory.values.is_none()
            {
                continue;
            }
            let alike =
                if copied.contains(&variable) { &copied } else { slice::from_ref(&variable) };
            // A tuple field's name says nothing about what it is.
            let namesakes = tested.iter().filter(|(name, _)| {
                !name.starts_with('_') && alike.iter().any(|variable| variable.name() == *name)
            });
            let declared = theory.values.as_ref().map(|ty| vec![ty]);
            let advice = format!(
                "cannot tell what `{}` holds; write `#[theory(values = Nat)]`, or \
                another type, on the field or on the enum",
                variable.name()
            );
            match agreeing(namesakes).or(declared).or(agreeing(tested.iter())).as_deref() {
                Some([first, others @ ..]) => {
                    let differ = !Fact::all(others.iter().map(|ty| deferred.same_sort(first, ty)));
                    let message = format!(
                        "the tests use different types of one name, and the first is taken: {advice}"
                    );
                    deferred.warn_if(&differ, variable.span(), "AMBIGUOUS_TYPE", &message);
                    assign(variant, &variable, first);
                }
                _ if variant.is_defined() => {}
                _ => errors.at(&variable, advice),
            }
        }
    }
    errors.finish()?;
    define_equalities(theory, deferred)
}

fn nat() -> Type {
    parse_quote!(__kmt::Nat)
}

/// `affine` makes its variable a `Nat`, `copies` gives one variable the other's declared type, and
/// `computes` that of its expression.
fn from_effect(action: &mut Variant, of_enum: Option<&Type>, deferred: &mut Deferred) {
    let (variables, ty, message) = match &action.effect {
        Some(Effect::Affine(x, _)) => {
            let message = format!(
                "`affine` needs `{}` to hold a `Nat`; write `#[theory(values = Nat)]` on its field, \
                 or use `run = |old| ...` on a small type",
                x.name()
            );
            (vec![(x.clone(), action.values_of(x).or(of_enum).cloned())], nat(), message)
        }
        Some(Effect::Copies { to, from }) => {
            let Some(ty) = action.values_of(to).or(action.values_of(from)) else { return };
            let message =
                format!("`copies` needs `{}` and `{}` to hold one type", to.name(), from.name());
            let declared = |x: &Variable| (x.clone(), action.values_of(x).cloned());
            ([to, from].map(declared).into(), ty.clone(), message)
        }
        Some(Effect::Computes(x, value)) => {
            let Expr::Path(path) = &**value else { return };
            let field = path.path.get_ident().and_then(|name| action.field(name));
            let Some(ty) = field.and_then(Field::integer_type) else { return };
            let message = format!("`computes` needs `{}` to hold the expression's type", x.name());
            (vec![(x.clone(), action.values_of(x).cloned())], ty.clone(), message)
        }
        _ => return,
    };
    for (variable, declared) in variables {
        let differs =
            declared.as_ref().map_or(Fact::Known(false), |own| !deferred.same_sort(own, &ty));
        deferred.fail_if(&differs, variable.span(), &message);
        assign(action, &variable, declared.as_ref().unwrap_or(&ty));
    }
}

/// The types, if there are some and they have one name.
fn agreeing<'a>(tested: impl Iterator<Item = &'a (String, Type)>) -> Option<Vec<&'a Type>> {
    let types: Vec<_> = tested.map(|(_, ty)| ty).collect();
    let first = *types.first()?;
    types.iter().all(|other| likeness(first, other) != Likeness::Unlike).then_some(types)
}

fn assign(variant: &mut Variant, variable: &Variable, ty: &Type) {
    for field in &mut variant.fields {
        if matches!(variable, Variable::Field(name) if *name == field.name) {
            field.values = Some(ty.clone());
        }
    }
    let tested = variant.shape.iter_mut().filter_map(Shape::variable_mut);
    let copied = variant.effect.iter_mut().filter_map(Effect::source_mut);
    for named in tested.chain(&mut variant.writes).chain(copied) {
        if let (Variable::Fixed(name, values), Variable::Fixed(..)) = (named, variable)
            && name.value() == variable.name()
        {
            *values = Some(Box::new(ty.clone()));
        }
    }
}

/// `numbers` is what a variable holds when it is compared with a `u64`.
fn from_shape(variant: &Variant, numbers: Option<&Type>) -> Option<Type> {
    let type_of = |value: &Expr| match value {
        Expr::Lit(literal) if matches!(literal.lit, Lit::Bool(_)) => Some(parse_quote!(bool)),
        Expr::Path(path) => Some(variant.field(path.path.get_ident()?)?.ty.clone()),
        _ => None,
    };
    let widened = |ty: Type| match numbers {
        Some(numbers) if is_named(&ty, &["u64"]) => numbers.clone(),
        _ => ty,
    };
    Some(match variant.shape.as_ref()? {
        Shape::Flag(_) => parse_quote!(__kmt::bool),
        Shape::Opaque(_) => parse_quote!(__kmt::Opaque),
        Shape::Within(..) => parse_quote!(__kmt::Constant),
        Shape::Above(_, bound) => match (type_of(bound), numbers?) {
            (Some(ty), numbers) if is_named(&ty, &SIGNED) && is_builtin(numbers) => ty,
            (_, numbers) => numbers.clone(),
        },
        Shape::Equals(_, value) => widened(type_of(value)?),
        Shape::Member(_, value) => {
            let value = widened(type_of(value)?);
            parse_quote!(__kmt::BTreeSet<#value>)
        }
        Shape::Entry(_, key, value) => {
            let (key, value) = (widened(type_of(key)?), widened(type_of(value)?));
            parse_quote!(__kmt::BTreeMap<#key, #value>)
        }
        _ => return None,
    })
}

/// A variable's tests are all thresholds or all equalities, so where there are thresholds,
/// `x = n` is defined as `x > n - 1; not x > n`.
fn define_equalities(theory: &mut Theory, deferred: &mut Deferred) -> syn::Result<()> {
    let mut errors = Errors::default();
    for index in 0..theory.variants.len() {
        let variant = &theory.variants[index];
        let Some(Shape::Equals(variable, value)) = &variant.shape else { continue };
        let threshold = theory.variants.iter().find_map(|other| match &other.shape {
            Some(Shape::Above(x, bound)) => types_in_common((variant, variable), (other, x))
                .map(|(held, _)| (other, x, bound, held)),
            _ => None,
        });
        let Some((above, x, bound, held)) = threshold.filter(|_| theory.satisfy.is_none()) else {
            continue;
        };
        let bound = match bound {
            Expr::Path(path) => path.path.get_ident().and_then(|name| above.field(name)),
            _ => None,
        };
        let x = match (x, variable) {
            (Variable::Field(x), Variable::Field(_) | Variable::Fixed(..)) => above.field(x),
            (Variable::Fixed(..), Variable::Fixed(..)) => None,
            (Variable::Fixed(..), Variable::Field(_)) => continue,
        };
        let Some(bound) = bound.filter(|_| above.fields.len() == 1 + usize::from(x.is_some()))
        else {
            errors.at(
                &variant.name,
                format!(
                    "`{}` tests this variable with thresholds, so define this test by \
                them, with `means(...)`",
                    above.name
                ),
            );
            continue;
        };
        let ty = &bound.ty;
        let stops_short = !deferred.compute(quote!(__kmt::goes_as_low::<#ty, #held>()));
        let message = format!(
            "`{}` is defined by the thresholds of `{}`, so this bound must go as low as the variable; \
             give it the variable's type",
            variant.name, above.name
        );
        deferred.fail_if(&stops_short, ty.span(), &message);
        let (name, bound, variable) = (&above.name, &bound.member, variable.borrowed());
        let x = x.map(|field| &field.member).into_iter();
        let definition = parse_quote! {
            __kmt::exactly::<_, #held, _>(#value, |__bound| Self::#name { #(#x: ::core::clone::Clone::clone(#variable),)* #bound: __bound })
        };
        theory.variants[index].shape = Some(Shape::Means(definition));
    }
    errors.finish()
}

/// The types of two variables, each of its own variant, if by the look of them they can be one.
pub(super) fn types_in_common<'a>(
    (a, x): (&'a Variant, &'a Variable),
    (b, y): (&'a Variant, &'a Variable),
) -> Option<(&'a Type, &'a Type)> {
    let (s, t) = a.values_of(x).zip(b.values_of(y))?;
    (!x.is_apart_from(y) && likeness(s, t) != Likeness::Unlike).then_some((s, t))
}
