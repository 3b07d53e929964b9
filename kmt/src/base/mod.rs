//! The lowest layer: errors, limits and tables. It knows nothing of terms or states.

mod activity;
mod budget;
mod diagnostic;
mod error;
mod excerpt;
mod hash;
mod integer;
mod list;
mod map;
mod memory;
mod ordered;
mod random;
mod sorting;
mod table;
mod union_find;

pub use activity::Activity;
pub use budget::Cancel;
pub(crate) use budget::{Budget, Fuel, Stop, Work};
pub(crate) use diagnostic::Position;
pub use diagnostic::{Diagnostic, ParseError};
pub use error::{Error, ErrorKind, Limit, Stopped};
pub(crate) use excerpt::{a_few, excerpt};
pub(crate) use hash::{FixedState, hash_near, hash_of};
pub(crate) use integer::Int;
pub(crate) use list::List;
pub(crate) use map::{HashMap, HashSet};
pub(crate) use memory::{Ledger, held};
pub(crate) use ordered::{OrderedMap, OrderedSet};
pub(crate) use random::Random;
pub(crate) use sorting::{Arrange, distinct};
pub(crate) use table::{IdTable, SliceTable, id};
pub(crate) use union_find::UnionFind;
