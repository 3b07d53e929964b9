//! A theory as its attributes describe it.

use super::spelling::Spelling;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Arm, Expr, ExprClosure, Ident, LitStr, Member, Type};

pub(super) struct Theory {
    pub(super) name: Ident,
    pub(super) is_generic: bool,
    pub(super) variants: Vec<Variant>,
    pub(super) sugar: Vec<Sugar>,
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
    pub(super) writes: Vec<Variable>,
    pub(super) run: Option<ExprClosure>,
    pub(super) act: Option<Expr>,
    pub(super) is_opaque: bool,
    pub(super) footprint: Option<Expr>,
    pub(super) pushback: Option<(Span, Vec<Arm>)>,
    /// Every key of its `#[theory]` attributes, for errors.
    pub(super) keys: Vec<Ident>,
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
            | Shape::Member(x, _)
            | Shape::Entry(x, ..) => Some(x),
            _ => None,
        }
    }

    pub(super) fn variable_mut(&mut self) -> Option<&mut Variable> {
        match self {
            Shape::Flag(x)
            | Shape::Opaque(x)
            | Shape::Equals(x, _)
            | Shape::Above(x, _)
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

    /// A user's expression, where the variants need no prefix.
    pub(super) fn in_scope(&self, expression: impl ToTokens) -> TokenStream {
        let name = &self.name;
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

    pub(super) fn field(&self, name: &Ident) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == *name)
    }

    /// The variables that it reads or writes, but for operands.
    pub(super) fn variables(&self) -> Vec<Variable> {
        let fields = self.fields.iter().filter(|field| field.kind() == FieldKind::Var);
        let named = self.shape.iter().filter_map(Shape::variable).chain(&self.writes);
        let fixed = named.filter(|variable| matches!(variable, Variable::Fixed(..))).cloned();
        fields.map(|field| Variable::Field(field.name.clone())).chain(fixed).collect()
    }

    /// The type that a variable holds, once it has been inferred.
    pub(super) fn values_of<'a>(&'a self, variable: &'a Variable) -> Option<&'a Type> {
        match variable {
            Variable::Field(name) => self.field(name)?.values.as_ref(),
            Variable::Fixed(_, values) => values.as_deref(),
        }
    }

    /// The variant with each field under its own name, as a pattern or a constructor.
    pub(super) fn with_fields(&self) -> TokenStream {
        let name = &self.name;
        let fields = self.fields.iter().map(|Field { member, name, .. }| match member {
            Member::Named(_) => quote!(#name),
            Member::Unnamed(_) => quote!(#member: #name),
        });
        quote!(Self::#name { #(#fields),* })
    }

    /// A match arm on `&Self` whose body has a copy of each field.
    pub(super) fn arm(&self, body: impl ToTokens) -> TokenStream {
        let pattern = self.with_fields();
        let names = self.fields.iter().map(|field| &field.name);
        quote!(#pattern => { #(let #names = ::core::clone::Clone::clone(#names);)* #body })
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
        match type_name(&self.ty).as_deref() {
            Some("Var") => FieldKind::Var,
            Some("Expr") => FieldKind::Expr,
            Some("Test") => FieldKind::Test,
            _ => FieldKind::Constant,
        }
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(type_name(&self.ty).as_deref(), Some("u8" | "u16" | "u32" | "u64" | "Nat"))
    }
}

/// The last name in a type's path.
pub(super) fn type_name(ty: &Type) -> Option<String> {
    match ty {
        Type::Group(group) => type_name(&group.elem),
        Type::Path(path) => Some(path.path.segments.last()?.ident.to_string()),
        _ => None,
    }
}

/// Whether two types are written alike, whatever the path to each. A macro can know no more.
pub(super) fn same_type(a: &Type, b: &Type) -> bool {
    fn last_segment(ty: &Type) -> String {
        match ty {
            Type::Group(group) => last_segment(&group.elem),
            Type::Path(path) => path.path.segments.last().to_token_stream().to_string(),
            other => other.to_token_stream().to_string(),
        }
    }
    last_segment(a) == last_segment(b)
}

impl Variable {
    pub(super) fn name(&self) -> String {
        match self {
            Variable::Field(name) => name.to_string(),
            Variable::Fixed(name, _) => name.value(),
        }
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
