//! Runs the flat list of constructors that `kmt!` expands to. One huge nested expression would
//! take the compiler minutes.

use super::fit::MAX_CONSTANT;
use super::{Argument, Declarations, Hole, Resolved, typing};
use crate::language::{AnyTerm, AnyTheory, FlowStack, KeptTerm, Term, Theory, theory_of};
use crate::state::Value;
use kmt_syntax::{Atom, Flow, Mark, Operator};

/// One constructor, which takes its operands from a stack.
#[derive(Clone, Copy)]
pub enum Step {
    /// `1` or `0`.
    Constant(bool),
    /// The primitive with this index.
    Primitive(usize),
    /// The spliced term with this index.
    Splice(usize),
    /// Moves a term from the stack to the end of the `let`s.
    Bind,
    /// The `let` with this index.
    Bound(usize),
    /// The same if that is a test. If not, the theory takes its name for an operand, and this is `1`.
    BoundTest(usize),
    /// Applies an operator.
    Combine(Operator),
    /// The primitive with this index, which is `break` or `continue`, or the jump if the theory lacks it.
    WordOrJump(usize, Mark),
    /// A step towards a term with jumps.
    Flow(Flow),
}

/// One argument of a primitive.
#[derive(Clone, Copy)]
pub enum Written {
    /// A bare word.
    Word(&'static str),
    /// A quoted name.
    Name(&'static str),
    /// A number.
    Number(i128),

    /// A test on the stack.
    Nested,
    /// The `let` with this index where a test belongs, and elsewhere its name.
    Bound(&'static str, usize),
    /// The spliced argument with this index.
    Splice(usize),
    /// The text of any other argument, and the index of its first splice.
    Parts(&'static str, usize),
    /// A test on the stack, or else such an argument.
    Either(&'static str, usize),
}

/// A primitive's text, for messages, and its arguments: as they are written, and with each `a[i]` as one.
pub struct Primitive(pub &'static str, pub &'static [Written], pub &'static [Written]);

/// A macro's term, with every primitive resolved by the compiler.
pub struct Assembly<'a, T> {
    /// The constructors, in postfix order.
    pub steps: &'a [Step],
    /// The distinct primitives.
    pub primitives: &'a [Primitive],
    /// The form of each primitive.
    pub forms: &'a [Resolved],
    /// The splices that are terms.
    pub terms: &'a [Term<T>],
    /// The splices that are arguments.
    pub arguments: &'a [Option<Argument>],
}

impl<T: Theory> Assembly<'_, T> {
    /// Builds the term.
    #[track_caller]
    pub fn term(self) -> Term<T> {
        let Self { steps, primitives, forms, terms, arguments } = self;
        let (theory, bound) = (theory_of::<T>(), Vec::new());
        let assembler = Assembler {
            theory,
            primitives,
            forms,
            arguments,
            stack: FlowStack::new(theory),
            bound,
        };
        assembler.run(steps, &|index| &terms[index]).typed().clone()
    }
}

/// An [`Assembly`] under way, with its theory forgotten.
struct Assembler<'a> {
    theory: &'a dyn AnyTheory,
    primitives: &'a [Primitive],
    forms: &'a [Resolved],
    arguments: &'a [Option<Argument>],
    stack: FlowStack,
    bound: Vec<KeptTerm>,
}

impl<'a> Assembler<'a> {
    #[track_caller]
    fn run(mut self, steps: &[Step], splice: &dyn Fn(usize) -> &'a dyn AnyTerm) -> KeptTerm {
        for &step in steps {
            match step {
                Step::Constant(value) => self.stack.push_constant(value),
                Step::Flow(flow) => self.flow(flow),
                Step::WordOrJump(index, mark)
                    if self.forms[index].form == Resolved::UNUSED.form =>
                {
                    self.flow(Flow::Jump(mark))
                }
                Step::Primitive(index) if self.forms[index].form == Resolved::UNUSED.form => {
                    self.stack.push_constant(true)
                }
                Step::Primitive(index) | Step::WordOrJump(index, _) => {
                    match self.primitive(index) {
                        Ok(term) => self.stack.push(&*term),
                        Err(detail) => out_of_range(self.primitives[index].0, detail),
                    }
                }
                Step::Splice(index) => self.stack.push(splice(index)),
                Step::Bind => self.bound.extend(self.stack.pop()),
                Step::BoundTest(index) if !self.bound[index].is_test() => {
                    self.stack.push_constant(true)
                }
                Step::Bound(index) | Step::BoundTest(index) => self.stack.push(&*self.bound[index]),
                Step::Combine(operator) => {
                    assert!(self.stack.combine(operator), "the compiler checked each test")
                }
            }
        }
        self.stack.pop().expect("the steps leave one term")
    }

    #[track_caller]
    fn flow(&mut self, flow: Flow) {
        if let Err(error) = self.stack.flow(flow) {
            panic!("{error}")
        }
    }

    fn primitive(&mut self, index: usize) -> Result<KeptTerm, Option<String>> {
        let (resolved, Primitive(text, apart, folded)) =
            (self.forms[index], &self.primitives[index]);
        let written = if resolved.is_folded { folded } else { apart };
        let holes = self.theory.table().form(resolved.form).holes;
        let mut arguments = Vec::with_capacity(written.len());
        let mut typed = if self.theory.table().is_typed {
            self.typed(text, written, holes)?
        } else {
            Vec::new()
        };
        for (&written, &hole) in written.iter().zip(holes).rev() {
            let nested =
                matches!(written, Written::Nested | Written::Either(..)).then(|| self.stack.pop());
            let argument = match written {
                Written::Nested | Written::Either(..) if matches!(hole, Hole::Test) => {
                    nested.flatten().and_then(Argument::of_test)
                }
                Written::Bound(_, index) if matches!(hole, Hole::Test) => {
                    Argument::of_test(self.bound[index].keep())
                }
                _ if hole.typed().is_some() => typed.pop(),
                Written::Splice(splice) => self.arguments[splice].clone(),
                _ => Some(written.argument(hole, &mut |splice| self.arguments[splice].clone())?),
            };
            arguments.push(argument.filter(|it| it.can_be_written(hole)).ok_or(None)?);
        }
        arguments.reverse();
        resolved.build(self.theory, arguments).ok_or(None)
    }

    /// The arguments for the holes that take declared variables.
    fn typed(
        &self,
        text: &str,
        written: &[Written],
        holes: &[Hole],
    ) -> Result<Vec<Argument>, Option<String>> {
        let (atoms, firsts): (Vec<_>, Vec<_>) =
            written.iter().map(|it| it.atom()).collect::<Option<_>>().ok_or(None)?;
        let splice = |position: usize, own: usize| self.arguments[firsts[position] + own].clone();
        let matched =
            typing::read((holes, &|| text.into()), atoms.iter(), &Declarations::default(), &splice);
        Ok(matched.map_err(|mistake| mistake.message)?.into_iter().map(Argument::Typed).collect())
    }
}

impl Written {
    /// With the index of its first splice.
    fn atom(self) -> Option<(Atom<'static>, usize)> {
        Some(match self {
            Written::Word(word) | Written::Bound(word, _) => (Atom::Word(word.into()), 0),
            Written::Name(name) => (Atom::Quoted(name.into()), 0),
            Written::Number(number) => (Atom::Number(number), 0),
            Written::Nested => (Atom::Nested, 0),
            Written::Splice(index) => (Atom::Splice(index), index),
            Written::Parts(text, first) | Written::Either(text, first) => {
                (Atom::of_parts(text)?, first)
            }
        })
    }

    fn argument(
        self,
        hole: Hole,
        splice: &mut dyn FnMut(usize) -> Option<Argument>,
    ) -> Result<Argument, Option<String>> {
        let (mut atom, mut splices) =
            self.atom().map(|(atom, first)| (atom, first..)).ok_or(None)?;
        atom.join_sign_of(hole.smallest());
        Argument::of_atom(&atom, hole, &mut || splice(splices.next()?))
    }
}

impl Argument {
    /// Whether text could have said what a splice has.
    fn can_be_written(&self, hole: Hole) -> bool {
        match self {
            Argument::Number(number) => {
                *number <= MAX_CONSTANT.into() || matches!(hole, Hole::Expression(_))
            }
            Argument::Interval(interval) => interval.can_be_written(),
            other => !matches!(other, Argument::Unwritable(Value::Nat(_))),
        }
    }
}

#[track_caller]
fn out_of_range(text: &str, detail: Option<String>) -> ! {
    let detail = detail.map(|detail| format!(": {detail}")).unwrap_or_default();
    panic!("a spliced value is out of range in `{text}`{detail}")
}
