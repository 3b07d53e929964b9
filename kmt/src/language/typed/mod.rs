//! Declared variables, and operands over them: what the theory `typed` is made of.

mod condition;
mod operand;
mod variables;

pub(crate) use condition::{Condition, Matched, Ranges};
pub use operand::{Boolean, Count, Integral, Operand, Place, Values};
pub use variables::{Declared, VariableType, Variables};
