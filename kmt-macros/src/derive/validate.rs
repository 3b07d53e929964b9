//! What a theory's attributes must say, and must not.

use super::ast::{Field, FieldKind, Shape, Theory, Variable, Variant};
use super::deferred::{Deferred, Fact};
use super::effect::Effect;
use super::parse::{ACTION_KEYS, EFFECT_KEYS, SHAPE_KEYS, SYNTAX_KEYS, TEST_KEYS};
use super::spelling::{Kind, Slot, Spelling, unknown_field};
use super::types::{Likeness, likeness};
use crate::errors::Errors;
use syn::{Expr, Ident};

pub(super) fn notation(theory: &Theory, deferred: &mut Deferred) -> syn::Result<()> {
    let mut errors = Errors::default();
    for variant in &theory.variants {
        let name = &variant.name;
        let spellings = &variant.spellings;
        match (&variant.embed, spellings.first()) {
            (Some(_), Some(spelling)) => {
                errors.at(&spelling.literal, "an embedded theory brings its own spellings")
            }
            (Some(_), None) if variant.fields.len() != 1 => {
                errors.at(name, "an embedded theory is a variant with one field, such as `Base(T)`")
            }
            (Some(embed), None) => {
                let bad_side = embed.side.iter().filter(|side| !kmt_syntax::is_word(&side.value()));
                bad_side.for_each(|side| {
                    errors.at(side, "a side is named by a word, such as \"left\"")
                });
            }
            (None, None) => errors.at(
                name,
                format!(
                    "`{name}` has no spelling; add `#[theory(test = \"...\")]` or \
                `#[theory(action = \"...\")]`"
                ),
            ),
            (None, Some(first)) => {
                if let Some(other) =
                    spellings.iter().find(|other| other.kind.is_test() != first.kind.is_test())
                {
                    errors.at(
                        &other.literal,
                        format!("`{name}` cannot be both a test and an action; use two variants"),
                    );
                } else if !spellings
                    .iter()
                    .any(|spelling| spelling.fixed.is_empty() && spelling.kind != Kind::Not)
                {
                    errors.at(
                        name,
                        format!(
                            "`{name}` needs a `test` or `action` spelling with all its \
                        fields, or some values could not be printed"
                        ),
                    );
                }
            }
        }
    }
    let own = theory.own().flat_map(|variant| {
        variant.spellings.iter().map(|spelling| (spelling, &variant.fields[..]))
    });
    let all: Vec<_> =
        own.chain(theory.sugar.iter().map(|sugar| (&sugar.spelling, &sugar.fields[..]))).collect();
    for (position, &later) in all.iter().enumerate() {
        for &earlier in &all[..position] {
            let message = format!(
                "this spelling clashes with {:?}: the same text fits both; \
                change the name or operator of one",
                earlier.0.literal.value()
            );
            match clash(earlier, later, deferred) {
                Fact::Known(true) => {
                    errors.at(&later.0.literal, message);
                    break;
                }
                clashes => deferred.fail_if(&clashes, later.0.literal.span(), &message),
            }
        }
    }
    errors.finish()
}

fn clash(
    (a, a_fields): (&Spelling, &[Field]),
    (b, b_fields): (&Spelling, &[Field]),
    deferred: &Deferred,
) -> Fact {
    let alike = |slots| match slots {
        (&Slot::Field(i), &Slot::Field(j)) => {
            let (a, b): (&Field, &Field) = (&a_fields[i], &b_fields[j]);
            match likeness(&a.ty, &b.ty) {
                _ if a.is_number() && b.is_number() => Fact::Known(true),
                Likeness::Namesakes if a.kind() == FieldKind::Constant => {
                    deferred.same_sort(&a.ty, &b.ty)
                }
                likeness => Fact::Known(likeness != Likeness::Unlike),
            }
        }
        (a, b) => Fact::Known(a == b),
    };
    Fact::all(a.slots.iter().zip(&b.slots).map(alike).chain([Fact::Known(a.pattern == b.pattern)]))
}

pub(super) fn no_semantics(theory: &Theory) -> syn::Result<()> {
    let mut errors = Errors::default();
    let of_variants = theory
        .variants
        .iter()
        .flat_map(|variant| &variant.keys)
        .filter(|key| !is_among(key, &SYNTAX_KEYS));
    for key in theory.semantic_keys.iter().chain(of_variants) {
        errors.at(
            key,
            format!("`{key}` needs `#[derive(Theory)]`; `Notation` derives only the syntax"),
        );
    }
    errors.finish()
}

fn is_among(key: &Ident, words: &[&str]) -> bool {
    words.iter().any(|word| key == word)
}

pub(super) fn semantics(theory: &Theory) -> syn::Result<()> {
    let mut errors = Errors::default();
    for variant in &theory.variants {
        if variant.embed.is_some() {
            for key in variant.keys.iter().filter(|key| !is_among(key, &SYNTAX_KEYS)) {
                errors.at(key, format!("an embedded theory brings its own `{key}`"));
            }
            continue;
        }
        if variant.is_test() {
            test(theory, variant, &mut errors);
        } else {
            action(variant, &mut errors);
        }
        for variable in variant.named() {
            let Variable::Field(name) = variable else { continue };
            match variant.field(name) {
                Some(field) if field.kind() == FieldKind::Var => {}
                Some(_) => errors.at(
                    name,
                    format!("`{name}` stands for a variable here, so its type must be `Var`"),
                ),
                None => {
                    let names: Vec<_> =
                        variant.fields.iter().map(|field| field.name.to_string()).collect();
                    errors.at(name, unknown_field(&name.to_string(), &names));
                }
            }
        }
    }
    errors.finish()
}

fn test(theory: &Theory, variant: &Variant, errors: &mut Errors) {
    let name = &variant.name;
    for key in variant
        .keys
        .iter()
        .filter(|key| is_among(key, &ACTION_KEYS) || variant.is_opaque && *key == "opaque")
    {
        errors.at(key, format!("`{key}` is for actions, and `{name}` is a test"));
    }
    if let Some((span, _)) = &variant.pushback {
        errors.push(syn::Error::new(
            *span,
            format!("`#[pushback]` belongs on an action, and `{name}` is a test"),
        ));
    }
    let message = match (&variant.shape, &variant.holds) {
        (None, None) => format!(
            "`{name}` needs a meaning: a shape such as `flag(x)`, `equals(x, v)` or `above(x, n)`, \
             a definition `means(test)`, or `holds = |state| ...`"
        ),
        (None, Some(_)) if theory.satisfy.is_none() => format!(
            "`{name}` has no known shape, so it needs `#[theory(satisfy = \
                function)]` on the enum, or `smt = formula`"
        ),
        (Some(Shape::Smt(_)), None) => {
            format!("`{name}` needs `holds = |state| ...` too, which checks the solver's answers")
        }
        (_, Some(_)) if variant.is_defined() => {
            format!("`{name}` is defined by another test, so it takes no `holds`")
        }
        _ => return,
    };
    errors.at(name, message);
}

fn action(variant: &Variant, errors: &mut Errors) {
    let name = &variant.name;
    let is_for_tests = |key: &&Ident| {
        is_among(key, &TEST_KEYS)
            || is_among(key, &SHAPE_KEYS) && !(variant.is_opaque && *key == "opaque")
    };
    for key in variant.keys.iter().filter(is_for_tests) {
        errors.at(key, format!("`{key}` is for tests, and `{name}` is an action"));
    }
    if variant.given_effect.is_some() {
        let is_replaced =
            |key: &&Ident| is_among(key, &["run", "act", "opaque"]) || is_among(key, &EFFECT_KEYS);
        for key in variant.keys.iter().filter(is_replaced) {
            errors.at(
                key,
                format!("the `effect` of `{name}` says what it does, so it takes no `{key}`"),
            );
        }
        return;
    } else if let Some(effect) = &variant.effect {
        return shaped_action(variant, effect, errors);
    }
    let declares_writes = !variant.writes.is_empty() || variant.footprint.is_some();
    let message = match (&variant.run, &variant.act) {
        (Some(_), Some(_)) => format!("`{name}` has both `run` and `act`; keep one"),
        (Some(_), None) if variant.writes.len() != 1 => format!(
            "`run` needs exactly one `writes = variable` on `{name}`; for several, use `act = |state| ...`"
        ),
        (Some(Expr::Closure(run)), None) if run.inputs.len() != 1 => {
            "`run` takes the old value, as in `run = |old| old + 1` or `run = |_| 0`".into()
        }
        (None, Some(_)) if !declares_writes => {
            format!("`{name}` must say what it changes, with `writes = variable`")
        }
        (None, None) if !variant.writes.is_empty() => {
            format!(
                "`{name}` must say what it does, with `run = |old| ...`, `act = |state| ...`, or a \
                 shape: `affine`, `copies` or `havoc`"
            )
        }
        _ if variant.is_opaque && declares_writes => {
            format!("`{name}` is opaque, so it writes nothing else")
        }
        _ if variant.pushback.is_some() && !declares_writes => format!(
            "`{name}` writes nothing, so its pushback would never be used; add `writes = variable`"
        ),
        _ => return,
    };
    errors.at(name, message);
}

fn shaped_action(variant: &Variant, effect: &Effect, errors: &mut Errors) {
    let name = &variant.name;
    let is_replaced = |key: &&Ident| is_among(key, &["run", "act", "footprint", "opaque"]);
    for key in variant.keys.iter().filter(is_replaced) {
        errors.at(key, format!("the shape of `{name}` says what it does, so it takes no `{key}`"));
    }
    for other in variant.writes.iter().filter(|written| *written != effect.target()) {
        let target = effect.target().name();
        errors.at(other, format!("the shape of `{name}` writes `{target}` and nothing else"));
    }
    if let (Effect::Havoc(_), Some((span, _))) = (effect, &variant.pushback) {
        errors
            .push(syn::Error::new(*span, "`havoc` chooses a value, so it takes no `#[pushback]`"));
    }
}
