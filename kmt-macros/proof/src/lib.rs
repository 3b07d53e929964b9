//! The procedural macros of `kmt-proof`. Not for direct use: see that crate.

mod any;
mod proof;

use proc_macro::TokenStream;

/// Makes a function a proof: the claim that no run of it panics, whatever its arguments.
///
/// It goes where `#[test]` would, and each argument's type implements `Any`.
///
/// | Beside it | Means |
/// | --- | --- |
/// | `#[should_panic]` | The claim is that some run panics |
/// | `#[should_panic(expected = "text")]` | Likewise, with this text in its message |
/// | `#[ignore]` | It is left out unless `--include-ignored` is given |
#[proc_macro_attribute]
pub fn proof(options: TokenStream, item: TokenStream) -> TokenStream {
    proof::expand(options.into(), item.into()).unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Derives `Any` for a struct or an enum whose fields all have it. Every value can then be chosen.
#[proc_macro_derive(Any)]
pub fn derive_any(item: TokenStream) -> TokenStream {
    any::expand(syn::parse_macro_input!(item)).into()
}
