//! Gives each bit its slot, which decides whether diagrams are linear or exponential.
//!
//! Numbers that meet are interleaved, the most significant bits first. The other fields go next to
//! those that the same rules use, with any that many rules share on top.

use super::encoding::Subject;
use super::{Bit, Check, Code, Encoding, FieldId, Purpose, Slot, Update};
use crate::arena::{Arena, Formula, Leaf, Program, RegexView};
use crate::base::{Arrange, HashMap, HashSet, List, OrderedMap, UnionFind, Work};
use crate::state::Value;
use kmt_syntax::deep;
use smallvec::SmallVec;
use std::collections::VecDeque;

/// A rule that uses more fields than this says little about which belong together.
const LARGEST_RULE: usize = 8;
/// Weights are fixed-point, so that the order is the same everywhere.
const WHOLE: u64 = 1 << 20;

/// The groups that something uses, ascending, or `None` if they are too many.
type Support = Option<SmallVec<[usize; 4]>>;

pub(super) fn assign_slots(
    encoding: &mut Encoding,
    arena: &Arena,
    parts: &[Program],
    roots: &[Program],
    purpose: Purpose,
) -> Work {
    let mut groups = interleaved(encoding, arena, parts);
    let group_of: Vec<_> = encoding.ids().map(|field| groups.find(field.index())).collect();
    let mut rules = Rules {
        encoding,
        arena,
        group_of: &group_of,
        formulas: HashMap::default(),
        affinity: OrderedMap::new(),
    };
    rules.read(parts)?;
    let order = rules.order();
    let fixed = match (roots, purpose) {
        (&[root], Purpose::Traces | Purpose::LongRuns) if !encoding.has_past() => {
            fixed_bits(encoding, arena, root)?
        }
        _ => HashMap::default(),
    };
    let mut members = vec![Vec::new(); group_of.len()];
    group_of.iter().enumerate().for_each(|(field, &group)| members[group].push(field));
    let (numbers, others): (Vec<_>, Vec<_>) =
        order.into_iter().partition(|&group| members[group].len() > 1);
    let mut count = 0;
    for group in others.into_iter().chain(numbers) {
        let width = members[group]
            .iter()
            .map(|&field| encoding.fields[field].bits.len())
            .max()
            .unwrap_or(0);
        for (index, &field) in (0..width)
            .rev()
            .flat_map(|index| members[group].iter().map(move |field| (index, field)))
        {
            let Some(bit) = encoding.fields[field].bits.get_mut(index) else { continue };
            *bit = fixed
                .get(&(FieldId::new(field), index))
                .map_or(Bit::Slot(Slot::new(count)), |&value| Bit::Fixed(value));
            count += usize::from(matches!(bit, Bit::Slot(_)));
        }
    }
    encoding.plain = vec![false; count];
    let plain = arena.first_state();
    for field in &encoding.fields {
        let Subject::Place(var, key) = &field.subject else { continue };
        let variable = arena.variables.get(*var);
        let value: Option<Value> = if key.is_some() {
            variable.sort.element().map(|sort| sort.nth(0))
        } else {
            plain.value(&variable.name).cloned()
        };
        for (bit, is_set) in
            field.bits.iter().zip(value.iter().flat_map(|value| field.encode(value)))
        {
            if let Bit::Slot(slot) = bit {
                encoding.plain[slot.index()] = is_set;
            }
        }
    }
    Ok(())
}

fn interleaved(encoding: &Encoding, arena: &Arena, parts: &[Program]) -> UnionFind {
    let mut groups = UnionFind::default();
    let mut unite = |fields: &[FieldId]| {
        for field in fields {
            groups.unite(field.index(), fields[0].index());
        }
    };
    for meeting in arena.meetings() {
        let fields = meeting
            .iter()
            .filter_map(|&var| encoding.by_name.get(&arena.variables.get(var).name).copied());
        unite(&Vec::from_iter(
            fields.filter(|&field| matches!(encoding.field(field).code, Code::Word(_))),
        ));
    }
    let mut counting = Vec::new();
    for (field, update) in encoding.all_updates() {
        match update {
            Update::Copy(source) if encoding.field(*field).bits.len() > 2 => {
                unite(&[*field, *source])
            }
            Update::Affine { .. } | Update::Computed(..) => counting.push(*field),
            _ => {}
        }
    }
    // A loop relates its counters, though no expression may hold two of them.
    if parts.iter().any(|&part| matches!(arena.programs.view(part), RegexView::Star(_))) {
        unite(&counting);
    }
    groups
}

/// The bits of words that the first test settles and no action changes, as in a small counter
/// that is kept in a byte.
fn fixed_bits(
    encoding: &Encoding,
    arena: &Arena,
    root: Program,
) -> Work<HashMap<(FieldId, usize), bool>> {
    let literals = required_at_start(arena, root, &mut HashMap::default())?;
    let bit = |literal: Formula| match encoding.check(literal.atom()?) {
        &Check::Bit(field, index) => Some(((field, index), !literal.is_negated())),
        Check::Codes(..) => None,
    };
    let mut fixed: HashMap<_, _> = literals.into_iter().filter_map(bit).collect();
    for (field, update) in encoding.all_updates() {
        arena.budget.ticks(encoding.field(*field).bits.len() / 8)?;
        for index in 0..encoding.field(*field).bits.len() {
            if !matches!(update, Update::Constant(bits) if fixed.get(&(*field, index)) == Some(&bits[index]))
            {
                fixed.remove(&(*field, index));
            }
        }
    }
    Ok(fixed)
}

/// Literals that hold at the start of every trace, in ascending order.
fn required_at_start(
    arena: &Arena,
    program: Program,
    known: &mut HashMap<Program, List<Formula>>,
) -> Work<Vec<Formula>> {
    if let Some(literals) = known.get(&program) {
        return arena.budget.ticks(literals.len() / 8).map(|()| literals.to_vec());
    }
    let mut inner = |part| deep(|| required_at_start(arena, part, known));
    let literals = match arena.programs.view(program) {
        RegexView::Leaf(Leaf::Test(test)) => {
            let (mut seen, mut stack) = (HashSet::default(), vec![test]);
            while let Some(part) = stack.pop() {
                arena.budget.tick()?;
                if seen.insert(part) && !part.is_negated() {
                    stack.extend(arena.formulas.parts(part));
                }
            }
            let mut literals: Vec<_> =
                seen.iter().copied().filter(|part| part.atom().is_some()).collect();
            literals.arrange();
            literals
        }
        RegexView::Seq(first, _) => inner(first)?,
        RegexView::Sum(parts) => {
            let mut each = arena.programs.summands(parts).iter();
            let mut common =
                each.next().map(|&first| inner(first)).transpose()?.unwrap_or_default();
            while let Some(&part) = each.next().filter(|_| !common.is_empty()) {
                let own = inner(part)?;
                common.retain(|literal| own.binary_search(literal).is_ok());
            }
            common
        }
        _ => Vec::new(),
    };
    known.insert(program, literals.clone().into());
    arena.budget.ticks(literals.len() / 8)?;
    Ok(literals)
}

struct Rules<'a> {
    encoding: &'a Encoding,
    arena: &'a Arena,
    group_of: &'a [usize],
    formulas: HashMap<Formula, Support>,
    affinity: OrderedMap<(usize, usize), u64>,
}

fn union<'a>(supports: impl IntoIterator<Item = &'a Support>) -> Support {
    let mut all = SmallVec::<[usize; 4]>::new();
    for support in supports {
        all.extend_from_slice(support.as_ref()?);
        all.arrange();
        all.dedup();
        (all.len() <= LARGEST_RULE).then_some(())?;
    }
    Some(all)
}

impl Rules<'_> {
    fn read(&mut self, parts: &[Program]) -> Work {
        let mut supports = HashMap::<Program, Support>::default();
        let mut counted = HashSet::default();
        for &part in parts {
            let inner = self.arena.programs.parts(part);
            self.arena.budget.ticks(4 + inner.len())?;
            let view = self.arena.programs.view(part);
            let support = match view {
                RegexView::Leaf(Leaf::Test(test)) => self.formula(test),
                RegexView::Leaf(Leaf::Action(action)) => {
                    let written = self
                        .encoding
                        .updates(action)
                        .iter()
                        .filter(|(field, _)| !self.encoding.field(*field).is_past());
                    union(&Vec::from_iter(written.map(|(field, _)| self.alone(*field))))
                }
                _ => union(inner.iter().map(|part| &supports[part])),
            };
            // A rule is a branch or a loop's body.
            if matches!(view, RegexView::Sum(_) | RegexView::Star(_)) {
                inner
                    .iter()
                    .filter(|&&rule| counted.insert(rule))
                    .for_each(|rule| self.attract(&supports[rule], WHOLE));
            }
            supports.insert(part, support);
        }
        Ok(())
    }

    fn alone(&self, field: FieldId) -> Support {
        Some(smallvec::smallvec![self.group_of[field.index()]])
    }

    fn formula(&mut self, formula: Formula) -> Support {
        if let Some(atom) = formula.atom() {
            let (Check::Bit(field, _) | Check::Codes(field, _)) = self.encoding.check(atom);
            return self.alone(*field);
        } else if let Some(known) = self.formulas.get(&formula.unsigned()) {
            return known.clone();
        }
        let parts =
            self.arena.formulas.parts(formula).iter().map(|&part| deep(|| self.formula(part)));
        let support = union(&parts.collect::<SmallVec<[_; 4]>>());
        self.attract(&support, WHOLE / 8);
        self.formulas.insert(formula.unsigned(), support.clone());
        support
    }

    fn attract(&mut self, support: &Support, weight: u64) {
        let groups = support.as_deref().unwrap_or_default();
        for (position, &later) in groups.iter().enumerate() {
            for &earlier in &groups[..position] {
                *self.affinity.get_or_default((earlier, later)) +=
                    weight / (groups.len() as u64 - 1);
            }
        }
    }

    /// Joins groups into chains, the closest first.
    fn order(&self) -> Vec<usize> {
        let count = self.group_of.len();
        let mut degrees = vec![0_usize; count];
        self.affinity.keys().flat_map(|&(a, b)| [a, b]).for_each(|group| degrees[group] += 1);
        let mut sorted: Vec<_> = degrees.iter().copied().filter(|&degree| degree > 0).collect();
        sorted.arrange();
        let typical = sorted.get(sorted.len() / 2).copied().unwrap_or(0);
        let is_hub = |group: usize| degrees[group] > 2 * typical + 2;
        let mut pairs: Vec<_> =
            self.affinity.iter().filter(|((a, b), _)| !is_hub(*a) && !is_hub(*b)).collect();
        pairs.arrange_by(|&(_, &weight)| std::cmp::Reverse(weight));
        let mut chains: Vec<_> = (0..count).map(|group| VecDeque::from([group])).collect();
        // Each group's chain, and a number that ascends along that chain.
        let mut places: Vec<_> = (0..count).map(|group| (group, 0_isize)).collect();
        for (&(a, b), _) in pairs {
            let (long, short) = if chains[places[a].0].len() >= chains[places[b].0].len() {
                (a, b)
            } else {
                (b, a)
            };
            let is_early = |group: usize| {
                let (chain, at) = places[group];
                2 * (at - places[chains[chain][0]].1) + 1 < chains[chain].len() as isize
            };
            let (into, from, at_front, flip) =
                (places[long].0, places[short].0, is_early(long), !is_early(short));
            let mut moved = Vec::from(if into == from {
                VecDeque::new()
            } else {
                std::mem::take(&mut chains[from])
            });
            if flip {
                moved.reverse();
            }
            for group in moved {
                let chain = &mut chains[into];
                places[group] = (
                    into,
                    if at_front {
                        places[chain[0]].1 - 1
                    } else {
                        places[chain[chain.len() - 1]].1 + 1
                    },
                );
                if at_front { chain.push_front(group) } else { chain.push_back(group) }
            }
        }
        chains.retain(|chain| chain.front().is_some_and(|&group| self.group_of[group] == group));
        chains.arrange_by(|chain| (!is_hub(chain[0]), chain.iter().min().copied()));
        let oriented = chains.into_iter().map(Vec::from).map(|mut chain| {
            // Rules are tried in the order in which they were written, which the fields should follow.
            if 2 * chain.windows(2).filter(|pair| pair[0] > pair[1]).count() > chain.len() {
                chain.reverse();
            }
            chain
        });
        oriented.flatten().collect()
    }
}
