//! The tests, as one program, since each would compile the engines for every theory again.

mod abbreviations;
mod axioms;
mod cases;
mod cli;
mod derive;
mod domains;
mod encodings;
mod expressions;
mod families;
mod footprints;
mod guard;
mod hypotheses;
mod inference;
mod jumps;
mod laws;
mod layers;
mod limits;
mod macro_and_text;
mod macros;
mod manual;
mod properties;
mod protocols;
mod ranges;
mod repairs;
mod results;
mod scale;
mod second_opinion;
#[cfg(feature = "smt")]
mod smt;
mod strategies;
mod support;
mod syntax;
mod typed;
mod vacuity;
mod warnings;
mod words;
