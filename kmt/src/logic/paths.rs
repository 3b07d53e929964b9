//! A diagram as a sum of its paths.

use super::{Diagram, Diagrams};
use crate::base::Work;

/// The diagram as disjoint conjunctions of ranges, or `None` if that takes more than `most`.
pub(crate) fn paths(
    diagrams: &mut Diagrams,
    diagram: Diagram,
    most: usize,
) -> Work<Option<Vec<Diagram>>> {
    let mut paths = Vec::new();
    let mut stack = vec![(Diagram::TRUE, diagram)];
    while let Some((above, rest)) = stack.pop() {
        paths.extend((rest == Diagram::TRUE).then_some(above));
        let node = diagrams.node(rest);
        for index in 0..node.width {
            let branch = diagrams.branch(node, index);
            if { branch.child } != Diagram::FALSE {
                let range =
                    diagrams.range(node.on, branch.from, diagrams.end_of_branch(node, index));
                stack.push((diagrams.and(above, range)?, branch.child));
            }
            if paths.len() + stack.len() > most {
                return Ok(None);
            }
        }
    }
    Ok(Some(paths))
}
