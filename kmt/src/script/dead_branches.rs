//! The branches of a term that no run enters.

use super::Script;
use super::text::Outline;
use crate::base::{Error, ErrorKind, a_few};
use crate::language::Tag;
use crate::query::{Origin, Query, Solver};
use kmt_syntax::TestRole;
use std::fmt;

/// What [`Origin::file`] calls the text of the term.
const TERM: &str = "<term>";

/// A branch of an `if`, or a side of a `+`, that no run enters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DeadBranch {
    origin: Origin,
    shadowed_by: Vec<Origin>,
}

impl DeadBranch {
    /// Where its `if` or its `else` stands, or where the side starts.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// Earlier branches of its `else if` chain, which together take every run that it would. It is
    /// empty if none is needed for that, or if they are not known.
    pub fn shadowed_by(&self) -> &[Origin] {
        &self.shadowed_by
    }
}

impl fmt::Display for DeadBranch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: no run enters this branch", self.origin)?;
        let lines = Vec::from_iter(self.shadowed_by.iter().map(Origin::line));
        match (&self.shadowed_by[..], self.shadowed_by.iter().all(|it| it.file == self.origin.file))
        {
            ([], _) => Ok(()),
            ([_], true) => write!(f, "; line {} shadows it", lines[0]),
            (_, true) => write!(f, "; lines {} together shadow it", a_few(&lines, ", ")),
            (all, false) => write!(f, "; it is shadowed by {}", a_few(all, "; ")),
        }
    }
}

impl Script {
    /// The branches of `term` that no run from the test `from` enters, however it goes on, in the order
    /// of their texts. Both can use the script's names, and are in its last theory.
    ///
    /// A run enters a side of a `+` once it has passed the tests with which that begins. A side with no
    /// action is no branch. A branch that is used in several places is dead only if it is so in all.
    ///
    /// ```
    /// use kmt::{Script, Solver};
    ///
    /// let text = "theory netkat
    ///     let acl = if port = 0..=1023 { 0 }
    ///         else if port = 80 { out <- web }
    ///         else { out <- other }";
    /// let script = Script::parse(text, &kmt_theories::catalog())?;
    /// let dead = script.dead_branches("true", "acl", &Solver::new())?;
    /// assert_eq!((dead[0].origin().line(), dead[0].shadowed_by()[0].line()), (3, 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn dead_branches(
        &self,
        from: &str,
        term: &str,
        solver: &Solver,
    ) -> Result<Vec<DeadBranch>, Error> {
        let query = Query::new(solver);
        let unread =
            || Error::new(ErrorKind::Unsupported, "the script cannot be read again for its places");
        let tagged = self.text.tagged().ok_or_else(unread)?;
        let parse = |text, role| {
            let parsed = tagged.catalog.parse((tagged.catalog.default.theory)(), text, role);
            parsed.map_err(|error| Error::new(ErrorKind::Syntax, error.to_string()))
        };
        let dead =
            query.dead_branches(&*parse(from, Some(TestRole::Whole))?, &*parse(term, None)?)?;
        let own = Outline::of(Some(TERM.into()), term);
        let origin = |tag: Tag| tagged.origin(tag).unwrap_or_else(|| own.origin(tag));
        let branch = |(tag, earlier): (Tag, Vec<Tag>)| DeadBranch {
            origin: origin(tag),
            shadowed_by: earlier.into_iter().map(origin).collect(),
        };
        Ok(dead.into_iter().map(branch).collect())
    }
}
