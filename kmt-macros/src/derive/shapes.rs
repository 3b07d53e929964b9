//! Reads the shapes of tests and actions, such as `above(x, n)` and `havoc(x)`.

use super::ast::{Shape, Variable};
use super::effect::Effect;
use quote::quote;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Ident, Token, parenthesized, token};

/// How to write a shape.
fn usage(key: &Ident) -> syn::Error {
    let parameters = match &*key.to_string() {
        "flag" | "opaque" | "havoc" => "variable",
        "equals" => "variable, value",
        "above" => "variable, bound",
        "member" => "set, value",
        "entry" | "stores" => "map, key, value",
        "within" => "variable, interval",
        "compares" => "expression, Less, expression",
        "computes" => "variable, expression",
        "affine" => "variable, factor, addend",
        "copies" => "to, from",
        _ => "test",
    };
    syn::Error::new_spanned(key, format!("write `{key}({parameters})`"))
}

fn arguments(key: &Ident, input: ParseStream<'_>) -> syn::Result<Vec<Expr>> {
    if !input.peek(token::Paren) {
        return Err(usage(key));
    }
    let content;
    parenthesized!(content in input);
    Ok(content.parse_terminated(Expr::parse, Token![,])?.into_iter().collect())
}

fn variable(argument: &Expr) -> syn::Result<Variable> {
    syn::parse2(quote!(#argument))
}

pub(super) fn effect(key: &Ident, input: ParseStream<'_>) -> syn::Result<Effect> {
    Ok(match (&*key.to_string(), &arguments(key, input)?[..]) {
        ("affine", [x, a, b]) => Effect::Affine(variable(x)?, [a.clone(), b.clone()].into()),
        ("copies", [to, from]) => Effect::Copies { to: variable(to)?, from: variable(from)? },
        ("computes", [x, value]) => Effect::Computes(variable(x)?, value.clone().into()),
        ("stores", [x, key, value]) => {
            Effect::Stores(variable(x)?, [key.clone(), value.clone()].into())
        }
        ("havoc", [x]) => Effect::Havoc(variable(x)?),
        _ => return Err(usage(key)),
    })
}

pub(super) fn shape(key: &Ident, input: ParseStream<'_>) -> syn::Result<Shape> {
    Ok(match (&*key.to_string(), &arguments(key, input)?[..]) {
        ("flag", [x]) => Shape::Flag(variable(x)?),
        ("opaque", [x]) => Shape::Opaque(variable(x)?),
        ("equals", [x, value]) => Shape::Equals(variable(x)?, value.clone()),
        ("above", [x, bound]) => Shape::Above(variable(x)?, bound.clone()),
        ("within", [x, interval]) => Shape::Within(variable(x)?, interval.clone()),
        ("compares", [a, how, b]) => Shape::Compares([a.clone(), how.clone(), b.clone()].into()),
        ("member", [x, value]) => Shape::Member(variable(x)?, value.clone()),
        ("entry", [x, key, value]) => Shape::Entry(variable(x)?, key.clone(), value.clone().into()),
        ("previous", [test]) => Shape::Previous(test.clone()),
        ("means", [test]) => Shape::Means(test.clone()),
        _ => return Err(usage(key)),
    })
}
