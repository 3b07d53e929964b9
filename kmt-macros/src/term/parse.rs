//! Reads a macro's term into postfix steps, and works out which parts must be tests.

use super::lets::{Lets, Place, Suspect};
use crate::errors::Errors;
use kmt_syntax::rust::Source;
use kmt_syntax::{Addition, Atom, Builder, Operator, Parser, Span, TestRole, pattern_key};
use kmt_syntax::{Expected, Unbracketed};
use std::borrow::Cow;
use std::collections::BTreeSet;

pub(super) struct Parsed<'a> {
    pub(super) source: &'a Source,
    pub(super) steps: Vec<Step>,
    pub(super) primitives: Vec<Primitive<'a>>,
    /// Each splice that is a term, and whether it must be a test.
    pub(super) terms: Vec<(usize, bool)>,
    /// Each `+ 0` or `+ 1` that may read as arithmetic, with the index of the primitive before it.
    pub(super) additions: Vec<(usize, Addition<'a>)>,
}

/// The steps of `kmt::__private::Step`.
pub(super) enum Step {
    Constant(bool),
    Primitive(usize),
    Splice(usize),
    Bind,
    Bound(usize),
    BoundTest(usize),
    Combine(Operator),
}

pub(super) struct Primitive<'a> {
    pub(super) span: Span,
    pub(super) key: u64,
    pub(super) head: String,
    /// In standard layout, for messages.
    pub(super) text: String,
    pub(super) sides: Vec<&'a str>,
    pub(super) arguments: Vec<Argument<'a>>,
    pub(super) role: Option<TestRole>,
    /// The places at which a `let` that has it is an argument. It must be a test if one takes a test.
    pub(super) places: BTreeSet<Place>,
    /// Each argument that has the name of a loop, and the error if a test belongs there.
    pub(super) loops: Vec<(usize, String)>,
    /// The call and the position at which it is part of an [`Atom::Either`].
    pub(super) within: Option<(String, usize)>,
    pub(super) loose_sides: Vec<LooseSide<'a>>,
}

/// Arithmetic without parentheses beside a primitive, which is an error if that takes expressions.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct LooseSide<'a> {
    pub(super) is_last: bool,
    pub(super) neighbours: Vec<Atom<'a>>,
    pub(super) message: String,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) enum Argument<'a> {
    Atom(Atom<'a>),
    /// An atom that has parts, and its text.
    Parts(Atom<'a>, &'a str),
    /// A word that names the `let` with this index. It stands for that only where a test belongs.
    Bound(Cow<'a, str>, usize),
}

struct Reader<'a> {
    parsed: Parsed<'a>,
    stack: Vec<Vec<Suspect>>,
    lets: Lets,
    errors: Errors,
}

pub(super) fn term(source: &Source, role: Option<TestRole>) -> syn::Result<Parsed<'_>> {
    let parsed = Parsed {
        source,
        steps: Vec::new(),
        primitives: Vec::new(),
        terms: Vec::new(),
        additions: Vec::new(),
    };
    let mut reader =
        Reader { parsed, stack: Vec::new(), lets: Lets::default(), errors: Errors::default() };
    let result =
        Parser::with_splices(&source.text).and_then(|parser| parser.whole_term(&mut reader));
    result.map_err(|error| {
        let help = error.help.map(|help| source.with_splices_shown(&help));
        let message = source.with_splices_shown(&error.message);
        source.error(error.span.range(), &message, help.as_deref())
    })?;
    role.into_iter().for_each(|role| reader.require_test(role));
    while let Some((suspects, role)) = reader.lets.next_required() {
        reader.require_tests(suspects, role);
    }
    reader.errors.finish().map(|()| reader.parsed)
}

impl<'a> Argument<'a> {
    /// The index of each splice in it.
    pub(super) fn splices(&self) -> impl Iterator<Item = usize> {
        let atom = match self {
            Argument::Atom(atom) | Argument::Parts(atom, _) => Some(atom),
            Argument::Bound(..) => None,
        };
        let atoms = atom.into_iter().flat_map(|atom| atom.parts().chain([atom]));
        atoms.filter_map(|atom| if let Atom::Splice(index) = atom { Some(*index) } else { None })
    }
}

impl Reader<'_> {
    fn push(&mut self, step: Step, suspect: Option<Suspect>) {
        self.parsed.steps.push(step);
        self.stack.push(suspect.into_iter().collect());
    }

    fn require_tests(&mut self, suspects: Vec<Suspect>, role: TestRole) {
        for suspect in suspects.into_iter().rev() {
            match suspect {
                Suspect::Primitive(index) => self.parsed.primitives[index].role = Some(role),
                Suspect::Splice(index) => self.parsed.terms[index].1 = true,
                Suspect::Let(used) => self.lets.require_test(used, role),
                Suspect::Loop(span) => {
                    let message = format!("a loop is an action, but {}", role.rule());
                    self.errors.push(self.parsed.source.error(span.range(), &message, None));
                }
            }
        }
    }

    /// A `let` must be a test if `place` takes one. Gives the error for that case, if it cannot be.
    fn use_as_argument(&mut self, index: usize, place: Place) -> Option<String> {
        for suspect in self.lets.suspects_new_to(place, index) {
            match suspect {
                Suspect::Primitive(index) => {
                    self.parsed.primitives[index].places.insert(place);
                }
                // The bound on a splice's type cannot depend on a constant.
                Suspect::Splice(index) => self.parsed.terms[index].1 = true,
                Suspect::Let(_) | Suspect::Loop(_) => {}
            }
        }
        let rule = TestRole::Argument.rule();
        self.lets.has_loop(index).then(|| format!("a loop is an action, but {rule}"))
    }
}

impl<'a> Builder<'a> for Reader<'a> {
    fn constant(&mut self, value: bool) {
        self.push(Step::Constant(value), None);
    }

    fn primitive(&mut self, primitive: &kmt_syntax::Primitive<'a, '_>) {
        match primitive.lone_atom() {
            Some(Atom::Splice(splice)) => {
                let index = self.parsed.terms.len();
                self.parsed.terms.push((splice, false));
                return self.push(Step::Splice(index), Some(Suspect::Splice(index)));
            }
            Some(Atom::Word(word)) if let Some(index) = self.lets.lookup(&word) => {
                let suspect =
                    self.lets.use_as_term(index, primitive.span(), self.parsed.steps.len());
                return self.push(Step::Bound(index), Some(suspect));
            }
            _ => {}
        }
        let mut text: String = primitive.sides().flat_map(|side| [side, "::"]).collect();
        let pattern = primitive.pattern();
        let mut pieces = pattern.split("{}");
        let (key, mut arguments, mut loops) = (pattern_key(&pattern), Vec::new(), Vec::new());
        for (position, (atom, span)) in primitive.arguments().enumerate() {
            let mut lets = Vec::new();
            text.extend(pieces.next());
            text += &self.parsed.source.show(span.range());
            if matches!(atom, Atom::Nested | Atom::Either(_)) {
                self.stack.pop();
            }
            if let Atom::Either(_) = atom {
                let earlier = self.parsed.primitives.iter_mut().rev();
                let inside =
                    |it: &&mut Primitive<'_>| span.range().contains(&it.span.range().start);
                let since = earlier.take_while(|it| it.span.range().start >= span.range().start);
                for part in since.filter(inside) {
                    part.within = Some((primitive.head().into_owned(), position));
                }
                for (index, step) in self.lets.release_uses_in(span) {
                    self.parsed.steps[step] = Step::BoundTest(index);
                    lets.push(index);
                }
            }
            arguments.push(match &atom {
                Atom::Word(word) if let Some(index) = self.lets.lookup(word) => {
                    lets.push(index);
                    Argument::Bound(word.clone(), index)
                }
                Atom::Either(_) | Atom::Range(_) | Atom::Prefix(_) | Atom::Expression(_) => {
                    Argument::Parts(atom, &self.parsed.source.text[span.range()])
                }
                _ => Argument::Atom(atom),
            });
            for index in lets {
                let error = self.use_as_argument(index, Place { key, position });
                loops.extend(error.map(|error| (position, error)));
            }
        }
        text.extend(pieces);
        let index = self.parsed.primitives.len();
        self.parsed.primitives.push(Primitive {
            span: primitive.span(),
            key,
            head: primitive.head().into_owned(),
            text: kmt_syntax::abbreviate(&text).into_owned(),
            sides: primitive.sides().collect(),
            arguments,
            role: None,
            places: BTreeSet::new(),
            loops,
            within: None,
            loose_sides: Vec::new(),
        });
        self.push(Step::Primitive(index), Some(Suspect::Primitive(index)));
    }

    fn addition(&mut self, addition: &Addition<'a>) {
        self.parsed.additions.push((self.parsed.primitives.len() - 1, *addition));
    }

    fn has_arithmetic(&self) -> bool {
        true
    }

    fn is_term(&self, name: &Atom<'a>) -> bool {
        match name {
            Atom::Word(word) => self.lets.lookup(word).is_some(),
            other => matches!(other, Atom::Splice(_)),
        }
    }

    fn refuses(&mut self, found: &Unbracketed<'a>) -> bool {
        let error = found.error(&|span| self.parsed.source.show(span.range()));
        let message = format!("{}\nhelp: {}", error.message, error.help.unwrap_or_default());
        let sides = found.loose_sides().map(|(is_last, neighbours)| LooseSide {
            is_last,
            neighbours,
            message: message.clone(),
        });
        if let Some(latest) = self.parsed.primitives.last_mut() {
            latest.loose_sides = sides.collect();
        }
        false
    }

    fn expects(&self, _: &str, _: usize) -> Expected {
        Expected::Either
    }

    fn combine(&mut self, operator: Operator, span: Span) {
        let mut operands = self.stack.split_off(self.stack.len() - operator.arity()).into_iter();
        let mut suspects = operands.next().unwrap_or_default();
        suspects.extend(operands.flatten());
        if matches!(operator, Operator::Star | Operator::While) {
            suspects = vec![Suspect::Loop(span)];
        }
        self.parsed.steps.push(Step::Combine(operator));
        self.stack.push(suspects);
    }

    fn require_test(&mut self, role: TestRole) {
        let suspects = self.stack.last_mut().map(std::mem::take).unwrap_or_default();
        self.require_tests(suspects, role);
    }

    fn bind(&mut self, name: &str) {
        self.lets.bind(name, self.stack.pop().unwrap_or_default());
        self.parsed.steps.push(Step::Bind);
    }

    fn unbind(&mut self, count: usize) {
        self.lets.unbind(count);
    }
}
