//! A wrong bound, rule or fact would prune a run that can happen, so each is held to plain evaluation.

use super::{Bounds, Expr, Exprs, Facts, Node};
use crate::bits::Operator::{self, *};
use crate::bits::{Relation, Sign, Width};
use fastrand::Rng;

const OPERATORS: [Operator; 13] =
    [Add, Sub, Mul, UDiv, URem, SDiv, SRem, Shl, LShr, AShr, And, Or, Xor];
const RELATIONS: [Relation; 3] = [Relation::Equal, Relation::BELOW, Relation::Less(Sign::Signed)];
const SIGNS: [Sign; 2] = [Sign::Unsigned, Sign::Signed];

fn has(bounds: Bounds, value: u128) -> bool {
    let above = bounds.width.minus(value, bounds.low);
    above <= bounds.span && above.is_multiple_of(bounds.step)
}

fn every_bounds(width: Width) -> Vec<Bounds> {
    let spans = (1..=width.ones()).flat_map(|span| {
        (1..=span).filter(move |step| span % step == 0).map(move |step| (span, step))
    });
    let shapes = spans.chain([(0, 0)]);
    shapes
        .flat_map(|(span, step)| {
            (0..=width.ones()).map(move |low| Bounds { width, low, span, step })
        })
        .collect()
}

/// With values of each side that are in them.
fn check_pair(a: Bounds, b: Bounds, values: &[(u128, u128)]) {
    let width = a.width;
    for operator in OPERATORS {
        let result = a.binary(operator, b);
        assert!(
            values.iter().all(|&(x, y)| has(result, operator.apply(width, x, y))),
            "{a:?} {operator:?} {b:?}"
        );
    }
    for (relation, holds) in RELATIONS.into_iter().flat_map(|it| [(it, false), (it, true)]) {
        let (narrowed, truth) = (a.given(relation, b, holds), a.compare(relation, b));
        for &(x, y) in values.iter().filter(|&&(x, y)| relation.holds(width, x, y) == holds) {
            assert!(
                narrowed.is_some_and(|(a, b)| has(a, x) && has(b, y)),
                "{a:?} {relation:?} {b:?}"
            );
            assert!(has(truth, holds.into()));
        }
    }
    let (join, meet, covers) = (a.join(b), a.meet(b), a.covers(b));
    assert!(join.covers(a) && join.covers(b), "{a:?} {b:?}");
    for &(x, y) in values {
        assert!(has(join, x) && has(join, y) && (!covers || has(a, y)), "{a:?} {b:?}");
        assert!(!has(b, x) || meet.is_some_and(|meet| has(meet, x)), "{a:?} {b:?}");
        assert!(x > y || a.up_to(y).is_some_and(|cut| has(cut, x) && cut.max() <= y), "{a:?} {y}");
        assert!(x & !a.mask() == 0 && (a.min()..=a.max()).contains(&x), "{a:?}");
    }
    for (sign, to) in
        SIGNS.into_iter().flat_map(|sign| [1, 2, 5, 128].map(|bits| (sign, Width::of(bits))))
    {
        let resized = a.resize(sign, to);
        assert!(values.iter().all(|&(x, _)| has(resized, sign.resize(x, width, to))), "{a:?} {to}");
    }
}

#[test]
fn bounds_hold_every_value_of_up_to_three_bits() {
    for all in [1, 2, 3].map(Width::of).map(every_bounds) {
        for (&a, &b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
            check_pair(
                a,
                b,
                &Vec::from_iter(a.values().flat_map(|x| b.values().map(move |y| (x, y)))),
            );
        }
    }
}

fn number(rng: &mut Rng, width: Width) -> u128 {
    let power = 1_u128 << rng.u32(..width.bits());
    let choices = [
        0,
        1,
        rng.u128(..9),
        power,
        power - 1,
        power.wrapping_neg(),
        rng.u128(..) % power,
        rng.u128(..),
    ];
    width.wrap(choices[rng.usize(..choices.len())])
}

#[test]
fn bounds_hold_on_wide_words() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..10_000 {
        let width = Width::of([5, 8, 64, 127, 128][rng.usize(..5)]);
        let [(a, xs), (b, ys)] = [(); 2].map(|()| {
            let (low, step) = (number(rng, width), number(rng, width).max(1));
            let count = number(rng, width) / step;
            let bounds = Bounds { width, low, span: count * step, step: step * count.min(1) };
            (
                bounds,
                [0, count, rng.u128(..=count)]
                    .map(|index| width.wrap(low.wrapping_add(index * step))),
            )
        });
        check_pair(a, b, &Vec::from_iter(xs.into_iter().flat_map(|x| ys.map(|y| (x, y)))));
    }
}

const VARIABLES: [u32; 4] = [1, 3, 3, 6];
const POINTS: usize = 48;

/// Random expressions, each with what it should be at some random points.
struct Garden {
    rng: Rng,
    exprs: Exprs,
    points: Vec<[u128; 4]>,
    made: Vec<(Expr, Vec<u128>)>,
}

impl Garden {
    fn grown(seed: u64) -> Self {
        let (mut rng, mut exprs, widths) =
            (Rng::with_seed(seed), Exprs::new(), VARIABLES.map(Width::of));
        let points: Vec<_> =
            (0..POINTS).map(|_| widths.map(|width| width.wrap(rng.u128(..)))).collect();
        let made = Vec::from_iter(widths.iter().enumerate().map(|(index, &width)| {
            let variable = exprs.variable(width);
            (exprs.read(variable), points.iter().map(|point| point[index]).collect())
        }));
        let mut garden = Self { rng, exprs, points, made };
        for _ in 0..40 {
            let next = garden.grow();
            garden.made.push(next);
        }
        garden
    }

    /// Mostly a recent one, so that they nest.
    fn pick(&mut self, width: Option<Width>) -> (Expr, Vec<u128>) {
        let fitting = self
            .made
            .iter()
            .rev()
            .filter(|(expr, _)| width.is_none_or(|it| it == self.exprs.width(*expr)));
        let fitting: Vec<_> = fitting.take(if self.rng.bool() { 3 } else { 50 }).collect();
        match width.filter(|_| fitting.is_empty() || self.rng.u8(..5) < 2) {
            Some(width) => {
                let value = number(&mut self.rng, width);
                (self.exprs.number(width, value), vec![value; POINTS])
            }
            None => fitting[self.rng.usize(..fitting.len())].clone(),
        }
    }

    fn grow(&mut self) -> (Expr, Vec<u128>) {
        let (a, xs) = self.pick(None);
        let width = self.exprs.width(a);
        let ((b, ys), (c, zs)) = (self.pick(Some(width)), self.pick(Some(Width::BOOL)));
        let ((a, xs), (b, ys)) =
            if self.rng.u8(..4) == 0 { ((b, ys), (a, xs)) } else { ((a, xs), (b, ys)) };
        let (rng, exprs) = (&mut self.rng, &mut self.exprs);
        let each = |value: &dyn Fn(u128, u128) -> u128| {
            Vec::from_iter(xs.iter().zip(&ys).map(|(&x, &y)| value(x, y)))
        };
        match rng.u8(..12) {
            0 | 1 => {
                let relation = RELATIONS[rng.usize(..3)];
                (exprs.compare(relation, a, b), each(&|x, y| relation.holds(width, x, y).into()))
            }
            2 => (
                exprs.select(c, a, b),
                (0..POINTS).map(|at| if zs[at] == 1 { xs[at] } else { ys[at] }).collect(),
            ),
            3 => {
                let (sign, to) = (SIGNS[rng.usize(..2)], Width::of([1, 3, 6, 12][rng.usize(..4)]));
                (exprs.resize(sign, a, to), each(&|x, _| sign.resize(x, width, to)))
            }
            4 => {
                let low = rng.u32(..width.bits());
                let part = Width::of(rng.u32(1..=width.bits() - low));
                (exprs.extract(a, low, part), each(&|x, _| part.wrap(x >> low)))
            }
            5 if width == Width::BOOL => {
                let (either, is_first) = exprs.either(a, b);
                let not_second = exprs.not(b);
                let (only_first, told) = (exprs.and(a, not_second), exprs.and(either, is_first));
                let (told, wanted) =
                    (exprs.and(told, not_second), exprs.select(c, either, only_first));
                (
                    if rng.bool() { exprs.select(c, either, told) } else { wanted },
                    (0..POINTS)
                        .map(|at| if zs[at] == 1 { xs[at] | ys[at] } else { xs[at] & !ys[at] })
                        .collect(),
                )
            }
            5 if width.bits() <= 12 => (exprs.concat(&[a, b]), each(&|x, y| y << width.bits() | x)),
            6 if width.bits() >= 3 => {
                let (low, lower) = (rng.u32(..2), Width::of(rng.u32(1..width.bits() - 1)));
                let upper = Width::of(width.bits() - low - lower.bits());
                let parts =
                    [exprs.extract(a, low, lower), exprs.extract(a, low + lower.bits(), upper)];
                (exprs.concat(&parts), each(&|x, _| x >> low))
            }
            kind => {
                let operator = if kind < 9 {
                    [Add, Sub, And, Or, Shl, LShr][rng.usize(..6)]
                } else {
                    OPERATORS[rng.usize(..13)]
                };
                (exprs.binary(operator, a, b), each(&|x, y| operator.apply(width, x, y)))
            }
        }
    }

    fn assert_means(&self, expr: Expr, point: usize, wanted: u128) {
        let parts = self.exprs.below([expr], |_| true);
        let mut values = vec![0; self.exprs.count()];
        self.exprs.evaluate(&parts, &mut values, |variable| self.points[point][variable.0]);
        let nodes: Vec<&Node> = parts.iter().map(|&part| &self.exprs[part].node).collect();
        assert_eq!(values[expr.index()], wanted, "{nodes:?}");
        assert!(
            has(self.exprs[expr].bounds, wanted) && wanted & !self.exprs[expr].mask == 0,
            "{nodes:?}"
        );
    }
}

#[test]
fn simplifying_keeps_every_value() {
    for garden in (0..600).map(Garden::grown) {
        for (expr, wanted) in &garden.made {
            (0..POINTS)
                .step_by(4)
                .for_each(|point| garden.assert_means(*expr, point, wanted[point]));
        }
    }
}

#[test]
fn facts_hold_on_every_run_that_takes_their_path() {
    for mut garden in (0..300).map(Garden::grown) {
        let made = garden.made.clone();
        let paths = [0, 1].map(|point| {
            let mut facts = Facts::default();
            for (condition, values) in
                made.iter().filter(|(expr, _)| garden.exprs.width(*expr) == Width::BOOL)
            {
                assert!(facts.learn(&garden.exprs, *condition, values[point] == 1).is_ok());
            }
            facts
        });
        let joined = paths[0].join(&garden.exprs, &paths[1]);
        for (facts, point) in [(&paths[0], 0), (&paths[1], 1), (&joined, 0), (&joined, 1)] {
            for (expr, values) in &made {
                assert!(has(facts.bounds(&garden.exprs, *expr), values[point]));
                let simpler = facts.simplified(&mut garden.exprs, *expr);
                garden.assert_means(simpler, point, values[point]);
            }
        }
    }
}

#[test]
fn an_address_survives_being_cut_into_bytes_and_packed_with_a_length() {
    let mut exprs = Exprs::new();
    let (address, length) = (exprs.pointer(super::ObjectId(0), 4), exprs.variable(Width::POINTER));
    let bytes: Vec<_> = (0..8).map(|byte| exprs.extract(address, 8 * byte, Width::BYTE)).collect();
    assert_eq!(exprs.concat(&bytes), address);
    let pair = exprs.concat(&[exprs.read(length), address]);
    assert_eq!(exprs.extract(pair, 64, Width::POINTER), address);
}
