//! What every strategy works on.

use super::automata::Difference;
use super::automata::{Goal, Goals};
use super::bits::{Bdd, Encoding, FieldId, Purpose, Refusal, Role, Traversal, diagram_of};
use super::speciality::Speciality;
use super::strategies::Outcome;
use super::words::Translation;
use super::{Question, Run};
use crate::arena::{ActionId, Arena, CellId, CellKind};
use crate::arena::{Leaf, NewValue, Program, RegexView};
use crate::base::{Fuel, Work};
use crate::logic::{Diagram, Forget, Logic};
use crate::semantics::Side;

/// A system of goals with guarded steps between them. The question fails if a run from the root
/// reaches a goal that is false there.
pub(super) struct Problem<'p, 'l> {
    pub(super) logic: &'p mut Logic<'l>,
    pub(super) goals: Goals,
    pub(super) root: Goal,
    /// Whether the tests are independent booleans, and every action can give them any values.
    pub(super) is_plain_kat: bool,
    /// Whether the axioms of KAT and of the tests are known not to prove the root.
    pub(super) needs_theory: bool,
    pub(super) question: Question,
    pub(super) speciality: Option<Speciality>,
    differences: [Difference; 2],
    /// Why the strategies over bits cannot take it, once one has found out.
    pub(super) refusal: Option<Refusal>,
    pub(super) translation: Translation,
    /// Whether a strategy has been lost for want of memory.
    pub(super) is_short_of_memory: bool,
    /// Whether a set of states that it is asked for may lack the variables that are not kept.
    pub(super) may_forget: bool,
    /// Fuel enough for a strategy to read the problem a few times.
    pub(super) unit: Fuel,
    /// For tests: whether the thresholds of the strategies are so low that small problems reach them.
    pub(super) is_probing: bool,
}

impl<'p, 'l> Problem<'p, 'l> {
    pub(super) fn new(logic: &'p mut Logic<'l>, question: Question) -> Self {
        let size = logic.arena().formulas.size() + logic.arena().programs.size();
        Self::of_size(logic, question, size)
    }

    fn of_size(logic: &'p mut Logic<'l>, question: Question, size: usize) -> Self {
        let mut goals = Goals::new(logic.budget().clone());
        let (root, is_plain_kat) = (goals.root(question), is_plain_kat(logic.arena()));
        let unit = 20_000 + 24 * size as Fuel;
        let (differences, refusal, translation) = Default::default();
        let mut problem = Self {
            logic,
            goals,
            root,
            speciality: None,
            is_plain_kat,
            needs_theory: false,
            question,
            differences,
            refusal,
            translation,
            is_short_of_memory: false,
            may_forget: false,
            unit,
            is_probing: false,
        };
        problem.speciality = Speciality::of(&mut problem);
        problem
    }

    /// The same for a question about a few of the arena's programs.
    pub(super) fn part(logic: &'p mut Logic<'l>, question: Question) -> Work<Self> {
        let arena = logic.arena();
        arena.budget.ticks(256 + arena.all_changes().len() + arena.cells.ids().count())?;
        let size = arena.programs.under(&[question.left, question.right]).len();
        Ok(Self::of_size(logic, question, size))
    }

    /// The traces that only the left side has, and those that only the right has and must not.
    pub(super) fn differences(&mut self) -> Work<[Program; 2]> {
        let mut programs = [Program::ZERO; 2];
        for (index, (_, own, other)) in self.question.inclusions().enumerate() {
            programs[index] =
                self.differences[index].program(self.logic, &mut self.goals, own, other)?;
        }
        Ok(programs)
    }

    /// A program that has a trace exactly if the question fails.
    pub(super) fn difference(&mut self) -> Work<Program> {
        let programs = self.differences()?;
        Ok(self.logic.arena_mut().programs.sum(programs))
    }

    /// The programs over bits, unless they cannot be.
    pub(super) fn encoding(
        &mut self,
        programs: &[Program],
        purpose: Purpose,
    ) -> Work<Option<Encoding>> {
        if self.refusal.is_some() {
            return Ok(None);
        }
        Ok(Encoding::new(self.logic, programs, purpose)?
            .map_err(|refusal| self.refusal = Some(refusal))
            .ok())
    }

    /// The states as a diagram, unless they relate variables in a way that no test can say.
    pub(super) fn read_back(
        &mut self,
        traversal: &mut Traversal,
        states: Bdd,
    ) -> Work<Option<Diagram>> {
        let (encoding, arena) = (traversal.encoding(), self.logic.arena());
        let is_forgotten = |&id: &FieldId| {
            self.may_forget && encoding.field(id).var().is_some_and(|var| arena.is_forgotten(var))
        };
        let forgotten = Vec::from_iter(encoding.ids().filter(is_forgotten));
        let states = traversal.relations.forget(&forgotten, Role::Now, states)?;
        diagram_of(traversal, self.logic, states)
    }

    /// The outcome of finding a run of one side, which is `None` if there was no room to list it.
    pub(super) fn outcome_of(&mut self, run: Option<Run>, side: Side) -> Outcome {
        self.is_short_of_memory |= run.is_none();
        run.map_or(Outcome::GivesUp, |run| Outcome::Fails(Run { side, ..run }))
    }

    /// Whether a test or an action does more with a machine integer than to set it to a constant, or
    /// compare it with one.
    pub(super) fn computes(&self) -> bool {
        let mut comparisons = self.logic.arena().words.comparisons.iter();
        comparisons.any(|compared| {
            compared.left.size().max(compared.right.size()) > 1 || compared.variables().count() > 1
        }) || self.writes(
            |new| matches!(new, NewValue::Computed(value) if value.variables().next().is_some()),
        )
    }

    /// No trace of a side has fewer actions.
    pub(super) fn fewest_actions(&self) -> usize {
        let (programs, sides) =
            (&self.logic.arena().programs, [self.question.left, self.question.right]);
        let mut fewest = vec![0_usize; programs.len()];
        for part in programs.under(&sides) {
            let inner = programs.parts(part).into_iter().map(|it| fewest[it.index()]);
            fewest[part.index()] = match programs.view(part) {
                RegexView::Leaf(Leaf::Action(_)) => 1,
                RegexView::Seq(..) => inner.fold(0, usize::saturating_add),
                RegexView::Sum(_) | RegexView::Zero => inner.min().unwrap_or(usize::MAX),
                _ => 0,
            };
        }
        fewest[sides[0].index()].min(fewest[sides[1].index()])
    }

    pub(super) fn has_words(&self) -> bool {
        !self.logic.arena().words.comparisons.is_empty() || self.computes()
    }

    /// Whether some action makes a natural larger.
    pub(super) fn grows(&self) -> bool {
        self.writes(|new| matches!(new, NewValue::Affine { .. }))
    }

    pub(super) fn is_temporal(&self) -> bool {
        !self.logic.arena().cells.past().is_empty()
    }

    pub(super) fn writes(&self, is_it: fn(&NewValue) -> bool) -> bool {
        self.logic.arena().all_writes().any(|(_, new)| is_it(new))
    }

    pub(super) fn has_loop(&self) -> bool {
        self.logic.arena().programs.has_star()
    }
}

fn is_boolean(arena: &Arena, cell: CellId) -> bool {
    match arena.cells.kind(cell) {
        CellKind::Named { sort, .. } => sort.size() == Some(2),
        kind => matches!(kind, CellKind::Bit { .. }),
    }
}

fn is_plain_kat(arena: &Arena) -> bool {
    let effects = arena.all_changes();
    let alike =
        effects.iter().all(|effect| effect.opaque == effects[0].opaque && effect.writes.is_empty());
    let is_free = |cell| effects.is_empty() || Forget::Chosen(ActionId::new(0)).covers(arena, cell);
    alike && arena.cells.ids().all(|cell| is_boolean(arena, cell) && is_free(cell))
}
