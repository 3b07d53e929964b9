//! A program as text for `kmt check`.

use super::loops::Loops;
use super::operands::Sharing;
use super::{Goal, Program};
use crate::bits::Width;
use kmt::Error;
use std::fmt::Write;

impl Program<'_> {
    /// The start of a script, which defines `runs` as those that meet the goal.
    pub fn definitions(&self, goal: Goal) -> Result<String, Error> {
        let slice = self.slice(goal);
        let (encoding, mut text) = (
            self.encode(&slice, Sharing::InVariables, Loops::Exact)?,
            String::from("theory typed\n"),
        );
        for (name, &width) in &encoding.declared {
            let _ = if width == Width::BOOL {
                writeln!(text, "let {name}: bool")
            } else {
                writeln!(text, "let {name}: u{width}")
            };
        }
        Ok(format!("{text}\nlet runs =\n{}\n", encoding.term))
    }
}
