//! Builds terms from text.

use super::assemble::combine;
use super::explain::HELP;
use super::resolve::Mistake;
use super::{Argument, Given, Hole, Use};
use crate::{Diagnostic, Name, ParseError, Term, Test, Theory};
use foldhash::HashMap;
use kmt_syntax::{
    Atom, Builder, Operator, Parser, Primitive, Span, TestRole, abbreviate, pattern_key,
};
use std::str::FromStr;

/// Says which other theory has a form that this one lacks.
pub(crate) type Elsewhere<'a> = &'a dyn Fn(&Use<'_>) -> Option<String>;

impl<T: Theory> FromStr for Term<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parse_term(text, &|_| None)
    }
}

impl<T: Theory> FromStr for Test<T> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        parse_test(text, &|_| None)
    }
}

pub(crate) fn parse_term<T: Theory>(
    text: &str,
    elsewhere: Elsewhere<'_>,
) -> Result<Term<T>, ParseError> {
    parse(text, None, elsewhere)
}

pub(crate) fn parse_test<T: Theory>(
    text: &str,
    elsewhere: Elsewhere<'_>,
) -> Result<Test<T>, ParseError> {
    let term = parse(text, Some(TestRole::Whole), elsewhere)?;
    Ok(term.to_test().expect("the builder refuses what is no test"))
}

fn parse<T: Theory>(
    text: &str,
    role: Option<TestRole>,
    elsewhere: Elsewhere<'_>,
) -> Result<Term<T>, ParseError> {
    let mut builder = TextBuilder::new(text, elsewhere);
    match Parser::new(text).and_then(|parser| parser.whole_term(&mut builder)) {
        Ok(()) => role.into_iter().for_each(|role| builder.require_test(role)),
        Err(error) => builder.errors.push(Diagnostic::of_syntax(*error)),
    }
    match builder.stack.pop() {
        Some(operand) if builder.errors.is_empty() => Ok(operand.term),
        _ => Err(ParseError::new(text, builder.errors)),
    }
}

#[derive(Clone)]
struct Operand<T> {
    term: Term<T>,
    /// The first part that makes it no test. This goes by the text, as the macros must.
    action: Option<Span>,
}

pub(crate) struct TextBuilder<'a, T> {
    text: &'a str,
    stack: Vec<Operand<T>>,
    /// Each name's definitions, the latest last.
    lets: HashMap<String, Vec<Operand<T>>>,
    let_order: Vec<String>,
    /// Large inputs repeat a few primitives, so each text is resolved once and its term shared.
    known: HashMap<&'a str, Term<T>>,
    /// The primitives resolved since this was last emptied.
    pub(crate) new_primitives: Vec<Term<T>>,
    pub(crate) errors: Vec<Diagnostic>,
    elsewhere: Elsewhere<'a>,
    /// How many more errors get suggestions, which take time for every name in scope.
    suggestions_left: usize,
}

impl<'a, T: Theory> TextBuilder<'a, T> {
    pub(crate) fn new(text: &'a str, elsewhere: Elsewhere<'a>) -> Self {
        Self {
            text,
            stack: Vec::new(),
            lets: HashMap::default(),
            let_order: Vec::new(),
            known: HashMap::default(),
            new_primitives: Vec::new(),
            errors: Vec::new(),
            elsewhere,
            suggestions_left: 100,
        }
    }

    /// Empties the stack.
    pub(crate) fn take_terms(&mut self) -> Vec<Term<T>> {
        self.stack.drain(..).map(|operand| operand.term).collect()
    }

    fn push(&mut self, term: Term<T>, span: Span) {
        let action = (!term.is_test()).then_some(span);
        self.stack.push(Operand { term, action });
    }

    fn lookup(&self, name: &str) -> Option<&Operand<T>> {
        self.lets.get(name)?.last()
    }

    fn push_let(&mut self, name: &str, span: Span) -> bool {
        let Some(Operand { term, action }) = self.lookup(name).cloned() else { return false };
        self.stack.push(Operand { term, action: action.and(Some(span)) });
        true
    }

    fn resolve(&mut self, primitive: &Primitive<'a, '_>) -> Result<Term<T>, Diagnostic> {
        let atoms: Vec<_> = primitive.arguments().collect();
        let nested = atoms.iter().filter(|(atom, _)| *atom == Atom::Nested).count();
        let mut nested = self.stack.split_off(self.stack.len() - nested).into_iter();
        let given = atoms.iter().map(|(atom, _)| match atom {
            Atom::Word(word) if self.lookup(word).is_some() => Given::Bound(word),
            Atom::Word(word) => Given::Word(word),
            Atom::Quoted(_) => Given::Name,
            Atom::Number(number) => Given::Number(*number),
            Atom::Address(_) => Given::Address,
            Atom::Splice(_) | Atom::Nested => Given::Test,
        });
        let written = Use {
            key: pattern_key(&primitive.pattern()),
            head: &primitive.head(),
            text: &abbreviate(primitive.text()),
            sides: &primitive.sides().collect::<Vec<_>>(),
            arguments: &given.collect::<Vec<_>>(),
            test_rule: "",
        };
        let resolved = written.try_resolve(T::TABLE).map_err(|mistake| {
            let span = match mistake {
                Mistake::Argument(_, position) | Mistake::WordTest(position) => atoms[position].1,
                _ => primitive.span(),
            };
            self.diagnose(&written, mistake, span)
        })?;
        let holes = T::TABLE.form(resolved.form).holes;
        let arguments = atoms.iter().zip(holes).map(|((atom, span), hole)| {
            Some(match atom {
                Atom::Word(word) if matches!(hole, Hole::Test) && self.push_let(word, *span) => {
                    self.require_test(TestRole::Argument);
                    Argument::Test(self.stack.pop()?.term.to_test()?)
                }
                Atom::Word(word) => Argument::word(word),
                Atom::Quoted(name) => Argument::Name(Name::new(name)),
                Atom::Number(number) => Argument::Number(u64::try_from(*number).ok()?),
                Atom::Address(address) => Argument::Address(*address),
                Atom::Splice(_) | Atom::Nested => Argument::Test(nested.next()?.term.to_test()?),
            })
        });
        let built =
            arguments.collect::<Option<_>>().and_then(|arguments| resolved.build(arguments));
        let term = built.ok_or_else(|| {
            let text = abbreviate(primitive.text());
            Diagnostic::new(
                primitive.span(),
                format!("`{text}` takes only tests of its own theory"),
            )
        })?;
        // The meaning of a test among the arguments depends on the `let`s in scope.
        if !holes.iter().any(|hole| matches!(hole, Hole::Test)) {
            self.known.insert(primitive.text(), term.clone());
        }
        self.new_primitives.push(term.clone());
        Ok(term)
    }

    #[cold]
    fn diagnose(&self, written: &Use<'_>, mistake: Mistake, span: Span) -> Diagnostic {
        let explanation = written.explain(T::TABLE, mistake);
        let mut lines = explanation.as_str().split(HELP);
        let mut diagnostic = Diagnostic::new(span, lines.next().unwrap_or_default());
        let word = match mistake {
            Mistake::NoForm if !written.is_lone_argument() => written.head,
            Mistake::WordTest(_) => &self.text[span.range()],
            _ if written.is_lone_argument() => written.text,
            _ => "",
        };
        if self.suggestions_left > 0 {
            let forms = T::TABLE.all_forms().flat_map(|(_, form)| [form.head, form.shown]);
            let lets = self.let_order.iter().map(String::as_str);
            diagnostic.suggest(word, lets.chain(forms).filter(|name| kmt_syntax::is_word(name)));
            if matches!(mistake, Mistake::NoForm | Mistake::Argument(..))
                && !written.is_lone_argument()
            {
                diagnostic.help.extend((self.elsewhere)(written));
            }
        }
        diagnostic.help.extend(lines.map(String::from));
        diagnostic
    }
}

impl<'a, T: Theory> Builder<'a> for TextBuilder<'a, T> {
    fn constant(&mut self, value: bool) {
        self.stack.push(Operand { term: Test::from(value).into(), action: None });
    }

    fn primitive(&mut self, primitive: &Primitive<'a, '_>) {
        let span = primitive.span();
        if !self.lets.is_empty()
            && let Some(Atom::Word(word)) = primitive.lone_atom()
            && self.push_let(&word, span)
        {
            return;
        }
        let term = match self.known.get(primitive.text()) {
            Some(term) => term.clone(),
            None => self.resolve(primitive).unwrap_or_else(|error| {
                self.errors.push(error);
                self.suggestions_left = self.suggestions_left.saturating_sub(1);
                Term::one()
            }),
        };
        self.push(term, span);
    }

    fn combine(&mut self, operator: Operator, span: Span) {
        let first = self.stack.len() - operator.arity();
        let action = match operator {
            Operator::Star | Operator::While => Some(span),
            _ => self.stack[first..].iter().find_map(|operand| operand.action),
        };
        let term = combine(operator, self.stack.drain(first..).map(|operand| operand.term));
        self.stack.push(Operand { term: term.unwrap_or_else(Term::one), action });
    }

    fn require_test(&mut self, role: TestRole) {
        let Some(top) = self.stack.last_mut() else { return };
        if let Some(span) = top.action.take() {
            top.term = Term::one();
            let text = abbreviate(&self.text[span.range()]);
            self.errors
                .push(Diagnostic::new(span, format!("`{text}` is an action, but {}", role.rule())));
        }
    }

    fn bind(&mut self, name: &str) {
        self.lets.entry(name.into()).or_default().extend(self.stack.pop());
        self.let_order.push(name.into());
    }

    fn unbind(&mut self, count: usize) {
        for name in self.let_order.drain(self.let_order.len() - count..) {
            self.lets.entry(name).or_default().pop();
        }
    }
}
