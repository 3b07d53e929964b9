//! A set of states that grows by many small steps.

use crate::limits::Work;
use crate::logic::{Diagram, Diagrams};
use smallvec::SmallVec;

/// Below this size, a part is always merged.
const SMALL: usize = 8;

/// A union of diagrams whose sizes fall geometrically.
///
/// In one diagram, each round of a long loop would copy a node as wide as the rounds so far. Here a
/// state is copied a logarithmic number of times.
#[derive(Clone, Default)]
pub(super) struct Reached {
    /// Each part, with what it took to make it.
    parts: SmallVec<[(Diagram, u32); 2]>,
}

impl Reached {
    /// Adds `states`, and returns those that are new.
    pub(super) fn add(&mut self, diagrams: &mut Diagrams, mut states: Diagram) -> Work<Diagram> {
        for &(part, _) in self.parts.iter().rev() {
            states = diagrams.and(states, !part)?;
        }
        if states == Diagram::FALSE {
            return Ok(states);
        }
        let (mut union, mut size) = (states, diagrams.node(states).width);
        while let Some(&(part, part_size)) = self.parts.last()
            && part_size as usize <= 2 * size + SMALL
        {
            let before = diagrams.size();
            union = diagrams.or(union, part)?;
            size = (diagrams.size() - before).max(diagrams.node(union).width);
            self.parts.pop();
        }
        self.parts.push((union, size as u32));
        Ok(states)
    }
}
