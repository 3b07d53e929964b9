//! Errors and warnings that the compiler gives on the derive's behalf, since it knows the types.

use super::tokens::idents;
use super::types::{Likeness, likeness};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{GenericParam, Generics, Ident, Type};

/// Something that is true or false of a theory.
#[derive(Clone)]
pub(super) enum Fact {
    Known(bool),
    /// A constant expression.
    Computed(TokenStream),
    /// It depends on the theory's parameters, or on code that the derive cannot read. Nothing is
    /// reported on a guess.
    Unknown,
}

impl Fact {
    pub(super) fn any(facts: impl IntoIterator<Item = Fact>) -> Fact {
        facts.into_iter().fold(Fact::Known(false), |a, b| match (a, b) {
            (Fact::Known(true), _) | (_, Fact::Known(true)) => Fact::Known(true),
            (Fact::Known(false), other) | (other, Fact::Known(false)) => other,
            (Fact::Computed(a), Fact::Computed(b)) => Fact::Computed(quote!((#a || #b))),
            _ => Fact::Unknown,
        })
    }

    pub(super) fn all(facts: impl IntoIterator<Item = Fact>) -> Fact {
        !Fact::any(facts.into_iter().map(|fact| !fact))
    }

    /// An expression that is true only if this surely is.
    pub(super) fn surely(&self) -> TokenStream {
        match self {
            Fact::Known(value) => quote!(#value),
            Fact::Computed(expression) => expression.clone(),
            Fact::Unknown => quote!(false),
        }
    }

    fn is_reportable(&self) -> bool {
        matches!(self, Fact::Known(true) | Fact::Computed(_))
    }
}

impl std::ops::Not for Fact {
    type Output = Fact;

    fn not(self) -> Fact {
        match self {
            Fact::Known(value) => Fact::Known(!value),
            Fact::Computed(expression) => Fact::Computed(quote!(!#expression)),
            Fact::Unknown => Fact::Unknown,
        }
    }
}

/// Constant items, each of which reports if its fact is true.
pub(super) struct Deferred {
    /// The names that an item beside the impls cannot use.
    parameters: Vec<Ident>,
    items: TokenStream,
}

impl Deferred {
    pub(super) fn new(generics: &Generics) -> Self {
        let names = generics.params.iter().map(|parameter| match parameter {
            GenericParam::Type(parameter) => parameter.ident.clone(),
            GenericParam::Const(parameter) => parameter.ident.clone(),
            GenericParam::Lifetime(parameter) => parameter.lifetime.ident.clone(),
        });
        let parameters = names.chain([Ident::new("Self", Span::call_site())]).collect();
        Self { parameters, items: TokenStream::new() }
    }

    /// The value of `expression`, unless it mentions a parameter of the theory.
    pub(super) fn compute(&self, expression: TokenStream) -> Fact {
        match idents(&expression).iter().any(|ident| self.parameters.contains(ident)) {
            true => Fact::Unknown,
            false => Fact::Computed(expression),
        }
    }

    /// Whether two `Domain` types have one sort, so that one variable can hold both.
    pub(super) fn same_sort(&self, a: &Type, b: &Type) -> Fact {
        match likeness(a, b) {
            Likeness::Same => Fact::Known(true),
            _ => self.compute(quote!(__kmt::same_sort::<#a, #b>())),
        }
    }

    pub(super) fn fail_if(&mut self, fact: &Fact, at: Span, message: &str) {
        if fact.is_reportable() {
            let condition = fact.surely();
            let refusal = quote_spanned!(at=> __kmt::refuse_if(#condition, #message));
            self.items.extend(quote!(const _: () = #refusal;));
        }
    }

    /// A stable compiler takes no warning from a macro but the use of something deprecated. The
    /// message starts with `name`.
    pub(super) fn warn_if(&mut self, fact: &Fact, at: Span, name: &str, message: &str) {
        if fact.is_reportable() {
            let condition = fact.surely();
            let (declared, used) = (Ident::new(name, Span::call_site()), Ident::new(name, at));
            let path = quote_spanned!(at=> __Warning::<{ #condition }>::#used);
            self.items.extend(quote! {
                const _: () = {
                    struct __Warning<const GIVEN: __kmt::bool>;
                    impl __Warning<true> {
                        #[deprecated(note = #message)]
                        const #declared: () = ();
                    }
                    impl __Warning<false> {
                        const #declared: () = ();
                    }
                    #path
                };
            });
        }
    }
}

impl ToTokens for Deferred {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.items.to_tokens(tokens);
    }
}
