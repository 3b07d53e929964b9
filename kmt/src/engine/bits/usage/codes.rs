//! Turns the usage of each field into codes, and its tests and changes into operations on those.

use super::{Change, Failure, Purpose, Usage, refuse};
use crate::arena::{ActionId, Arena, AtomId, Rows};
use crate::base::{HashMap, List};
use crate::engine::bits::encoding::{Field, Subject};
use crate::engine::bits::{Bit, Check, Code, Decision, Encoding, FieldId, Update};
use crate::language::Fact;
use crate::state::{Nat, Value};
use smallvec::smallvec;

impl Usage<'_, '_> {
    fn fields(&mut self) -> Result<List<Field>, Failure> {
        let plain = self.arena().first_state();
        for index in 0..self.subjects.len() {
            let mut needs = std::mem::take(&mut self.subjects[index].1);
            if let Subject::Place(var, None) = self.subjects[index].0 {
                needs.plain.extend(plain.value(&self.arena().variables.get(var).name).cloned());
            }
            self.subjects[self.copies.find(index)].1.absorb(needs);
        }
        let mut fields = List::<Field>::new();
        for index in 0..self.subjects.len() {
            let (leader, (subject, needs)) = (self.copies.find(index), &self.subjects[index]);
            let (code, width) = match fields.get(leader) {
                Some(leader) => (leader.code.clone(), leader.bits.len()),
                None => {
                    self.arena().budget.make_room(needs.most_bytes(self.purpose))?;
                    needs
                        .code(self.sort_of(subject), self.purpose)
                        .or_else(|why| refuse(why.into()))?
                }
            };
            self.arena().budget.ticks(needs.values.len() + width)?;
            let size = self.sort_of(subject).size();
            let has_stand_ins =
                matches!(&code, Code::Listed(values) if Some(values.len() as u64) != size);
            fields.push(Field {
                shares_stand_ins: has_stand_ins && self.subjects[leader].1.members > 1,
                subject: subject.clone(),
                code,
                bits: vec![Bit::Fixed(false); width].into(),
                is_chosen: false,
                greatest_tested: 0,
            });
        }
        Ok(fields)
    }

    pub(super) fn finish(&mut self, actions: &[ActionId]) -> Result<Encoding, Failure> {
        let mut fields = self.fields()?;
        let name = |(subject, &field): (&Subject, _)| match subject {
            Subject::Place(var, None) => {
                Some((self.logic.arena().variables.get(*var).name.clone(), field))
            }
            _ => None,
        };
        let mut checks = HashMap::default();
        for &(atom, id) in &self.atoms {
            let field = &mut fields[id.index()];
            let check = check(self.logic.arena(), atom, id, field);
            if let Check::Codes(_, ranges) = &check {
                let ends = ranges.iter().map(|&(low, high)| high.checked_add(1).unwrap_or(low));
                field.greatest_tested = ends.fold(field.greatest_tested, u128::max);
            }
            checks.insert(atom, check);
        }
        let by_name = self.ids.iter().filter_map(name).collect();
        let updates = actions.iter().map(|&action| (action, List::new())).collect();
        let mut written: Vec<_> = self.changes.iter().map(|change| change.1).collect();
        written.dedup();
        let is_hidden =
            |id: &FieldId| fields[id.index()].var().is_some_and(|var| self.arena().is_hidden(var));
        let hidden = written.iter().copied().filter(is_hidden).collect();
        let mut encoding = Encoding {
            fields,
            checks,
            updates,
            written: written.into(),
            hidden,
            by_name,
            keeps_all_writes: self.purpose != Purpose::Traces,
            plain: Vec::new(),
        };
        for (action, field, change) in std::mem::take(&mut self.changes) {
            self.arena().budget.tick()?;
            let update = match change {
                Change::Ready(update) => update,
                Change::Constant(value) => {
                    Update::Constant(encoding.field(field).encode(&value).into())
                }
                Change::Table(table, column) => {
                    Update::Decided(self.decision(&encoding, field, &table.rows, column)?)
                }
            };
            encoding.fields[field.index()].is_chosen |= matches!(update, Update::Any);
            encoding.updates.entry(action).or_default().push((field, update));
        }
        Ok(encoding)
    }

    fn decision(
        &self,
        encoding: &Encoding,
        field: FieldId,
        rows: &Rows,
        column: usize,
    ) -> Result<Decision, Failure> {
        let code_of = |field, value: &Value| {
            Nat::from_bits(encoding.field(field).encode(value).into_iter()).to_u64()
        };
        let Rows::Split(split) = rows else {
            return match rows.value(column).map(|value| code_of(field, value)) {
                None => Ok(Decision::Unchanged),
                Some(Some(code)) => Ok(Decision::Code(code)),
                Some(None) => refuse("an action with no shape assigns a number above 2^64".into()),
            };
        };
        let read = encoding.named(&split.var);
        let sort = self.sort_of(&encoding.field(read).subject);
        self.arena().budget.ticks(4 * split.cases.len())?;
        let mut cases: List<_> = split.cases.iter().map(|_| Decision::Unchanged).collect();
        for (rank, case) in split.cases.iter().enumerate() {
            let code = code_of(read, &sort.ranked(rank as u64)).unwrap_or(0);
            cases[code as usize] = self.decision(encoding, field, case, column)?;
        }
        Ok(Decision::Split(read, cases))
    }
}

fn check(arena: &Arena, atom: AtomId, id: FieldId, field: &Field) -> Check {
    let (low, high) = match arena.fact(atom).map(|(_, fact)| fact) {
        Some(Fact::Bit(_, index)) => return Check::Bit(id, index as usize),
        Some(Fact::Equals(_, value)) => (value.clone(), Some(value)),
        Some(Fact::Above(_, bound)) => {
            (Value::of_integer(bound + 1).expect("an atom has values"), None)
        }
        Some(Fact::Within(_, interval)) => {
            (interval.ends()[0].clone(), Some(interval.ends()[1].clone()))
        }
        Some(Fact::Compares(_)) | None => return Check::Bit(id, 0),
    };
    let number = |value: &Value| value.to_integer().unwrap_or(0);
    let ranges = match &field.code {
        Code::Listed(values) => {
            let end =
                high.map_or(values.len(), |high| values.partition_point(|value| *value <= high));
            smallvec![(values.partition_point(|value| *value < low) as u128, end as u128 - 1)]
        }
        Code::Saturating => {
            smallvec![(number(&low) as u128, high.map_or(u128::MAX, |high| number(&high) as u128))]
        }
        Code::Word(word) => {
            let all = (1 << word.bits) - 1;
            let [low, high] =
                [number(&low), high.map_or(all >> u32::from(word.is_signed), |high| number(&high))]
                    .map(|end| (end & all) as u128);
            // The codes of negative numbers come last.
            if low <= high {
                smallvec![(low, high)]
            } else {
                smallvec![(0, high), (low, all as u128)]
            }
        }
    };
    Check::Codes(id, ranges)
}
