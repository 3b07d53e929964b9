//! The theory, as the engines see it: the paper's client.

use super::guard::{Claim, Guard};
use super::interner::Interner;
use super::{ActionId, Arena, AtomId, Formula, Program};
use crate::base::{Error, ErrorKind, Work};
use crate::language::{
    AnyPrimitive, AnyPushback, AnyTerm, AnyTheory, KeptPrimitive, Satisfiability,
};
use crate::state::State;

pub(crate) struct Client {
    pub(super) theory: &'static dyn AnyTheory,
    interner: Interner,
    /// Made when the first pushback needs it.
    guard: Option<Guard>,
    /// The latest pushbacks that made a new atom, as action, test and result.
    recent: [Option<(ActionId, AtomId, AtomId)>; 8],
}

impl Client {
    pub(crate) fn new(theory: &'static dyn AnyTheory) -> Self {
        Self { theory, interner: Interner::default(), guard: None, recent: [None; _] }
    }

    pub(crate) fn intern(&mut self, arena: &mut Arena, term: &dyn AnyTerm) -> Work<Program> {
        self.interner.program(arena, term)
    }

    /// The primitive behind each action.
    pub(crate) fn actions(&self) -> &[KeptPrimitive] {
        &self.interner.actions
    }

    pub(super) fn test(&self, atom: AtomId) -> &dyn AnyPrimitive {
        &*self.interner.atoms[atom.index()]
    }

    /// The paper's `WP`.
    pub(crate) fn pushback(
        &mut self,
        arena: &mut Arena,
        action: ActionId,
        atom: AtomId,
    ) -> Work<Formula> {
        let (primitive, test) = (&self.actions()[action.index()], self.test(atom));
        let written = match primitive.written_pushback(test) {
            AnyPushback::Unchanged => None,
            AnyPushback::Test(before) => Some(before),
            AnyPushback::Missing => {
                let message =
                    format!("the theory has no rule to push `{test}` back through `{primitive}`");
                return Err(Error::new(ErrorKind::Theory, message).into());
            }
        };
        let Interner { atoms, actions, .. } = &self.interner;
        let is_guarded = !primitive.is_trusted();
        if is_guarded && self.guard.is_none() {
            self.guard = Some(Guard::new(atoms.iter().chain(actions), self.theory.literals()));
        }
        let first_new = arena.cells.atom_count();
        let before = match &written {
            Some(before) => self.interner.whole_test(arena, &**before)?,
            None => Formula::of_atom(atom),
        };
        if arena.cells.atom_count() > first_new {
            let slot = first_new % self.recent.len();
            self.recent[slot] = Some((action, atom, AtomId::new(first_new)));
        }
        let Interner { atoms, actions, .. } = &self.interner;
        let claim =
            Claim { action: &*actions[action.index()], test: &*atoms[atom.index()], before, atoms };
        if let Some(guard) = self.guard.as_mut().filter(|_| is_guarded)
            && let Some(disagreement) = guard.check(arena, &claim)?
        {
            let written = written.unwrap_or_else(|| claim.test.to_term());
            return Err(disagreement.into_error(&claim, &written).into());
        }
        Ok(before)
    }

    /// A recent pushback that left the subterms, as the likely cause of reaching a limit.
    pub(crate) fn runaway_pushback(&self) -> Option<String> {
        let mut recent = self.recent.iter().flatten();
        let &(action, test, result) =
            recent.find(|(_, test, result)| !self.has_subterm(*test, *result))?;
        Some(format!(
            "the likely cause is a pushback that grows for ever: `{}` pushes back through `{}` to `{}`, \
             which is not among its subterms",
            self.test(test),
            self.actions()[action.index()],
            self.test(result),
        ))
    }

    pub(crate) fn has_subterm(&self, atom: AtomId, other: AtomId) -> bool {
        self.test(atom).may_yield(self.test(other))
    }

    pub(crate) fn satisfy(&self, literals: &[(AtomId, bool)]) -> Work<Option<State>> {
        let literals: Vec<_> =
            literals.iter().map(|&(atom, holds)| (self.test(atom), holds)).collect();
        match self.theory.satisfy(&literals) {
            Satisfiability::Satisfied(state) => Ok(Some(state)),
            Satisfiability::Unsatisfiable => Ok(None),
            Satisfiability::Unknown(why) => {
                let message =
                    format!("the theory cannot tell whether its tests are satisfiable: {why}");
                Err(Error::new(ErrorKind::Theory, message).into())
            }
        }
    }

    pub(crate) fn holds(&self, atom: AtomId, state: &State) -> bool {
        self.test(atom).holds_in(state)
    }

    pub(crate) fn act(&self, action: ActionId, state: &mut State) {
        self.actions()[action.index()].act_on(state);
    }
}
