//! Tests and actions as gates over the wires of a state.

use super::{Bit, Check, Decision, Encoding, FieldId, Update};
use crate::arena::circuit::{self, Gates, Wires};
use crate::arena::{Formula, FormulaView, Formulas};
use crate::base::{HashMap, List, Work};
use kmt_syntax::deep;
use smallvec::SmallVec;

/// A symbolic state, and the tests that have been wired to it.
pub(crate) struct Wiring<W> {
    /// For each slot.
    wires: List<W>,
    tests: HashMap<Formula, W>,
}

/// Conjoins in pairs, which keeps the operands small.
pub(crate) fn all<G: Gates>(gates: &mut G, wires: &[G::Wire]) -> Work<G::Wire> {
    match wires {
        [] => Ok(G::TRUE),
        [only] => Ok(*only),
        _ => {
            let (left, right) = wires.split_at(wires.len() / 2);
            let (left, right) = (all(gates, left)?, all(gates, right)?);
            gates.and(left, right)
        }
    }
}

pub(crate) fn any<G: Gates>(
    gates: &mut G,
    wires: impl IntoIterator<Item = G::Wire>,
) -> Work<G::Wire> {
    Ok(!all(gates, &wires.into_iter().map(|wire| !wire).collect::<SmallVec<[_; 4]>>())?)
}

/// `low <= code <= high`
pub(crate) fn between<G: Gates>(
    gates: &mut G,
    code: &[G::Wire],
    low: u128,
    high: u128,
) -> Work<G::Wire> {
    let digit = |number: u128, index: usize| {
        if index < 128 { number >> index & 1 == 1 } else { number == u128::MAX }
    };
    let (mut at_least, mut at_most) = (G::TRUE, G::TRUE);
    for (index, &wire) in code.iter().enumerate() {
        if low == high {
            at_least = gates.and(if digit(low, index) { wire } else { !wire }, at_least)?;
            continue;
        }
        at_least = if digit(low, index) {
            gates.and(wire, at_least)?
        } else {
            gates.or(wire, at_least)?
        };
        at_most = if digit(high, index) {
            gates.or(!wire, at_most)?
        } else {
            gates.and(!wire, at_most)?
        };
    }
    gates.and(at_least, at_most)
}

impl Encoding {
    /// Whether these wires hold one of the field's codes.
    pub(crate) fn is_valid<G: Gates>(
        &self,
        gates: &mut G,
        field: FieldId,
        code: &[G::Wire],
    ) -> Work<G::Wire> {
        self.field(field)
            .listed()
            .map_or(Ok(G::TRUE), |count| between(gates, code, 0, count as u128 - 1))
    }
}

impl<W: Copy + Eq + std::ops::Not<Output = W>> Wiring<W> {
    pub(crate) fn new(wires: Vec<W>) -> Self {
        Self { wires: wires.into(), tests: HashMap::default() }
    }

    pub(crate) fn wires(&self) -> &[W] {
        &self.wires
    }

    pub(crate) fn field<G: Gates<Wire = W>>(&self, encoding: &Encoding, field: FieldId) -> Vec<W> {
        let wire = |bit: &Bit| match *bit {
            Bit::Slot(slot) => self.wires[slot.index()],
            Bit::Fixed(value) => G::wire(value),
        };
        encoding.field(field).bits.iter().map(wire).collect()
    }

    /// Whether each of the fields holds one of its codes.
    pub(crate) fn is_valid<G: Gates<Wire = W>>(
        &self,
        gates: &mut G,
        encoding: &Encoding,
        fields: impl Iterator<Item = FieldId>,
    ) -> Work<W> {
        let each =
            fields.map(|field| encoding.is_valid(gates, field, &self.field::<G>(encoding, field)));
        let each = each.collect::<Work<Vec<_>>>()?;
        all(gates, &each)
    }

    pub(crate) fn test<G: Gates<Wire = W>>(
        &mut self,
        gates: &mut G,
        encoding: &Encoding,
        formulas: &Formulas,
        test: Formula,
    ) -> Work<W> {
        let signed = |wire: W| if test.is_negated() { !wire } else { wire };
        if let Some(&known) = self.tests.get(&test.unsigned()) {
            return Ok(signed(known));
        }
        formulas.budget().ticks(4)?;
        let mut parts = SmallVec::<[_; 4]>::new();
        let wire = match formulas.view(test) {
            FormulaView::Atom(atom) => match encoding.check(atom) {
                Check::Bit(field, index) => match encoding.field(*field).bits[*index] {
                    Bit::Slot(slot) => self.wires[slot.index()],
                    Bit::Fixed(value) => G::wire(value),
                },
                Check::Codes(field, ranges) => {
                    let code = self.field::<G>(encoding, *field);
                    for &(low, high) in ranges {
                        parts.push(between(gates, &code, low, high)?);
                    }
                    any(gates, parts)?
                }
            },
            FormulaView::All(conjuncts) => {
                for &conjunct in conjuncts {
                    parts.push(deep(|| self.test(gates, encoding, formulas, conjunct))?);
                    if parts.last() == Some(&!G::TRUE) {
                        parts = smallvec::smallvec![!G::TRUE];
                        break;
                    }
                }
                all(gates, &parts)?
            }
        };
        self.tests.insert(test.unsigned(), wire);
        Ok(signed(wire))
    }

    /// The field's code after an update, or `None` if that may be any.
    pub(crate) fn updated<G: Gates<Wire = W>>(
        &mut self,
        gates: &mut G,
        encoding: &Encoding,
        formulas: &Formulas,
        (field, update): &(FieldId, Update),
    ) -> Work<Option<Vec<W>>> {
        let old = self.field::<G>(encoding, *field);
        formulas.budget().ticks(old.len())?;
        Ok(Some(match update {
            Update::Any => return Ok(None),
            Update::Constant(bits) => bits.iter().map(|&bit| G::wire(bit)).collect(),
            Update::Copy(source) => self.field::<G>(encoding, *source),
            Update::Holds(test) => vec![self.test(gates, encoding, formulas, *test)?],
            Update::Computed(value) => circuit::evaluate(gates, value, &|name| {
                self.field::<G>(encoding, encoding.named(name))
            })?,
            Update::Decided(decision) => self.decided(gates, encoding, decision, &old)?,
            &Update::Affine { factor, addend } => {
                let extra = (factor.ilog2() as usize + 2)
                    .max((addend.max(1).ilog2() as usize + 3).saturating_sub(old.len()));
                let wide = [&old[..], &circuit::constant::<G>(0, extra)].concat();
                let [factor, addend] = [factor, addend]
                    .map(|number| circuit::constant::<G>(number.into(), wide.len()));
                let product = circuit::multiply(gates, &wide, &factor)?;
                let sum = circuit::add(gates, &product, &addend, !G::TRUE)?.0;
                let overflow = any(gates, sum[old.len()..].iter().copied())?;
                sum[..old.len()]
                    .iter()
                    .map(|&wire| gates.or(wire, overflow))
                    .collect::<Work<_>>()?
            }
        }))
    }

    fn decided<G: Gates<Wire = W>>(
        &self,
        gates: &mut G,
        encoding: &Encoding,
        decision: &Decision,
        old: &[W],
    ) -> Work<Wires<G>> {
        let (read, cases) = match decision {
            Decision::Unchanged => return Ok(old.to_vec()),
            Decision::Code(code) => return Ok(circuit::constant::<G>((*code).into(), old.len())),
            Decision::Split(read, cases) => (read, cases),
        };
        let mut codes = cases
            .iter()
            .map(|case| self.decided(gates, encoding, case, old))
            .collect::<Work<Vec<_>>>()?;
        for wire in self.field::<G>(encoding, *read) {
            let merge =
                |pair: &[Vec<W>]| circuit::select(gates, wire, &pair[pair.len() - 1], &pair[0]);
            codes = codes.chunks(2).map(merge).collect::<Work<_>>()?;
        }
        Ok(codes.swap_remove(0))
    }
}
