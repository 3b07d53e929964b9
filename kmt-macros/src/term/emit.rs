//! The code for one term: flat data, and a constant for each distinct primitive.
//!
//! A procedural macro cannot see the theory, so each constant asks the compiler to look the
//! primitive up in the theory's table. `cargo check` evaluates `const` items but not inline
//! `const` blocks, and an item cannot name an outer type parameter. So a named theory gets items.
//!
//! The output has no `allow`, which a user's `forbid` would refuse, and each name that it binds
//! starts with `__`, since a user's constant of that name would turn it into a pattern.

use super::given::{describe, given_tokens, room};
use super::parsed::{Argument, LooseSide, Parsed, Primitive, Step};
use kmt_syntax::{Atom, Flow, Mark, Operator};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::HashMap;
use std::ops::Range;

pub(super) enum TheoryChoice {
    /// A type that an item can name.
    Concrete(TokenStream),
    /// A type that may mention a type parameter, or `_`.
    Generic(TokenStream),
}

impl TheoryChoice {
    pub(super) fn new(written: Option<TokenStream>) -> syn::Result<Self> {
        let Some(written) = written else { return Ok(Self::Generic(quote!(_))) };
        let mut tokens = written.clone().into_iter().peekable();
        let mark =
            tokens.next_if(|token| matches!(token, TokenTree::Ident(word) if word == "impl"));
        let ty: TokenStream = tokens.collect();
        if syn::parse2::<syn::Type>(ty.clone()).is_err() {
            let message = "expected the type of a theory, such as `IncNat`";
            return Err(syn::Error::new_spanned(written, message));
        }
        let is_generic = mark.is_some() || mentions_parameter(ty.clone());
        Ok(if is_generic { Self::Generic(ty) } else { Self::Concrete(ty) })
    }
}

fn mentions_parameter(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions_parameter(group.stream()),
        TokenTree::Ident(ident) => {
            let name = ident.to_string();
            name == "Self" || name.chars().count() <= 2 && !name.starts_with(char::is_lowercase)
        }
        _ => false,
    })
}

#[derive(Default)]
struct Output {
    items: Vec<TokenStream>,
    /// For each distinct primitive, its text and arguments, and its form.
    written: Vec<TokenStream>,
    forms: Vec<TokenStream>,
    /// The caller's expression for each splice that is an argument.
    arguments: Vec<TokenTree>,
    /// Statements that check the types of those splices.
    checks: Vec<TokenStream>,
}

pub(super) fn term(theory: &TheoryChoice, parsed: &Parsed<'_>) -> TokenStream {
    let (TheoryChoice::Concrete(ty) | TheoryChoice::Generic(ty)) = theory;
    let mut output = Output::default();
    if let TheoryChoice::Concrete(_) = theory {
        output.items.push(quote!(const __KMT_TABLE: &__kmt::Table = __kmt::table::<#ty>();));
    }
    let mut distinct = HashMap::new();
    let mut positions = Vec::new();
    for primitive in &parsed.primitives {
        let position = distinct.entry(primitive.identity());
        positions.push(*position.or_insert_with(|| output.primitive(theory, parsed, primitive)));
    }
    let steps = parsed.steps.iter().map(|step| step_tokens(step, &positions));
    let terms = parsed.terms.iter().map(|&(splice, is_test)| {
        let expression = &parsed.source.splices[splice].expression;
        let convert =
            if is_test { format_ident!("splice_test") } else { format_ident!("splice_term") };
        let (its_type, borrowed) = (type_of(expression), borrow(expression));
        quote!(__kmt::#convert::<#ty, #its_type>(#borrowed))
    });
    let Output { items, written, forms, arguments, checks } = output;
    let [types, vias, values] = ["__Splice", "__Via", "__splice"].map(|prefix| {
        (0..arguments.len()).map(|index| numbered(prefix, index)).collect::<Vec<_>>()
    });
    let inferred: Vec<_> = arguments.iter().map(type_of).collect();
    let arguments = arguments.iter().map(borrow);
    quote!({
        #(#items)*
        #[track_caller]
        fn __kmt_build<
            __T: __kmt::Theory,
            #(#types: __kmt::SpliceArgument<__T, #vias> + ?::core::marker::Sized, #vias),*
        >(__terms: &[__kmt::Term<__T>], (#(#values,)*): (#(&#types,)*)) -> __kmt::Term<__T> {
            __kmt::Assembly {
                steps: const { &[#(#steps),*] },
                primitives: const { &[#(#written),*] },
                forms: const { &[#(#forms),*] },
                terms: __terms,
                arguments: &[#(<#types as __kmt::SpliceArgument<__T, #vias>>::argument(#values)),*],
            }
            .term()
        }
        match (&[#(#terms),*], #(#arguments),*) {
            (__terms, #(#values),*) => {
                #(#checks)*
                __kmt_build::<#ty, #(#inferred, #inferred),*>(__terms, (#(#values,)*))
            }
        }
    })
}

fn numbered(prefix: &str, index: usize) -> Ident {
    format_ident!("{prefix}{index}")
}

/// `_`, placed so that an error about the splice's type points at the splice.
fn type_of(expression: &TokenTree) -> TokenStream {
    quote_spanned!(expression.span()=> _)
}

/// `&expression`, placed so that errors point at the expression and lints leave it alone.
fn borrow(expression: &TokenTree) -> TokenStream {
    let span = expression.span().resolved_at(Span::call_site());
    let mut expression = expression.clone();
    if let TokenTree::Group(group) = &expression {
        // The invisible group around a `macro_rules!` fragment would not bind tighter than `&`.
        expression = Group::new(Delimiter::Parenthesis, group.stream()).into();
        expression.set_span(span);
    }
    quote_spanned!(span=> &#expression)
}

fn step_tokens(step: &Step, positions: &[usize]) -> TokenStream {
    let step = match *step {
        Step::Constant(value) => quote!(Constant(#value)),
        Step::Primitive(index) => {
            let position = positions[index];
            quote!(Primitive(#position))
        }
        Step::WordOrJump(index, Mark(mark)) => {
            let position = positions[index];
            quote!(WordOrJump(#position, __kmt::Mark(#mark)))
        }
        Step::Flow(flow) => {
            let flow = match flow {
                Flow::Jump(Mark(mark)) => quote!(Jump(__kmt::Mark(#mark))),
                Flow::Land(Mark(mark)) => quote!(Land(__kmt::Mark(#mark))),
                Flow::Label(Mark(mark)) => quote!(Label(__kmt::Mark(#mark))),
                Flow::Link { jump: Mark(jump), label: Mark(label) } => {
                    quote!(Link { jump: __kmt::Mark(#jump), label: __kmt::Mark(#label) })
                }
                Flow::Close => quote!(Close),
            };
            quote!(Flow(__kmt::Flow::#flow))
        }
        Step::Splice(index) => quote!(Splice(#index)),
        Step::Bind => quote!(Bind),
        Step::Bound(index) => quote!(Bound(#index)),
        Step::BoundTest(index) => quote!(BoundTest(#index)),
        Step::Combine(Operator::Sum(count)) => quote!(Combine(__kmt::Operator::Sum(#count))),
        Step::Combine(Operator::Seq(count)) => quote!(Combine(__kmt::Operator::Seq(#count))),
        Step::Combine(operator) => {
            let operator = format_ident!("{operator:?}");
            quote!(Combine(__kmt::Operator::#operator))
        }
    };
    quote!(__kmt::Step::#step)
}

impl Output {
    /// Adds a primitive, and returns its position.
    fn primitive(
        &mut self,
        theory: &TheoryChoice,
        parsed: &Parsed<'_>,
        primitive: &Primitive<'_>,
    ) -> usize {
        let (position, first_splice) = (self.forms.len(), self.arguments.len());
        let written = |arguments: &[Argument<'_>]| {
            let mut next_splice = first_splice;
            let each = arguments.iter().map(|argument| {
                let tokens = written_tokens(argument, next_splice);
                next_splice += argument.splices().count();
                tokens
            });
            quote!(&[#(#each),*])
        };
        let (apart, folded) = (
            written(&primitive.arguments),
            written(primitive.folded.as_ref().map_or(&[], |(_, arguments)| arguments)),
        );
        for argument in &primitive.arguments {
            let splices = argument.splices().map(|splice| &parsed.source.splices[splice]);
            self.arguments.extend(splices.map(|splice| splice.expression.clone()));
        }
        let text = &primitive.text;
        self.written.push(quote!(__kmt::Primitive(#text, #apart, #folded)));

        // The call spans the user's tokens, since that is where the compiler reports its panic.
        let resolve = |table: TokenStream, given: &dyn Fn(usize) -> TokenStream| {
            let (first, last) = parsed.source.spans(primitive.span.range());
            let call = |function: &str, arguments: TokenStream| {
                let mut arguments = Group::new(Delimiter::Parenthesis, quote!(#table, #arguments));
                arguments.set_span(last);
                let function = Ident::new(function, first);
                quote_spanned!(first=> __kmt::#function #arguments)
            };
            let described = |key, arguments| {
                describe(&table, primitive, (key, arguments), |splice| given(first_splice + splice))
            };
            let (apart, room_apart) =
                (described(primitive.key, &primitive.arguments), room(&primitive.arguments));
            let mut resolved = call("resolve", quote!(#apart, #room_apart));
            for (position, message) in &primitive.loops {
                resolved = call("no_test_at", quote!(#resolved, #position, #message));
            }
            if let Some((key, arguments)) = &primitive.folded {
                let (folded, room) = (described(*key, arguments), room(arguments));
                let folded = call("resolve", quote!(#folded, #room));
                resolved =
                    quote!(if __kmt::folds(#table, #apart) { #folded.folded() } else { #resolved });
            }
            for LooseSide { is_last, neighbours, message } in &primitive.loose_sides {
                let neighbours =
                    neighbours.iter().map(|it| given_tokens(it, &mut TokenStream::new));
                resolved =
                    call("bracketed", quote!(#resolved, (#is_last, [#(#neighbours),*]), #message));
            }
            if primitive.may_jump && primitive.role.is_none() {
                resolved = quote!(if __kmt::has_word(#table, #text) { #resolved } else { __kmt::Resolved::UNUSED });
            }
            let Some((head, position)) = &primitive.within else { return resolved };
            quote!(if __kmt::takes_operand(#table, #head, #position) { __kmt::Resolved::UNUSED } else { #resolved })
        };
        let splices = first_splice..self.arguments.len();
        if let TheoryChoice::Concrete(ty) = theory {
            let resolved = resolve(quote!(__KMT_TABLE), &|splice| {
                let ty = numbered("__Splice", splice);
                quote!(<#ty as __kmt::SpliceType>::GIVEN)
            });
            if splices.is_empty() {
                let name = numbered("__KMT_FORM_", position);
                self.items.push(quote!(const #name: __kmt::Resolved = #resolved;));
                self.forms.push(name.into_token_stream());
                return position;
            }
            self.checks.push(check_splices(ty, splices, &resolved));
        }
        let resolved = resolve(quote!(<__T as __kmt::Notation>::TABLE), &|splice| {
            let (ty, via) = (numbered("__Splice", splice), numbered("__Via", splice));
            quote!(<#ty as __kmt::SpliceArgument<__T, #via>>::GIVEN)
        });
        self.forms.push(quote!(const { #resolved }));
        position
    }
}

/// Makes `cargo check` evaluate `resolved` at the types of these splices, as `kmt`'s `probe` explains.
fn check_splices(
    theory: &TokenStream,
    splices: Range<usize>,
    resolved: &TokenStream,
) -> TokenStream {
    let types: Vec<_> = splices.clone().map(|splice| numbered("__Splice", splice)).collect();
    let values = splices.map(|splice| numbered("__splice", splice));
    quote!({
        use __kmt::Probed as _;
        trait __KmtSplices {
            const FIT: Self;
        }
        impl<#(#types: __kmt::SpliceType),*> __KmtSplices for (#(__kmt::PhantomData<#types>,)*) {
            const FIT: Self = {
                let _ = #resolved;
                (#(__kmt::PhantomData::<#types>,)*)
            };
        }
        let <_ as __KmtSplices>::FIT = (#(__kmt::probe::<#theory, _>(#values).__kmt_type(),)*);
    })
}

fn written_tokens(argument: &Argument<'_>, next_splice: usize) -> TokenStream {
    let written = match argument {
        Argument::Bound(word, index) => quote!(Bound(#word, #index)),
        Argument::Atom(Atom::Word(word)) => quote!(Word(#word)),
        Argument::Atom(Atom::Quoted(name)) => quote!(Name(#name)),
        Argument::Atom(Atom::Number(number)) => quote!(Number(#number)),
        Argument::Atom(Atom::Splice(_)) => quote!(Splice(#next_splice)),
        Argument::Atom(Atom::Nested) => quote!(Nested),
        Argument::Atom(atom) => {
            let (text, kind) = (
                atom.to_string(),
                if let Atom::Either(_) = atom { quote!(Either) } else { quote!(Parts) },
            );
            quote!(#kind(#text, #next_splice))
        }
    };
    quote!(__kmt::Written::#written)
}
