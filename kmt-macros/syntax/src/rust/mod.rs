//! Rust tokens as text for the parser, with a way back to each token's place in the source.

mod input;
mod transcribe;

pub use input::MacroInput;

use crate::Relation;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use std::ops::Range;

/// What an assertion claims.
#[derive(Clone, Copy)]
pub struct Claim {
    /// The relation.
    pub relation: Relation,
    /// Whether it should hold.
    pub expected: bool,
}

impl Claim {
    /// The claim of `assert_NAME!`.
    pub fn named(name: &str) -> Option<Self> {
        let (expected, name) = name.strip_prefix("not_").map_or((true, name), |rest| (false, rest));
        Relation::named(name).map(|relation| Self { relation, expected })
    }
}

/// Whether a token is this punctuation mark.
pub fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

/// A macro gets `/// ...` as `#[doc = "..."]`, and `//! ...` as `#![doc = "..."]`.
fn without_doc_comments(stream: TokenStream) -> Vec<TokenTree> {
    let is_doc = |token: &TokenTree| {
        matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket
            && matches!(group.stream().into_iter().next(), Some(TokenTree::Ident(word)) if word == "doc"))
    };
    let mut kept = Vec::new();
    for token in stream {
        match &kept[..] {
            [rest @ .., hash] if is_punct(hash, '#') && is_doc(&token) => kept.truncate(rest.len()),
            [rest @ .., hash, bang]
                if is_punct(hash, '#') && is_punct(bang, '!') && is_doc(&token) =>
            {
                kept.truncate(rest.len());
            }
            _ => kept.push(token),
        }
    }
    kept
}

/// A Rust expression that `#` put into a term.
pub struct Splice {
    /// A name, or an expression in parentheses.
    pub expression: TokenTree,
    /// Where it stands in the text.
    range: Range<usize>,
}

/// One term of a macro's input.
#[derive(Default)]
pub struct Source {
    /// The term as text, with `#0`, `#1`, ... for the splices.
    pub text: String,
    /// The splices, in order.
    pub splices: Vec<Splice>,
    /// The offset in `text` at which each token starts.
    starts: Vec<(usize, Span)>,
    glued: bool,
}

impl Source {
    /// The first and the last token of a range of the text.
    pub fn spans(&self, range: Range<usize>) -> (Span, Span) {
        let at = |offset: usize| {
            let after = self.starts.partition_point(|&(start, _)| start <= offset);
            self.starts.get(after.saturating_sub(1)).map_or(Span::call_site(), |&(_, span)| span)
        };
        (at(range.start), at(range.end.saturating_sub(1)))
    }

    /// A range of the text for a message, with each splice as it was written.
    pub fn show(&self, range: Range<usize>) -> String {
        let first = self.splices.partition_point(|splice| splice.range.start < range.start);
        let (mut shown, mut at) = (String::new(), range.start);
        for splice in
            self.splices[first..].iter().take_while(|splice| splice.range.end <= range.end)
        {
            shown += &format!("{}#{}", &self.text[at..splice.range.start], splice.expression);
            at = splice.range.end;
        }
        shown + &self.text[at..range.end]
    }

    /// A message that quotes the text, with each splice as it was written.
    pub fn with_splices_shown(&self, message: &str) -> String {
        let mut pieces = message.split('#');
        let mut shown = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit());
            let index = piece[..piece.len() - rest.len()].parse::<usize>().ok();
            shown += &match index.and_then(|index| self.splices.get(index)) {
                Some(splice) => format!("#{}{rest}", splice.expression),
                None => format!("#{piece}"),
            };
        }
        shown
    }

    /// An item that makes the compiler warn at a range of the text.
    ///
    /// On stable Rust a macro can only do so by using something deprecated, and a field is the one
    /// such thing whose use spans several tokens. `choose` gets the type with that field, and may
    /// give a type that depends on a constant, in which the field `warning` is harmless.
    pub fn warning<'h>(
        &self,
        range: Range<usize>,
        message: &str,
        help: impl IntoIterator<Item = &'h str>,
        choose: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (first, last) = self.spans(range);
        let note = help.into_iter().fold(message.to_owned(), |note, help| note + "\nhelp: " + help);
        let (field, value) = (quote_spanned!(first=> warning:), quote_spanned!(last=> ()));
        let chosen = choose(quote!(__Kmt));
        quote! {
            const _: () = {
                struct __Kmt {
                    #[deprecated(note = #note)]
                    warning: (),
                }
                type __Chosen = #chosen;
                let _ = __Chosen { #field #value };
            };
        }
    }

    /// A compile error that underlines a range of the text.
    pub fn error(&self, range: Range<usize>, message: &str, help: Option<&str>) -> syn::Error {
        let (first, last) = self.spans(range);
        let ends = [first, last].map(|span| TokenTree::from(proc_macro2::Ident::new("_", span)));
        let help = help.map(|help| format!("\nhelp: {help}")).unwrap_or_default();
        syn::Error::new_spanned(TokenStream::from_iter(ends), format!("{message}{help}"))
    }
}
