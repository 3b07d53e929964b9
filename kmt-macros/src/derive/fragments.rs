//! Keeps the grouping of `macro_rules!` fragments.
//!
//! A fragment such as `$k:expr` arrives between invisible delimiters, which the compiler ignores in
//! a procedural macro's output: `$k * 2` would become `1 + 1 * 2`. So, before anything else reads
//! the input, each fragment is put in a form that needs no such delimiters. This works on tokens,
//! since the arguments of a macro call have no syntax tree. A fragment does not say what kind it
//! is, so that is told from how it parses.

use super::tokens::{is_group, is_punct};
use proc_macro2::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;
use syn::{DeriveInput, Expr, Lit, Pat, PathArguments, Type};

pub(super) fn regroup(input: &DeriveInput) -> syn::Result<DeriveInput> {
    syn::parse2(rewrite(input.to_token_stream(), false))
}

fn rewrite(stream: TokenStream, in_macro: bool) -> TokenStream {
    let tokens: Vec<_> = stream.into_iter().collect();
    let mut output = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else {
            output.push(token.clone());
            continue;
        };
        let place = Place { before: &tokens[..position], after: &tokens[position + 1..] };
        let inside = rewrite(group.stream(), in_macro || place.follows_macro_name());
        if group.delimiter() != Delimiter::None {
            output.push(delimited(group.delimiter(), inside, group.span()));
        } else if let Some(delimiter) = place.delimiter_for(&inside) {
            // With the derive's own span, so that no lint calls them unnecessary.
            output.push(delimited(delimiter, inside, group.span().resolved_at(Span::call_site())));
        } else if in_macro {
            // A procedural macro, such as `kmt!`, still sees these.
            output.push(delimited(Delimiter::None, place.qualified(inside), group.span()));
        } else {
            end_operator(&mut output);
            output.extend(place.qualified(inside));
            end_operator(&mut output);
        }
    }
    output.into_iter().collect()
}

fn delimited(delimiter: Delimiter, inside: TokenStream, span: Span) -> TokenTree {
    let mut group = Group::new(delimiter, inside);
    group.set_span(span);
    group.into()
}

/// Keeps the last token from joining the next, as `&` would in `a &$b` if `$b` is `&c`.
fn end_operator(tokens: &mut [TokenTree]) {
    if let Some(TokenTree::Punct(punct)) = tokens.last_mut() {
        let span = punct.span();
        *punct = Punct::new(punct.as_char(), Spacing::Alone);
        punct.set_span(span);
    }
}

/// The tokens on both sides of a group.
struct Place<'a> {
    before: &'a [TokenTree],
    after: &'a [TokenTree],
}

impl Place<'_> {
    fn follows_macro_name(&self) -> bool {
        matches!(self.before, [.., name, bang] if is_punct(bang, '!') && is_name(name))
    }

    fn precedes(&self, symbols: &str) -> bool {
        let mut after = self.after.iter();
        symbols.chars().all(|symbol| after.next().is_some_and(|token| is_punct(token, symbol)))
    }

    fn is_called(&self) -> bool {
        self.after.first().is_some_and(|next| is_group(next, Delimiter::Parenthesis))
    }

    fn precedes_postfix(&self) -> bool {
        self.is_called()
            || self.after.first().is_some_and(|next| is_group(next, Delimiter::Bracket))
            || self.precedes("?")
            || self.precedes(".") && !self.precedes("..")
    }

    /// Whether a `::<` before it is still open.
    fn is_generic_argument(&self) -> bool {
        let depth = self.before.windows(3).fold(0_usize, |depth, run| {
            let follows_colons = is_punct(&run[0], ':') && is_punct(&run[1], ':');
            if is_punct(&run[2], '<') && (depth > 0 || follows_colons) {
                depth + 1
            } else {
                depth.saturating_sub(usize::from(is_punct(&run[2], '>') && !is_punct(&run[1], '-')))
            }
        });
        depth > 0
    }

    /// What a fragment must be put in to stay whole here, if anything.
    fn delimiter_for(&self, fragment: &TokenStream) -> Option<Delimiter> {
        let is_loose = match syn::parse2(fragment.clone()) {
            Ok(Expr::Binary(_) | Expr::Cast(_)) if self.is_generic_argument() => {
                return Some(Delimiter::Brace);
            }
            Ok(expression) => self.splits_expression(&expression),
            Err(_) => self.splits_pattern(fragment),
        };
        (is_loose || self.splits_type(fragment)).then_some(Delimiter::Parenthesis)
    }

    /// Parentheses are not harmless everywhere: what parses as an expression may be a statement, a
    /// key of an attribute, the end of a range pattern, or an address in `kmt!`.
    fn splits_expression(&self, expression: &Expr) -> bool {
        match expression {
            Expr::Binary(_) | Expr::Cast(_) | Expr::Closure(_) => true,
            Expr::Break(_) | Expr::Return(_) => true,
            // Its braces would end the condition of an `if`.
            Expr::Struct(_) => true,
            Expr::Range(range) => {
                range.start.is_some() || range.end.is_some() || self.precedes_postfix()
            }
            Expr::Unary(_) | Expr::Reference(_) | Expr::RawAddr(_) => self.precedes_postfix(),
            Expr::Lit(literal) => {
                let is_negative = match &literal.lit {
                    Lit::Int(number) => number.base10_digits().starts_with('-'),
                    Lit::Float(number) => number.base10_digits().starts_with('-'),
                    _ => false,
                };
                is_negative && self.precedes_postfix()
            }
            Expr::Field(field) => self.is_called() || starts_with_struct(&field.base),
            other => starts_with_struct(other),
        }
    }

    fn splits_pattern(&self, fragment: &TokenStream) -> bool {
        match Pat::parse_multi_with_leading_vert.parse2(fragment.clone()) {
            Ok(Pat::Or(_)) => true,
            Ok(_) => self.before.last().is_some_and(|last| is_punct(last, '&')),
            Err(_) => false,
        }
    }

    fn splits_type(&self, fragment: &TokenStream) -> bool {
        match syn::parse2(fragment.clone()) {
            Ok(Type::TraitObject(object)) => object.dyn_token.is_some() && object.bounds.len() > 1,
            // In `a as $t < b`, the `<` opens no arguments.
            Ok(_) => {
                matches!(self.before, [.., TokenTree::Ident(last)] if last == "as")
                    && self.precedes("<")
            }
            Err(_) => false,
        }
    }

    /// A type as an expression can start with it, for `$t::new()`. Anything else as it is.
    fn qualified(&self, fragment: TokenStream) -> TokenStream {
        match syn::parse2(fragment.clone()) {
            Ok(Type::Path(mut ty)) => {
                for segment in &mut ty.path.segments {
                    if let PathArguments::AngleBracketed(arguments) = &mut segment.arguments {
                        arguments.colon2_token = Some(syn::Token![::](arguments.lt_token.span));
                    }
                }
                ty.into_token_stream()
            }
            Ok(_) if self.precedes("::") => quote!(<#fragment>),
            _ => fragment,
        }
    }
}

/// Whether `token` can name a macro, and is no keyword before a negation.
fn is_name(token: &TokenTree) -> bool {
    syn::parse2::<syn::Path>(token.clone().into()).is_ok()
}

fn starts_with_struct(expression: &Expr) -> bool {
    match expression {
        Expr::Struct(_) => true,
        Expr::Field(field) => starts_with_struct(&field.base),
        Expr::Index(index) => starts_with_struct(&index.expr),
        Expr::MethodCall(call) => starts_with_struct(&call.receiver),
        _ => false,
    }
}
