//! Reads a macro's term into postfix steps, and works out which parts must be tests.

use super::lets::{Lets, Place, Suspect};
use super::parsed::{Argument, JumpWord, LooseSide, Parsed, Primitive, Step};
use crate::errors::Errors;
use kmt_syntax::rust::Source;
use kmt_syntax::{Addition, Atom, Builder, Operator, Parser, Span, TestRole, pattern_key};
use kmt_syntax::{Expected, Flow, Jumps, Mark, SyntaxError, Unbracketed, is_jump};
use std::collections::{BTreeSet, HashMap};

struct Reader<'a> {
    parsed: Parsed<'a>,
    stack: Vec<Vec<Suspect>>,
    lets: Lets,
    jumps: Jumps<JumpWord>,
    /// The primitive of each `break` or `continue` with no label.
    bare_jumps: HashMap<Mark, usize>,
    errors: Errors,
}

pub(super) fn term(source: &Source, role: Option<TestRole>) -> syn::Result<Parsed<'_>> {
    let parsed = Parsed {
        source,
        steps: Vec::new(),
        primitives: Vec::new(),
        terms: Vec::new(),
        additions: Vec::new(),
        jumps: Vec::new(),
    };
    let mut reader = Reader {
        parsed,
        stack: Vec::new(),
        lets: Lets::default(),
        jumps: Jumps::default(),
        bare_jumps: HashMap::new(),
        errors: Errors::default(),
    };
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
                Suspect::Action(span, what) => {
                    let message = format!("{what} is an action, but {}", role.rule());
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
                Suspect::Let(_) | Suspect::Action(..) => {}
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
                self.jumps.meet(primitive.span(), self.lets.jumps(index));
                if matches!(&*word, "break" | "continue") {
                    self.jumps.meet(primitive.span(), &[JumpWord::Let(primitive.span())]);
                }
                return self.push(Step::Bound(index), Some(suspect));
            }
            _ => {}
        }
        let source = self.parsed.source;
        let (text, pattern) = (
            source
                .with_splices_shown(&primitive.laid_out(&|span| source.text[span.range()].into())),
            primitive.pattern(),
        );
        let (key, mut arguments, mut loops) = (pattern_key(&pattern), Vec::new(), Vec::new());
        for (position, (atom, span)) in primitive.arguments().enumerate() {
            let mut lets = Vec::new();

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

                _ => Argument::Atom(atom),
            });
            for index in lets {
                let error = self.use_as_argument(index, Place { key, position });
                loops.extend(error.map(|error| (position, error)));
            }
        }

        let index = self.parsed.primitives.len();
        if pattern == "{}"
            && matches!(&arguments[0], Argument::Atom(Atom::Word(word)) if is_jump(word))
        {
            self.jumps.meet(primitive.span(), &[JumpWord::Primitive(index)]);
        }
        let let_names = arguments.iter().enumerate().flat_map(|(position, argument)| {
            let words =
                argument.words().into_iter().filter(|word| self.lets.lookup(word).is_some());
            words.map(move |word| (position, word.to_owned()))
        });
        let let_names = let_names.collect();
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
            let_names,
            within: None,
            loose_sides: Vec::new(),
            may_jump: false,
            folded: primitive.with_elements(|folded| {
                (
                    pattern_key(&folded.pattern()),
                    folded.arguments().map(|(atom, _)| Argument::Atom(atom)).collect(),
                )
            }),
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
            suspects = vec![Suspect::Action(span, "a loop")];
        }
        let is_return = |jump| matches!(jump, JumpWord::Primitive(index) if self.parsed.primitives[index].text.ends_with("return"));
        let jumps = self.jumps.take_for(operator, span, is_return);
        self.parsed.jumps.extend(jumps);
        self.parsed.steps.push(Step::Combine(operator));
        self.stack.push(suspects);
    }

    fn require_test(&mut self, role: TestRole) {
        let suspects = self.stack.last_mut().map(std::mem::take).unwrap_or_default();
        self.require_tests(suspects, role);
    }

    fn bind(&mut self, name: &str, span: Span) {
        self.lets.bind(name, self.stack.pop().unwrap_or_default(), self.jumps.take_for_let(span));
        self.parsed.steps.push(Step::Bind);
    }

    fn unbind(&mut self, count: usize) {
        self.lets.unbind(count);
    }

    fn flow(&mut self, flow: Flow, span: Span) {
        match (flow, self.stack.last_mut()) {
            (Flow::Jump(_), _) => self.stack.push(vec![Suspect::Action(span, "a jump")]),
            (Flow::Label(_), Some(suspects)) => {
                *suspects = vec![Suspect::Action(span, "a part with a label")]
            }
            _ => {}
        }
        self.parsed.steps.push(Step::Flow(flow));
    }

    fn word_or_jump(&mut self, word: &kmt_syntax::Primitive<'a, '_>, mark: Mark) -> bool {
        self.primitive(word);
        let Some(Step::Primitive(index)) =
            self.parsed.steps.pop_if(|step| matches!(step, Step::Primitive(_)))
        else {
            return false;
        };
        self.parsed.steps.push(Step::WordOrJump(index, mark));
        self.parsed.primitives[index].may_jump = true;
        self.bare_jumps.insert(mark, index);
        true
    }

    fn stray(&mut self, mark: Mark, _: SyntaxError) {
        self.parsed.primitives[self.bare_jumps[&mark]].may_jump = false;
    }
}
