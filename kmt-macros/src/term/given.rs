//! A primitive as the constants that the compiler looks up in a theory's table.

use super::lets::Place;
use super::parsed::{Argument, Primitive};
use kmt_syntax::{Atom, Family, Joint, Op, Piece, Scalar, Spelt, TestRole};
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote};

/// The arguments of `resolve` that describe a primitive.
pub(super) fn describe(
    table: &TokenStream,
    primitive: &Primitive<'_>,
    (key, arguments): (u64, &[Argument<'_>]),
    splice: impl Fn(usize) -> TokenStream,
) -> TokenStream {
    let Primitive { head, text, sides, .. } = primitive;
    let mut splices = 0..;
    let mut next_splice = || splice(splices.next().unwrap_or_default());
    let arguments = arguments.iter().enumerate().map(|(position, it)| match it {
        Argument::Atom(Atom::Either(operand)) => {
            let operand = given_tokens(operand, &mut next_splice);
            quote!(__kmt::either(#table, #head, #position, #operand))
        }
        Argument::Atom(atom) => given_tokens(atom, &mut next_splice),
        Argument::Bound(word, _) => quote!(__kmt::Given::Bound(#word)),
    });
    let rule = match primitive.role {
        None if !primitive.places.is_empty() => {
            let takes_test = |Place { key, position }: &Place| quote!(__kmt::takes_test(#table, #key, #position));
            let (places, rule) =
                (primitive.places.iter().map(takes_test), TestRole::Argument.rule());
            quote!(if #(#places)||* { #rule } else { "" })
        }
        role => role.map_or("", TestRole::rule).into_token_stream(),
    };
    quote!((#key, #head, #text, #rule), [#(#sides),*], [#(#arguments),*])
}

/// Room for the pieces of the arguments.
pub(super) fn room(arguments: &[Argument<'_>]) -> TokenStream {
    let mut count = arguments.len();
    for argument in arguments {
        match argument {
            Argument::Atom(Atom::Either(atom)) => atom.each_piece(&mut |_| count += 1),
            Argument::Atom(atom) => atom.each_piece(&mut |_| count += 1),
            Argument::Bound(..) => {}
        }
    }
    quote!([(); #count])
}

pub(super) fn given_tokens(
    atom: &Atom<'_>,
    splice: &mut dyn FnMut() -> TokenStream,
) -> TokenStream {
    let given = match atom {
        Atom::Word(word) => quote!(Word(#word)),
        Atom::Quoted(text) if let Some(Spelt { family, is_prefix }) = Spelt::of(text) => {
            let family = family_tokens(family);
            quote!(Quoted(#text, __kmt::Some(__kmt::Spelt { family: #family, is_prefix: #is_prefix })))
        }
        Atom::Quoted(text) => quote!(Quoted(#text, __kmt::None)),
        Atom::Number(number) => quote!(Number(#number)),
        Atom::Wide(Some(number)) => quote!(Wide(__kmt::Some(#number))),
        Atom::Wide(None) => quote!(Wide(__kmt::None)),
        Atom::Address(address) => {
            let family = family_tokens(address.family);
            quote!(Address(#family))
        }
        Atom::Nested | Atom::Either(_) => quote!(Test),
        Atom::Splice(_) => return splice(),
        Atom::Range(_) | Atom::Prefix(_) | Atom::Set(_) | Atom::Expression(_) => {
            let mut parts = Vec::new();
            atom.each_piece(&mut |piece| {
                parts.push(match piece {
                    Piece::Leaf(leaf) => given_tokens(leaf, splice),
                    Piece::Joint(joint) => joint_tokens(joint),
                })
            });
            quote!(Parts(&[#(#parts),*]))
        }
    };
    quote!(__kmt::Given::#given)
}

fn family_tokens(family: Family) -> TokenStream {
    let name = format_ident!("{family:?}");
    quote!(__kmt::Family::#name)
}

fn joint_tokens(joint: Joint) -> TokenStream {
    let joint = match joint {
        Joint::Range => quote!(Range),
        Joint::Prefix => quote!(Prefix),
        Joint::Set(count) => quote!(Set(#count)),
        Joint::Operator(Op::Cast(scalar)) => {
            let scalar = match scalar {
                Scalar::Bool => quote!(Bool),
                Scalar::Integer { bits, is_signed } => {
                    quote!(Integer { bits: #bits, is_signed: #is_signed })
                }
                Scalar::Address(family) => {
                    let family = family_tokens(family);
                    quote!(Address(#family))
                }
            };
            quote!(Operator(__kmt::Op::Cast(__kmt::Scalar::#scalar)))
        }
        Joint::Operator(operator) => {
            let name = format_ident!("{operator:?}");
            quote!(Operator(__kmt::Op::#name))
        }
    };
    quote!(__kmt::Given::Joint(__kmt::Joint::#joint))
}
