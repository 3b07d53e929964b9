//! The built-in theory that a macro's angle brackets name.

use kmt_theories::Builtin;
use proc_macro2::TokenStream;

/// The Rust type of each theory, without paths or spaces, and its name.
const TYPES: [(&str, &str); 9] = [
    ("BitVec", "bool"),
    ("IncNat", "nat"),
    ("Product<BitVec,IncNat>", "product"),
    ("NetKat", "netkat"),
    ("Product<BitVec,Set<IncNat>>", "set"),
    ("Map<Product<IncNat,BitVec>>", "map"),
    ("Free", "free"),
    ("Typed", "typed"),
    ("TemporalNetKat", "ltlf(netkat)"),
];

fn name_of(ty: &str) -> Option<String> {
    let listed = TYPES.iter().find(|(known, _)| *known == ty).map(|(_, name)| (*name).to_owned());
    // Booleans beside the words change no verdict about words alone.
    let word = ty.strip_prefix("Product<BitVec,").and_then(|it| it.strip_suffix('>')).unwrap_or(ty);
    let integer = word.strip_prefix("Word<").and_then(|it| it.strip_suffix('>'));
    listed.or(integer.filter(|it| it.ends_with(char::is_numeric)).map(str::to_lowercase))
}

pub(crate) fn named(written: Option<TokenStream>) -> syn::Result<Builtin> {
    let Some(written) = written else { return Ok(Builtin::default()) };
    let text: String = written.to_string().split_whitespace().collect();
    let text = text.replace("::kmt_theories::", "").replace("kmt_theories::", "");
    let text = text.replace("::kmt::", "").replace("kmt::", "");
    let name = match text.strip_prefix("Ltlf<").and_then(|rest| rest.strip_suffix('>')) {
        Some(inner) => name_of(inner).map(|name| format!("ltlf({name})")),
        None => name_of(&text),
    };
    name.unwrap_or(text).parse().map_err(|names| {
        let message = format!(
            "a static assertion needs a built-in theory, by name or by type: {names}\n\
             help: for any other theory, run the assertion in a build script"
        );
        syn::Error::new_spanned(written, message)
    })
}
