//! Reads the text of LLVM IR.
//!
//! It is strict, since that text changes with LLVM. A block ends at the first opcode, flag or attribute
//! of a call that is not listed here, and a run that gets there is unknown.

mod calls;
mod constants;
mod function;
mod instructions;
pub(crate) mod ir;
mod lexer;
mod lowering;
mod module;
mod source;
mod types;

pub use module::Module;
pub(crate) use module::demangled;
pub use source::Frame;

use crate::HashMap;
use crate::bits::Operator;
use ir::{Constant, Formula};
use types::Type;

/// Starts the name of each static that `#[proof]` makes, in which the user's function is.
pub(crate) const PROOF_HOLDER: &str = "__kmt_proof_";

/// How deeply types and constants may nest.
const DEPTH: u32 = 100;

/// With any other, the linker might choose a different definition.
const LINKAGE: &[&str] = &["private", "internal", "dso_local", "hidden", "protected", "dllexport"];

/// Why something was not read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Unread {
    /// It is defined outside the module.
    Foreign,
    Assembly,
    Vector,
    Target,
    Text(String),
}

type Read<T> = Result<T, Unread>;

impl Unread {
    pub(crate) fn text(text: &str) -> Self {
        Self::Text(text.chars().take(60).collect())
    }
}

pub(crate) struct Reader<'m> {
    pub(crate) module: &'m Module<'m>,
    types: HashMap<&'m str, Type>,
    formulas: Vec<(Operator, Constant, Constant)>,
    depth: u32,
}

impl<'m> Reader<'m> {
    pub(crate) fn new(module: &'m Module<'m>) -> Self {
        Self { module, types: HashMap::default(), formulas: Vec::new(), depth: 0 }
    }

    pub(crate) fn formula(&self, formula: Formula) -> (Operator, Constant, Constant) {
        self.formulas[formula.0]
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth == DEPTH {
            return Err(Unread::text("deep nesting"));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }
}
