//! Random values: each type's ends, the terms' constants and their neighbours, and any others.

use crate::base::{Budget, HashMap, HashSet, List, Random, Work};
use crate::language::{Access, EffectKind, KeptPrimitive, ShapeKind, Variable};
use crate::state::{Domain, Name, Sort, SortKind, Value, Var};

/// A sort with up to this many values needs no steering.
const TINY_SORT: u64 = 16;
/// A theory's own code gets the far values of a sort only up to this size. In a larger one it may
/// not expect them, and overflow or take very long.
const SMALL_SORT: u64 = 1 << 16;
/// The most entries of a set or a map.
const MOST_ENTRIES: usize = 3;

pub(super) struct Values {
    pub(super) random: Random,
    constants: List<Value>,
    /// The positions of the constants that stand beside each variable.
    beside: HashMap<Var, List<usize>>,
    /// The variables that a theory's own code reads.
    delicate: HashSet<Var>,
}

impl Values {
    pub(super) fn new(primitives: &[KeptPrimitive], budget: &Budget) -> Work<Self> {
        let (constants, beside, delicate) = Default::default();
        let mut values = Self { random: Random::new(0), constants, beside, delicate };
        for primitive in primitives {
            let first = values.constants.len();
            values.constants.extend(primitive.constants());
            let is_own_code = match primitive.is_a_test() {
                true => matches!(primitive.shape_kind(), ShapeKind::Custom | ShapeKind::Encoded(_)),
                false => matches!(primitive.effect_kind(), EffectKind::Custom),
            };
            for mention in primitive.variables().mentions {
                budget.ticks(4 + values.constants.len() - first)?;
                if is_own_code && !matches!(mention.access, Access::Assign(_)) {
                    values.delicate.insert(mention.var.clone());
                }
                values.beside.entry(mention.var).or_default().extend(first..values.constants.len());
            }
        }
        Ok(values)
    }

    pub(super) fn one_of<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.random.below(items.len().max(1)))
    }

    pub(super) fn of_variable(&mut self, Variable { name, sort, .. }: &Variable) -> Value {
        let beside = self.beside.get(name).map_or(&[][..], |positions| positions);
        let mut near = Vec::new();
        for _ in 0..if beside.is_empty() { 0 } else { MOST_ENTRIES } {
            near.push(self.constants[beside[self.random.below(beside.len())]].clone());
        }
        let anywhere = self.random.below(self.constants.len().max(1));
        near.extend(self.constants.get(anywhere).cloned());
        self.near(&near, name, *sort)
    }

    /// A value for `var`, which is often one of `constants` or next to one.
    pub(super) fn near(&mut self, constants: &[Value], var: &Var, sort: Sort) -> Value {
        if let Some((element, length)) = sort.row() {
            return Value::Array((0..length).map(|_| self.near(constants, var, element)).collect());
        } else if let Some((keys, element)) = sort.key().zip(sort.element()) {
            let entries: Vec<_> = (0..self.random.below(MOST_ENTRIES + 1))
                .map(|_| (self.near(constants, var, keys), self.near(constants, var, element)))
                .collect();
            return match sort.kind() {
                SortKind::Set(_) => Value::Set(entries.into_iter().map(|(key, _)| key).collect()),
                _ => Value::map(entries.into_iter().filter(|it| it.1 != element.nth(0)).collect()),
            };
        }
        let (size, choice) = (sort.size().unwrap_or(u64::MAX), self.random.below(8));
        let is_wild = size <= SMALL_SORT || !self.delicate.contains(var);
        let drawn = match choice {
            _ if size <= TINY_SORT => Some(sort.nth(self.random.bits() % size)),
            0..=2 => self.one_of(constants).cloned(),
            3 | 4 => {
                let offset = if choice == 3 { -1 } else { 1 };
                self.one_of(constants).and_then(|constant| constant.offset(offset))
            }
            5 if is_wild && let Some(word) = sort.number() => {
                Some(sort.of_bits(word.at_ordinal([0, word.last_ordinal()][self.random.below(2)])))
            }
            5 if is_wild => {
                let ends = [sort.least(), sort.greatest()];
                ends[self.random.below(2)].and_then(Value::of_integer)
            }
            6 if sort.kind() == SortKind::Constants => {
                Name::SORT.unnamed(0, |name| constants.contains(name)).next()
            }
            6 if is_wild => Some(sort.nth((self.random.bits() >> self.random.below(64)) % size)),
            _ => None,
        };
        let small = |random: &mut Random| sort.nth(random.bits() % TINY_SORT);
        drawn.filter(|value| sort.contains(value)).unwrap_or_else(|| small(&mut self.random))
    }
}
