//! From a user's terms to the interned form.

use super::lowering::Case;
use super::{ActionId, Arena, AtomId, CellId, Changes, Formula, Leaf, Program, Regex, Rule};
use crate::base::{Error, HashMap, HashSet, List, Work};
use crate::language::{
    Address, AnyPrimitive, AnyTerm, Conditional, EffectKind, Factors, KeptPrimitive, KeptTerm,
    Layer, ShapeKind, VarId,
};
use crate::state::Var;
use kmt_syntax::deep;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
enum Interned {
    Test(Formula),
    Program(Program),
}

#[derive(Default)]
pub(super) struct Interner {
    /// The primitive behind each atom, where one is known. Inference makes atoms without.
    atoms: List<Option<KeptPrimitive>>,
    pub(super) actions: List<KeptPrimitive>,
    programs: HashMap<KeptPrimitive, Program>,
    /// Tests that their shape does not identify; `None` while a definition is being unfolded.
    defined: HashMap<KeptPrimitive, Option<Formula>>,
    /// The term keeps its address from being reused.
    shared: HashMap<Address, (KeptTerm, Interned)>,
    /// The tails that a chain has taken in, and its shared bodies. They live as long as the query.
    tails: HashSet<Address>,
    bodies: HashMap<(Address, usize), Program>,
    unset_arguments: Vec<(CellId, KeptTerm)>,
    /// How many parts the terms so far have, with each use of a shared one as one.
    pub(super) size: usize,
}

impl Interner {
    pub(super) fn program(&mut self, arena: &mut Arena, term: &dyn AnyTerm) -> Work<Program> {
        Ok(self.whole(arena, term)?.into_program(arena))
    }

    pub(super) fn whole_test(&mut self, arena: &mut Arena, test: &dyn AnyTerm) -> Work<Formula> {
        self.whole(arena, test).map(Interned::expect_test)
    }

    fn whole(&mut self, arena: &mut Arena, term: &dyn AnyTerm) -> Work<Interned> {
        let interned = self.term(arena, term)?;
        while let Some((cell, argument)) = self.unset_arguments.pop() {
            let formula = self.formula(arena, &*argument)?;
            arena.set_past_argument(cell, formula);
        }
        Ok(interned)
    }

    fn formula(&mut self, arena: &mut Arena, test: &dyn AnyTerm) -> Work<Formula> {
        self.term(arena, test).map(Interned::expect_test)
    }

    fn term(&mut self, arena: &mut Arena, term: &dyn AnyTerm) -> Work<Interned> {
        self.size += 1;
        let address = term.shared_address();
        if let Some((_, interned)) = address.and_then(|address| self.shared.get(&address)) {
            return Ok(*interned);
        }
        arena.budget.tick()?;
        let interned = deep(|| self.unshared(arena, term))?;
        if let Some(address) = address {
            self.shared.insert(address, (term.keep(), interned));
        }
        Ok(interned)
    }

    fn unshared(&mut self, arena: &mut Arena, term: &dyn AnyTerm) -> Work<Interned> {
        Ok(match term.layer() {
            Layer::Zero => Interned::Test(Formula::FALSE),
            Layer::One => Interned::Test(Formula::TRUE),
            Layer::Primitive(test) if term.is_test() => Interned::Test(self.test(arena, test)?),
            Layer::Primitive(action) => Interned::Program(self.action(arena, action)?),
            Layer::Not(test) => Interned::Test(!self.formula(arena, test)?),
            Layer::Star(body) => Interned::Program(match self.term(arena, body)? {
                Interned::Test(_) => Regex::ONE,
                Interned::Program(body) => arena.programs.star(body),
            }),
            Layer::Sum(_)
                if Conditional::may_start_chain(term, arena.rule_lists.least_rules)
                    && let Some(first) = Conditional::of(term) =>
            {
                Interned::Program(self.chain(arena, first)?)
            }
            Layer::Sum(count) => sum(&self.parts(arena, term, count)?, arena),
            Layer::Seq(count) => seq(&self.parts(arena, term, count)?, arena),
        })
    }

    fn chain(&mut self, arena: &mut Arena, first: Conditional<'_>) -> Work<Program> {
        let is_new = |tail| !self.shared.contains_key(&tail) && self.tails.insert(tail);
        let (links, mut rules) = (List::from_iter(first.chain(is_new)), List::new());
        for link in &links {
            let guard = self.formula(arena, link.guard)?;
            rules.push(Rule { guard, body: self.sequence(arena, link.then)? });
        }
        let otherwise = self.sequence(arena, links[links.len() - 1].otherwise)?;
        arena.first_match(rules, otherwise)
    }

    fn sequence(&mut self, arena: &mut Arena, factors: Factors<'_>) -> Work<Program> {
        let address = factors.shared_address();
        if let Some(&known) = address.and_then(|address| self.bodies.get(&address)) {
            return Ok(known);
        }
        let parts = factors.iter().map(|factor| self.term(arena, factor));
        let body = seq(&parts.collect::<Work<SmallVec<[_; 8]>>>()?, arena).into_program(arena);
        self.bodies.extend(address.map(|address| (address, body)));
        Ok(body)
    }

    fn parts(
        &mut self,
        arena: &mut Arena,
        term: &dyn AnyTerm,
        count: usize,
    ) -> Work<SmallVec<[Interned; 8]>> {
        let mut interned = SmallVec::with_capacity(count);
        for part in term.parts() {
            interned.push(self.term(arena, part)?);
        }
        Ok(interned)
    }

    fn action(&mut self, arena: &mut Arena, action: &dyn AnyPrimitive) -> Work<Program> {
        if let Some(&known) = self.programs.get(action) {
            return Ok(known);
        }
        arena.budget.charge(size_of_val(action) + 32);
        let kept = action.keep();
        let program = if let EffectKind::Declared { place, value } = action.effect_kind() {
            arena.declare(&action.variables())?;
            let (cases, is_visible) = (arena.cases(&place, value.as_ref())?, action.is_observed());
            let guarded = |Case { guard, write }| {
                let (guard, step) = (
                    arena.test(guard),
                    self.add_action(
                        arena,
                        &kept,
                        Changes { writes: write.into_iter().collect(), opaque: None, is_visible },
                    ),
                );
                arena.programs.seq(guard, step)
            };
            let cases: SmallVec<[_; 2]> = cases.into_iter().map(guarded).collect();
            arena.programs.sum(cases)
        } else {
            if !arena.lowering.is_empty() {
                arena.refuse_declared(&action.variables())?;
            }
            let changes = Changes::of(&mut arena.variables, action)?;
            self.add_action(arena, &kept, changes)
        };
        self.programs.insert(kept, program);
        Ok(program)
    }

    fn add_action(
        &mut self,
        arena: &mut Arena,
        action: &KeptPrimitive,
        changes: Changes,
    ) -> Program {
        arena.changes.push(changes);
        self.actions.push(action.clone());
        arena.programs.leaf(Leaf::Action(ActionId::new(self.actions.len() - 1)))
    }

    fn test(&mut self, arena: &mut Arena, test: &dyn AnyPrimitive) -> Work<Formula> {
        match self.defined.get(test) {
            Some(&Some(formula)) => return Ok(formula),
            Some(None) => {
                return Err(Error::broken_theory(format!("`{test}` is defined by itself")).into());
            }
            None => {}
        }
        let (mut footprint, shape) = (test.variables(), test.shape_kind());
        if let ShapeKind::Declared(condition) = &shape {
            arena.declare(&footprint)?;
            let formula = arena.condition(condition)?;
            // A comparison with a constant is found again sooner than it is looked up.
            if condition.operands().any(|operand| operand.size() > 2)
                || condition.operands().all(|operand| operand.constant().is_none())
            {
                self.define(arena, test, Some(formula));
            }
            return Ok(formula);
        } else if matches!(shape, ShapeKind::Means(_) | ShapeKind::Previous(_))
            && test.forms().is_typed
        {
            // Its variables are met, as whichever kind they are, when it is unfolded.
            footprint.mentions.clear();
        }
        arena.refuse_declared(&footprint)?;
        let vars = footprint.mentions.iter().map(|mention| arena.variables.declare(mention));
        let vars = vars.collect::<Result<SmallVec<[VarId; 2]>, _>>()?;
        arena.budget.ticks(vars.len() / 2)?;
        let mentions = footprint.by_name();
        let declared = |name: &Var| match mentions.position(name) {
            Some(position) => Ok(vars[position]),
            None => Err(Error::broken_theory(format!("the footprint of `{test}` lacks `{name}`"))),
        };
        let is_atom = !matches!(shape, ShapeKind::Means(_) | ShapeKind::Compares(..));
        let formula = match shape {
            ShapeKind::Above(var, bound) => arena.above(declared(&var)?, bound)?,
            ShapeKind::Equals(eq) => {
                arena.equals(declared(&eq.place.var)?, eq.place.key, eq.value)?
            }
            ShapeKind::Within(var, interval) => arena.within(declared(&var)?, interval)?,
            ShapeKind::Declared(_) => unreachable!("it has been lowered"),
            ShapeKind::Compares(compared) => {
                compared.variables().try_for_each(|name| declared(name).map(drop))?;
                let sort = compared.left.sort();
                sort.word()
                    .ok_or_else(|| Error::broken_theory(format!("{sort} is no machine integer")))?;
                let formula = arena.comparison(compared)?;
                self.define(arena, test, Some(formula));
                formula
            }
            ShapeKind::Custom => {
                let formula = arena.custom(&vars, None)?;
                self.define(arena, test, Some(formula));
                formula
            }
            ShapeKind::Encoded(it) if let Some((place, value)) = it.native(&footprint)? => {
                arena.equals(declared(&place.var)?, place.key, value)?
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
                let formula = self.formula(arena, &*definition)?;
                self.define(arena, test, Some(formula));
                formula
            }
        };
        // The last value of a finite sort is no atom, but the negation of the others.
        if let Some(atom) = formula.atom().filter(|_| is_atom && !formula.is_negated())
            && self.primitive(atom).is_none()
        {
            self.name_atom(arena, atom, test.keep());
        }
        Ok(formula)
    }

    pub(super) fn primitive(&self, atom: AtomId) -> Option<&KeptPrimitive> {
        self.atoms.get(atom.index())?.as_ref()
    }

    fn name_atom(&mut self, arena: &Arena, atom: AtomId, test: KeptPrimitive) {
        arena.budget.charge(size_of_val(&*test) + 32);
        self.atoms.pad_to(arena.cells.atom_count(), None);
        self.atoms[atom.index()] = Some(test);
    }

    /// The tests and actions met so far.
    pub(super) fn primitives(&self) -> impl Iterator<Item = &KeptPrimitive> {
        self.atoms.iter().flatten().chain(&self.actions)
    }

    fn define(&mut self, arena: &Arena, test: &dyn AnyPrimitive, formula: Option<Formula>) {
        // Generous, since unfolding a definition also takes stack.
        arena.budget.charge(size_of_val(test) + 256);
        self.defined.insert(test.keep(), formula);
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

    fn into_program(self, arena: &mut Arena) -> Program {
        match self {
            Interned::Test(formula) => arena.test(formula),
            Interned::Program(program) => program,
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
