//! Tests and actions as conditions and words over a symbolic state.

use crate::arena::{ActionId, Arena, Formula, FormulaView};
use crate::base::{HashMap, List, OrderedMap, Work};
use crate::engine::bits::{Check, Code, Decision, Encoding, FieldId, Update};
use crate::language::{Arithmetic, BinaryOp, Compared, Comparison, Made, Operation, UnaryOp};
use crate::logic::words::{Operator, Signedness, Width, Word, Words};
use crate::state::Var;
use kmt_syntax::deep;

pub(super) struct Reader<'a> {
    arena: &'a Arena,
    encoding: &'a Encoding,
    words: &'a mut Words,
    /// The code of each field.
    state: &'a [Word],
    known: HashMap<Formula, Formula>,
}

/// A new input that can hold any code of the field.
pub(super) fn input_for(words: &mut Words, encoding: &Encoding, field: FieldId) -> Word {
    let field = encoding.field(field);
    let signedness =
        if let Code::Word(word) = field.code { Signedness::of(word) } else { Signedness::Unsigned };
    words.input(Width::new(field.bits.len().max(1) as u32), signedness)
}

/// Where a code is one of the field's own.
pub(super) fn is_valid(
    words: &mut Words,
    encoding: &Encoding,
    field: FieldId,
    code: Word,
) -> Formula {
    encoding
        .field(field)
        .listed()
        .map_or(Formula::TRUE, |count| words.between(code, 0, count as u128 - 1))
}

impl<'a> Reader<'a> {
    pub(super) fn new(
        arena: &'a Arena,
        encoding: &'a Encoding,
        words: &'a mut Words,
        state: &'a [Word],
    ) -> Self {
        Self { arena, encoding, words, state, known: HashMap::default() }
    }

    pub(super) fn test(&mut self, test: Formula) -> Work<Formula> {
        let unsigned = test.unsigned();
        if !self.known.contains_key(&unsigned) {
            self.arena.budget.ticks(4 + self.arena.formulas.parts(test).len())?;
            let condition =
                match (self.arena.comparison_of(unsigned), self.arena.comparison_of(!unsigned)) {
                    (Some(compared), _) => self.comparison(compared)?,
                    (_, Some(compared)) => !self.comparison(compared)?,
                    _ => deep(|| self.conjunction(unsigned))?,
                };
            self.known.insert(unsigned, condition);
        }
        Ok(self.known[&unsigned].negated_if(test.is_negated()))
    }

    /// A short comparison is only some literals, which are put together again here.
    fn conjunction(&mut self, test: Formula) -> Work<Formula> {
        let parts = match self.arena.formulas.view(test) {
            FormulaView::Atom(_) => std::slice::from_ref(&test),
            FormulaView::All(parts) => parts,
        };
        let (mut patterns, mut conditions) =
            (OrderedMap::<FieldId, (u128, u128)>::new(), Vec::new());
        for &part in parts {
            match part.atom().map(|atom| self.encoding.check(atom)) {
                None => conditions.push(self.test(part)?),
                Some(&Check::Bit(field, index)) => {
                    let (mask, bits) = patterns.get_or_default(field);
                    (*mask, *bits) =
                        (*mask | 1 << index, *bits | u128::from(!part.is_negated()) << index);
                }
                Some(Check::Codes(field, ranges)) => {
                    let code = self.state[field.index()];
                    let greatest = self.words.width(code).mask();
                    let possible = ranges.iter().filter(|&&(low, high)| low <= high.min(greatest));
                    let cases = Vec::from_iter(
                        possible
                            .map(|&(low, high)| self.words.between(code, low, high.min(greatest))),
                    );
                    conditions.push(self.words.formulas.any(cases).negated_if(part.is_negated()));
                }
            }
        }
        conditions.extend(
            patterns
                .into_iter()
                .map(|(field, (mask, bits))| self.matches(self.state[field.index()], mask, bits)),
        );
        Ok(self.words.formulas.all(conditions))
    }

    fn matches(&mut self, code: Word, mask: u128, bits: u128) -> Formula {
        let free = !mask & self.words.width(code).mask();
        if free & free.wrapping_add(1) == 0 {
            return self.words.between(code, bits, bits | free);
        }
        let masked = self.words.apply_constant(Operator::And, code, mask);
        self.words.has_value(masked, bits)
    }

    fn comparison(&mut self, Compared { left, comparison, right }: &Compared) -> Work<Formula> {
        let (a, b) = (self.expression(left)?, self.expression(right)?);
        Ok(self.compare(*comparison, a, b, Signedness::of(left.word())))
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        a: Word,
        b: Word,
        signedness: Signedness,
    ) -> Formula {
        match comparison {
            Comparison::Equal => self.words.equal(a, b),
            Comparison::Less => self.words.less(a, b, signedness),
            Comparison::Greater => self.words.less(b, a, signedness),
        }
    }

    fn expression(&mut self, expression: &Arithmetic) -> Work<Word> {
        expression.try_fold(&mut |part, of: Made<Word>| {
            self.arena.budget.ticks(4)?;
            let width = Width::new(part.word().bits);
            let signedness = Signedness::of(part.operands().first().unwrap_or(part).word());
            Ok(match *part.operation() {
                Operation::Var(ref name) => self.variable(name, width),
                Operation::Element(..) => unreachable!("an array has been taken apart"),
                Operation::Number(number) => self.words.constant(number.cast_unsigned(), width),
                Operation::Unary(UnaryOp::Neg) => self.words.negate(of[0]),
                Operation::Unary(UnaryOp::Not) => self.words.flip(of[0]),
                Operation::Binary(operator) => self.binary(operator, of[0], of[1], signedness),
                Operation::Compare(comparison) => {
                    let holds = self.compare(comparison, of[0], of[1], signedness);
                    self.words.flag(holds)
                }
                Operation::Cast => self.words.resize(of[0], signedness, width),
                Operation::Select => {
                    let fails = self.words.is_zero(of[0]);
                    self.words.select(fails, of[2], of[1])
                }
            })
        })
    }

    fn binary(&mut self, operator: BinaryOp, a: Word, b: Word, signedness: Signedness) -> Word {
        let operator = match operator {
            BinaryOp::Add => return self.words.add(a, b),
            BinaryOp::Sub => return self.words.subtract(a, b),
            BinaryOp::Mul => return self.words.multiply(a, b),
            BinaryOp::Div => Operator::Div(signedness),
            BinaryOp::Rem => Operator::Rem(signedness),
            BinaryOp::Shr => Operator::Shr(signedness),
            BinaryOp::Shl => Operator::Shl,
            BinaryOp::BitAnd => Operator::And,
            BinaryOp::BitOr => Operator::Or,
            BinaryOp::BitXor => Operator::Xor,
        };
        self.words.apply(operator, a, b)
    }

    /// One with no field is in a comparison whose circuit does not read it, so any value will do.
    fn variable(&mut self, name: &Var, width: Width) -> Word {
        let Some(field) = self.encoding.find(name) else { return self.words.constant(0, width) };
        let code = self.state[field.index()];
        let own = self.words.resize(code, Signedness::Unsigned, width);
        let Code::Listed(values) = &self.encoding.field(field).code else { return own };
        self.arena.budget.spend(values.len());
        // A member's value is its position, and so is its code unless some members are not listed.
        let codes = (0..).zip(values.iter().map(|value| value.low_bits().cast_unsigned()));
        codes.filter(|(code, value)| code != value).fold(own, |rest, (listed, value)| {
            let (is_it, value) =
                (self.words.has_value(code, listed), self.words.constant(value, width));
            self.words.select(is_it, value, rest)
        })
    }

    /// The state after an action. A field that may get any code gets a new input.
    pub(super) fn act(&mut self, action: ActionId) -> Work<List<Word>> {
        let mut after = List::from(self.state.to_vec());
        self.arena.budget.ticks(4 + after.len() / 8)?;
        for (field, update) in self.encoding.updates(action) {
            let old = self.state[field.index()];
            let width = self.words.width(old);
            after[field.index()] = match update {
                Update::Constant(bits) => self.words.constant(
                    bits.iter().rfold(0, |high, &bit| high << 1 | u128::from(bit)),
                    width,
                ),
                Update::Copy(source) => self.state[source.index()],
                Update::Computed(value) => self
                    .expression(value)
                    .map(|it| self.words.resize(it, Signedness::Unsigned, width))?,
                Update::Decided(decision) => self.decided(decision, old)?,
                Update::Any => self.any_code(*field),
                &Update::Affine { factor, addend } => {
                    let wide = self.words.resize(old, Signedness::Unsigned, Width::WIDEST);
                    let wide = self.words.affine(wide, factor.into(), addend.into());
                    let (fits, narrow) = (
                        self.words.between(wide, 0, width.mask()),
                        self.words.resize(wide, Signedness::Unsigned, width),
                    );
                    let greatest = self.words.constant(width.mask(), width);
                    self.words.select(fits, narrow, greatest)
                }
                Update::Holds(_) => unreachable!("no test sees the past"),
            };
        }
        Ok(after)
    }

    /// An input that is no code stands for the first, so that no run is stuck on it.
    fn any_code(&mut self, field: FieldId) -> Word {
        let input = input_for(self.words, self.encoding, field);
        let first = self.words.constant(0, self.words.width(input));
        let is_valid = is_valid(self.words, self.encoding, field, input);
        self.words.select(is_valid, input, first)
    }

    fn decided(&mut self, decision: &Decision, old: Word) -> Work<Word> {
        self.arena.budget.ticks(4)?;
        match decision {
            Decision::Unchanged => Ok(old),
            Decision::Code(code) => Ok(self.words.constant((*code).into(), self.words.width(old))),
            Decision::Split(read, cases) => (0..).zip(cases).try_fold(old, |rest, (code, case)| {
                let (is_it, case) = (
                    self.words.has_value(self.state[read.index()], code),
                    self.decided(case, old)?,
                );
                Ok(if code == 0 { case } else { self.words.select(is_it, case, rest) })
            }),
        }
    }
}
