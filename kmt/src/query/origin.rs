//! Places in the text of a script.

use std::fmt;
use std::sync::Arc;

/// Where an action or a branch is written. It prints as `line 7, in old`, or `net.kmt:7, in hop`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    pub(crate) file: Option<Arc<str>>,
    pub(crate) line: usize,
    pub(crate) name: Option<Arc<str>>,
}

impl Origin {
    /// The name that [`Catalog::with_file`](crate::Catalog::with_file) was given, or `None` for the
    /// script itself. Definitions with no name are `<definitions>`, and a term given apart from them is `<term>`.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The name of the `let` statement that it is in, if any.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.file() {
            Some(file) => write!(f, "{}:{}", kmt_syntax::printable(file), self.line)?,
            None => write!(f, "line {}", self.line)?,
        }
        self.name().map_or(Ok(()), |name| write!(f, ", in {}", kmt_syntax::abbreviate(name)))
    }
}
