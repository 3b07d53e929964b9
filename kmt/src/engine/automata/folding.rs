//! A small automaton for a term that shares its parts, such as one that came from an automaton.
//!
//! Derivatives make a copy of a part for each thing that can follow it, which can be exponential.
//! Here edges are labelled with terms. Each label is taken apart once, for all its edges together,
//! and states with the same edges out, or the same edges in, become one.
//!
//! Invariant: the labels along the paths from a start to the end add up to that start's program.

use crate::arena::Leaf;
use crate::arena::{Program, Regex, RegexView, Regexes};
use crate::base::{Budget, HashMap, Ledger, List, OrderedMap, OrderedSet, Work, hash_of, id};

id! {
    /// A state of a [`Folding`].
    Knot
}

/// Which edges of a state: those that leave it, or those that enter it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Facing {
    Out,
    In,
}

/// An edge is in a tree at each of its ends.
const EDGE_BYTES: usize = 96;

#[derive(Default)]
struct Edges {
    /// The label and the other end of each. The state itself is `None`, so that twins' loops are equal.
    all: OrderedSet<(Program, Option<Knot>)>,
    /// The sum of their hashes.
    digest: u64,
}

pub(crate) struct Folding {
    /// For each state, by [`Facing`].
    edges: List<[Edges; 2]>,
    /// The ends of the edges whose labels are compound. A label comes after all its parts.
    compound: OrderedMap<Program, OrderedSet<(Knot, Knot)>>,
    /// A state that has had this digest, by [`Facing`].
    twins: [HashMap<u64, Knot>; 2],
    changed: OrderedSet<Knot>,
    /// The ends that have lost an edge labelled with a sum, and are yet to get one for each part.
    summands: List<(Knot, Program, Knot)>,
    steps: usize,
    ledger: Ledger,
}

impl Folding {
    pub(crate) const STARTS: [Knot; 2] = [Knot::new(0), Knot::new(1)];
    pub(crate) const END: Knot = Knot::new(2);

    pub(crate) fn new(programs: &Regexes<Leaf>, roots: [Program; 2]) -> Self {
        let (edges, compound, twins, changed, summands, ledger) = Default::default();
        let mut folding = Self { edges, compound, twins, changed, summands, steps: 0, ledger };
        folding.edges.extend([(); 3].map(|()| Default::default()));
        Self::STARTS
            .into_iter()
            .zip(roots)
            .for_each(|(start, root)| folding.add(programs, start, root, Self::END));
        folding
    }

    pub(crate) fn len(&self) -> usize {
        self.edges.len()
    }

    /// The label and the other end of each edge of `state`.
    pub(crate) fn edges(
        &self,
        state: Knot,
        facing: Facing,
    ) -> impl Iterator<Item = (Program, Knot)> {
        self.edges[state.index()][facing as usize]
            .all
            .iter()
            .map(move |&(label, other)| (label, other.unwrap_or(state)))
    }

    /// Works until each label is `1` or a leaf. It can be resumed.
    pub(crate) fn finish(&mut self, programs: &Regexes<Leaf>, budget: &Budget) -> Work {
        loop {
            budget.ticks(std::mem::take(&mut self.steps))?;
            if let Some((from, sum, to)) = self.summands.pop() {
                programs.parts(sum).into_iter().for_each(|part| self.add(programs, from, part, to));
            } else if let Some(state) = self.changed.pop_last() {
                self.merge_with_twin(programs, state);
            } else if let Some((label, ends)) = self.compound.pop_last() {
                self.take_apart(programs, label, ends);
            } else {
                return Ok(());
            }
        }
    }

    fn take_apart(
        &mut self,
        programs: &Regexes<Leaf>,
        label: Program,
        ends: OrderedSet<(Knot, Knot)>,
    ) {
        let ends: Vec<_> = ends.into_iter().collect();
        ends.iter().for_each(|&(from, to)| self.remove(from, label, to));
        let (before, around, after) = match programs.view(label) {
            RegexView::Seq(first, second) => (first, Regex::ZERO, second),
            RegexView::Star(body) => (Regex::ONE, body, Regex::ONE),
            _ => return self.summands.extend(ends.into_iter().map(|(from, to)| (from, label, to))),
        };
        let mut sources_by_targets = OrderedMap::<Vec<Knot>, Vec<Knot>>::new();
        for alike in ends.chunk_by(|a, b| a.0 == b.0) {
            sources_by_targets
                .get_or_default(alike.iter().map(|&(_, to)| to).collect())
                .push(alike[0].0);
        }
        for (targets, sources) in sources_by_targets {
            let middle = Knot::new(self.edges.len());
            self.edges.push(Default::default());

            sources.into_iter().for_each(|from| self.add(programs, from, before, middle));
            self.add(programs, middle, around, middle);
            targets.into_iter().for_each(|to| self.add(programs, middle, after, to));
        }
    }

    fn merge_with_twin(&mut self, programs: &Regexes<Leaf>, state: Knot) {
        self.steps += 2;
        for facing in [Facing::Out, Facing::In] {
            let own = &self.edges[state.index()][facing as usize];
            if state <= Self::END || own.all.is_empty() {
                return;
            }
            let twin =
                self.twins[facing as usize].insert(own.digest, state).filter(|&twin| twin != state);
            if let Some(twin) =
                twin.filter(|twin| self.edges[twin.index()][facing as usize].all == own.all)
            {
                let degree = |state: Knot| {
                    self.edges[state.index()].iter().map(|edges| edges.all.len()).sum::<usize>()
                };
                let (gone, kept) =
                    if degree(state) <= degree(twin) { (state, twin) } else { (twin, state) };
                return self.merge(programs, gone, kept);
            }
        }
    }

    fn merge(&mut self, programs: &Regexes<Leaf>, gone: Knot, kept: Knot) {
        let renamed = |state| if state == gone { kept } else { state };
        let leaving = self.edges(gone, Facing::Out).map(|(label, to)| (gone, label, to));
        let entering = self
            .edges(gone, Facing::In)
            .filter(|&(_, from)| from != gone)
            .map(|(label, from)| (from, label, gone));
        for (from, label, to) in leaving.chain(entering).collect::<Vec<_>>() {
            self.remove(from, label, to);
            self.add(programs, renamed(from), label, renamed(to));
        }
        self.changed.insert(kept);
    }

    fn add(&mut self, programs: &Regexes<Leaf>, from: Knot, label: Program, to: Knot) {
        match programs.view(label) {
            RegexView::Zero => return,
            RegexView::One | RegexView::Leaf(_) => {}
            _ => drop(self.compound.get_or_default(label).insert((from, to))),
        }
        self.ledger.charge(EDGE_BYTES);
        self.change(from, label, to, |edges, edge| {
            if edges.all.insert(edge) {
                edges.digest = edges.digest.wrapping_add(hash_of(edge).into());
            }
        });
    }

    fn remove(&mut self, from: Knot, label: Program, to: Knot) {
        if let Some(ends) = self.compound.get_mut(&label) {
            ends.remove(&(from, to));
        }
        self.change(from, label, to, |edges, edge| {
            if edges.all.remove(&edge) {
                edges.digest = edges.digest.wrapping_sub(hash_of(edge).into());
            }
        });
    }

    fn change(
        &mut self,
        from: Knot,
        label: Program,
        to: Knot,
        change: fn(&mut Edges, (Program, Option<Knot>)),
    ) {
        self.steps += 8;
        for (state, facing, other) in [(from, Facing::Out, to), (to, Facing::In, from)] {
            change(
                &mut self.edges[state.index()][facing as usize],
                (label, (other != state).then_some(other)),
            );
            self.changed.insert(state);
        }
    }
}
