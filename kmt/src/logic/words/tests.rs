//! Every rewrite rule and lemma, on every value of four bits. A plain tree of operations is the judge.

use super::Signedness::{Signed, Unsigned};
use super::{Answer, Operator, Signedness, Valuation, Width, Word, Words, bits, integers};
use crate::arena::Formula;
use crate::base::{Budget, Random};
use std::rc::Rc;

const SIGNS: [Signedness; 2] = [Unsigned, Signed];
const OPERATIONS: usize = 26;

/// A word of four bits, with its value for each pair of the two inputs.
#[derive(Clone)]
struct Known(Word, [u8; 256]);

struct Bench {
    words: Words,
    inputs: [Word; 2],
    valuation: Valuation,
}

fn signed(bits: u8) -> i32 {
    i32::from((bits << 4).cast_signed() >> 4)
}

impl Bench {
    fn new(signedness: Signedness) -> Self {
        let mut words = Words::new(&Rc::new(Budget::unlimited()));
        let inputs = [(); 2].map(|()| words.input(Width::new(4), signedness));
        Self { words, inputs, valuation: Valuation::default() }
    }

    /// The two inputs, and then the constants.
    fn leaves(&mut self) -> Vec<Known> {
        let inputs = [0, 1].map(|at| {
            Known(self.inputs[at], std::array::from_fn(|pair| (pair >> (4 * at)) as u8 & 15))
        });
        let constants =
            (0..16).map(|bits| Known(self.words.constant(bits.into(), Width::new(4)), [bits; 256]));
        inputs.into_iter().chain(constants).collect()
    }

    fn apply(&mut self, operation: usize, Known(a, of_a): &Known, Known(b, of_b): &Known) -> Known {
        let (words, a, b, four) = (&mut self.words, *a, *b, Width::new(4));
        let signedness = SIGNS[operation % 2];
        let read = |bits: u8| if signedness == Signed { signed(bits) } else { bits.into() };
        let through = |words: &mut Words, word, bits| {
            let resized = words.resize(word, signedness, Width::new(bits));
            words.resize(resized, signedness, four)
        };
        let (word, meaning): (_, &dyn Fn(i32, i32) -> i32) = match operation {
            0 => (words.add(a, b), &|a, b| a + b),
            1 => (words.subtract(a, b), &|a, b| a - b),
            2 => (words.multiply(a, b), &|a, b| a * b),
            3 => (words.apply(Operator::Shl, a, b), &|a, b| a << (b & 3)),
            4 | 5 => (words.apply(Operator::Div(signedness), a, b), &|a, b| {
                a.checked_div(b).unwrap_or(0)
            }),
            6 | 7 => (words.apply(Operator::Rem(signedness), a, b), &|a, b| {
                a.checked_rem(b).unwrap_or(a)
            }),
            8 | 9 => (words.apply(Operator::Shr(signedness), a, b), &|a, b| a >> (b & 3)),
            10 => (words.apply(Operator::And, a, b), &|a, b| a & b),
            11 => (words.apply(Operator::Or, a, b), &|a, b| a | b),
            12 => (words.apply(Operator::Xor, a, b), &|a, b| a ^ b),
            13 => {
                let (holds, three) = (words.equal(a, b), words.constant(3, four));
                (words.select(holds, three, a), &|a, b| if a == b { 3 } else { a })
            }
            14 | 15 => {
                let (holds, next) = (words.less(a, b, signedness), words.affine(b, 1, 1));
                (words.select(holds, next, b), &|a, b| b + i32::from(a < b))
            }
            16 | 17 => {
                let holds = words.less(a, b, signedness);
                let flag = words.flag(holds);
                (words.resize(flag, Unsigned, four), &|a, b| (a < b).into())
            }
            18 => (through(words, a, 2), &|a, _| a & 3),
            19 => (through(words, a, 2), &|a, _| a << 30 >> 30),
            20 | 21 => {
                let [a, b] = [a, b].map(|word| words.resize(word, signedness, Width::new(8)));
                let product = words.multiply(a, b);
                let high = words.apply_constant(Operator::Shr(signedness), product, 3);
                let sum = words.add(high, product);
                (words.resize(sum, signedness, four), &|a, b| ((a * b) >> 3) + a * b)
            }
            22 => {
                let [a, b] = [a, b].map(|word| words.resize(word, Signed, Width::new(6)));
                let [a, b] = [a, b].map(|word| words.resize(word, Unsigned, Width::new(8)));
                let product = words.multiply(a, b);
                (words.resize(product, Unsigned, four), &|a, b| a * b)
            }
            _ => {
                let [a, b] = [a, b].map(|word| words.resize(word, Unsigned, Width::BIT));
                let flipped = words.flip(a);
                let bit = words.apply(
                    [Operator::And, Operator::Or, Operator::Xor][operation - 23],
                    flipped,
                    b,
                );
                let bit = words.resize(bit, Unsigned, four);
                (bit, &move |a, b| [!a & b, !a | b, !a ^ b][operation - 23] & 1)
            }
        };
        Known(
            word,
            std::array::from_fn(|pair| meaning(read(of_a[pair]), read(of_b[pair])) as u8 & 15),
        )
    }

    #[track_caller]
    fn assert_right(&mut self, Known(word, values): &Known, made_by: impl std::fmt::Debug) {
        let cone = self.words.cone([*word]);
        for (pair, &value) in (0..).zip(values) {
            self.valuation.set(self.inputs[0], pair & 15);
            self.valuation.set(self.inputs[1], pair >> 4);
            self.valuation.evaluate(&self.words, &cone);
            assert_eq!(self.valuation.of(*word), value.into(), "{made_by:?} at {pair:#x}");
            for part in cone.words() {
                let own = self.valuation.of(part);
                assert!(
                    own <= self.words.most(part) && own & !self.words.ones(part) == 0,
                    "{made_by:?}"
                );
            }
        }
    }

    /// Whether each method, and the whole prover, answered. Each answer must be `is_satisfiable`.
    #[track_caller]
    fn assert_decides(
        &mut self,
        condition: Formula,
        is_satisfiable: bool,
        made_by: impl std::fmt::Debug,
    ) -> [bool; 3] {
        let (cone, budget) = (self.words.cone([condition]), self.words.budget().clone());
        let [first, second] = [integers::satisfy, bits::satisfy].map(|method| {
            let answer = budget.with_fuel(1_000_000, || {
                method(&mut self.words, condition, &cone, &mut self.valuation)
            });
            answer.unwrap().unwrap_or(Answer::Unknown)
        });
        [first, second, self.words.satisfy(condition, 1_000_000, &mut self.valuation).unwrap()].map(
            |answer| {
                let is_answered = !matches!(answer, Answer::Unknown);
                assert!(
                    !is_answered || matches!(answer, Answer::Satisfied(_)) == is_satisfiable,
                    "{made_by:?}"
                );
                is_answered
            },
        )
    }
}

/// Each rule looks at an operation, its operands and theirs, and at what is known of their bits.
#[test]
fn each_operation_on_each_other_keeps_its_value() {
    let mut bench = Bench::new(Unsigned);
    let leaves = bench.leaves();
    for (inner, first) in
        (0..OPERATIONS).flat_map(|inner| (0..leaves.len()).map(move |first| (inner, first)))
    {
        let part = bench.apply(inner, &leaves[0], &leaves[first]);
        for (outer, second) in
            (0..OPERATIONS).flat_map(|outer| (0..leaves.len()).map(move |second| (outer, second)))
        {
            // A different operation meets a sample of the constants.
            if outer == inner || first < 2 || second < 2 || (first + 3 * second + outer) % 8 == 0 {
                let operands = if (first + second) % 3 == 0 && outer != inner {
                    [&leaves[second], &part]
                } else {
                    [&part, &leaves[second]]
                };
                let whole = bench.apply(outer, operands[0], operands[1]);
                bench.assert_right(&whole, (inner, first, outer, second));
            }
        }
    }
}

/// With the inputs pinned by bounds, which no rule solves for, a lemma that ruled out a true value would show.
#[test]
fn no_lemma_rules_out_what_an_operation_gives() {
    for (signedness, operation) in
        SIGNS.into_iter().flat_map(|it| (0..OPERATIONS).map(move |operation| (it, operation)))
    {
        let mut bench = Bench::new(signedness);
        let leaves = bench.leaves();
        for pair in 0..256 {
            for second in [1, 2 + (pair >> 4)] {
                let Known(word, values) = bench.apply(operation, &leaves[0], &leaves[second]);
                let words = &mut bench.words;
                // Times an odd number, so that no range is read from them.
                let pins = [0, 1].map(|at| {
                    let tripled = words.affine(bench.inputs[at], 3, 0);
                    words.has_value(tripled, 3 * (pair as u128 >> (4 * at)))
                });
                let has_it = words.has_value(word, values[pair].into());
                let condition = words.formulas.all([pins[0], pins[1], has_it]);
                assert!(
                    bench.assert_decides(condition, true, (signedness, operation, second, pair))[2]
                );
            }
        }
    }
}

#[test]
fn random_conditions_get_the_answer_that_trying_all_values_gives() {
    let (mut random, mut answers) = (Random::new(21), [[0; 3]; 2]);
    for round in 0..3000 {
        let mut bench = Bench::new(SIGNS[round % 2]);
        let mut pool = bench.leaves();
        let pick = |pool: &[Known], random: &mut Random| match random.below(4) {
            0 => pool[random.below(2)].clone(),
            1 => pool[random.below(pool.len())].clone(),
            _ => pool[18..].get(random.below(pool.len() - 17)).unwrap_or(&pool[1]).clone(),
        };
        for _ in 0..4 {
            let (a, b) = (pick(&pool, &mut random), pick(&pool, &mut random));
            // Half of the rounds keep to arithmetic, where the integers can answer.
            let made =
                bench.apply(random.below(if round % 4 < 2 { 8 } else { OPERATIONS }), &a, &b);
            bench.assert_right(&made, round);
            pool.push(made);
        }
        let (mut condition, mut holds) = (Formula::TRUE, [true; 256]);
        for _ in 0..4 {
            let (a, b) = (pick(&pool, &mut random), pick(&pool, &mut random));
            let (kind, is_negated, is_alternative) =
                (random.below(3), random.below(2) == 0, random.below(5) == 0);
            let atom = if kind == 2 {
                bench.words.equal(a.0, b.0)
            } else {
                bench.words.less(a.0, b.0, SIGNS[kind])
            };
            let (literal, formulas) = (atom.negated_if(is_negated), &mut bench.words.formulas);
            condition = if is_alternative {
                formulas.or(condition, literal)
            } else {
                formulas.and(condition, literal)
            };
            for (pair, holds) in holds.iter_mut().enumerate() {
                let (a, b) = (a.1[pair], b.1[pair]);
                let own = [a < b, signed(a) < signed(b), a == b][kind] != is_negated;
                *holds = if is_alternative { *holds || own } else { *holds && own };
            }
        }
        let is_satisfiable = holds.contains(&true);
        for (count, answered) in answers[usize::from(is_satisfiable)]
            .iter_mut()
            .zip(bench.assert_decides(condition, is_satisfiable, round))
        {
            *count += usize::from(answered && condition.unsigned() != Formula::TRUE);
        }
    }
    assert!(answers.iter().flatten().all(|&count| count > 300), "{answers:?}");
}
