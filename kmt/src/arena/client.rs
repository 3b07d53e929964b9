//! The theory, as the engines see it: the paper's client.

use super::NewValue;
use super::interner::Interner;
use super::pushback::guard::Claim;
use super::pushback::infer::{ByTable, by_effect};
use super::pushback::table::{Table, Tabulated};
use super::{ActionId, Arena, AtomId, Audit, CellKind, Formula, Program, Samples};
use crate::base::HashMap;
use crate::base::{Error, ErrorKind, Work};
use crate::language::{
    AnyPrimitive, AnyPushback, AnyTerm, AnyTheory, EffectKind, KeptPrimitive, Satisfiability,
};
use crate::state::State;

pub(crate) struct Client {
    pub(crate) theory: &'static dyn AnyTheory,
    /// What a strategy has seen that may explain a limit.
    pub(crate) suspicion: Option<String>,
    interner: Interner,
    /// Made when the first check needs them.
    samples: Option<Samples>,
    tables: HashMap<ActionId, Tabulated>,
    /// The latest pushbacks that made a new atom, as action, test and result.
    recent: [Option<(ActionId, AtomId, AtomId)>; 8],
}

impl Client {
    pub(crate) fn new(theory: &'static dyn AnyTheory) -> Self {
        Self {
            theory,
            interner: Interner::default(),
            samples: None,
            suspicion: None,
            tables: HashMap::default(),
            recent: [None; _],
        }
    }

    pub(crate) fn intern(&mut self, arena: &mut Arena, term: &dyn AnyTerm) -> Work<Program> {
        self.interner.program(arena, term)
    }

    pub(crate) fn intern_test(&mut self, arena: &mut Arena, test: &dyn AnyTerm) -> Work<Formula> {
        self.interner.whole_test(arena, test)
    }

    /// How many parts the interned terms have.
    pub(crate) fn size(&self) -> usize {
        self.interner.size
    }

    /// The primitive behind each action.
    pub(crate) fn actions(&self) -> &[KeptPrimitive] {
        &self.interner.actions
    }

    /// The primitive behind an atom, if the theory has one.
    pub(crate) fn primitive(&self, arena: &Arena, atom: AtomId) -> Option<KeptPrimitive> {
        self.interner.primitive(atom).cloned().or_else(|| {
            let (var, fact) = arena.fact(atom)?;
            match arena.is_scalar(var) {
                true => arena.lift_fact(var, &fact)?.primitive(self.theory),
                false => fact.primitive(self.theory, arena.variables.get(var)),
            }
        })
    }

    /// The primitive behind an atom of a custom cell.
    fn test(&self, atom: AtomId) -> &dyn AnyPrimitive {
        &**self.interner.primitive(atom).expect("only a primitive makes a custom cell")
    }

    /// The paper's `WP`: as the theory wrote it, or else inferred.
    pub(crate) fn pushback(
        &mut self,
        arena: &mut Arena,
        action: ActionId,
        atom: AtomId,
    ) -> Work<Formula> {
        let primitive = self.actions()[action.index()].clone();
        if primitive.has_arms()
            && !self.is_lowered(arena, action)
            && let Some(test) = self.primitive(arena, atom)
        {
            let written = match primitive.written_pushback(&*test) {
                AnyPushback::Unchanged => None,
                AnyPushback::Test(before) => Some(before),
                AnyPushback::Missing => return self.infer(arena, action, atom),
            };
            if !primitive.is_trusted() {
                self.make_samples();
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
            if let Some(samples) = self.samples.as_mut().filter(|_| !primitive.is_trusted()) {
                Claim { action: &*primitive, test: &*test, written: written.as_deref() }
                    .check(samples, &arena.budget)?;
            }
            return Ok(before);
        }
        self.infer(arena, action, atom)
    }

    fn make_samples(&mut self) -> &mut Samples {
        self.samples.get_or_insert_with(|| Samples::new(self.theory, self.interner.primitives()))
    }

    /// Fails if a primitive contradicts its footprint.
    pub(crate) fn audit(&mut self, arena: &Arena) -> Work {
        let (variables, budget) = (&arena.variables, &*arena.budget);
        for (index, changes) in arena.all_changes().iter().enumerate() {
            if self.actions()[index].keeps_footprint()
                || self.is_lowered(arena, ActionId::new(index))
            {
                continue;
            }
            let (action, known) = (self.actions()[index].clone(), ActionId::new(index));
            let known = self.tables.get(&known).cloned();
            let table = || known.map_or_else(|| Table::of(&action, budget), Ok);
            let mut audit = Audit { variables, samples: self.make_samples(), budget };
            audit.action(&*action, changes, table)?;
        }
        for cell in arena.cells.ids().filter(|_| arena.cells.has_custom()) {
            if let CellKind::Custom { atom, .. } = arena.cells.kind(cell) {
                let test = self.test(*atom).keep();
                Audit { variables, samples: self.make_samples(), budget }.test(&*test)?;
            }
        }
        Ok(())
    }

    /// The action's table, made once.
    pub(crate) fn table(&mut self, arena: &Arena, action: ActionId) -> Work<Tabulated> {
        if let Some(known) = self.tables.get(&action) {
            return Ok(known.clone());
        }
        let table = Table::of(&self.actions()[action.index()], &arena.budget)?;
        Ok(self.tables.entry(action).or_insert(table).clone())
    }

    fn infer(&mut self, arena: &mut Arena, action: ActionId, atom: AtomId) -> Work<Formula> {
        let mut why = String::from("a test of no known shape needs one");
        if let Some((var, fact)) = arena.fact(atom) {
            let new = arena.changes(action).new_value(var).cloned().unwrap_or(NewValue::Copy(var));
            if let Some(before) = by_effect(arena, self.theory, var, &fact, &new)? {
                return Ok(before);
            }
            match self.table(arena, action)? {
                Ok(table) => match (ByTable { arena, theory: self.theory, var, fact: &fact })
                    .pushback(&table)?
                {
                    Some(before) => return Ok(before),
                    None => why = "it reads a variable whose tests have no known shape".into(),
                },
                Err(inexact) => why = inexact.why,
            }
        } else if let Some(state) = self.assigned(arena, action, atom) {
            return Ok(Formula::of_bool(self.holds(atom, &state)));
        }
        let test = self.primitive(arena, atom).map(|test| format!("`{test}`"));
        let test =
            test.or_else(|| Some(format!("that {}", arena.fact(atom)?.1))).unwrap_or_default();
        let message = format!(
            "the theory has no rule to push {test} back through `{}`, and none can be inferred: {why}; \
             write an arm of `#[pushback]`, or give the action a shape: `affine`, `copies` or `havoc`",
            self.actions()[action.index()],
        );
        Err(Error::new(ErrorKind::Theory, message).into())
    }

    /// The variables of a custom test after the action, if it assigns a constant to each.
    fn assigned(&self, arena: &Arena, action: ActionId, atom: AtomId) -> Option<State> {
        let constant = |&var| match arena.changes(action).new_value(var)? {
            NewValue::Constant(value) => {
                Some((arena.variables.get(var).name.clone(), value.clone()))
            }
            _ => None,
        };
        arena.cells.kind(arena.cells.start_of(atom).0).vars().iter().map(constant).collect()
    }

    /// The likely cause of reaching a limit, if one is known.
    pub(crate) fn likely_cause(&self) -> Option<String> {
        self.runaway_pushback().or_else(|| self.suspicion.clone())
    }

    /// A recent pushback that left the subterms.
    fn runaway_pushback(&self) -> Option<String> {
        self.recent.iter().flatten().find_map(|&(action, test, result)| {
            let (test, result) = self.interner.primitive(test).zip(self.interner.primitive(result))?;
            let action = &self.actions()[action.index()];
            (!test.may_yield(&**result)).then(|| format!(
                "the likely cause is a pushback that grows for ever: `{test}` pushes back through `{action}` to \
                 `{result}`, which is not among its subterms"
            ))
        })
    }

    pub(crate) fn has_subterm(&self, arena: &Arena, atom: AtomId, other: AtomId) -> bool {
        if let Some((test, other)) =
            self.interner.primitive(atom).zip(self.interner.primitive(other))
        {
            return test.may_yield(&**other);
        }
        let [(cell, key), (other_cell, other_key)] =
            [atom, other].map(|atom| arena.cells.start_of(atom));
        cell == other_cell && (other_key <= key || arena.cells.kind(cell).ends_in_others())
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

    pub(crate) fn act(&self, arena: &Arena, action: ActionId, state: &mut State) {
        match self.is_lowered(arena, action) {
            true => arena.act_on_scalars(action, state),
            false => self.actions()[action.index()].act_on(state),
        }
    }

    /// Whether it is one case of an action on declared variables, of which its changes say all.
    fn is_lowered(&self, arena: &Arena, action: ActionId) -> bool {
        !arena.lowering.is_empty()
            && matches!(self.actions()[action.index()].effect_kind(), EffectKind::Declared { .. })
    }
}
