//! Splits overlapping guards into disjoint regions. Both engines determinize with this.

use crate::base::{Budget, Ledger, Work};
use smallvec::SmallVec;
use std::ops::Not;

/// A boolean algebra, and a test that may take an unsatisfiable guard for possible but never the
/// reverse.
pub(crate) trait Algebra {
    type Guard: Copy + Ord + Not<Output = Self::Guard>;
    const TRUE: Self::Guard;

    fn and(&mut self, a: Self::Guard, b: Self::Guard) -> Work<Self::Guard>;
    fn is_possible(&mut self, guard: Self::Guard) -> Work<bool>;
}

pub(crate) type Regions<G> = SmallVec<[Region<G>; 2]>;

/// Where exactly the guards at these positions hold.
#[derive(Clone)]
pub(crate) struct Region<G> {
    pub(crate) guard: G,
    /// Ascending.
    pub(crate) members: SmallVec<[usize; 4]>,
}

/// Splits the union of the guards into possible regions, each inside or outside every guard. Gives
/// `None` if there are more than `most`. Equal guards cost nothing when they are neighbours.
pub(crate) fn regions<A: Algebra>(
    algebra: &mut A,
    budget: &Budget,
    guards: &[A::Guard],
    most: usize,
) -> Work<Option<Regions<A::Guard>>> {
    let (mut regions, ledger) = (Regions::<A::Guard>::new(), Ledger::default());
    let (mut uncovered, mut positions) = (A::TRUE, 0..0);
    for same in guards.chunk_by(|a, b| a == b) {
        budget.tick()?;
        let guard = same[0];
        positions = positions.end..positions.end + same.len();
        let overlap = algebra.and(guard, !uncovered)?;
        let overlaps = algebra.is_possible(overlap)?;
        for index in 0..if overlaps { regions.len() } else { 0 } {
            budget.tick()?;
            let inside = algebra.and(regions[index].guard, guard)?;
            if !algebra.is_possible(inside)? {
                continue;
            }
            let outside = algebra.and(regions[index].guard, !guard)?;
            if algebra.is_possible(outside)? {
                ledger.charge(size_of_val(&regions[index]) + size_of_val(&*regions[index].members));
                regions.push(Region { guard: outside, ..regions[index].clone() });
                regions[index].guard = inside;
            }
            ledger.charge(same.len() * size_of::<usize>());
            regions[index].members.extend(positions.clone());
            if inside == overlap {
                break;
            }
        }
        let fresh = if overlaps { algebra.and(guard, uncovered)? } else { guard };
        if algebra.is_possible(fresh)? {
            regions.push(Region { guard: fresh, members: positions.clone().collect() });
            uncovered = algebra.and(uncovered, !guard)?;
        }
        if regions.len() > most {
            return Ok(None);
        }
    }
    Ok(Some(regions))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Random;

    /// Sets of 16 points.
    struct Points;

    impl Algebra for Points {
        type Guard = u16;
        const TRUE: u16 = u16::MAX;

        fn and(&mut self, a: u16, b: u16) -> Work<u16> {
            Ok(a & b)
        }

        fn is_possible(&mut self, guard: u16) -> Work<bool> {
            Ok(guard != 0)
        }
    }

    #[test]
    fn each_point_lies_in_the_one_region_of_its_guards() {
        let (mut random, budget) = (Random::new(1), Budget::unlimited());
        for count in (0..8).cycle().take(200) {
            let mut guards: Vec<_> =
                (0..count).map(|_| (random.bits() & random.bits()) as u16).collect();
            guards.extend(guards.last().copied());
            let found = regions(&mut Points, &budget, &guards, usize::MAX).unwrap().unwrap();
            for point in (0..16).map(|bit| 1 << bit) {
                let members: Vec<_> =
                    (0..guards.len()).filter(|&at| guards[at] & point != 0).collect();
                let around = found.iter().filter(|region| region.guard & point != 0);
                let around: Vec<_> = around.map(|region| region.members.to_vec()).collect();
                assert_eq!(around, Vec::from_iter((!members.is_empty()).then_some(members)));
            }
            let fewer = found.len().checked_sub(1);
            assert!(fewer.is_none_or(|most| {
                regions(&mut Points, &budget, &guards, most).unwrap().is_none()
            }));
        }
    }
}
