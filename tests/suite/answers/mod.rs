//! The answers that say where to look.

mod dead_branches;
mod differences;
mod places;
