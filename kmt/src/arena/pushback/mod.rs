//! What actions do to tests: inferred from an action's shape or its table, or written and then checked.

pub(crate) mod audit;
pub(crate) mod changes;
pub(crate) mod guard;
pub(crate) mod infer;
pub(crate) mod samples;
pub(crate) mod table;
