//! This library is empty. It makes the Rust examples in the manual run as doctests.

macro_rules! pages {
    ($($(#[$attribute:meta])* $name:ident: $path:literal,)*) => {$(
        #[cfg(doctest)]
        $(#[$attribute])*
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme: "../README.md",
    tutorial: "tutorial.md",
    rust: "rust.md",
    typed: "typed.md",
    writing_a_theory: "writing-a-theory.md",
    #[cfg(feature = "smt")]
    smt: "smt.md",
    limits: "limits.md",
}
