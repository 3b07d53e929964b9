//! Satisfiability by SAT. A product or a quotient of variables is first any word that obeys a few
//! lemmas, and gets its circuit only when a model is wrong about it.

use super::{Answer, Atom, Cone, Item, Model, Node, Operator, Signedness, Valuation, Word, Words};
use crate::arena::circuit::{self, Gates};
use crate::arena::{AtomId, Formula, Formulas};
use crate::base::{HashMap, HashSet, List, Work};
use crate::language::BinaryOp;
use crate::logic::Sat;

type Wires = Vec<Formula>;

struct Circuit<'a> {
    words: &'a Words,
    gates: Formulas,
    free_bits: usize,
    wires: HashMap<Item, List<Formula>>,
    /// The words that have free bits in place of their circuits.
    abstracted: List<Word>,
    /// Each holds where those bits have the word's value.
    lemmas: List<Formula>,
}

pub(super) fn satisfy(
    words: &mut Words,
    condition: Formula,
    cone: &Cone,
    valuation: &mut Valuation,
) -> Work<Answer> {
    let mut exact = HashSet::default();
    loop {
        let (gates, (wires, abstracted, lemmas)) =
            (Formulas::new(words.budget().clone()), Default::default());
        let mut circuit = Circuit { words, gates, free_bits: 0, wires, abstracted, lemmas };
        for &item in cone.items() {
            let wires = match item {
                Item::Word(word) => circuit.word(word, exact.contains(&word))?,
                Item::Condition(condition) => vec![circuit.condition(condition)?],
            };
            circuit.wires.insert(item, wires.into());
        }
        let (goal, mut sat) = (circuit.wire(condition), Sat::default());
        let goal = circuit.gates.all(circuit.lemmas.iter().copied().chain([goal]));
        if !sat.is_satisfiable(&circuit.gates, goal)? {
            return Ok(Answer::Never);
        }
        let ones = sat.model(&circuit.gates, goal)?.into_iter().filter(|bit| bit.1);
        let ones: HashSet<_> = ones.map(|(atom, _)| Formula::of_atom(atom)).collect();
        let value = |word: Word| {
            circuit.wires[&word.into()]
                .iter()
                .rfold(0, |high, bit| high << 1 | u128::from(ones.contains(bit)))
        };
        cone.inputs(words).for_each(|input| valuation.set(input, value(input)));
        valuation.evaluate(words, cone);
        if valuation.holds(condition) {
            return Ok(Answer::Satisfied(Model::read(cone.inputs(words), valuation)));
        }
        let wrong: Vec<_> = circuit
            .abstracted
            .iter()
            .copied()
            .filter(|&word| value(word) != valuation.of(word))
            .collect();
        if wrong.is_empty() {
            debug_assert!(false, "the circuits compute what the words do");
            return Ok(Answer::Unknown);
        }
        exact.extend(wrong);
    }
}

impl Circuit<'_> {
    fn of(&self, word: Word) -> Wires {
        self.wires[&word.into()].to_vec()
    }

    fn wire(&self, condition: Formula) -> Formula {
        self.wires[&condition.into()][0].negated_if(condition.is_negated())
    }

    fn free(&mut self, word: Word) -> Wires {
        let mut bit = |index: u32| {
            self.free_bits += 1;
            let may_be_set = self.words.ones(word) >> index & 1 == 1;
            if may_be_set { Formula::of_atom(AtomId::new(self.free_bits)) } else { Formula::FALSE }
        };
        (0..self.words.width(word).bits()).map(&mut bit).collect()
    }

    fn word(&mut self, word: Word, is_exact: bool) -> Work<Wires> {
        let width = self.words.width(word);
        let (bits, unsigned) = (width.bits() as usize, width.as_type(Signedness::Unsigned));
        let constant = |value: u128| circuit::constant::<Formulas>(value.cast_signed(), bits);
        self.gates.pass(bits / 2)?;
        Ok(match *self.words.node(word) {
            Node::Input(_) => self.free(word),
            Node::Sum(ref sum) => {
                sum.terms.iter().try_fold(constant(sum.constant), |so_far, &(term, factor)| {
                    let is_negative = factor > width.sign_bit();
                    let (operator, factor) = if is_negative {
                        (BinaryOp::Sub, factor.wrapping_neg())
                    } else {
                        (BinaryOp::Add, factor)
                    };
                    let term = self.of(term);
                    let term = if factor & width.mask() == 1 {
                        term
                    } else {
                        circuit::multiply(&mut self.gates, &term, &constant(factor))?
                    };
                    circuit::apply(&mut self.gates, operator, so_far, term, unsigned)
                })?
            }
            Node::Product(ref factors) if !is_exact => self.any_product(word, factors),
            Node::Product(ref factors) => {
                factors[1..].iter().try_fold(self.of(factors[0]), |so_far, &factor| {
                    let factor = self.of(factor);
                    circuit::multiply(&mut self.gates, &so_far, &factor)
                })?
            }
            Node::Apply(Operator::Div(Signedness::Unsigned), a, b)
                if let Some(divisor) =
                    self.words.as_constant(b).filter(|it| it.is_power_of_two()) =>
            {
                let mut wires = self.of(a).split_off(divisor.ilog2() as usize);
                wires.resize(bits, Formula::FALSE);
                wires
            }
            Node::Apply(operator @ (Operator::Div(_) | Operator::Rem(_)), a, b)
                if !is_exact && self.words.as_constant(b).is_none() =>
            {
                self.any_division(word, operator, a, b)?
            }
            Node::Apply(operator, a, b) => {
                let ((operator, signedness), a, b) = (operator.written(), self.of(a), self.of(b));
                circuit::apply(&mut self.gates, operator, a, b, width.as_type(signedness))?
            }
            Node::Resize(a, signedness) => {
                let mut wires = self.of(a);
                wires.resize(
                    bits,
                    if signedness == Signedness::Signed {
                        wires[wires.len() - 1]
                    } else {
                        Formula::FALSE
                    },
                );
                wires
            }
            Node::Select(condition, a, b) => {
                let (condition, a, b) = (self.wire(condition), self.of(a), self.of(b));
                circuit::select(&mut self.gates, condition, &a, &b)?
            }
        })
    }

    fn condition(&mut self, condition: Formula) -> Work<Formula> {
        match self.words.atom(condition) {
            Some(Atom::Zero(a)) => match *self.words.node(a) {
                // Two words are compared far more easily than their difference is found to be 0.
                Node::Sum(ref sum)
                    if let (0, &[(x, 1), (y, factor)]) = (sum.constant, &sum.terms[..])
                        && factor == self.words.width(a).mask() =>
                {
                    let (x, y) = (self.of(x), self.of(y));
                    circuit::equal(&mut self.gates, &x, &y)
                }
                _ => Ok(self.is_zero(&self.of(a))),
            },
            Some(Atom::Less(a, b, signedness)) => {
                let (a, b) = (self.of(a), self.of(b));
                circuit::less(&mut self.gates, &a, &b, signedness == Signedness::Signed)
            }
            None => {
                let parts = Vec::from_iter(
                    self.words.formulas.parts(condition).iter().map(|&it| self.wire(it)),
                );
                self.gates.pass(parts.len()).map(|()| self.gates.all(parts))
            }
        }
    }

    fn is_zero(&mut self, wires: &[Formula]) -> Formula {
        !self.gates.any(wires.iter().copied())
    }

    fn lemma(&mut self, premise: Formula, conclusion: Formula) {
        self.lemmas.push(self.gates.or(!premise, conclusion));
    }

    /// It is 0 if a factor is, and even if a factor is.
    fn any_product(&mut self, word: Word, factors: &[Word]) -> Wires {
        let wires = self.free(word);
        let is_zero = self.is_zero(&wires);
        for &factor in factors {
            let factor = self.of(factor);
            let has_zero = self.is_zero(&factor);
            self.lemma(has_zero, is_zero);
            self.lemma(!factor[0], !wires[0]);
        }
        self.abstracted.push(word);
        wires
    }

    /// Where no sign is set, it is at most the dividend. A remainder is below the divisor, and for a
    /// power of two is the bits below that.
    fn any_division(&mut self, word: Word, operator: Operator, a: Word, b: Word) -> Work<Wires> {
        let (wires, a, b) = (self.free(word), self.of(a), self.of(b));
        let signs = [&a, &b]
            .map(|it| it[it.len() - 1])
            .into_iter()
            .filter(|_| operator.written().1 == Signedness::Signed);
        let is_plain = !self.gates.any(signs);
        let is_greater = circuit::less(&mut self.gates, &a, &wires, false)?;
        self.lemma(is_plain, !is_greater);
        if let Operator::Rem(_) = operator {
            let (mut is_seen, mut has_two, mut low_bits) =
                (Formula::FALSE, Formula::FALSE, Vec::new());
            for (&dividend, &divisor) in a.iter().zip(&b) {
                let is_second = self.gates.and(is_seen, divisor);
                (has_two, is_seen) =
                    (self.gates.or(has_two, is_second), self.gates.or(is_seen, divisor));
                low_bits.push(self.gates.and(dividend, !is_seen));
            }
            let is_below = circuit::less(&mut self.gates, &wires, &b, false)?;
            let is_masked = circuit::equal(&mut self.gates, &wires, &low_bits)?;
            for (premise, conclusion) in [(is_seen, is_below), (!has_two, is_masked)] {
                let premise = self.gates.and(is_plain, premise);
                self.lemma(premise, conclusion);
            }
        }
        self.abstracted.push(word);
        Ok(wires)
    }
}
