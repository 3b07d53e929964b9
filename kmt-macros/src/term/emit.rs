//! The code for one term: flat data, and a constant for each distinct primitive.
//!
//! A procedural macro cannot see the theory, so each constant asks the compiler to look the
//! primitive up in the theory's table. `cargo check` evaluates `const` items but not inline
//! `const` blocks, and an item cannot name an outer type parameter. So a named theory gets items.

use super::parse::{Argument, Parsed, Primitive, Step};
use kmt_syntax::{Atom, Operator};
use proc_macro2::{Delimiter, Group, Ident, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::collections::HashMap;

pub(super) enum TheoryChoice {
    /// A type that an item can name.
    Concrete(TokenStream),
    /// A type that may mention a type parameter, or `_`.
    Generic(TokenStream),
}

impl TheoryChoice {
    pub(super) fn new(written: Option<TokenStream>) -> Self {
        let Some(written) = written else { return Self::Generic(quote!(_)) };
        let mut tokens = written.clone().into_iter();
        match tokens.next() {
            Some(TokenTree::Ident(word)) if word == "impl" => Self::Generic(tokens.collect()),
            _ if mentions_parameter(written.clone()) => Self::Generic(written),
            _ => Self::Concrete(written),
        }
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
    /// For each splice that is an argument, the caller's expression and the bound on its type.
    arguments: Vec<(TokenTree, TokenStream)>,
}

pub(super) fn term(theory: &TheoryChoice, parsed: &Parsed<'_>) -> TokenStream {
    let (TheoryChoice::Concrete(ty) | TheoryChoice::Generic(ty)) = theory;
    let mut output = Output::default();
    if let TheoryChoice::Concrete(_) = theory {
        output.items.push(quote!(const __KMT_TABLE: &__kmt::Table = __kmt::table::<#ty>();));
    }
    let mut distinct = HashMap::new();
    let mut positions = Vec::new();
    for primitive @ Primitive { key, sides, arguments, role, .. } in &parsed.primitives {
        let position = distinct.entry((key, sides, arguments, role));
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
    let Output { items, written, forms, arguments } = output;
    let parameters: Vec<_> = (0..arguments.len()).map(parameter).collect();
    let values: Vec<_> =
        (0..arguments.len()).map(|index| format_ident!("__splice{index}")).collect();
    let bounds = arguments.iter().map(|(_, bound)| bound);
    let argument_types = arguments.iter().map(|(expression, _)| type_of(expression));
    let arguments = arguments.iter().map(|(expression, _)| borrow(expression));
    quote!({
        #(#items)*
        #[track_caller]
        #[allow(clippy::all, clippy::pedantic)]
        fn __kmt_build<__T: __kmt::Theory, #(#parameters: #bounds + ?::core::marker::Sized),*>(
            __terms: &[__kmt::Term<__T>],
            #(#values: &#parameters),*
        ) -> __kmt::Term<__T> {
            let steps = const { &[#(#steps),*] };
            let primitives = const { &[#(#written),*] };
            let arguments = &mut [#(<#parameters as __kmt::SpliceArgument<__T>>::argument(#values)),*];
            let forms = const { &[#(#forms),*] };
            __kmt::Assembly { steps, primitives, forms, terms: __terms, arguments }.term()
        }
        __kmt_build::<#ty, #(#argument_types),*>(&[#(#terms),*], #(#arguments),*)
    })
}

fn parameter(index: usize) -> Ident {
    format_ident!("__Splice{index}")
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
        Step::Splice(index) => quote!(Splice(#index)),
        Step::Bind => quote!(Bind),
        Step::Bound(index) => quote!(Bound(#index)),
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
        let is_concrete = matches!(theory, TheoryChoice::Concrete(_));
        // The call spans the user's tokens, since that is where the compiler reports its panic.
        let call = |function: &str, arguments: TokenStream| {
            let (first, last) = parsed.source.spans(primitive.span.range());
            let (function, mut arguments) =
                (Ident::new(function, first), Group::new(Delimiter::Parenthesis, arguments));
            arguments.set_span(last);
            quote_spanned!(first=> __kmt::#function #arguments)
        };
        let mut written = Vec::new();
        for (place, argument) in primitive.arguments.iter().enumerate() {
            written.push(written_tokens(argument, self.arguments.len()));
            let Argument::Atom(Atom::Splice(splice)) = argument else { continue };
            let bound = if is_concrete {
                let (untyped, is_first) = (
                    describe(primitive, |_| quote!(__kmt::Given::Unknown)),
                    self.arguments.len() == first_splice,
                );
                let kinds = call("splice_kinds", quote!(__KMT_TABLE, #untyped, #place, #is_first));
                quote!(__kmt::Fits<__T, <__kmt::Kinds<{ #kinds }> as __kmt::Unpack>::Accepts>)
            } else {
                quote!(__kmt::SpliceArgument<__T>)
            };
            self.arguments.push((parsed.source.splices[*splice].expression.clone(), bound));
        }
        let text = &primitive.text;
        self.written.push(quote!(__kmt::Primitive(#text, &[#(#written),*])));

        let typed = describe(primitive, |splice| {
            let parameter = parameter(first_splice + splice);
            quote!(<#parameter as __kmt::SpliceArgument<__T>>::GIVEN)
        });
        if is_concrete && self.arguments.len() == first_splice {
            let (name, resolved) = (
                format_ident!("__KMT_FORM_{position}"),
                call("resolve", quote!(__KMT_TABLE, #typed)),
            );
            self.items.push(quote!(const #name: __kmt::Resolved = #resolved;));
            self.forms.push(name.into_token_stream());
        } else {
            let resolved = call("resolve", quote!(<__T as __kmt::Notation>::TABLE, #typed));
            self.forms.push(quote!(const { #resolved }));
        }
        position
    }
}

/// The arguments of `resolve` that describe a primitive.
fn describe(primitive: &Primitive<'_>, splice: impl Fn(usize) -> TokenStream) -> TokenStream {
    let Primitive { key, head, text, sides, .. } = primitive;
    let mut splices = 0..;
    let arguments = primitive.arguments.iter().map(|argument| match argument {
        Argument::Atom(Atom::Word(word)) => quote!(__kmt::Given::Word(#word)),
        Argument::Atom(Atom::Quoted(_)) => quote!(__kmt::Given::Name),
        Argument::Atom(Atom::Number(number)) => quote!(__kmt::Given::Number(#number)),
        Argument::Atom(Atom::Address(_)) => quote!(__kmt::Given::Address),
        Argument::Atom(Atom::Nested) | Argument::Bound(_) => quote!(__kmt::Given::Test),
        Argument::Atom(Atom::Splice(_)) => splice(splices.next().unwrap_or_default()),
    });
    let rule = primitive.role.map_or("", |role| role.rule());
    quote!((#key, #head, #text, #rule), [#(#sides),*], [#(#arguments),*])
}

fn written_tokens(argument: &Argument<'_>, next_splice: usize) -> TokenStream {
    let atom = match argument {
        Argument::Atom(atom) => atom,
        Argument::Bound(index) => return quote!(__kmt::Written::Bound(#index)),
    };
    let written = match atom {
        Atom::Word(word) => quote!(Word(#word)),
        Atom::Quoted(name) => quote!(Name(#name)),
        Atom::Number(number) => {
            // One that does not fit is a compile error already.
            let number = Literal::u64_suffixed(u64::try_from(*number).unwrap_or_default());
            quote!(Number(#number))
        }
        Atom::Address(address) => {
            let octets = address.octets();
            quote!(Address([#(#octets),*]))
        }
        Atom::Nested => quote!(Nested),
        Atom::Splice(_) => quote!(Splice(#next_splice)),
    };
    quote!(__kmt::Written::#written)
}
