//! From a user's terms to the interned form. This is the engines' only door to the theory.

use super::{ActionId, Arena, AtomId, CellId, Client, Effect, Formula, Leaf, Program, Regex};
use crate::base::{Error, ErrorKind, HashMap, Work};
use crate::language::{
    Access, Address, Footprint, Literal, Pushback, Satisfiability, ShapeKind, Term, Test, Theory,
    VarId, View,
};
use crate::state::{State, Var};
use kmt_syntax::deep;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
enum Interned {
    Test(Formula),
    Program(Program),
}

pub(crate) struct Interner<T> {
    /// The primitive behind each atom and each action.
    pub(super) atoms: Vec<T>,
    pub(crate) actions: Vec<T>,
    action_ids: HashMap<T, ActionId>,
    /// Tests that their shape does not identify; `None` while a definition is being unfolded.
    defined: HashMap<T, Option<Formula>>,
    /// The term keeps its address from being reused.
    shared: HashMap<Address, (Term<T>, Interned)>,
    unset_arguments: Vec<(CellId, Test<T>)>,
    /// The latest pushbacks that made a new atom, as action, test and result.
    recent: [Option<(ActionId, AtomId, AtomId)>; 8],
}

impl<T: Theory> Interner<T> {
    pub(crate) fn new() -> Self {
        Self {
            atoms: Vec::new(),
            actions: Vec::new(),
            action_ids: HashMap::default(),
            defined: HashMap::default(),
            shared: HashMap::default(),
            unset_arguments: Vec::new(),
            recent: [None; _],
        }
    }

    pub(crate) fn program(&mut self, arena: &mut Arena, term: &Term<T>) -> Work<Program> {
        Ok(match self.whole(arena, term)? {
            Interned::Test(formula) => arena.test(formula),
            Interned::Program(program) => program,
        })
    }

    fn whole(&mut self, arena: &mut Arena, term: &Term<T>) -> Work<Interned> {
        let interned = self.term(arena, term)?;
        while let Some((cell, argument)) = self.unset_arguments.pop() {
            let formula = self.formula(arena, &argument)?;
            arena.set_past_argument(cell, formula);
        }
        Ok(interned)
    }

    fn formula(&mut self, arena: &mut Arena, test: &Term<T>) -> Work<Formula> {
        self.term(arena, test).map(Interned::expect_test)
    }

    fn term(&mut self, arena: &mut Arena, term: &Term<T>) -> Work<Interned> {
        let shared = term.is_shared();
        if shared && let Some((_, interned)) = self.shared.get(&term.address()) {
            return Ok(*interned);
        }
        arena.budget.tick()?;
        let interned = deep(|| self.unshared(arena, term))?;
        if shared {
            self.shared.insert(term.address(), (term.clone(), interned));
        }
        Ok(interned)
    }

    fn unshared(&mut self, arena: &mut Arena, term: &Term<T>) -> Work<Interned> {
        Ok(match term.view() {
            View::Zero => Interned::Test(Formula::FALSE),
            View::One => Interned::Test(Formula::TRUE),
            View::Primitive(test) if term.is_test() => Interned::Test(self.test(arena, test)?),
            View::Primitive(action) => {
                let action = self.action(arena, action)?;
                Interned::Program(arena.programs.leaf(Leaf::Action(action)))
            }
            View::Not(test) => Interned::Test(!self.formula(arena, test)?),
            View::Star(body) => Interned::Program(match self.term(arena, body)? {
                Interned::Test(_) => Regex::ONE,
                Interned::Program(body) => arena.programs.star(body),
            }),
            View::Sum(parts) => sum(&self.parts(arena, parts)?, arena),
            View::Seq(parts) => seq(&self.parts(arena, parts)?, arena),
        })
    }

    fn parts(&mut self, arena: &mut Arena, parts: &[Term<T>]) -> Work<SmallVec<[Interned; 8]>> {
        let mut interned = SmallVec::with_capacity(parts.len());
        for part in parts {
            interned.push(self.term(arena, part)?);
        }
        Ok(interned)
    }

    fn action(&mut self, arena: &mut Arena, action: &T) -> Work<ActionId> {
        if let Some(&id) = self.action_ids.get(action) {
            return Ok(id);
        }
        let footprint = Footprint::of(action);
        let mut effect = Effect { writes: SmallVec::new(), opaque: footprint.opaque };
        for mention in footprint.mentions {
            let var = arena.variables.declare(&mention)?;
            match mention.access {
                Access::Read => {}
                Access::Write => effect.writes.push((var, None)),
                Access::Assign(value) => effect.writes.push((var, Some(value))),
            }
        }
        arena.budget.charge(3 * size_of::<T>() + size_of::<Effect>() + 200);
        let id = ActionId::new(self.actions.len());
        arena.effects.push(effect);
        self.actions.push(action.clone());
        self.action_ids.insert(action.clone(), id);
        Ok(id)
    }

    fn test(&mut self, arena: &mut Arena, test: &T) -> Work<Formula> {
        match self.defined.get(test) {
            Some(&Some(formula)) => return Ok(formula),
            Some(None) => {
                return Err(Error::broken_theory(format!("`{test}` is defined by itself")).into());
            }
            None => {}
        }
        let footprint = Footprint::of(test);
        let vars = footprint.mentions.iter().map(|mention| arena.variables.declare(mention));
        let vars = vars.collect::<Result<SmallVec<[VarId; 2]>, _>>()?;
        let declared = |name: &Var| match footprint.mentions.iter().position(|m| m.var == *name) {
            Some(position) => Ok(vars[position]),
            None => Err(Error::broken_theory(format!("the footprint of `{test}` lacks `{name}`"))),
        };
        let formula = match test.shape().0 {
            ShapeKind::Above(var, bound) => arena.above(declared(&var)?, bound)?,
            ShapeKind::Equals(eq) => arena.equals(declared(&eq.place.var)?, eq.place, eq.value)?,
            ShapeKind::Custom => {
                let formula = arena.custom(&vars, None)?;
                self.define(arena, test, Some(formula));
                formula
            }
            ShapeKind::Encoded(encoding) => {
                let formula = arena.custom(&vars, Some(encoding))?;
                self.define(arena, test, Some(formula));
                formula
            }
            ShapeKind::Previous(argument) => {
                let (cell, formula) = arena.past();
                self.unset_arguments.push((cell, argument));
                self.define(arena, test, Some(formula));
                formula
            }
            ShapeKind::Means(definition) => {
                self.define(arena, test, None);
                let formula = self.formula(arena, &definition)?;
                self.define(arena, test, Some(formula));
                formula
            }
        };
        if arena.cells.atom_count() > self.atoms.len() {
            arena.budget.charge(size_of::<T>());
            self.atoms.push(test.clone());
        }
        Ok(formula)
    }

    fn define(&mut self, arena: &Arena, test: &T, formula: Option<Formula>) {
        // Generous, since unfolding a definition also takes stack.
        arena.budget.charge(2 * size_of::<T>() + 256);
        self.defined.insert(test.clone(), formula);
    }

    /// A recent pushback that left the subterms, as the likely cause of reaching a limit.
    pub(crate) fn runaway_pushback(&self) -> Option<String> {
        let mut recent = self.recent.iter().flatten();
        let &(action, test, result) =
            recent.find(|(_, test, result)| !self.has_subterm(*test, *result))?;
        Some(format!(
            "the likely cause is a pushback that grows for ever: `{}` pushes back through `{}` to `{}`, \
             which is not among its subterms",
            self.atoms[test.index()],
            self.actions[action.index()],
            self.atoms[result.index()],
        ))
    }
}

impl Interned {
    fn as_test(&self) -> Option<Formula> {
        match self {
            Interned::Test(formula) => Some(*formula),
            Interned::Program(_) => None,
        }
    }

    fn as_program(&self) -> Option<Program> {
        match self {
            Interned::Test(_) => None,
            Interned::Program(program) => Some(*program),
        }
    }

    fn expect_test(self) -> Formula {
        self.as_test().expect("a `Test` holds no action and no star")
    }
}

/// The tests among the summands become one.
fn sum(parts: &[Interned], arena: &mut Arena) -> Interned {
    let tests = arena.formulas.any(parts.iter().filter_map(Interned::as_test));
    let mut programs = parts.iter().filter_map(Interned::as_program).peekable();
    if programs.peek().is_none() {
        return Interned::Test(tests);
    }
    let tests = arena.test(tests);
    Interned::Program(arena.programs.factored_sum(programs.chain([tests])))
}

/// Neighbouring tests become one, and the sequence nests to the right.
fn seq(parts: &[Interned], arena: &mut Arena) -> Interned {
    let mut rest = Regex::ONE;
    for run in parts.chunk_by(|a, b| a.as_test().is_some() && b.as_test().is_some()).rev() {
        let first = match run {
            [Interned::Program(program)] => *program,
            [Interned::Test(test)] => arena.test(*test),
            tests => {
                let formula = arena.formulas.all(tests.iter().filter_map(Interned::as_test));
                if run.len() == parts.len() {
                    return Interned::Test(formula);
                }
                arena.test(formula)
            }
        };
        rest = arena.programs.seq(first, rest);
    }
    Interned::Program(rest)
}

impl<T: Theory> Client for Interner<T> {
    fn pushback(
        &mut self,
        arena: &mut Arena,
        action: ActionId,
        atom: AtomId,
    ) -> Work<Option<Formula>> {
        let (primitive, test) = (&self.actions[action.index()], &self.atoms[atom.index()]);
        let before = match primitive.pushback(test) {
            Pushback::Unchanged => return Ok(None),
            Pushback::Test(before) => before,
            Pushback::Missing => {
                let message =
                    format!("the theory has no rule to push `{test}` back through `{primitive}`");
                return Err(Error::new(ErrorKind::Theory, message).into());
            }
        };
        let first_new = self.atoms.len();
        let formula = self.whole(arena, &before)?.expect_test();
        if self.atoms.len() > first_new {
            let slot = first_new % self.recent.len();
            self.recent[slot] = Some((action, atom, AtomId::new(first_new)));
        }
        Ok(Some(formula))
    }

    fn has_subterm(&self, atom: AtomId, other: AtomId) -> bool {
        self.atoms[atom.index()].has_subterm(&self.atoms[other.index()])
    }

    fn satisfy(&self, literals: &[(AtomId, bool)]) -> Work<Option<State>> {
        let literal =
            |&(atom, holds): &(AtomId, bool)| Literal::new(self.atoms[atom.index()].clone(), holds);
        let literals: Vec<_> = literals.iter().map(literal).collect();
        match T::satisfy(&literals) {
            Satisfiability::Satisfied(state) => Ok(Some(state)),
            Satisfiability::Unsatisfiable => Ok(None),
            Satisfiability::Unknown(why) => {
                let message =
                    format!("the theory cannot tell whether its tests are satisfiable: {why}");
                Err(Error::new(ErrorKind::Theory, message).into())
            }
        }
    }

    fn holds(&self, atom: AtomId, state: &State) -> bool {
        self.atoms[atom.index()].holds(state)
    }

    fn act(&self, action: ActionId, state: &mut State) {
        self.actions[action.index()].act(state);
    }
}
