//! The body of `impl Notation`: the table of forms, the constructors and the printer.

use super::ast::{Field, FieldKind, Sugar, Theory, Variant};
use super::bindings::{bind, free_fields};
use super::spelling::{Hint, Kind, Slot, Spelling};
use kmt_syntax::pattern_key;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

pub(super) fn expand(theory: &Theory) -> TokenStream {
    let (mut forms, mut builds, mut spells) = (Vec::new(), Vec::new(), Vec::new());
    for variant in theory.own() {
        let first = forms.len();
        for spelling in &variant.spellings {
            forms.push(form(spelling, &variant.fields));
            builds.push(build(variant, spelling, builds.len()));
        }
        let choices = variant
            .spellings
            .iter()
            .zip(first..)
            .map(|(spelling, id)| spell(variant, spelling, id));
        spells.push(variant.arm(quote!(#(#choices)* __kmt::None)));
    }
    for sugar in &theory.sugar {
        forms.push(form(&sugar.spelling, &sugar.fields));
        builds.push(build_sugar(sugar, builds.len()));
    }
    let (mut parts, mut part_builds) = (Vec::new(), Vec::new());
    for (part, variant) in theory.embeds().enumerate() {
        let (ty, embedding, inner) =
            (&variant.fields[0].ty, variant.embedding(), variant.embedded(quote!(__inner)));
        let side = match variant.embed.as_ref().and_then(|embed| embed.side.as_ref()) {
            Some(side) => quote!(__kmt::Some(#side)),
            None => quote!(__kmt::None),
        };
        parts.push(quote!(__kmt::Part { side: #side, table: __kmt::table::<#ty>() }));
        part_builds.push(
            quote!(__kmt::Some((#part, __form)) => return #embedding.build(__form, __arguments),),
        );
        spells.push(quote!(#inner => #embedding.spell(__inner, __negated, __kmt::table::<Self>().first_of_part(#part)),));
    }
    let is_tests = theory.variants.iter().map(|variant| {
        let (name, is_test) = (&variant.name, variant.is_test());
        match variant.embed.as_ref().map(|_| variant.embedded(quote!(__inner))) {
            Some(inner) => quote!(#inner => __kmt::Notation::is_test(__inner),),
            None => quote!(Self::#name { .. } => #is_test,),
        }
    });
    let hints = theory.hints.iter().flat_map(|Hint { advice, patterns }| {
        patterns.iter().map(|pattern| pattern_key(pattern)).map(move |key| quote!((#key, #advice)))
    });
    let (name, is_generic) = (theory.name.to_string(), theory.is_generic);
    quote! {
        const TABLE: &'static __kmt::Table = &__kmt::Table::new(#name, #is_generic, &[#(#forms),*], &[#(#parts),*]).with_hints(&[#(#hints),*]);

        fn is_test(&self) -> __kmt::bool {
            match self { #(#is_tests)* _ => false }
        }

        fn build(__form: __kmt::FormId, mut __arguments: __kmt::Arguments) -> __kmt::Option<__kmt::Term<Self>> {
            match __kmt::table::<Self>().part_of(__form) { #(#part_builds)* _ => {} }
            match __form.0 { #(#builds)* _ => __kmt::None }
        }

        fn spell(&self, __negated: __kmt::bool) -> __kmt::Option<__kmt::Spelling> {
            match self { #(#spells)* _ => __kmt::None }
        }
    }
}

/// The field's type as a `Field`. Every mention is alike, so a type that is none is one error.
pub(super) fn as_field(field: &Field) -> TokenStream {
    let ty = &field.ty;
    quote_spanned!(ty.span()=> <#ty as __kmt::Field<Self>>)
}

fn form(spelling: &Spelling, fields: &[Field]) -> TokenStream {
    let Spelling { pattern, head, yields, .. } = spelling;
    let (key, shown, is_test) =
        (pattern_key(pattern), spelling.shown(fields), spelling.kind.is_test());
    let holes = spelling.slots.iter().map(|slot| match slot {
        Slot::Word(word) => quote!(__kmt::Hole::Word(#word)),
        Slot::Field(position) => {
            let field = &fields[*position];
            let hole = as_field(field);
            match field.kind() {
                FieldKind::Constant => quote_spanned!(field.ty.span()=> #hole::HOLE.of_constant()),
                _ => quote!(#hole::HOLE),
            }
        }
    });
    quote!(__kmt::Form { key: #key, pattern: #pattern, head: #head, shown: #shown, holes: &[#(#holes),*], is_test: #is_test, yields: #yields })
}

/// Binds each field that the spelling has.
fn read_arguments(spelling: &Spelling, fields: &[Field]) -> TokenStream {
    let next = quote!(::core::iter::Iterator::next(&mut __arguments)?);
    let reads = spelling.slots.iter().map(|slot| match slot {
        Slot::Word(_) => quote!(#next;),
        Slot::Field(position) => {
            let (name, field) = (&fields[*position].name, as_field(&fields[*position]));
            bind(name, quote!(#field::from_argument(#next)?))
        }
    });
    [free_fields(fields)].into_iter().chain(reads).collect()
}

/// The arm that builds form number `id`.
fn build(variant: &Variant, spelling: &Spelling, id: usize) -> TokenStream {
    let (reads, primitive) = (read_arguments(spelling, &variant.fields), variant.constructor());
    let fixed = spelling.fixed.iter().map(|(name, value)| quote!(let #name = #value;));
    let term = match spelling.kind {
        Kind::Not => quote!(__kmt::negation(#primitive)),
        Kind::Test | Kind::Action => {
            quote!(__kmt::Some(<__kmt::Term<Self> as ::core::convert::From<Self>>::from(#primitive)))
        }
    };
    let allowed = &variant.allowed;
    quote!(#allowed #id => { #reads #(#fixed)* #term })
}

fn build_sugar(Sugar { spelling, fields, body }: &Sugar, id: usize) -> TokenStream {
    let reads = read_arguments(spelling, fields);
    let result =
        if spelling.kind.is_test() { quote!(__kmt::Test<Self>) } else { quote!(__kmt::Term<Self>) };
    quote!(#id => { #reads let __term: #result = (#body); __kmt::Some(::core::convert::Into::into(__term)) })
}

/// Returns this spelling if it fits.
fn spell(variant: &Variant, spelling: &Spelling, id: usize) -> TokenStream {
    let negated = spelling.kind == Kind::Not;
    let conditions =
        spelling.fixed.iter().map(|(name, value)| quote!(&& __kmt::same(&#name, &(#value))));
    let arguments = spelling.slots.iter().map(|slot| match slot {
        Slot::Word(word) => quote!(__kmt::Argument::word(#word)),
        Slot::Field(position) => {
            let (name, field) =
                (&variant.fields[*position].name, as_field(&variant.fields[*position]));
            quote!(#field::to_argument(&#name))
        }
    });
    quote! {
        if __negated == #negated #(#conditions)* {
            return __kmt::Some(__kmt::Spelling { form: __kmt::FormId(#id), arguments: ::std::vec![#(#arguments),*] });
        }
    }
}
