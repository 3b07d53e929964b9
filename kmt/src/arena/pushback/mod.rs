//! What actions do to tests: inferred from an action's shape or its table, or written and then checked.

pub(super) mod audit;
pub(super) mod changes;
pub(super) mod guard;
pub(super) mod infer;
pub(super) mod samples;
pub(super) mod table;
