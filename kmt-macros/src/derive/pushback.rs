//! `Theory::pushback`: the listed arms where an action writes a test's variable, inference where it
//! has none, and "unchanged" elsewhere.

use super::ast::{Theory, Variant};
use super::bindings::{bind, free, touch};
use super::deferred::{Deferred, Fact};
use super::inference;
use super::tokens::idents;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Arm, Ident, Pat};

pub(super) fn expand(theory: &Theory, deferred: &mut Deferred) -> TokenStream {
    let delegated = theory.embeds().map(|variant| {
        let (action, test) = (variant.embedded(quote!(__action)), variant.embedded(quote!(__test)));
        let embedding = variant.embedding();
        quote!((#action, #test) => return #embedding.written_pushback(__action, __test),)
    });
    let mut rules = Vec::new();
    for action in theory.variants.iter().filter(|variant| !variant.is_test()) {
        let others = without_arms(theory, action, deferred);
        rules.extend(written_rules(theory, action, &others));
    }
    let with_arms = theory.variants.iter().filter(|it| it.pushback.is_some()).map(|it| &it.name);
    let embedded = theory.embeds().map(|variant| variant.embedded(quote!(__inner)));
    quote! {
        fn pushback(&self, __test: &Self) -> __kmt::Pushback<Self> {
            __kmt::pushback(self, __test)
        }

        fn __written_pushback(&self, __test: &Self) -> __kmt::Pushback<Self> {
            match (self, __test) { #(#delegated)* _ => {} }
            if !__kmt::affects(self, __test) {
                return __kmt::Pushback::Unchanged;
            }
            match self { #(#rules)* _ => __kmt::Pushback::Missing }
        }

        fn __has_arms(&self) -> __kmt::bool {
            match self {
                #(Self::#with_arms { .. } => true,)*
                #(#embedded => __kmt::Theory::__has_arms(__inner),)*
                _ => false,
            }
        }
    }
}

/// The variants that the arms need not cover. Reports those for which inference will not do.
fn without_arms<'a>(
    theory: &'a Theory,
    action: &Variant,
    deferred: &mut Deferred,
) -> Vec<&'a Ident> {
    let written: Vec<_> = action.arms().iter().flat_map(|arm| cases(theory, &arm.pat)).collect();
    let mut others = Vec::new();
    for test in &theory.variants {
        let has_arm = written.iter().any(|case| match case {
            Case::Variant(variant, _) => variant.name == test.name,
            Case::Any => true,
        });
        if matches!(inference::can_change(action, test, deferred), Fact::Known(false)) {
            others.push(&test.name);
        } else if !has_arm {
            inference::check(theory, action, test, deferred);
            others.push(&test.name);
        }
    }
    others
}

fn written_rules(theory: &Theory, action: &Variant, others: &[&Ident]) -> Option<TokenStream> {
    let (span, arms) = action.pushback.as_ref()?;
    let arms = arms.iter().map(|Arm { pat, guard, body, .. }| {
        let guard = guard.as_ref().map(|(keyword, condition)| quote!(#keyword #condition));
        // The user's own token, so that the name resolves inside `macro_rules!` too.
        let unchanged = idents(body).into_iter().find(|name| name == "unchanged").map(|name| {
            let binding = bind(&name, quote!(__kmt::definition::<Self>(__kmt::copy(__test))));
            let freed = free([&name]);
            quote!(#freed #binding)
        });
        let uses = touch(pat);
        // To the user the braces of a block belong to the arm, and are not around an argument.
        let argument = match **body {
            syn::Expr::Block(_) => quote!((#body)),
            _ => quote!(#body),
        };
        let result =
            quote_spanned!(body.span()=> __kmt::IntoPushback::<Self>::into_pushback(#argument));
        quote!(#pat #guard => { #uses #unchanged #result })
    });
    // If the arms are not exhaustive, the compiler says so at the attribute.
    let tested = quote_spanned!(span.resolved_at(Span::call_site())=> __kmt::copy(__test));
    Some(action.arm(theory.in_scope(
        quote!(match #tested { #(#arms)* #(Self::#others { .. } => __kmt::Pushback::Missing,)* }),
    )))
}

/// One alternative of an arm's pattern.
pub(super) enum Case<'a> {
    /// A variant, and its name in the pattern.
    Variant(&'a Variant, &'a Ident),
    /// A pattern that may match any variant.
    Any,
}

pub(super) fn cases<'a>(theory: &'a Theory, pattern: &'a Pat) -> Vec<Case<'a>> {
    let last = |path: &'a syn::Path| path.segments.last().map(|last| &last.ident);
    let name = match pattern {
        Pat::Or(or) => return or.cases.iter().flat_map(|case| cases(theory, case)).collect(),
        Pat::Paren(inner) => return cases(theory, &inner.pat),
        Pat::Ident(binding) if let Some((_, inner)) = &binding.subpat => {
            return cases(theory, inner);
        }
        Pat::Ident(binding) => Some(&binding.ident),
        Pat::Struct(pattern) => last(&pattern.path),
        Pat::TupleStruct(pattern) => last(&pattern.path),
        Pat::Path(pattern) => last(&pattern.path),
        _ => None,
    };
    let variant = theory.variants.iter().find(|variant| Some(&variant.name) == name);
    vec![variant.zip(name).map_or(Case::Any, |(variant, name)| Case::Variant(variant, name))]
}
