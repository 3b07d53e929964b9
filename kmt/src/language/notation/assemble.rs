//! Runs the flat list of constructors that `kmt!` expands to. One huge nested expression would
//! take the compiler minutes.

use super::fit::MAX_CONSTANT;
use super::{Argument, Resolved};
use crate::language::{Term, Test, Theory};
use crate::state::{Name, Value};
use kmt_syntax::Operator;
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
                    Some(term) => term,
                    None => {
                        panic!("a spliced value is out of range in `{}`", self.primitives[index].0)
                    }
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
    ) -> Option<Term<T>> {
        let written = self.primitives[index].1.iter().rev().map(|written| {
            Some(match *written {
                Written::Word(word) => Argument::word(word),
                Written::Name(name) => Argument::Name(Name::new(name)),
                Written::Number(number) => Argument::Number(number),
                Written::Address(octets) => Argument::Address(Ipv4Addr::from(octets)),
                Written::Nested => Argument::Test(stack.pop()?.to_test()?),
                Written::Bound(index) => Argument::Test(bound[index].to_test()?),
                Written::Splice(splice) => match self.arguments[splice].take()? {
                    Argument::Number(number) if number > MAX_CONSTANT.into() => return None,
                    Argument::Unwritable(Value::Nat(_)) => return None,
                    argument => argument,
                },
            })
        });
        let mut arguments = written.collect::<Option<Vec<_>>>()?;
        arguments.reverse();
        self.forms[index].build(arguments)
    }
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
