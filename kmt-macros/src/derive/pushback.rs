//! `Theory::pushback`: the listed arms where an action writes a test's variable, and "unchanged"
//! elsewhere.

use super::ast::{FieldKind, Theory, Variant};
use super::sorts::may_coincide;
use crate::errors::Errors;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Arm, Ident, Pat};

pub(super) fn expand(theory: &Theory) -> syn::Result<TokenStream> {
    let mut errors = Errors::default();
    let delegated = theory.embeds().map(|variant| {
        let (action, test) = (variant.embedded(quote!(__action)), variant.embedded(quote!(__test)));
        let embedding = variant.embedding();
        quote!((#action, #test) => return #embedding.pushback(__action, __test),)
    });
    let actions = theory.variants.iter().filter(|variant| !variant.is_test());
    let rules: Vec<_> = actions.filter_map(|action| rules(theory, action, &mut errors)).collect();
    errors.finish()?;
    Ok(quote! {
        fn pushback(&self, __test: &Self) -> __kmt::Pushback<Self> {
            match (self, __test) { #(#delegated)* _ => {} }
            if !__kmt::affects(self, __test) {
                return __kmt::Pushback::Unchanged;
            }
            match self { #(#rules)* _ => __kmt::Pushback::Missing }
        }
    })
}

fn rules(theory: &Theory, action: &Variant, errors: &mut Errors) -> Option<TokenStream> {
    let arms = action.pushback.as_ref().map_or(&[][..], |(_, arms)| arms);
    let (needed, others): (Vec<_>, Vec<_>) =
        theory.variants.iter().partition(|test| needs_rule(action, test));
    let missing =
        needed.iter().filter(|test| !arms.iter().any(|arm| mentions(theory, &arm.pat, &test.name)));
    let missing: Vec<_> = missing.map(|test| format!("{} {{ .. }} => ...", test.name)).collect();
    if !missing.is_empty() {
        let (name, missing) = (&action.name, missing.join(", "));
        errors.at(name, format!(
            "`{name}` can change a test that it has no pushback for; add `#[pushback({missing})]`, \
             giving the test that must hold beforehand, `true`, `false` or `unchanged`"
        ));
    }
    let span = action.pushback.as_ref()?.0;
    let arms = arms.iter().map(|Arm { pat, guard, body, .. }| {
        let guard = guard.as_ref().map(|(keyword, condition)| quote!(#keyword #condition));
        let unchanged = find_unchanged(quote!(#body))
            .map(|name| quote!(let #name = __kmt::definition::<Self>(__kmt::copy(__test));));
        quote_spanned! {body.span()=>
            #pat #guard => {
                #unchanged
                __kmt::IntoPushback::<Self>::into_pushback(#body)
            }
        }
    });
    let others = others.iter().map(|variant| &variant.name);
    // If the arms are not exhaustive, the compiler says so at the attribute.
    let tested = quote_spanned!(span.resolved_at(Span::call_site())=> __kmt::copy(__test));
    Some(action.arm(theory.in_scope(
        quote!(match #tested { #(#arms)* #(Self::#others { .. } => __kmt::Pushback::Missing,)* }),
    )))
}

/// The user's own token, so that the name resolves inside `macro_rules!` too.
fn find_unchanged(tokens: TokenStream) -> Option<Ident> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Ident(ident) if ident == "unchanged" => Some(ident),
        TokenTree::Group(group) => find_unchanged(group.stream()),
        _ => None,
    })
}

fn needs_rule(action: &Variant, test: &Variant) -> bool {
    let holds_tests = test.fields.iter().any(|field| field.kind() == FieldKind::Test);
    let variables = test.variables();
    let affects = |written| {
        holds_tests || variables.iter().any(|read| may_coincide((action, written), (test, read)))
    };
    test.is_test() && !test.is_defined() && action.writes.iter().any(affects)
}

/// Whether `pattern` can match the variant `name`.
fn mentions(theory: &Theory, pattern: &Pat, name: &Ident) -> bool {
    let is_it = |path: &syn::Path| path.segments.last().is_some_and(|last| last.ident == *name);
    match pattern {
        Pat::Struct(pattern) => is_it(&pattern.path),
        Pat::TupleStruct(pattern) => is_it(&pattern.path),
        Pat::Path(pattern) => is_it(&pattern.path),
        Pat::Or(alternatives) => alternatives.cases.iter().any(|case| mentions(theory, case, name)),
        Pat::Paren(inner) => mentions(theory, &inner.pat, name),
        Pat::Ident(binding) => match &binding.subpat {
            Some((_, inner)) => mentions(theory, inner, name),
            None => {
                binding.ident == *name
                    || theory.variants.iter().all(|variant| variant.name != binding.ident)
            }
        },
        _ => true,
    }
}
