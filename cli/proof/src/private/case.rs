//! One run of a proof, as the numbers that it draws.

use std::fmt;
use std::str::FromStr;

/// It holds a case, or `@` and the path of a file with one.
pub const CASE_VARIABLE: &str = "KMT_CASE";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Case(pub Vec<u128>);

impl Case {
    /// Whether it reads well in a command.
    pub fn is_short(&self) -> bool {
        self.to_string().len() <= 100
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let separators = std::iter::once("").chain(std::iter::repeat(","));
        separators.zip(&self.0).try_for_each(|(separator, number)| write!(f, "{separator}{number}"))
    }
}

impl FromStr for Case {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.trim().split_terminator(',').map(str::parse).collect::<Result<_, _>>().map(Self)
    }
}
