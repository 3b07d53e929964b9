//! Numbers too wide for a key, of which only a few are told apart.
//!
//! Those near a constant of the query keep a rank each, and the others have none. So between two
//! thresholds there are as many ranks as numbers, or else at least twice [`MARGIN`]. That is more than
//! a comparison of two results needs, since such a number is never copied.

use crate::base::List;

const MARGIN: u128 = 4;

pub(super) struct Ranks {
    /// The first ordinal and the first rank of each run of ordinals that have ranks, ascending.
    runs: List<(u128, u64)>,
    count: u64,
}

impl Ranks {
    pub(super) fn new(constants: &mut [u128], last: u128) -> Self {
        constants.sort_unstable();
        let (mut ranks, mut end) = (Self { runs: List::new(), count: 0 }, None);
        for constant in [0].into_iter().chain(constants.iter().copied()).chain([last]) {
            let (low, high) =
                (constant.saturating_sub(MARGIN), constant.saturating_add(MARGIN).min(last));
            ranks.count += match end.filter(|&end| end >= low) {
                Some(end) => high - end,
                None => {
                    ranks.runs.push((low, ranks.count));
                    high - low + 1
                }
            } as u64;
            end = Some(high);
        }
        ranks
    }

    pub(super) fn last(&self) -> u64 {
        self.count - 1
    }

    /// `None` unless it has a rank, and so do the ordinals on both sides.
    pub(super) fn rank(&self, ordinal: u128) -> Option<u64> {
        let after = self.runs.partition_point(|run| run.0 <= ordinal);
        let ((first, first_rank), next) = (self.runs[after - 1], self.runs.get(after));
        let rank = first_rank.checked_add((ordinal - first).try_into().ok()?)?;
        ((ordinal > first || first == 0)
            && next.map_or(rank < self.count, |next| rank < next.1 - 1))
        .then_some(rank)
    }

    pub(super) fn ordinal(&self, rank: u64) -> u128 {
        let (first, first_rank) = self.runs[self.runs.partition_point(|run| run.1 <= rank) - 1];
        first + u128::from(rank - first_rank)
    }
}

#[test]
fn ranks_keep_the_order_and_the_neighbours_of_constants() {
    let mut constants = [1 << 100, 7, 9, u128::MAX - 1, 30];
    let ranks = Ranks::new(&mut constants, u128::MAX);
    for constant in constants {
        let rank = ranks.rank(constant).unwrap();
        assert_eq!(
            [rank - 1, rank, rank + 1].map(|it| ranks.ordinal(it)),
            [constant - 1, constant, constant + 1]
        );
    }
    assert!((0..ranks.last()).all(|rank| ranks.ordinal(rank) < ranks.ordinal(rank + 1)));
    assert_eq!([0, ranks.last()].map(|it| ranks.ordinal(it)), [0, u128::MAX]);
    assert_eq!([13, 20, 26, 1 << 90].map(|it| ranks.rank(it)), [None; 4]);
}
