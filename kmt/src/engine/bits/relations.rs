//! Programs as relations between two states.
//!
//! Invariant: a set of states holds only valid codes. An image or a preimage of such a set is another.

use super::product::{Product, Treatment};
use super::{Bdd, BddVar, Bdds, Bit, Encoding, FieldId, Role, Slot, Update, Wiring, all, any};
use crate::arena::circuit::{self, Gates};
use crate::arena::{ActionId, Arena, Formula, Leaf, Program, RegexView};
use crate::base::{Arrange, Budget, HashMap, SliceTable, Work, id};
use kmt_syntax::deep;
use std::rc::Rc;

id! {
    /// A set of fields.
    Frame
}

/// Pairs of states that agree outside the frame. The function has `Next` variables in the frame only.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Relation {
    pub(super) pairs: Bdd,
    pub(super) frame: Frame,
}

impl Relation {
    pub(super) const fn of_test(states: Bdd) -> Self {
        Self { pairs: states, frame: Frame::new(0) }
    }
}

pub(crate) struct Relations {
    pub(crate) encoding: Rc<Encoding>,
    pub(crate) bdds: Bdds,
    now: Wiring<Bdd>,
    frames: SliceTable<FieldId>,
    /// The product for a treatment of one frame, or for composing relations on two.
    products: HashMap<(Treatment, Frame, Frame), Product>,
    identities: HashMap<(Frame, Frame), Bdd>,
    /// For a frame, the states in which its fields hold valid codes.
    valid: HashMap<Frame, Bdd>,
    programs: HashMap<Program, Relation>,
    squares: HashMap<Relation, Relation>,
    /// For each loop whose closure is under way: the closure so far, and the next power of its body.
    closures: HashMap<Relation, (Relation, Relation)>,
}

impl Relations {
    pub(super) fn new(encoding: Encoding, budget: &Rc<Budget>) -> Self {
        let mut bdds = Bdds::new(budget);
        let now = (0..encoding.plain.len())
            .map(|slot| bdds.variable(BddVar::of(Slot::new(slot), Role::Now)));
        let now = Wiring::new(now.collect());
        let (products, identities, valid, programs, squares, closures) = Default::default();
        Self {
            encoding: Rc::new(encoding),
            bdds,
            now,
            frames: SliceTable::new(),
            products,
            identities,
            valid,
            programs,
            squares,
            closures,
        }
    }

    pub(crate) fn frame(&mut self, ascending: &[FieldId]) -> Frame {
        Frame::new(self.frames.intern(ascending, self.bdds.budget()))
    }

    pub(super) fn fields(&self, frame: Frame) -> &[FieldId] {
        self.frames.get(frame.index())
    }

    fn joined(&mut self, a: Frame, b: Frame) -> Frame {
        if a == b || self.fields(b).is_empty() {
            return a;
        }
        let mut fields = [self.fields(a), self.fields(b)].concat();
        fields.arrange();
        fields.dedup();
        self.frame(&fields)
    }

    /// The variables of a field in one role, as wires.
    pub(crate) fn wires(&mut self, field: FieldId, role: Role) -> Vec<Bdd> {
        let wire = |bit: &Bit| match *bit {
            Bit::Slot(slot) => self.bdds.variable(BddVar::of(slot, role)),
            Bit::Fixed(value) => Bdds::wire(value),
        };
        self.encoding.field(field).bits.iter().map(wire).collect()
    }

    /// That each of the fields is the same in `role` as now.
    pub(crate) fn same_as_now(&mut self, fields: &[FieldId], role: Role) -> Work<Bdd> {
        let mut slots: Vec<_> =
            fields.iter().flat_map(|&field| self.encoding.field(field).slots()).collect();
        self.bdds.budget().ticks(4 * slots.len())?;
        slots.arrange();
        Ok(slots.into_iter().rfold(Bdd::TRUE, |rest, slot| {
            let [now, other] = [Role::Now, role].map(|role| BddVar::of(slot, role));
            let low = self.bdds.fork(now.max(other), rest, Bdd::FALSE);
            let high = self.bdds.fork(now.max(other), Bdd::FALSE, rest);
            self.bdds.fork(now.min(other), low, high)
        }))
    }

    pub(crate) fn valid_states(&mut self) -> Work<Bdd> {
        self.now.is_valid(&mut self.bdds, &self.encoding, self.encoding.ids())
    }

    pub(crate) fn test(&mut self, arena: &Arena, test: Formula) -> Work<Bdd> {
        self.now.test(&mut self.bdds, &self.encoding, &arena.formulas, test)
    }

    /// A function that agrees with the test on `states`. A huge test may be small there.
    pub(super) fn test_within(&mut self, arena: &Arena, test: Formula, states: Bdd) -> Work<Bdd> {
        arena.budget.ticks(self.now.wires().len() / 8)?;
        let mut wires = self.now.wires().to_vec();
        for (var, value) in
            self.bdds.implied(states)?.into_iter().filter(|(var, _)| var.role() == Role::Now)
        {
            wires[var.slot().index()] = Bdds::wire(value);
        }
        if wires == self.now.wires() {
            return self.test(arena, test);
        }
        Wiring::new(wires).test(&mut self.bdds, &self.encoding, &arena.formulas, test)
    }

    fn action(&mut self, arena: &Arena, action: ActionId) -> Work<Relation> {
        let encoding = self.encoding.clone();
        self.simultaneous(arena, encoding.updates(action))
    }

    /// The relation of updates that are in ascending order of field.
    pub(super) fn simultaneous(
        &mut self,
        arena: &Arena,
        updates: &[(FieldId, Update)],
    ) -> Work<Relation> {
        let mut parts = Vec::new();
        for update in updates {
            let next = self.wires(update.0, Role::Next);
            parts.push(
                match self.now.updated(&mut self.bdds, &self.encoding, &arena.formulas, update)? {
                    Some(code) => circuit::equal(&mut self.bdds, &next, &code)?,
                    None => self.encoding.is_valid(&mut self.bdds, update.0, &next)?,
                },
            );
        }
        let fields: Vec<_> = updates.iter().map(|update| update.0).collect();
        debug_assert!(fields.is_sorted_by(|a, b| a < b));
        Ok(Relation { pairs: all(&mut self.bdds, &parts)?, frame: self.frame(&fields) })
    }

    pub(super) fn of(&mut self, arena: &Arena, program: Program) -> Work<Relation> {
        if let Some(&known) = self.programs.get(&program) {
            return Ok(known);
        }
        arena.budget.ticks(8)?;
        let parts =
            arena.programs.parts(program).into_iter().map(|part| deep(|| self.of(arena, part)));
        let mut parts = parts.collect::<Work<smallvec::SmallVec<[_; 2]>>>()?;
        let relation = match arena.programs.view(program) {
            RegexView::Zero => Relation::of_test(Bdd::FALSE),
            RegexView::One => Relation::of_test(Bdd::TRUE),
            RegexView::Leaf(Leaf::Test(test)) => Relation::of_test(self.test(arena, test)?),
            RegexView::Leaf(Leaf::Action(action)) => self.action(arena, action)?,
            RegexView::Seq(..) => self.compose(parts[0], parts[1])?,
            RegexView::Sum(_) => self.union(&mut parts)?,
            RegexView::Star(_) => self.closure(parts[0])?,
        };
        self.programs.insert(program, relation);
        Ok(relation)
    }

    /// The pairs of a relation, over a frame that includes its own.
    fn widened(&mut self, relation: Relation, frame: Frame) -> Work<Bdd> {
        let key = (relation.frame, frame);
        if !self.identities.contains_key(&key) {
            let own = self.fields(relation.frame);
            let added: Vec<_> = self
                .fields(frame)
                .iter()
                .copied()
                .filter(|field| own.binary_search(field).is_err())
                .collect();
            let identity = self.same_as_now(&added, Role::Next)?;
            self.identities.insert(key, identity);
        }
        self.bdds.and(relation.pairs, self.identities[&key])
    }

    fn union(&mut self, parts: &mut [Relation]) -> Work<Relation> {
        parts.arrange_by(|part| part.frame);
        let alike = parts.chunk_by(|a, b| a.frame == b.frame);
        let merge = |same: &[Relation]| {
            Ok(Relation {
                pairs: any(&mut self.bdds, same.iter().map(|part| part.pairs))?,
                ..same[0]
            })
        };
        let mut merged = alike.map(merge).collect::<Work<Vec<_>>>()?;
        // In pairs, so that each is widened by little.
        while merged.len() > 1 {
            let mut join = |pair: &[Relation]| {
                let (a, b) = (pair[0], pair[pair.len() - 1]);
                let frame = self.joined(a.frame, b.frame);
                let (a, b) = (self.widened(a, frame)?, self.widened(b, frame)?);
                Ok(Relation { pairs: self.bdds.or(a, b)?, frame })
            };
            merged = merged.chunks(2).map(&mut join).collect::<Work<_>>()?;
        }
        Ok(merged[0])
    }

    pub(super) fn compose(&mut self, first: Relation, second: Relation) -> Work<Relation> {
        let pairs = self.product(
            (Treatment::Rewritten, first.frame, second.frame),
            first.pairs,
            second.pairs,
        )?;
        Ok(Relation { pairs, frame: self.joined(first.frame, second.frame) })
    }

    pub(super) fn square(&mut self, relation: Relation) -> Work<Relation> {
        if !self.squares.contains_key(&relation) {
            let square = self.compose(relation, relation)?;
            self.squares.insert(relation, square);
        }
        Ok(self.squares[&relation])
    }

    /// Takes in 1, 2, 4, ... rounds at a time, until one plain round adds nothing.
    fn closure(&mut self, body: Relation) -> Work<Relation> {
        loop {
            let identity =
                Relation { pairs: self.widened(Relation::of_test(Bdd::TRUE), body.frame)?, ..body };
            let (closure, power) = self.closures.get(&body).copied().unwrap_or((identity, body));
            let further = self.compose(closure, body)?;
            if self.bdds.and(further.pairs, !closure.pairs)? == Bdd::FALSE {
                return Ok(closure);
            }
            let further = self.compose(closure, power)?;
            let progress = (self.union(&mut [closure, further])?, self.square(power)?);
            self.closures.insert(body, progress);
        }
    }

    fn product(&mut self, key: (Treatment, Frame, Frame), a: Bdd, b: Bdd) -> Work<Bdd> {
        let (treatment, frame, later) = key;
        if self.fields(frame).is_empty() {
            return self.bdds.and(a, b);
        } else if !self.products.contains_key(&key) {
            let treat = |field: &FieldId| {
                let is_carried = treatment == Treatment::Rewritten
                    && self.fields(later).binary_search(field).is_err();
                self.encoding.field(*field).slots().map(move |slot| {
                    (slot, if is_carried { Treatment::Carried } else { treatment })
                })
            };
            let treatments: Vec<_> = self.fields(frame).iter().flat_map(treat).collect();
            self.products.insert(key, self.bdds.define_product(&treatments));
        }
        self.bdds.product(&{ self.products[&key] }, a, b)
    }

    pub(super) fn image(&mut self, relation: Relation, states: Bdd) -> Work<Bdd> {
        self.product((Treatment::Image, relation.frame, relation.frame), relation.pairs, states)
    }

    pub(super) fn preimage(&mut self, relation: Relation, states: Bdd) -> Work<Bdd> {
        let Relation { pairs, frame } = relation;
        // An action that overwrites a field says nothing of the code that was there.
        let before = self.product((Treatment::Preimage, frame, frame), pairs, states)?;
        if !self.valid.contains_key(&frame) {
            let fields = self.frames.get(frame.index()).iter().copied();
            let valid = self.now.is_valid(&mut self.bdds, &self.encoding, fields)?;
            self.valid.insert(frame, valid);
        }
        self.bdds.and(before, self.valid[&frame])
    }

    /// Quantifies the fields' variables for now, or those for the origin.
    pub(crate) fn forget(&mut self, fields: &[FieldId], role: Role, f: Bdd) -> Work<Bdd> {
        let treatment =
            if role == Role::Origin { Treatment::ForgetOrigin } else { Treatment::ForgetNow };
        let frame = self.frame(fields);
        self.product((treatment, frame, frame), Bdd::TRUE, f)
    }

    /// The function where the variables of one field have these values.
    pub(super) fn cofactor(
        &mut self,
        field: FieldId,
        f: Bdd,
        mut literals: Vec<(BddVar, bool)>,
    ) -> Work<Bdd> {
        literals.arrange();
        let (cube, frame) = (self.bdds.cube(literals.into_iter()), self.frame(&[field]));
        self.product((Treatment::ForgetNow, frame, frame), cube, f)
    }
}
