//! The methods of `impl Theory`, but for pushback.

use super::ast::{FieldKind, Shape, Theory, Variant};
use super::bindings::function;
use super::effect::Effect;
use super::notation::as_field;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

pub(super) fn expand(theory: &Theory) -> TokenStream {
    [
        footprint,
        shape,
        holds,
        effect,
        act,
        has_subterm,
        satisfy,
        simplify,
        is_trusted,
        keeps_footprint,
        is_visible,
    ]
    .iter()
    .map(|method| method(theory))
    .collect()
}

/// The arms of a match on `self`: `embedded` sees `__inner`, and `own` may pass a variant over.
fn arms(
    theory: &Theory,
    embedded: impl Fn(&Variant) -> TokenStream,
    own: impl Fn(&Variant) -> Option<TokenStream>,
) -> TokenStream {
    let embeds = theory.embeds().map(|variant| {
        let (pattern, body) = (variant.embedded(quote!(__inner)), embedded(variant));
        quote!(#pattern => { #body })
    });
    embeds.chain(theory.own().filter_map(|variant| Some(variant.arm(own(variant)?)))).collect()
}

/// Calls a user's function.
fn call(argument: TokenStream, given: &Expr) -> TokenStream {
    let given = function(given);
    quote!(__kmt::call(#argument, #given))
}

fn footprint(theory: &Theory) -> TokenStream {
    let embedded = |variant: &Variant| {
        let sides = theory
            .embeds()
            .filter(|other| other.embed.as_ref().is_some_and(|embed| embed.side.is_some()));
        match sides.zip(0_u8..).find(|(other, _)| other.name == variant.name) {
            Some((_, index)) => quote!(__footprint.side(#index, __inner);),
            None => quote!(__kmt::Theory::footprint(__inner, __footprint);),
        }
    };
    let arms = arms(theory, embedded, |variant| Some(own_footprint(variant)));
    quote!(fn footprint(&self, __footprint: &mut __kmt::Footprint) { match self { #arms _ => {} } })
}

fn own_footprint(variant: &Variant) -> TokenStream {
    if let Some(given) = &variant.footprint {
        let call = call(quote!(__footprint), given);
        return quote!(let (): () = #call;);
    }
    let (mut accesses, mut assignment) = (Vec::new(), None);
    for variable in &variant.variables() {
        let Some(values) = variant.values_of(variable) else { continue };
        let var = variable.borrowed();
        if !variant.writes.contains(variable) {
            accesses.push(quote!(__footprint.reads::<#values>(#var);));
        } else if variant.assigns_constant() {
            let value = new_value(variant);
            assignment = Some(
                quote!(let __var = __kmt::copy(#var); __footprint.assigns::<#values>(&__var, #value);),
            );
        } else {
            accesses.push(quote!(__footprint.writes::<#values>(#var);));
        }
    }
    let computed = match (&variant.shape, &variant.effect) {
        (Some(Shape::Compares(parts)), _) => vec![&parts[0], &parts[2]],
        (_, Some(Effect::Computes(_, value))) => vec![&**value],
        _ => Vec::new(),
    };
    let others = variant.fields.iter().filter_map(|field| {
        let (name, values) = (&field.name, &field.values);
        match field.kind() {
            FieldKind::Expr if values.is_some() => {
                Some(quote!(__footprint.reads_operand::<#values, _>(&#name);))
            }
            // The engines unfold a defined test, and meet its variables there.
            FieldKind::Test if !variant.is_defined() => {
                Some(quote!(__footprint.reads_test(&#name);))
            }
            FieldKind::Constant if computed.is_empty() && !variant.is_defined() => {
                let field = as_field(field);
                Some(quote!(#field::declare(&#name, __footprint);))
            }
            _ => None,
        }
    });
    let opaque = variant.is_opaque.then(|| quote!(__footprint.opaque();));
    // The user's expressions are last, since they may use up a field.
    quote!(#(#others)* #opaque #(#accesses)* #(__footprint.reads_expression(&(#computed));)* #assignment)
}

/// What `run` makes of the value of `__var` in `__state`. For a constant it needs neither, so
/// inference sees no read.
fn new_value(variant: &Variant) -> TokenStream {
    let (run, values) = (variant.run.as_ref().map(function), variant.values_of(&variant.writes[0]));
    let old = match variant.assigns_constant() {
        true => quote!(<#values as __kmt::Domain>::first()),
        false => quote!(__state.get::<#values>(&__var)),
    };
    quote_spanned!(variant.run.span()=> __kmt::Widen::<#values>::widen(__kmt::call(#old, #run)))
}

/// The shape as it was declared, if it brings semantics.
fn known_shape(shape: &Shape) -> Option<TokenStream> {
    if let Shape::Compares(parts) = shape {
        let [left, how, right] = &**parts;
        let how = match how {
            Expr::Path(path) if path.path.get_ident().is_some_and(is_comparison) => {
                quote!(__kmt::Comparison::#path)
            }
            other => quote!(#other),
        };
        return Some(quote!(__kmt::Shape::<Self>::compares(&(#left), #how, &(#right))));
    }
    let var = shape.variable()?.borrowed();
    Some(match shape {
        Shape::Within(_, interval) => quote!(__kmt::Shape::<Self>::within(#var, #interval)),
        Shape::Equals(_, value) => quote!(__kmt::Shape::<Self>::equals(#var, &(#value))),
        Shape::Above(_, bound) => {
            quote_spanned!(bound.span()=> __kmt::above::<Self>(#var, #bound))
        }
        Shape::Member(_, value) => quote!(__kmt::Shape::<Self>::member(#var, &(#value))),
        Shape::Entry(_, key, value) => {
            quote!(__kmt::Shape::<Self>::entry(#var, &(#key), &(#value)))
        }
        _ => quote!(__kmt::Shape::<Self>::flag(#var)),
    })
}

/// A variant of `Comparison` needs no prefix. Any other name is a field or a constant.
fn is_comparison(name: &syn::Ident) -> bool {
    ["Equal", "Less", "Greater"].iter().any(|known| name == known)
}

fn shape(theory: &Theory) -> TokenStream {
    let own = |variant: &Variant| {
        Some(match variant.shape.as_ref()? {
            Shape::Previous(test) => {
                let test = theory.in_scope(test);
                quote!(__kmt::Shape::previous(__kmt::definition(#test)))
            }
            Shape::Means(test) => {
                let test = theory.in_scope(test);
                quote!(__kmt::Shape::means(__kmt::definition(#test)))
            }
            Shape::Smt(formula) => quote!(__kmt::needs_smt!(__kmt::Shape::encoded(#formula))),
            Shape::Given(shape) => quote!(#shape),
            // Tests that can share a variable must all go to the same procedure.
            _ if theory.satisfy.is_some() => return None,
            known if theory.has_smt() => {
                known_shape(known).map(|shape| quote!(__kmt::encode(#shape)))?
            }
            known => known_shape(known)?,
        })
    };
    let embedded = |variant: &Variant| {
        let embedding = variant.embedding();
        quote!(#embedding.shape(__inner))
    };
    let arms = arms(theory, embedded, own);
    quote!(fn shape(&self) -> __kmt::Shape<Self> { match self { #arms _ => __kmt::Shape::custom() } })
}

fn holds(theory: &Theory) -> TokenStream {
    let own = |variant: &Variant| match &variant.holds {
        Some(holds) => Some(call(quote!(__state), holds)),
        None => known_shape(variant.shape.as_ref()?).map(|shape| quote!(#shape.holds(__state))),
    };
    let arms = arms(theory, |_| quote!(__kmt::Theory::holds(__inner, __state)), own);
    quote! {
        fn holds(&self, __state: &__kmt::State) -> __kmt::bool {
            match self { #arms _ => __kmt::Theory::shape(self).holds(__state) }
        }
    }
}

fn known_effect(variant: &Variant) -> Option<TokenStream> {
    let given = variant
        .given_effect
        .as_ref()
        .map(|effect| quote!({ let __effect: __kmt::Effect = #effect; __effect }));
    given.or_else(|| Some(variant.effect.as_ref()?.expand(variant)))
}

fn effect(theory: &Theory) -> TokenStream {
    let arms = arms(theory, |_| quote!(__kmt::Theory::effect(__inner)), known_effect);
    quote!(fn effect(&self) -> __kmt::Effect { match self { #arms _ => __kmt::Effect::custom() } })
}

fn act(theory: &Theory) -> TokenStream {
    let own = |variant: &Variant| match (&variant.act, variant.writes.first()) {
        (Some(act), _) => {
            let call = call(quote!(__state), act);
            Some(quote!(let (): () = #call;))
        }
        _ if let Some(effect) = known_effect(variant) => {
            Some(quote!(__kmt::Effect::apply(&#effect, __state);))
        }
        (None, written) => {
            let (var, new) = (written?.borrowed(), new_value(variant));
            Some(
                quote!(let __var = __kmt::copy(#var); let __new = #new; __state.set(&__var, __new);),
            )
        }
    };
    let arms = arms(theory, |_| quote!(__kmt::Theory::act(__inner, __state);), own);
    quote!(fn act(&self, __state: &mut __kmt::State) { match self { #arms _ => {} } })
}

fn has_subterm(theory: &Theory) -> TokenStream {
    let embedded = |variant: &Variant| {
        let other = variant.embedded(quote!(__other));
        quote!(::core::matches!(__other, #other if __kmt::Theory::has_subterm(__inner, __other)))
    };
    let embed_names: Vec<_> = theory.embeds().map(|variant| &variant.name).collect();
    let own = |variant: &Variant| {
        let given =
            variant.subterms.iter().map(|given| theory.in_scope(call(quote!(__other), given)));
        let tests = variant.fields_of(FieldKind::Test).map(|field| &field.name);
        let by_shape = match variant.shape.as_ref().and_then(known_shape) {
            Some(_) => quote!(__shape(self).has_subterm(&__shape(__other))),
            None => no_greater(variant),
        };
        // The tests of an embedded theory lie a level below, as in the paper.
        let by_level = quote!(match __other { #(Self::#embed_names { .. } => true,)* _ => false });
        (variant.is_test() && !variant.is_defined()).then(|| quote!((#by_level) || #by_shape #(|| __kmt::within(&#tests, __other))* #(|| #given)*))
    };
    let shapes =
        theory.own().filter_map(|variant| Some(variant.arm(known_shape(variant.shape.as_ref()?)?)));
    let arms = arms(theory, embedded, own);
    quote! {
        fn has_subterm(&self, __other: &Self) -> __kmt::bool {
            let __shape = |__test: &Self| match __test { #(#shapes)* _ => __kmt::Shape::<Self>::custom() };
            self == __other || match self { #arms _ => false }
        }
    }
}

/// Whether `__other` is the same variant with numbers that are no greater.
fn no_greater(variant: &Variant) -> TokenStream {
    let (pattern, others) = variant.pattern("__other");
    let comparisons = variant.fields.iter().zip(&others).map(|(field, other)| {
        let own = &field.name;
        if field.is_number() { quote!(*#other <= #own) } else { quote!(*#other == #own) }
    });
    quote!(::core::matches!(__other, #pattern if true #(&& #comparisons)*))
}

fn satisfy(theory: &Theory) -> TokenStream {
    let embeddings = theory.embeds().map(Variant::embedding);
    let embed_names = theory.embeds().map(|variant| &variant.name);
    let own = match &theory.satisfy {
        Some(satisfy) => {
            let call = call(quote!(__own), satisfy);
            let answer = quote_spanned!(satisfy.span()=> __kmt::answer(#call));
            quote!(|__own| #answer)
        }
        None => quote!(|_| __kmt::no_procedure()),
    };
    quote! {
        fn satisfy(__literals: &[__kmt::Literal<Self>]) -> __kmt::Satisfiability {
            let __is_own = |__test: &Self| match __test { #(Self::#embed_names { .. } => false,)* _ => true };
            __kmt::satisfy_own(__literals, __is_own, #own) #(.and(#embeddings.satisfy(__literals)))*
        }
    }
}

fn simplify(theory: &Theory) -> TokenStream {
    let embedded = |variant: &Variant| {
        let embedding = variant.embedding();
        quote!(#embedding.simplify_not(self))
    };
    let own = |variant: &Variant| {
        variant
            .simplify_not
            .as_ref()
            .map(|negation| theory.in_scope(quote!(::core::convert::Into::into(#negation))))
    };
    let arms = arms(theory, embedded, own);
    let embeddings = theory.embeds().map(Variant::embedding);
    let given = theory.simplify_and.iter().map(function);
    quote! {
        fn simplify_not(&self) -> __kmt::Option<Self> {
            match self { #arms _ => __kmt::None }
        }

        fn simplify_and(__first: &__kmt::Literal<Self>, __second: &__kmt::Literal<Self>) -> __kmt::Option<Self> {
            __kmt::None #(.or_else(|| __kmt::call_both(__first, __second, #given)))* #(.or_else(|| #embeddings.simplify_and(__first, __second)))*
        }
    }
}

fn is_trusted(theory: &Theory) -> TokenStream {
    // An embedded theory cannot vouch for the arms that this one adds to it.
    let embedded = |variant: &Variant| match variant.pushback {
        Some(_) => quote!(false),
        None => quote!(__kmt::Theory::__is_trusted(__inner)),
    };
    let embedded = arms(theory, embedded, |_| None);
    let trusted = theory.own().filter(|variant| variant.is_trusted).map(|variant| &variant.name);
    quote! {
        fn __is_trusted(&self) -> __kmt::bool {
            match self { #embedded #(Self::#trusted { .. } => true,)* _ => false }
        }
    }
}

fn keeps_footprint(theory: &Theory) -> TokenStream {
    let embedded = arms(theory, |_| quote!(__kmt::Theory::__keeps_footprint(__inner)), |_| None);
    let by_hand = theory.own().filter(|it| it.act.is_some() || it.footprint.is_some());
    let by_hand = by_hand.map(|variant| &variant.name);
    quote! {
        fn __keeps_footprint(&self) -> __kmt::bool {
            match self { #embedded #(Self::#by_hand { .. } => false,)* _ => true }
        }
    }
}

fn is_visible(theory: &Theory) -> TokenStream {
    let embedded = arms(theory, |_| quote!(__kmt::Theory::is_visible(__inner)), |_| None);
    let visible = theory.own().filter(|variant| variant.is_visible).map(|variant| &variant.name);
    quote! {
        fn is_visible(&self) -> __kmt::bool {
            match self { #embedded #(Self::#visible { .. } => true,)* _ => false }
        }
    }
}
