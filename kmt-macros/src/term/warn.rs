//! The warnings for a macro's terms. Where one depends on the theory, a constant decides it, and so
//! the theory must be named.

use super::emit::TheoryChoice;
use super::given::describe;
use super::parsed::{Argument, JumpWord, Parsed, Primitive};
use kmt_syntax::{Atom, Meeting, Slip, Span};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::{BTreeMap, HashMap, HashSet};

/// Items that make the compiler warn about the terms of one check.
pub(super) fn warnings(theory: &TheoryChoice, terms: &[Parsed<'_>]) -> TokenStream {
    let named = match theory {
        TheoryChoice::Concrete(ty) => Some(Named(ty)),
        TheoryChoice::Generic(_) => None,
    };
    let mut items: TokenStream = terms.iter().map(|parsed| additions(named, parsed)).collect();
    items.extend(terms.iter().map(|parsed| let_names(named, parsed)));
    items.extend(terms.iter().map(|parsed| jumps(named, parsed)));
    if let Some(theory) = named {
        items.extend(names(theory, terms));
        items.extend(mismatches(theory, terms));
    }
    items
}

#[derive(Clone, Copy)]
struct Named<'a>(&'a TokenStream);

impl Named<'_> {
    /// A constant that says whether an argument has a `kmt::__private::Reading`.
    fn reads(
        self,
        primitive: &Primitive<'_>,
        position: usize,
        reading: TokenStream,
    ) -> TokenStream {
        let asked = matches!(primitive.arguments[position], Argument::Atom(Atom::Splice(_)))
            .then(|| primitive.arguments[..position].iter().flat_map(Argument::splices).count());
        let ty = self.0;
        let table = quote!(__kmt::table::<#ty>());
        // All that is asked of a splice is whether it could be a number.
        let described =
            describe(&table, primitive, (primitive.key, &primitive.arguments), |splice| {
                match Some(splice) == asked {
                    true => quote!(__kmt::Given::Number(0)),
                    false => quote!(__kmt::Given::Unknown),
                }
            });
        quote!(__kmt::reads(#table, #described, #position, __kmt::Reading::#reading))
    }
}

fn warning(
    parsed: &Parsed<'_>,
    span: Span,
    slip: &Slip,
    condition: Option<TokenStream>,
) -> TokenStream {
    let help = slip.help.iter().map(String::as_str);
    parsed.source.warning(span.range(), &slip.message, help, |loud| match condition {
        Some(condition) => quote!(<__kmt::Warn<{ #condition }> as __kmt::Choose<#loud>>::Type),
        None => loud,
    })
}

fn additions(theory: Option<Named<'_>>, parsed: &Parsed<'_>) -> TokenStream {
    let each = parsed.additions.iter().filter_map(|(primitive, addition)| {
        let primitive = Some(&parsed.primitives[*primitive]).filter(|it| it.within.is_none())?;
        let last = primitive.arguments.len() - 1;
        let condition = match (theory, &primitive.arguments[last]) {
            (Some(theory), _) => Some(theory.reads(primitive, last, quote!(Number))),
            (None, Argument::Atom(Atom::Number(_) | Atom::Splice(_))) => None,
            (None, _) => return None,
        };
        let slip = addition.slip(&|span| parsed.source.show(span.range()));
        Some(warning(parsed, addition.span(), &slip, condition))
    });
    each.collect()
}

fn let_names(theory: Option<Named<'_>>, parsed: &Parsed<'_>) -> TokenStream {
    let (mut items, mut seen) = (TokenStream::new(), HashSet::new());
    for primitive in parsed.primitives.iter().filter(|it| it.within.is_none()) {
        for (position, word) in &primitive.let_names {
            // Each constant costs the compiler time, so a name is looked at once in each place.
            if !seen.insert((primitive.key, &primitive.sides, position, word)) {
                continue;
            }
            let mut warn = |is_variable, condition| {
                let slip = Slip::let_as_name(word, is_variable);
                items.extend(warning(parsed, primitive.span, &slip, condition));
            };
            match (theory, &primitive.arguments[*position]) {
                (_, Argument::Atom(Atom::Expression(_))) => warn(true, None),
                (Some(theory), _) => {
                    warn(true, Some(theory.reads(primitive, *position, quote!(Variable))));
                    warn(false, Some(theory.reads(primitive, *position, quote!(BareName))));
                }
                (None, _) => {}
            }
        }
    }
    items
}

fn jumps(theory: Option<Named<'_>>, parsed: &Parsed<'_>) -> TokenStream {
    let mut seen = HashSet::new();
    let each = parsed.jumps.iter().filter_map(|&jump| {
        let (span, slip, condition) = match jump {
            JumpWord::Let(span) => {
                (span, Slip::jump(&parsed.source.text[span.range()], true), None)
            }
            JumpWord::Primitive(index) => {
                let primitive = &parsed.primitives[index];
                let (position, word, _) = names_in(primitive).next()?;
                (
                    primitive.span,
                    Slip::jump(word, false),
                    Some(theory?.reads(primitive, position, quote!(BareName))),
                )
            }
        };
        seen.insert(span.range()).then(|| warning(parsed, span, &slip, condition))
    });
    each.collect()
}

/// The names among a primitive's arguments, with their positions and whether they are quoted.
fn names_in<'p>(primitive: &'p Primitive<'_>) -> impl Iterator<Item = (usize, &'p str, bool)> {
    primitive.arguments.iter().enumerate().filter_map(|(position, argument)| match argument {
        Argument::Atom(Atom::Word(word)) | Argument::Bound(word, _) => {
            Some((position, &**word, false))
        }
        Argument::Atom(Atom::Quoted(name)) => Some((position, &**name, true)),
        _ => None,
    })
}

/// Each constant costs the compiler a millisecond. So a word is suspected only if it also stands
/// at an earlier position somewhere, as `dst` does in `src = dst; dst = 1`.
fn names(theory: Named<'_>, terms: &[Parsed<'_>]) -> TokenStream {
    let primitives =
        || terms.iter().flat_map(|parsed| parsed.primitives.iter().map(move |each| (parsed, each)));
    // For each name, one primitive for each position and pattern in which it stands.
    let mut places = HashMap::<_, BTreeMap<_, _>>::new();
    for (_, primitive) in primitives() {
        for (position, name, _) in names_in(primitive) {
            places.entry(name).or_default().entry((position, primitive.key)).or_insert(primitive);
        }
    }
    let (mut items, mut seen) = (TokenStream::new(), HashSet::new());
    for (parsed, primitive) in
        primitives().filter(|(_, each)| seen.insert((each.key, &each.arguments)))
    {
        for (position, name, is_quoted) in names_in(primitive) {
            let earlier = places[name].range(..(position, 0));
            let (slip, condition) = if is_quoted {
                let Some(slip) = Slip::quoted_constant(name) else { continue };
                (slip, theory.reads(primitive, position, quote!(QuotedConstant)))
            } else if earlier.clone().next().is_some() {
                let is_value = theory.reads(primitive, position, quote!(BareConstant));
                let is_variable =
                    earlier.map(|(&(at, _), other)| theory.reads(other, at, quote!(Variable)));
                (Slip::variable_as_value(name), quote!(#is_value && (#(#is_variable)||*)))
            } else {
                continue;
            };
            items.extend(warning(parsed, primitive.span, &slip, Some(condition)));
        }
    }
    items
}

/// Each term is a side. A splice could hold anything, so it silences what it could bear on.
fn mismatches(theory: Named<'_>, terms: &[Parsed<'_>]) -> TokenStream {
    if terms.iter().any(|parsed| !parsed.terms.is_empty()) {
        return TokenStream::new();
    }
    let mut fields = BTreeMap::<_, Vec<Meeting<_>>>::new();
    for (side, parsed) in terms.iter().enumerate() {
        for primitive in &parsed.primitives {
            let Some((0, field, _)) = names_in(primitive).next() else { continue };
            let [_, Argument::Atom(value)] = &primitive.arguments[..] else {
                continue;
            };
            let place = (parsed, primitive);
            let meeting = &mut fields
                .entry(field)
                .or_insert_with(|| vec![Meeting::default(); terms.len()])[side];
            if matches!(value, Atom::Word(_) | Atom::Splice(_)) {
                meeting.add(Meeting::of_name(place, matches!(&*primitive.head, "=" | "==" | "!=")));
            }
            if value.is_numeric() || matches!(value, Atom::Splice(_)) {
                meeting.add(Meeting::of_number(place));
            }
        }
    }
    let each = fields.into_iter().filter_map(|(field, sides)| {
        let [(parsed, named), (_, numbered)] = Meeting::mismatch(sides)?;
        let is_name = theory.reads(named, 1, quote!(BareConstant));
        let is_field = [named, numbered].map(|it| theory.reads(it, 0, quote!(Variable)));
        let slip = Slip::name_among_numbers(field, names_in(named).nth(1)?.1);
        Some(warning(parsed, named.span, &slip, Some(quote!(#is_name #(&& #is_field)*))))
    });
    each.collect()
}
