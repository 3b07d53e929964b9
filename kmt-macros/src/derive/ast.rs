//! A theory as its attributes describe it.

use super::bindings::{as_generated, bind, free_fields};
use super::effect::Effect;
use super::spelling::{Hint, Spelling};
use super::tokens::ignores_parameter;
use super::types::{SIGNED, is_named, type_argument};
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Arm, Expr, Ident, LitStr, Member, Type};

pub(super) struct Theory {
    pub(super) name: Ident,
    pub(super) is_generic: bool,
    pub(super) variants: Vec<Variant>,
    pub(super) sugar: Vec<Sugar>,
    pub(super) hints: Vec<Hint>,
    pub(super) values: Option<Type>,
    pub(super) satisfy: Option<Expr>,
    pub(super) simplify_and: Option<Expr>,
    /// Each key that is about meaning, not syntax.
    pub(super) semantic_keys: Vec<Ident>,
}

/// A spelling that stands for a whole term.
pub(super) struct Sugar {
    pub(super) spelling: Spelling,
    pub(super) fields: Vec<Field>,
    pub(super) body: Expr,
}

pub(super) struct Variant {
    pub(super) name: Ident,
    pub(super) fields: Vec<Field>,
    pub(super) spellings: Vec<Spelling>,
    pub(super) embed: Option<Embed>,
    pub(super) shape: Option<Shape>,
    pub(super) holds: Option<Expr>,
    pub(super) subterms: Option<Expr>,
    pub(super) simplify_not: Option<Expr>,
    pub(super) effect: Option<Effect>,
    /// The escape hatch for that.
    pub(super) given_effect: Option<Expr>,
    /// With the target of its effect.
    pub(super) writes: Vec<Variable>,
    /// A closure.
    pub(super) run: Option<Expr>,
    pub(super) act: Option<Expr>,
    pub(super) is_opaque: bool,
    pub(super) is_trusted: bool,
    pub(super) is_visible: bool,
    pub(super) footprint: Option<Expr>,
    pub(super) pushback: Option<(Span, Vec<Arm>)>,
    /// Every key of its `#[theory]` attributes, for errors.
    pub(super) keys: Vec<Ident>,
    /// Its `#[allow]` attributes.
    pub(super) allowed: TokenStream,
}

pub(super) struct Embed {
    pub(super) side: Option<LitStr>,
}

pub(super) struct Field {
    pub(super) member: Member,
    /// What expressions call it: its name, or `_0`, `_1`, ...
    pub(super) name: Ident,
    pub(super) ty: Type,
    /// For a variable or an operand, the type that the variable holds.
    pub(super) values: Option<Type>,
    /// Whether an attribute calls a function of this name. Inside `macro_rules!`, hygiene can keep
    /// the two apart.
    pub(super) is_function_too: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FieldKind {
    Var,
    Expr,
    Test,
    Constant,
}

#[derive(Clone)]
pub(super) enum Variable {
    Field(Ident),
    /// A variable that is always the same, and the type that it holds.
    Fixed(LitStr, Option<Box<Type>>),
}

pub(super) enum Shape {
    Flag(Variable),
    Opaque(Variable),
    Equals(Variable, Expr),
    Above(Variable, Expr),
    Within(Variable, Expr),
    /// An expression, a `Comparison` and another expression.
    Compares(Box<[Expr; 3]>),
    Member(Variable, Expr),
    Entry(Variable, Expr, Box<Expr>),
    Previous(Expr),
    Means(Expr),
    Smt(Expr),
    /// The escape hatch.
    Given(Expr),
}

impl Shape {
    /// The variable of a shape that brings its own semantics.
    pub(super) fn variable(&self) -> Option<&Variable> {
        match self {
            Shape::Flag(x)
            | Shape::Opaque(x)
            | Shape::Equals(x, _)
            | Shape::Above(x, _)
            | Shape::Within(x, _)
            | Shape::Member(x, _)
            | Shape::Entry(x, ..) => Some(x),
            _ => None,
        }
    }

    fn expressions(&self) -> Vec<&Expr> {
        match self {
            Shape::Flag(_) | Shape::Opaque(_) => Vec::new(),
            Shape::Equals(_, e) | Shape::Above(_, e) | Shape::Member(_, e) => vec![e],
            Shape::Previous(e) | Shape::Means(e) | Shape::Smt(e) | Shape::Given(e) => vec![e],
            Shape::Entry(_, key, value) => vec![key, value],
            Shape::Within(_, interval) => vec![interval],
            Shape::Compares(parts) => parts.iter().collect(),
        }
    }

    pub(super) fn variable_mut(&mut self) -> Option<&mut Variable> {
        match self {
            Shape::Flag(x)
            | Shape::Opaque(x)
            | Shape::Equals(x, _)
            | Shape::Above(x, _)
            | Shape::Within(x, _)
            | Shape::Member(x, _)
            | Shape::Entry(x, ..) => Some(x),
            _ => None,
        }
    }
}

impl Theory {
    /// Each embedded theory's variant.
    pub(super) fn embeds(&self) -> impl Iterator<Item = &Variant> {
        self.variants.iter().filter(|variant| variant.embed.is_some())
    }

    pub(super) fn own(&self) -> impl Iterator<Item = &Variant> {
        self.variants.iter().filter(|variant| variant.embed.is_none())
    }

    pub(super) fn has_smt(&self) -> bool {
        self.variants.iter().any(|variant| matches!(variant.shape, Some(Shape::Smt(_))))
    }

    /// Every expression in the attributes, but for the arms of `#[pushback]`.
    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let of_variants = self.variants.iter().flat_map(|variant| {
            let Variant {
                holds, subterms, simplify_not, run, act, footprint, given_effect, ..
            } = variant;
            let fixed = variant.spellings.iter().flat_map(|spelling| &spelling.fixed);
            ([holds, subterms, simplify_not, run, act, footprint, given_effect]
                .into_iter()
                .flatten())
            .chain(variant.shape.iter().flat_map(Shape::expressions))
            .chain(variant.effect.iter().flat_map(Effect::expressions))
            .chain(fixed.map(|(_, value)| value))
        });
        let sugar = self.sugar.iter().map(|sugar| &sugar.body);
        of_variants.chain(sugar).chain(&self.satisfy).chain(&self.simplify_and)
    }

    /// A user's expression, where the variants need no prefix.
    pub(super) fn in_scope(&self, expression: impl ToTokens) -> TokenStream {
        let name = as_generated(&self.name);
        quote!({ use #name::*; #expression })
    }
}

impl Variant {
    pub(super) fn is_test(&self) -> bool {
        self.spellings.iter().any(|spelling| spelling.kind.is_test())
    }

    /// Whether it is a test that the engines unfold, so that it needs no pushback.
    pub(super) fn is_defined(&self) -> bool {
        matches!(self.shape, Some(Shape::Previous(_) | Shape::Means(_)))
    }

    /// Whether its `run` does not look at the old value.
    pub(super) fn assigns_constant(&self) -> bool {
        matches!(&self.run, Some(Expr::Closure(run)) if ignores_parameter(run))
    }

    pub(super) fn field(&self, name: &Ident) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == *name)
    }

    pub(super) fn fields_of(&self, kind: FieldKind) -> impl Iterator<Item = &Field> {
        self.fields.iter().filter(move |field| field.kind() == kind)
    }

    /// Whether it reads variables that no field or attribute names.
    pub(super) fn has_hidden_variables(&self) -> bool {
        matches!(self.shape, Some(Shape::Compares(_)))
            || (self.fields.iter())
                .any(|field| field.kind() == FieldKind::Test || field.integer_type().is_some())
    }

    /// The arms of its `#[pushback]`.
    pub(super) fn arms(&self) -> &[Arm] {
        self.pushback.as_ref().map_or(&[], |(_, arms)| arms)
    }

    pub(super) fn operands_and_variables(&self) -> Vec<Variable> {
        let operands = self.fields_of(FieldKind::Expr);
        let operands = operands.map(|field| Variable::Field(field.name.clone()));
        self.variables().into_iter().chain(operands).collect()
    }

    /// The variables that its attributes name.
    pub(super) fn named(&self) -> impl Iterator<Item = &Variable> {
        let tested = self.shape.iter().filter_map(Shape::variable);
        tested.chain(&self.writes).chain(self.effect.iter().filter_map(Effect::source))
    }

    /// The variables that it reads or writes, but for operands.
    pub(super) fn variables(&self) -> Vec<Variable> {
        let fields = self.fields_of(FieldKind::Var);
        let fixed =
            self.named().filter(|variable| matches!(variable, Variable::Fixed(..))).cloned();
        fields.map(|field| Variable::Field(field.name.clone())).chain(fixed).collect()
    }

    /// The type that a variable holds, once it has been inferred.
    pub(super) fn values_of<'a>(&'a self, variable: &'a Variable) -> Option<&'a Type> {
        match variable {
            Variable::Field(name) => self.field(name)?.values.as_ref(),
            Variable::Fixed(_, values) => values.as_deref(),
        }
    }

    /// A constructor, from a binding of each field's name.
    pub(super) fn constructor(&self) -> TokenStream {
        let name = &self.name;
        let fields = self.fields.iter().map(|Field { member, name, .. }| match member {
            Member::Named(_) => quote!(#name),
            Member::Unnamed(_) => quote!(#member: #name),
        });
        quote!(Self::#name { #(#fields),* })
    }

    /// A pattern that binds the fields as `PREFIX0`, `PREFIX1`, ..., and those names.
    pub(super) fn pattern(&self, prefix: &str) -> (TokenStream, Vec<Ident>) {
        let (name, members) = (&self.name, self.fields.iter().map(|field| &field.member));
        let names: Vec<_> = (0..self.fields.len()).map(|i| format_ident!("{prefix}{i}")).collect();
        (quote!(Self::#name { #(#members: #names),* }), names)
    }

    /// A match arm on `&Self` whose body has a copy of each field.
    pub(super) fn arm(&self, body: impl ToTokens) -> TokenStream {
        let (pattern, borrowed) = self.pattern("__field");
        let copies = (self.fields.iter().zip(borrowed))
            .map(|(field, borrowed)| bind(&field.name, quote!(__kmt::copy(#borrowed))));
        let (allowed, freed) = (&self.allowed, free_fields(&self.fields));
        quote!(#allowed #pattern => { #freed #(#copies)* #body })
    }

    /// The pattern for an embedded theory's primitive.
    pub(super) fn embedded(&self, primitive: impl ToTokens) -> TokenStream {
        let (name, member) = (&self.name, &self.fields[0].member);
        quote!(Self::#name { #member: #primitive })
    }

    /// The `kmt::__private::Embedding` of this variant.
    pub(super) fn embedding(&self) -> TokenStream {
        let (inner, ty) = (self.embedded(quote!(__inner)), &self.fields[0].ty);
        quote!((__kmt::Embedding::<#ty, Self> {
            wrap: |__inner| #inner,
            unwrap: |__outer| match __outer { #inner => __kmt::Some(__inner), _ => __kmt::None },
        }))
    }
}

impl Field {
    pub(super) fn kind(&self) -> FieldKind {
        [("Var", FieldKind::Var), ("Expr", FieldKind::Expr), ("Test", FieldKind::Test)]
            .into_iter()
            .find_map(|(name, kind)| is_named(&self.ty, &[name]).then_some(kind))
            .unwrap_or(FieldKind::Constant)
    }

    /// The `W` of an `Expression<W>`.
    pub(super) fn integer_type(&self) -> Option<&Type> {
        type_argument(&self.ty).filter(|_| is_named(&self.ty, &["Expression"]))
    }

    pub(super) fn is_number(&self) -> bool {
        is_named(&self.ty, &["u8", "u16", "u32", "u64", "Nat"]) || is_named(&self.ty, &SIGNED)
    }
}

impl PartialEq for Variable {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Variable::Field(a), Variable::Field(b)) => a == b,
            (Variable::Fixed(a, _), Variable::Fixed(b, _)) => a.value() == b.value(),
            _ => false,
        }
    }
}

impl Variable {
    pub(super) fn name(&self) -> String {
        match self {
            Variable::Field(name) => name.to_string(),
            Variable::Fixed(name, _) => name.value(),
        }
    }

    /// Whether they are different variables whatever the fields hold.
    pub(super) fn is_apart_from(&self, other: &Self) -> bool {
        matches!((self, other), (Variable::Fixed(..), Variable::Fixed(..))) && self != other
    }

    /// An expression of type `&Var`, inside [`Variant::arm`].
    pub(super) fn borrowed(&self) -> TokenStream {
        match self {
            Variable::Field(name) => quote!(&#name),
            Variable::Fixed(name, _) => quote!(&__kmt::Var::new(#name)),
        }
    }
}

impl ToTokens for Variable {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Variable::Field(name) => name.to_tokens(tokens),
            Variable::Fixed(name, _) => name.to_tokens(tokens),
        }
    }
}
