//! Runs the flat list of constructors that `kmt!` expands to. One huge nested expression would
//! take the compiler minutes.

use super::fit::MAX_CONSTANT;
use super::{Argument, Hole, Plain, Resolved};
use crate::language::{Term, Test, Theory};
use crate::state::{Name, Value};
use kmt_syntax::{Atom, Operator};
use std::net::Ipv4Addr;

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
    /// Applies an operator.
    Combine(Operator),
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
    /// An IPv4 address.
    Address([u8; 4]),
    /// A test on the stack.
    Nested,
    /// The test that the `let` with this index names.
    Bound(usize),
    /// The spliced argument with this index.
    Splice(usize),
    /// The text of an interval or an expression, and the index of its first splice.
    Parts(&'static str, usize),
    /// A test on the stack, or else the interval or the expression with this text.
    Either(&'static str),
}

/// A primitive's text, for messages, and its arguments.
pub struct Primitive(pub &'static str, pub &'static [Written]);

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
    pub arguments: &'a mut [Option<Argument<T>>],
}

impl<T: Theory> Assembly<'_, T> {
    /// Builds the term.
    #[track_caller]
    pub fn term(mut self) -> Term<T> {
        let (mut stack, mut bound) = (Vec::new(), Vec::new());
        for &step in self.steps {
            let term = match step {
                Step::Constant(value) => Test::from(value).into(),
                Step::Primitive(index) => match self.primitive(index, &mut stack, &bound) {
                    Ok(term) => term,
                    Err(detail) => out_of_range(self.primitives[index].0, detail),
                },
                Step::Splice(index) => self.terms[index].clone(),
                Step::Bind => {
                    bound.extend(stack.pop());
                    continue;
                }
                Step::Bound(index) => Term::clone(&bound[index]),
                Step::Combine(operator) => {
                    let operands = stack.drain(stack.len() - operator.arity()..);
                    combine(operator, operands).expect("the compiler checked each test")
                }
            };
            stack.push(term);
        }
        stack.pop().expect("the steps leave one term")
    }

    fn primitive(
        &mut self,
        index: usize,
        stack: &mut Vec<Term<T>>,
        bound: &[Term<T>],
    ) -> Result<Term<T>, Option<String>> {
        let (resolved, written) = (self.forms[index], self.primitives[index].1);
        if resolved.form == Resolved::UNUSED.form {
            return Ok(Term::one());
        }
        let test = |term: Option<&Term<T>>| term?.to_test().map(Argument::Test);
        let mut arguments = Vec::with_capacity(written.len());
        for (&written, &hole) in written.iter().zip(T::TABLE.form(resolved.form).holes).rev() {
            let nested =
                matches!(written, Written::Nested | Written::Either(_)).then(|| stack.pop());
            let argument = match written {
                Written::Nested | Written::Either(_) if matches!(hole, Hole::Test) => {
                    test(nested.flatten().as_ref())
                }
                Written::Bound(index) => test(bound.get(index)),
                Written::Splice(splice) => self.arguments[splice].take(),
                _ => {
                    let mut splice = |at: usize| self.arguments[at].take()?.without_test();
                    Some(written.plain(&mut splice)?.in_theory())
                }
            };
            arguments.push(argument.filter(|it| it.can_be_written(hole)).ok_or(None)?);
        }
        arguments.reverse();
        resolved.build(arguments).ok_or(None)
    }
}

impl Written {
    fn plain(
        self,
        splice: &mut dyn FnMut(usize) -> Option<Plain>,
    ) -> Result<Plain, Option<String>> {
        let (text, first) = match self {
            Written::Word(word) => return Ok(Argument::word(word)),
            Written::Name(name) => return Ok(Argument::Name(Name::new(name))),
            Written::Number(number) => return Ok(Argument::Number(number)),
            Written::Address(octets) => return Ok(Argument::Address(Ipv4Addr::from(octets))),
            Written::Parts(text, first) => (text, first),
            Written::Either(text) => (text, 0),
            Written::Nested | Written::Bound(_) | Written::Splice(_) => return Err(None),
        };
        let mut splices = first..;
        Plain::of_atom(&Atom::of_parts(text).ok_or(None)?, &mut || splice(splices.next()?))
    }
}

impl<T> Argument<T> {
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

/// Applies an operator, or gives `None` if an operand that must be a test is not one.
pub(super) fn combine<T: Theory>(
    operator: Operator,
    mut operands: impl Iterator<Item = Term<T>>,
) -> Option<Term<T>> {
    Some(match operator {
        Operator::Sum(_) => Term::sum(operands),
        Operator::Seq(_) => Term::seq(operands),
        Operator::Not => (!operands.next()?.to_test()?).into(),
        Operator::Star => operands.next()?.star(),
        Operator::If => {
            Term::if_else(operands.next()?.to_test()?, operands.next()?, operands.next()?)
        }
        Operator::While => Term::while_loop(operands.next()?.to_test()?, operands.next()?),
    })
}
