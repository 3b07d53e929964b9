//! A set of states that grows by many small steps.

use crate::base::Work;
use crate::logic::{Diagram, Diagrams};
use smallvec::SmallVec;

/// Up to this width the set is one diagram, which shares the most with its neighbours' sets.
const ONE_PART_UP_TO: usize = 256;
/// Below this width, a part is always merged.
const NARROW: usize = 4;

/// A union of diagrams whose widths fall geometrically.
///
/// In one diagram, each round of a long loop would copy a node as wide as the rounds so far. Here a
/// state is copied a logarithmic number of times.
#[derive(Clone, Default)]
pub(crate) struct Reached {
    /// Each part, with the width of the widest node that making it copied.
    parts: SmallVec<[(Diagram, u32); 2]>,
}

impl Reached {
    /// Adds `states`, and returns those that are new. If it is stopped, it has added nothing.
    pub(crate) fn add(&mut self, diagrams: &mut Diagrams, mut states: Diagram) -> Work<Diagram> {
        for &(part, _) in self.parts.iter().rev() {
            states = diagrams.and(states, !part)?;
        }
        if states == Diagram::FALSE {
            return Ok(states);
        }
        let (mut union, mut width) = (states, diagrams.node(states).width);
        let mut kept = self.parts.len();
        while let Some(&(part, part_width)) = self.parts[..kept].last()
            && (part_width as usize <= 2 * width + NARROW
                || kept == 1 && part_width as usize <= ONE_PART_UP_TO)
        {
            diagrams.take_widest();
            union = diagrams.or(union, part)?;
            width = diagrams.take_widest().max(diagrams.node(union).width);
            kept -= 1;
        }
        self.parts.truncate(kept);
        self.parts.push((union, width as u32));
        Ok(states)
    }
}
