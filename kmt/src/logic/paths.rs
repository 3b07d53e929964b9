//! A diagram as a sum of its paths.

use super::{Diagram, Diagrams};
use crate::arena::CellId;
use crate::base::Work;

/// The diagram as disjoint conjunctions of ranges, or `None` if that takes more than `most`. In a
/// cell that `has_scattered_others`, the ranges that go with the last one stay together.
pub(crate) fn paths(
    diagrams: &mut Diagrams,
    diagram: Diagram,
    most: usize,
    has_scattered_others: impl Fn(CellId) -> bool,
) -> Work<Option<Vec<Diagram>>> {
    let mut paths = Vec::new();
    let mut stack = vec![(Diagram::TRUE, diagram)];
    while let Some((above, rest)) = stack.pop() {
        paths.extend((rest == Diagram::TRUE).then_some(above));
        let node = diagrams.node(rest);
        let mut others = Diagram::FALSE;
        for index in 0..node.width {
            let (branch, last) =
                (diagrams.branch(node, index), diagrams.branch(node, node.width - 1));
            if { branch.child } == Diagram::FALSE {
                continue;
            }
            let mut range =
                diagrams.range(node.on, branch.from, diagrams.end_of_branch(node, index));
            if branch.child == last.child && has_scattered_others(node.on.cell) {
                others = diagrams.or(others, range)?;
                range = others;
                if index + 1 < node.width {
                    continue;
                }
            }
            stack.push((diagrams.and(above, range)?, branch.child));
            if paths.len() + stack.len() > most {
                return Ok(None);
            }
        }
    }
    Ok(Some(paths))
}
