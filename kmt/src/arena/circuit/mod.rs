//! Arithmetic as gates, over any boolean algebra. A word is its wires, the least significant first.

pub(crate) mod words;

use super::{Formula, Formulas};
use crate::base::Work;
use crate::language::{Arithmetic, BinaryOp, Comparison, Made, Operation, UnaryOp};
use crate::state::{Var, WordType};

use std::hash::Hash;
use std::ops::Not;

pub(crate) trait Gates {
    type Wire: Copy + Eq + Hash + Not<Output = Self::Wire>;
    const TRUE: Self::Wire;

    fn and(&mut self, a: Self::Wire, b: Self::Wire) -> Work<Self::Wire>;

    /// Counts work that builds no gate.
    fn pass(&self, steps: usize) -> Work;

    fn or(&mut self, a: Self::Wire, b: Self::Wire) -> Work<Self::Wire> {
        Ok(!self.and(!a, !b)?)
    }

    fn xor(&mut self, a: Self::Wire, b: Self::Wire) -> Work<Self::Wire> {
        self.select(a, !b, b)
    }

    /// `if condition { then } else { otherwise }`
    fn select(
        &mut self,
        condition: Self::Wire,
        then: Self::Wire,
        otherwise: Self::Wire,
    ) -> Work<Self::Wire> {
        if then == otherwise {
            return Ok(then);
        } else if then == Self::TRUE || then == condition {
            return self.or(condition, otherwise);
        } else if otherwise == Self::TRUE {
            return self.or(!condition, then);
        }
        let (then, otherwise) = (self.and(condition, then)?, self.and(!condition, otherwise)?);
        self.or(then, otherwise)
    }

    fn wire(value: bool) -> Self::Wire {
        if value { Self::TRUE } else { !Self::TRUE }
    }
}

type Gate<G> = fn(&mut G, <G as Gates>::Wire, <G as Gates>::Wire) -> Work<<G as Gates>::Wire>;

pub(crate) type Wires<G> = Vec<<G as Gates>::Wire>;

impl Gates for Formulas {
    type Wire = Formula;
    const TRUE: Formula = Formula::TRUE;

    fn and(&mut self, a: Formula, b: Formula) -> Work<Formula> {
        self.budget().ticks(4)?;
        Ok(Formulas::and(self, a, b))
    }

    fn pass(&self, steps: usize) -> Work {
        self.budget().ticks(steps)
    }
}

/// In two's complement, to any width.
pub(crate) fn constant<G: Gates>(number: i128, width: usize) -> Wires<G> {
    (0..width).map(|index| G::wire(number >> index.min(127) & 1 == 1)).collect()
}

pub(crate) fn select<G: Gates>(
    gates: &mut G,
    condition: G::Wire,
    then: &[G::Wire],
    otherwise: &[G::Wire],
) -> Work<Wires<G>> {
    gates.pass(then.len() / 16)?;
    then.iter().zip(otherwise).map(|(&a, &b)| gates.select(condition, a, b)).collect()
}

/// The sum, and the carry out of it.
pub(crate) fn add<G: Gates>(
    gates: &mut G,
    a: &[G::Wire],
    b: &[G::Wire],
    mut carry: G::Wire,
) -> Work<(Wires<G>, G::Wire)> {
    let mut sum = Vec::with_capacity(a.len());
    for (&a, &b) in a.iter().zip(b) {
        let differ = gates.xor(a, b)?;
        sum.push(gates.xor(differ, carry)?);
        carry = gates.select(differ, carry, a)?;
    }
    Ok((sum, carry))
}

fn flipped<G: Gates>(a: &[G::Wire]) -> Wires<G> {
    a.iter().map(|&wire| !wire).collect()
}

/// `-a` where `condition` holds, and elsewhere `a`.
fn negate_if<G: Gates>(gates: &mut G, condition: G::Wire, a: &[G::Wire]) -> Work<Wires<G>> {
    let flipped = a.iter().map(|&wire| gates.xor(wire, condition)).collect::<Work<Vec<_>>>()?;
    Ok(add(gates, &flipped, &constant::<G>(0, a.len()), condition)?.0)
}

pub(crate) fn equal<G: Gates>(gates: &mut G, a: &[G::Wire], b: &[G::Wire]) -> Work<G::Wire> {
    a.iter().zip(b).try_fold(G::TRUE, |so_far, (&a, &b)| {
        let differ = gates.xor(a, b)?;
        gates.and(so_far, !differ)
    })
}

pub(crate) fn less<G: Gates>(
    gates: &mut G,
    a: &[G::Wire],
    b: &[G::Wire],
    is_signed: bool,
) -> Work<G::Wire> {
    let mut less = !G::TRUE;
    for (index, (&x, &y)) in a.iter().zip(b).enumerate() {
        let differ = gates.xor(x, y)?;
        less = gates.select(differ, if is_signed && index + 1 == a.len() { x } else { y }, less)?;
    }
    Ok(less)
}

pub(crate) fn compare<G: Gates>(
    gates: &mut G,
    a: &[G::Wire],
    comparison: Comparison,
    b: &[G::Wire],
    word: WordType,
) -> Work<G::Wire> {
    match comparison {
        Comparison::Equal => equal(gates, a, b),
        Comparison::Less => less(gates, a, b, word.is_signed),
        Comparison::Greater => less(gates, b, a, word.is_signed),
    }
}

pub(crate) fn multiply<G: Gates>(gates: &mut G, a: &[G::Wire], b: &[G::Wire]) -> Work<Wires<G>> {
    let count =
        |wires: &[G::Wire], value| wires.iter().filter(|&&wire| wire == G::wire(value)).count();
    let known = |wires| count(wires, true) + count(wires, false);
    let (a, b) = if known(a) > known(b) { (b, a) } else { (a, b) };
    if count(b, true) > b.len() / 2 + 1 {
        // A small negative factor has many ones, and each would take an adder.
        let factor = negate_if(gates, G::TRUE, b)?;
        if count(&factor, false) > count(b, false) {
            let product = multiply(gates, a, &factor)?;
            return negate_if(gates, G::TRUE, &product);
        }
    }
    let mut product = constant::<G>(0, a.len());
    for (shift, &digit) in b.iter().enumerate().filter(|&(_, &digit)| digit != !G::TRUE) {
        let row = a[..a.len() - shift]
            .iter()
            .map(|&wire| gates.and(wire, digit))
            .collect::<Work<Vec<_>>>()?;
        let sum = add(gates, &product[shift..], &row, !G::TRUE)?.0;
        product[shift..].copy_from_slice(&sum);
    }
    Ok(product)
}

/// The quotient and remainder of unsigned words, by long division. By 0 they are 0 and `a`.
fn divide<G: Gates>(gates: &mut G, a: &[G::Wire], b: &[G::Wire]) -> Work<[Wires<G>; 2]> {
    // The remainder needs no more bits than the divisor can have.
    let width = b.iter().rposition(|&wire| wire != !G::TRUE).map_or(0, |top| top + 1);
    let subtrahend = flipped::<G>(&[&b[..width], &[!G::TRUE]].concat());
    let (mut quotient, mut remainder) = (constant::<G>(0, a.len()), constant::<G>(0, width));
    for index in (0..a.len()).rev() {
        remainder.insert(0, a[index]);
        let (difference, fits) = add(gates, &remainder, &subtrahend, G::TRUE)?;
        remainder = select(gates, fits, &difference[..width], &remainder)?;
        quotient[index] = fits;
    }
    remainder.resize(a.len(), !G::TRUE);
    let zero = constant::<G>(0, a.len());
    let by_zero = equal(gates, b, &zero)?;
    Ok([select(gates, by_zero, &zero, &quotient)?, select(gates, by_zero, a, &remainder)?])
}

fn shift<G: Gates>(
    gates: &mut G,
    mut a: Wires<G>,
    count: &[G::Wire],
    moved: impl Fn(&[G::Wire], usize, usize) -> G::Wire,
) -> Work<Wires<G>> {
    let width = a.len();
    let count = if width.is_power_of_two() || count.len() <= width.ilog2() as usize {
        count.to_vec()
    } else {
        let [_, remainder] = divide(gates, count, &constant::<G>(width as i128, count.len()))?;
        remainder
    };
    for (power, &digit) in count.iter().enumerate().take(width.next_power_of_two().ilog2() as usize)
    {
        let shifted: Vec<_> = (0..a.len()).map(|index| moved(&a, index, 1 << power)).collect();
        a = select(gates, digit, &shifted, &a)?;
    }
    Ok(a)
}

pub(crate) fn evaluate<G: Gates>(
    gates: &mut G,
    expression: &Arithmetic,
    wires_of: &dyn Fn(&Var) -> Wires<G>,
) -> Work<Wires<G>> {
    expression.try_fold(&mut |part, mut operands: Made<Wires<G>>| {
        let (word, mut last) = (part.word(), || operands.pop().unwrap_or_default());
        let resized = |mut wires: Wires<G>, is_signed: bool| {
            wires.resize(
                word.bits as usize,
                wires.last().copied().filter(|_| is_signed).unwrap_or(!G::TRUE),
            );
            wires
        };
        Ok(match part.operation() {
            Operation::Var(var) => resized(wires_of(var), false),
            Operation::Element(..) => unreachable!("an array has been taken apart"),
            Operation::Number(number) => constant::<G>(*number, word.bits as usize),
            Operation::Unary(UnaryOp::Not) => flipped::<G>(&last()),
            Operation::Unary(UnaryOp::Neg) => {
                apply(gates, BinaryOp::Sub, constant::<G>(0, word.bits as usize), last(), word)?
            }
            Operation::Cast => resized(last(), part.operands()[0].word().is_signed),
            Operation::Binary(operator) => {
                let (b, a) = (last(), last());
                apply(gates, *operator, a, b, word)?
            }
            Operation::Compare(comparison) => {
                let (b, a) = (last(), last());
                gates.pass(a.len() / 4)?;
                vec![compare(gates, &a, *comparison, &b, part.operands()[0].word())?]
            }
            Operation::Select => {
                let (otherwise, then, condition) = (last(), last(), last());
                select(gates, condition[0], &then, &otherwise)?
            }
        })
    })
}

pub(crate) fn apply<G: Gates>(
    gates: &mut G,
    operator: BinaryOp,
    a: Wires<G>,
    b: Wires<G>,
    word: WordType,
) -> Work<Wires<G>> {
    // A gate on constants or on equal wires is free, but a long expression of those is not.
    gates.pass(a.len() / 4)?;
    let sign = |wires: &[G::Wire]| if word.is_signed { wires[wires.len() - 1] } else { !G::TRUE };
    let mut bitwise = |gate: Gate<G>| a.iter().zip(&b).map(|(&a, &b)| gate(gates, a, b)).collect();
    match operator {
        BinaryOp::BitAnd => bitwise(G::and),
        BinaryOp::BitOr => bitwise(G::or),
        BinaryOp::BitXor => bitwise(G::xor),
        BinaryOp::Add => Ok(add(gates, &a, &b, !G::TRUE)?.0),
        BinaryOp::Sub => Ok(add(gates, &a, &flipped::<G>(&b), G::TRUE)?.0),
        BinaryOp::Mul => multiply(gates, &a, &b),
        BinaryOp::Shl => shift(gates, a, &b, |a, index, by| {
            index.checked_sub(by).map_or(!G::TRUE, |from| a[from])
        }),
        BinaryOp::Shr => shift(gates, a, &b, |a, index, by| {
            a.get(index + by).copied().unwrap_or_else(|| sign(a))
        }),
        BinaryOp::Div | BinaryOp::Rem => {
            let (dividend, divisor) =
                (negate_if(gates, sign(&a), &a)?, negate_if(gates, sign(&b), &b)?);
            let [quotient, remainder] = divide(gates, &dividend, &divisor)?;
            if operator == BinaryOp::Rem {
                return negate_if(gates, sign(&a), &remainder);
            }
            let is_negative = gates.xor(sign(&a), sign(&b))?;
            negate_if(gates, is_negative, &quotient)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::BinaryOp::*;
    use crate::state::Sort;

    struct Booleans;

    impl Gates for Booleans {
        type Wire = bool;
        const TRUE: bool = true;

        fn and(&mut self, a: bool, b: bool) -> Work<bool> {
            Ok(a && b)
        }

        fn pass(&self, _: usize) -> Work {
            Ok(())
        }
    }

    #[test]
    fn every_circuit_agrees_with_evaluation_on_all_pairs_of_three_and_four_bits() {
        for word in [(3, false), (3, true), (4, false), (4, true)]
            .map(|(bits, is_signed)| WordType { bits, is_signed })
        {
            let (number, width) =
                (|number| Arithmetic::number(number, Sort::of_word(word)), word.bits as usize);
            for (a, b) in (0..256).map(|pair| (word.wrap(pair), word.wrap(pair >> 4))) {
                let binary = [Mul, Div, Rem, Add, Sub, Shl, Shr, BitAnd, BitXor, BitOr]
                    .map(|operator| number(a).binary(operator, number(b)));
                let unary = [UnaryOp::Neg, UnaryOp::Not].map(|operator| number(a).unary(operator));
                for expression in binary.iter().chain(&unary) {
                    let wires = evaluate(&mut Booleans, expression, &|_| Vec::new()).unwrap();
                    assert_eq!(
                        wires,
                        constant::<Booleans>(expression.eval(&|_, _, _| 0), width),
                        "{expression:?}"
                    );
                }
                let [x, y] = [a, b].map(|number| constant::<Booleans>(number, width));
                assert_eq!(less(&mut Booleans, &x, &y, word.is_signed).unwrap(), a < b);
            }
        }
    }
}
