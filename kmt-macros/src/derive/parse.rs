//! From attributes to the [`Theory`] that they describe.

use super::ast::{Embed, Field, Shape, Sugar, Theory, Variable, Variant};
use super::effect::Effect;
use super::shapes::{effect, shape};
use super::spelling::{Kind, Spelling};
use super::tokens::calls;
use crate::errors::{Errors, unknown};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{
    Attribute, Data, DeriveInput, Expr, ExprClosure, Ident, LitStr, Member, Pat, Path, Token,
};
use syn::{parenthesized, token};

const ENUM_KEYS: [&str; 5] = ["values", "satisfy", "simplify_and", "hint", "crate"];
pub(super) const SYNTAX_KEYS: [&str; 6] = ["test", "not", "action", "yielding", "embed", "side"];
pub(super) const SHAPE_KEYS: [&str; 12] = [
    "flag", "equals", "above", "within", "compares", "member", "entry", "opaque", "previous",
    "means", "smt", "shape",
];
pub(super) const TEST_KEYS: [&str; 3] = ["holds", "subterms", "simplify_not"];
pub(super) const EFFECT_KEYS: [&str; 5] = ["affine", "copies", "havoc", "computes", "stores"];
pub(super) const ACTION_KEYS: [&str; 11] = [
    "writes", "run", "act", "trusted", "visible", "affine", "copies", "havoc", "computes",
    "stores", "effect",
];

/// Calls `each` with every key of the `#[theory(...)]` attributes, and the tokens after the key.
fn for_each_key(
    attributes: &[Attribute],
    errors: &mut Errors,
    mut each: impl FnMut(&Ident, ParseStream<'_>) -> syn::Result<()>,
) {
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("theory")) {
        errors.keep(attribute.parse_args_with(|input: ParseStream<'_>| each_key(input, &mut each)));
    }
}

fn each_key(
    input: ParseStream<'_>,
    mut each: impl FnMut(&Ident, ParseStream<'_>) -> syn::Result<()>,
) -> syn::Result<()> {
    while !input.is_empty() {
        each(&Ident::parse_any(input)?, input)?;
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(())
}

fn value<T: Parse>(key: &Ident, input: ParseStream<'_>) -> syn::Result<T> {
    if input.parse::<Option<Token![=]>>()?.is_none() {
        return Err(syn::Error::new_spanned(key, format!("write `{key} = ...`")));
    }
    input.parse()
}

fn set<T>(slot: &mut Option<T>, key: &Ident, value: T) -> syn::Result<()> {
    match slot.replace(value) {
        Some(_) => Err(syn::Error::new_spanned(
            key,
            format!("`{key}` is given twice, or after an attribute that does its job"),
        )),
        None => Ok(()),
    }
}

/// The `#[allow]` attributes, which cover the expressions in the attributes beside them too.
pub(super) fn allowed(attributes: &[Attribute]) -> TokenStream {
    let allowed = attributes.iter().filter(|attribute| attribute.path().is_ident("allow"));
    quote!(#(#allowed)*)
}

/// The value of `key = function`, without the parentheses that keep a fragment whole.
fn function(key: &Ident, input: ParseStream<'_>) -> syn::Result<Expr> {
    value(key, input).map(without_parentheses)
}

fn without_parentheses(expression: Expr) -> Expr {
    match expression {
        Expr::Paren(inner) => without_parentheses(*inner.expr),
        other => other,
    }
}

fn closure(expression: Expr) -> syn::Result<ExprClosure> {
    match without_parentheses(expression) {
        Expr::Closure(closure) => Ok(closure),
        other => Err(syn::Error::new_spanned(other, "expected a closure")),
    }
}

pub(super) fn theory(input: &DeriveInput) -> syn::Result<Theory> {
    let Data::Enum(data) = &input.data else {
        return Err(syn::Error::new_spanned(
            &input.ident,
            "a theory is an enum with a variant for each test and action",
        ));
    };
    let mut errors = Errors::default();
    let (mut values, mut satisfy, mut simplify_and, mut semantic_keys) =
        (None, None, None, Vec::new());
    let mut hints = Vec::new();
    for_each_key(&input.attrs, &mut errors, |key, input| {
        semantic_keys.extend((key != "crate" && key != "hint").then(|| key.clone()));
        match &*key.to_string() {
            "values" => set(&mut values, key, value(key, input)?),
            "satisfy" => set(&mut satisfy, key, function(key, input)?),
            "simplify_and" => set(&mut simplify_and, key, function(key, input)?),
            "hint" => input.parse().map(|hint| hints.push(hint)),
            "crate" => value::<Path>(key, input).map(drop),
            _ => Err(misplaced(key, &ENUM_KEYS)),
        }
    });
    for attribute in input.attrs.iter().filter(|attribute| attribute.path().is_ident("pushback")) {
        errors.at(attribute, "`#[pushback]` belongs on the variant of an action");
    }
    let sugar = input.attrs.iter().filter(|attribute| attribute.path().is_ident("sugar"));
    let sugar = sugar.filter_map(|attribute| errors.keep(attribute.parse_args())).collect();
    let variants = data.variants.iter().map(|source| variant(source, &mut errors)).collect();
    errors.finish()?;
    let is_generic = !input.generics.params.is_empty();
    Ok(Theory {
        name: input.ident.clone(),
        is_generic,
        variants,
        sugar,
        hints,
        values,
        satisfy,
        simplify_and,
        semantic_keys,
    })
}

fn variant_keys() -> Vec<&'static str> {
    [&SYNTAX_KEYS[..], &SHAPE_KEYS, &TEST_KEYS, &ACTION_KEYS, &["footprint"]].concat()
}

fn misplaced(key: &Ident, known_here: &[&str]) -> syn::Error {
    let word = key.to_string();
    let message = match &*word {
        "pushback" => "write `#[pushback(Test { .. } => ...)]` as an attribute of its own".into(),
        "values" => "`values` belongs on the enum, or on a field that is a variable".into(),
        word if ENUM_KEYS.contains(&word) => format!("`{word}` belongs on the enum"),
        word if variant_keys().contains(&word) => format!("`{word}` belongs on a variant"),
        word => unknown("attribute", word, known_here),
    };
    syn::Error::new_spanned(key, message)
}

fn variant(source: &syn::Variant, errors: &mut Errors) -> Variant {
    let fields = source.fields.iter().zip(source.fields.members()).map(|(field, member)| {
        let mut values = None;
        for_each_key(&field.attrs, errors, |key, input| match key == "values" {
            true => set(&mut values, key, value(key, input)?),
            false => Err(misplaced(key, &["values"])),
        });
        let name = match &member {
            Member::Named(name) => name.clone(),
            Member::Unnamed(index) => format_ident!("_{}", index.index, span = field.ty.span()),
        };
        let is_function_too = source.attrs.iter().any(|attribute| calls(attribute, &name));
        Field { member, name, ty: field.ty.clone(), values, is_function_too }
    });
    let mut variant = Variant {
        name: source.ident.clone(),
        fields: fields.collect(),
        spellings: Vec::new(),
        embed: None,
        shape: None,
        holds: None,
        subterms: None,
        simplify_not: None,
        effect: None,
        given_effect: None,
        writes: Vec::new(),
        run: None,
        act: None,
        is_opaque: false,
        is_trusted: false,
        is_visible: false,
        footprint: None,
        pushback: None,
        keys: Vec::new(),
        allowed: allowed(&source.attrs),
    };
    for_each_key(&source.attrs, errors, |key, input| variant.read_key(key, input));
    let target = variant.effect.as_ref().map(Effect::target);
    variant.writes.extend(target.filter(|target| !variant.writes.contains(target)).cloned());
    for attribute in &source.attrs {
        if attribute.path().is_ident("sugar") {
            errors.at(attribute, "`#[sugar]` belongs on the enum");
        } else if attribute.path().is_ident("pushback") {
            let arms = errors.keep(attribute.parse_args_with(arms)).unwrap_or_default();
            variant.pushback.get_or_insert((attribute.path().span(), Vec::new())).1.extend(arms);
        }
    }
    variant
}

fn arms(input: ParseStream<'_>) -> syn::Result<Vec<syn::Arm>> {
    std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse())).collect()
}

impl Variant {
    fn read_key(&mut self, key: &Ident, input: ParseStream<'_>) -> syn::Result<()> {
        self.keys.push(key.clone());
        let word = key.to_string();
        if let Some(kind) = Kind::of_key(&word) {
            let (literal, fixed) = spelled(key, input)?;
            self.spellings.push(Spelling::new(kind, literal, fixed, &self.fields)?);
            return Ok(());
        }
        match &*word {
            "embed" => set(&mut self.embed, key, Embed { side: None })?,
            "side" => set(&mut self.embed, key, Embed { side: Some(value(key, input)?) })?,
            "holds" => set(&mut self.holds, key, function(key, input)?)?,
            "subterms" => set(&mut self.subterms, key, function(key, input)?)?,
            "simplify_not" => set(&mut self.simplify_not, key, value(key, input)?)?,
            "writes" => self.writes.push(value(key, input)?),
            "run" => set(&mut self.run, key, closure(value(key, input)?)?.into())?,
            "act" => set(&mut self.act, key, function(key, input)?)?,
            "footprint" => set(&mut self.footprint, key, function(key, input)?)?,
            "opaque" if !input.peek(token::Paren) => self.is_opaque = true,
            "effect" => set(&mut self.given_effect, key, value(key, input)?)?,
            "trusted" => self.is_trusted = true,
            "visible" => self.is_visible = true,
            "yielding" => self.read_yielding(key, input)?,
            "smt" => set(&mut self.shape, key, Shape::Smt(value(key, input)?))?,
            "shape" => set(&mut self.shape, key, Shape::Given(value(key, input)?))?,
            word if SHAPE_KEYS.contains(&word) => set(&mut self.shape, key, shape(key, input)?)?,
            word if EFFECT_KEYS.contains(&word) => set(&mut self.effect, key, effect(key, input)?)?,
            _ => return Err(misplaced(key, &variant_keys())),
        }
        Ok(())
    }

    /// `yielding(test = "...", not = "...")`
    fn read_yielding(&mut self, key: &Ident, input: ParseStream<'_>) -> syn::Result<()> {
        const USAGE: &str = "write spellings in it, as in `yielding(test = \"{x} == {n}\")`";
        if !input.peek(token::Paren) {
            return Err(syn::Error::new_spanned(key, USAGE));
        }
        let content;
        parenthesized!(content in input);
        let first = self.spellings.len();
        each_key(&content, |inner, input| match Kind::of_key(&inner.to_string()) {
            Some(_) => self.read_key(inner, input),
            None => Err(syn::Error::new_spanned(inner, USAGE)),
        })?;
        self.spellings[first..].iter_mut().for_each(|spelling| spelling.yields = true);
        Ok(())
    }
}

/// `key = "spelling"`, or `key("spelling", field = value, ...)`.
fn spelled(key: &Ident, input: ParseStream<'_>) -> syn::Result<(LitStr, Vec<(Ident, Expr)>)> {
    if !input.peek(token::Paren) {
        return Ok((value(key, input)?, Vec::new()));
    }
    let content;
    parenthesized!(content in input);
    let (literal, mut fixed) = (content.parse()?, Vec::new());
    while content.parse::<Option<Token![,]>>()?.is_some() && !content.is_empty() {
        let field = content.parse()?;
        fixed.push((Ident::clone(&field), value(&field, &content)?));
    }
    Ok((literal, fixed))
}

impl Parse for Variable {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        if input.peek(LitStr) {
            Ok(Variable::Fixed(input.parse()?, None))
        } else if input.peek(Ident) {
            input.parse().map(Variable::Field)
        } else {
            Err(input.error(
                "expected a field of type `Var`, such as `x` or `_0`, or a fixed \
                variable in quotes",
            ))
        }
    }
}

impl Parse for Sugar {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        const USAGE: &str =
            "write `#[sugar(action = \"flip({b})\", |b: Var| kmt!(...))]`, or `test = ` for a test";
        let key = Ident::parse_any(input).map_err(|error| syn::Error::new(error.span(), USAGE))?;
        let kind = Kind::of_key(&key.to_string()).filter(|&kind| kind != Kind::Not);
        let kind = kind.ok_or_else(|| syn::Error::new_spanned(&key, USAGE))?;
        let literal = value(&key, input)?;
        input.parse::<Token![,]>()?;
        let closure = closure(input.parse()?)?;
        input.parse::<Option<Token![,]>>()?;
        let field = |parameter: &Pat| match parameter {
            Pat::Type(typed) if let Pat::Ident(name) = &*typed.pat => Ok(Field {
                member: Member::Named(name.ident.clone()),
                name: name.ident.clone(),
                ty: (*typed.ty).clone(),
                values: None,
                is_function_too: calls(&closure.body, &name.ident),
            }),
            _ => Err(syn::Error::new_spanned(
                parameter,
                "each parameter of sugar needs a name and a type, such as `b: Var`",
            )),
        };
        let fields = closure.inputs.iter().map(field).collect::<syn::Result<Vec<_>>>()?;
        Ok(Sugar {
            spelling: Spelling::new(kind, literal, Vec::new(), &fields)?,
            fields,
            body: *closure.body,
        })
    }
}
