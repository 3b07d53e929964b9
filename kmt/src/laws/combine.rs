//! Ways to choose one item from each of several lists, without trying them all.

use crate::base::{Arrange, Random};

/// A position below each size, smallest sum first: all such lists, or a seeded sample of about
/// `most` that has the very smallest.
pub(super) fn combinations(sizes: &[usize], most: usize) -> Vec<Vec<usize>> {
    let complete = count(sizes, usize::MAX) <= most;
    let cap = if complete {
        usize::MAX
    } else {
        (1..).take_while(|&cap| count(sizes, cap) <= most / 2).last().unwrap_or(1)
    };
    let mut lists = vec![Vec::new()];
    for &size in sizes {
        lists = lists
            .iter()
            .flat_map(|list| (0..size.min(cap)).map(|at| [&list[..], &[at]].concat()))
            .collect();
    }
    let mut random = Random::new(0);
    while !complete && lists.len() < most {
        lists.push(sizes.iter().map(|&size| random.below(size)).collect());
    }
    smallest_first(lists)
}

/// As [`combinations`], with more lists where that is needed for every position to occur.
fn covering(sizes: &[usize], most: usize) -> Vec<Vec<usize>> {
    if let [size] = *sizes {
        return (0..size).map(|at| vec![at]).collect();
    }
    let mut lists = combinations(sizes, most);
    if count(sizes, usize::MAX) <= most {
        return lists;
    }
    let mut random = Random::new(1);
    for (slot, &size) in sizes.iter().enumerate() {
        for at in 0..size {
            let mut list: Vec<_> = sizes.iter().map(|&size| random.below(size)).collect();
            list[slot] = at;
            lists.push(list);
        }
    }
    smallest_first(lists)
}

/// How many lists have only positions below `cap`.
fn count(sizes: &[usize], cap: usize) -> usize {
    sizes.iter().fold(1, |count: usize, &size| count.saturating_mul(size.min(cap)))
}

fn smallest_first(mut lists: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    lists.arrange_by(|list| (list.iter().sum::<usize>(), list.clone()));
    lists.dedup();
    lists
}

/// [`combinations`] or [`covering`], with its `most`.
#[derive(Clone, Copy)]
pub(super) enum Spread {
    Sample(usize),
    Cover(usize),
}

impl Spread {
    /// Positions in `pools`, one in each.
    pub(super) fn over<I>(self, pools: &[Vec<I>]) -> Vec<Vec<usize>> {
        let sizes: Vec<_> = pools.iter().map(Vec::len).collect();
        match self {
            Spread::Sample(most) => combinations(&sizes, most),
            Spread::Cover(most) => covering(&sizes, most),
        }
    }
}

/// The item at each position of its pool.
pub(super) fn picked<'a, I>(pools: &'a [Vec<I>], at: &'a [usize]) -> impl Iterator<Item = &'a I> {
    pools.iter().zip(at).map(|(pool, &at)| &pool[at])
}
