//! `Theory::__literals`: the integers in a theory's source, which is where its boundaries are.

use super::ast::Theory;
use super::tokens::{is_punct, walk};
use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::BTreeSet;
use syn::parse::ParseStream;
use syn::visit::{self, Visit};
use syn::{DeriveInput, Expr, ExprPath, Ident, Lit, Pat, Token};

pub(super) fn expand(theory: &Theory, input: &DeriveInput) -> TokenStream {
    let literals = integers(input).into_iter();
    let parameters = input.generics.const_params().map(|parameter| &parameter.ident);
    let constants = constants(theory, input);
    let embedded = theory.embeds().map(|variant| &variant.fields[0].ty);
    quote! {
        fn __literals(__found: &mut __kmt::Integers) {
            __found.extend_from_slice(&[#(#literals),*]);
            #(__kmt::Named(&#parameters).add_integers(__found);)*
            #(__kmt::Named(&#constants).add_integers(__found);)*
            #(<#embedded as __kmt::Theory>::__literals(__found);)*
        }
    }
}

/// The integer literals in the attributes and in the types of the fields.
fn integers(input: &DeriveInput) -> BTreeSet<i128> {
    struct Source(TokenStream);

    impl Visit<'_> for Source {
        fn visit_attribute(&mut self, attribute: &syn::Attribute) {
            if ["theory", "pushback", "sugar"].iter().any(|own| attribute.path().is_ident(own)) {
                attribute.to_tokens(&mut self.0);
            }
        }

        fn visit_type(&mut self, ty: &syn::Type) {
            ty.to_tokens(&mut self.0);
        }
    }

    let (mut source, mut found) = (Source(TokenStream::new()), BTreeSet::new());
    source.visit_derive_input(input);
    walk(source.0, &mut |before, token| {
        let TokenTree::Literal(literal) = token else { return };
        let value: i128 = match Lit::new(literal.clone()) {
            Lit::Int(number) if let Ok(value) = number.base10_parse() => value,
            Lit::Byte(byte) => byte.value().into(),
            _ => return,
        };
        match before {
            // A tuple's field.
            [.., owner, dot] if is_punct(dot, '.') && !is_punct(owner, '.') => {}
            [minus] | [.., TokenTree::Punct(_), minus] if is_punct(minus, '-') => {
                found.extend([value, value.saturating_neg()]);
            }
            _ => found.extend([value]),
        }
    });
    found
}

/// The named constants in the attributes that surely mean the same outside their expression.
fn constants(theory: &Theory, input: &DeriveInput) -> Vec<ExprPath> {
    let parameters: Vec<_> = input.generics.type_params().map(|ty| &ty.ident).collect();
    let sugar_fields = theory.sugar.iter().flat_map(|sugar| &sugar.fields);
    let fields = theory.variants.iter().flat_map(|variant| &variant.fields).chain(sugar_fields);
    let variants = theory.variants.iter().map(|variant| &variant.name);
    let taken: Vec<_> = fields.map(|field| &field.name).chain(variants).collect();
    let of_expressions = theory.expressions().map(|e| Names::of(|names| names.visit_expr(e)));
    let arms = theory.variants.iter().flat_map(|variant| variant.arms());
    let of_arms = arms.map(|arm| Names::of(|names| names.visit_arm(arm)));
    let stands_alone = |constant: &ExprPath| {
        let mut segments = constant.path.segments.iter().rev().map(|segment| &segment.ident);
        let Some(name) = segments.next().filter(|name| is_in_capitals(name)) else { return false };
        match segments.next() {
            _ if constant.qself.is_some() => true,
            None => !taken.contains(&name),
            // Any other owner may be a trait or a generic type, which only its context completes.
            Some(owner) => {
                owner == "Self"
                    || parameters.contains(&owner)
                    || owner.to_string().starts_with(char::is_lowercase)
            }
        }
    };
    of_expressions.chain(of_arms).flatten().filter(stands_alone).collect()
}

fn is_in_capitals(name: &Ident) -> bool {
    let name = name.to_string();
    name.starts_with(char::is_uppercase) && !name.contains(char::is_lowercase)
}

/// The paths that one expression uses as values.
#[derive(Default)]
struct Names {
    paths: Vec<ExprPath>,
    /// A bare name in a pattern may be a constant or a new binding; a macro cannot tell.
    bound: Vec<Ident>,
    /// Whether a path may need something in the expression: an item, a `cfg`, `unsafe` or inference.
    needs_context: bool,
}

impl Names {
    fn of(visit: impl FnOnce(&mut Names)) -> Vec<ExprPath> {
        let mut names = Names::default();
        visit(&mut names);
        let Names { mut paths, bound, needs_context } = names;
        paths.retain(|used| !needs_context && !bound.iter().any(|name| used.path.is_ident(name)));
        paths
    }

    fn visit_matches(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        self.visit_expr(&input.parse()?);
        input.parse::<Token![,]>()?;
        self.visit_pat(&Pat::parse_multi_with_leading_vert(input)?);
        if input.parse::<Option<Token![if]>>()?.is_some() {
            self.visit_expr(&input.parse()?);
        }
        input.parse::<Option<Token![,]>>().map(drop)
    }
}

impl Visit<'_> for Names {
    fn visit_expr(&mut self, expression: &Expr) {
        self.needs_context |= matches!(expression, Expr::Unsafe(_));
        match expression {
            Expr::Call(call) if matches!(*call.func, Expr::Path(_)) => {
                call.args.iter().for_each(|argument| self.visit_expr(argument));
            }
            _ => visit::visit_expr(self, expression),
        }
    }

    fn visit_expr_path(&mut self, path: &ExprPath) {
        self.paths.push(path.clone());
        visit::visit_expr_path(self, path);
    }

    fn visit_pat_ident(&mut self, binding: &syn::PatIdent) {
        self.bound.push(binding.ident.clone());
        visit::visit_pat_ident(self, binding);
    }

    fn visit_stmt(&mut self, statement: &syn::Stmt) {
        self.needs_context |= matches!(statement, syn::Stmt::Item(_) | syn::Stmt::Macro(_));
        visit::visit_stmt(self, statement);
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {
        self.needs_context = true;
    }

    fn visit_type_infer(&mut self, _: &syn::TypeInfer) {
        self.needs_context = true;
    }

    /// In any other macro a word may mean anything.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let Some(name) = call.path.segments.last().map(|last| &last.ident) else { return };
        if name == "matches" {
            let parsed = call.parse_body_with(|input: ParseStream<'_>| self.visit_matches(input));
            self.needs_context |= parsed.is_err();
        } else if name == "kmt" || name == "kmt_test" {
            walk(call.tokens.clone(), &mut |before, token| {
                if before.last().is_some_and(|last| is_punct(last, '#'))
                    && let Ok(splice) = syn::parse2(token.clone().into())
                {
                    self.visit_expr(&splice);
                }
            });
        }
    }
}
