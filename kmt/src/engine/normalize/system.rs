//! Loops as finite systems of equations, for when the rules would blow up.
//!
//! Pushing a test back through a loop's body, again and again, meets finitely many tests `b`. So
//! `x* · a = Σ b · Y(b)`, where `Y(b)` is the test-free program for the runs that need `b` at their
//! start, and each `Y` is a right-linear combination of the others.

use super::{Letter, Normalizer, Restricted, Sum, Summand};
use crate::base::{HashMap, Work, id};
use crate::logic::Diagram;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// Past this many unknowns, a test is split into its cases. Tests of n thresholds are 2ⁿ sets, but
/// only n² ranges.
const WHOLE_TESTS_PER_POINT: usize = 4;
/// A test with more cases than this, such as a parity, stays whole.
const MAX_PIECES: usize = 64;

id! {
    /// An unknown of some system.
    UnknownId
}

/// `X = [1 +] Σ m · X'`
pub(super) struct Equation {
    pub(super) may_stop: bool,
    pub(super) terms: SmallVec<[(Restricted, UnknownId); 2]>,
}

/// A control point of the program that a test is being pushed through.
struct Point {
    may_stop: bool,
    /// The guarded actions that lead here, each with the point that it leaves.
    incoming: Vec<(usize, Summand)>,
}

impl Normalizer<'_, '_> {
    /// `x* · a`
    pub(super) fn solve_loop(&mut self, x: &[Summand], a: Diagram) -> Work<Sum> {
        let point =
            Point { may_stop: true, incoming: x.iter().map(|&summand| (0, summand)).collect() };
        self.solve(&[point], a)
    }

    /// `X · a`
    pub(super) fn solve_unknown(&mut self, first: UnknownId, a: Diagram) -> Work<Sum> {
        let point = |unknown: UnknownId| Point {
            may_stop: self.equations[unknown.index()].may_stop,
            incoming: Vec::new(),
        };
        let mut points = vec![point(first)];
        let mut numbers = HashMap::from_iter([(first, 0)]);
        let mut stack = vec![(first, 0)];
        while let Some((unknown, from)) = stack.pop() {
            for &(action, next) in &self.equations[unknown.index()].terms {
                self.logic.budget().tick()?;
                let to = *numbers.entry(next).or_insert_with(|| {
                    stack.push((next, points.len()));
                    points.push(point(next));
                    points.len() - 1
                });
                points[to].incoming.push((from, Summand { test: Diagram::TRUE, action }));
            }
        }
        self.solve(&points, a)
    }

    /// The runs from point 0 that stop where `a` holds.
    fn solve(&mut self, points: &[Point], a: Diagram) -> Work<Sum> {
        let mut unknowns = HashMap::default();
        let mut work = VecDeque::new();
        for (index, _) in points.iter().enumerate().filter(|(_, point)| point.may_stop) {
            let unknown = self.new_unknown(true);
            unknowns.insert((index, a), unknown);
            work.push_back((index, a, unknown));
        }
        let mut summands = Vec::new();
        while let Some((point, after, next)) = work.pop_front() {
            if point == 0 {
                summands.push(Summand {
                    test: after,
                    action: self.actions.leaf(Letter::Unknown(next)),
                });
            }
            for &(from, edge) in &points[point].incoming {
                for pushed in self.pb_dot(edge.action, after)?.iter() {
                    let whole = self.logic.diagrams().and(edge.test, pushed.test)?;
                    let is_crowded = unknowns.len() > WHOLE_TESTS_PER_POINT * points.len();
                    let pieces = if is_crowded {
                        self.logic.tests().paths(whole, MAX_PIECES)?
                    } else {
                        None
                    };
                    for before in pieces.unwrap_or_else(|| vec![whole]) {
                        self.step()?;
                        if !self.logic.is_satisfiable(before)? {
                            continue;
                        }
                        let unknown = *unknowns.entry((from, before)).or_insert_with(|| {
                            let unknown = self.new_unknown(false);
                            work.push_back((from, before, unknown));
                            unknown
                        });
                        self.logic.budget().charge(16);
                        self.equations[unknown.index()].terms.push((pushed.action, next));
                    }
                }
            }
        }
        let sum = self.sum(summands)?;
        self.compact(sum)
    }

    fn new_unknown(&mut self, may_stop: bool) -> UnknownId {
        self.equations.push(Equation { may_stop, terms: SmallVec::new() });
        UnknownId::new(self.equations.len() - 1)
    }
}
