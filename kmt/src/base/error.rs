//! Why a query has no answer.

use std::fmt;

/// What can stop a query before it has an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Solver::timeout`](crate::Solver::timeout)
    Time,
    /// [`Solver::memory_limit`](crate::Solver::memory_limit)
    Memory,
    /// [`Cancel::cancel`](crate::Cancel::cancel)
    Cancelled,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Limit::Time => "the time limit",
            Limit::Memory => "the memory limit",
            Limit::Cancelled => "cancellation",
        })
    }
}

/// The limit that stopped a query and, where one is known, the likely cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stopped {
    pub(crate) limit: Limit,
    pub(crate) cause: Option<String>,
    pub(crate) advice: Option<&'static str>,
}

impl Stopped {
    /// The limit.
    pub fn limit(&self) -> Limit {
        self.limit
    }

    /// What to try apart from a higher limit, if the query suggests anything.
    pub fn advice(&self) -> Option<&str> {
        self.advice
    }
}

impl fmt::Display for Stopped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "stopped by {}", self.limit)?;
        self.cause.iter().try_for_each(|cause| write!(f, "; {cause}"))
    }
}

/// Why a query has no answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    advice: Option<&'static str>,
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// One name is used at two sorts or on both sides of a product, a given state has a value
    /// of the wrong sort, declared types or an index do not fit, or a listed variable is in no term.
    Sort,
    /// Tests do not push back through an opaque action.
    NoNormalForm,
    /// The theory lacks something that the query needs, or contradicts itself.
    Theory,
    /// The SMT solver is missing, failed, or answered "unknown".
    Smt,
    /// The query is outside what the engine decides. The message says why.
    Unsupported,
    /// A text that a query was given is no term, or no test. The message lists its mistakes.
    Syntax,
    /// A limit was reached. A query that has a [`Verdict`](crate::Verdict) gives `Unknown` instead.
    Stopped(Limit),
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), advice: None }
    }

    /// The theory breaks one of its laws.
    pub(crate) fn broken_theory(what: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Theory, format!("{what}; run `kmt::check_laws` on the theory"))
    }

    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// For a query that was stopped, its [`Stopped::advice`].
    pub fn advice(&self) -> Option<&str> {
        self.advice
    }
}

impl From<Stopped> for Error {
    fn from(stopped: Stopped) -> Self {
        Self {
            advice: stopped.advice,
            ..Self::new(ErrorKind::Stopped(stopped.limit), stopped.to_string())
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
