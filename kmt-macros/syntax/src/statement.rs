//! The grammar of scripts.

use crate::parser::Parsed;
use crate::token::Kind;
use crate::{Atom, Builder, Parser, Span, SyntaxError, TestRole, nearest};

/// What a check claims of its terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `equiv(p, q)`
    Equiv,
    /// `included(p, q)`
    Included,
    /// `empty(p)`
    Empty,
    /// `hoare(pre, p, post)`
    Hoare,
    /// `same(p, q)`
    Same,
    /// `refines(p, q)`
    Refines,
}

impl Relation {
    const ALL: [Relation; 6] =
        [Self::Same, Self::Refines, Self::Equiv, Self::Included, Self::Empty, Self::Hoare];

    /// The relation with this [`name`](Self::name).
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|relation| relation.name() == name)
    }

    /// The word for it in a script.
    pub fn name(self) -> &'static str {
        match self {
            Relation::Equiv => "equiv",
            Relation::Included => "included",
            Relation::Empty => "empty",
            Relation::Hoare => "hoare",
            Relation::Same => "same",
            Relation::Refines => "refines",
        }
    }

    /// What its terms are called.
    pub fn parameters(self) -> &'static [&'static str] {
        match self {
            Relation::Equiv | Relation::Included | Relation::Same | Relation::Refines => {
                &["p", "q"]
            }
            Relation::Empty => &["p"],
            Relation::Hoare => &["pre", "p", "post"],
        }
    }

    /// Whether its two terms may change places.
    pub fn is_symmetric(self) -> bool {
        matches!(self, Relation::Equiv | Relation::Same)
    }

    /// Whether it compares results, and so ignores silent actions.
    pub fn is_about_results(self) -> bool {
        matches!(self, Relation::Same | Relation::Refines)
    }

    /// Whether the term at `position` must be a test.
    pub fn takes_test_at(self, position: usize) -> bool {
        self == Relation::Hoare && position != 1
    }

    fn usage(self) -> String {
        format!("`{}({})`", self.name(), self.parameters().join(", "))
    }
}

/// What follows the terms of a check. `Place` says where a part of it stands.
#[derive(Debug)]
pub enum Suffix<Place = Span> {
    /// Nothing does.
    None,
    /// `only`, and the names of variables.
    Only(Vec<(String, Place)>),
    /// `given`, and hypotheses. Their terms follow those of the check.
    Given(Vec<(Relation, Place)>),
}

impl<Place> Suffix<Place> {
    /// Why it cannot follow this relation, if it cannot.
    pub fn misfit(&self, relation: Relation) -> Option<&'static str> {
        match (self, relation.is_about_results()) {
            (Self::Only(_), false) => Some(
                "`only` is for `same` and `refines`, which compare results; the other relations compare every state",
            ),
            (Self::Given(_), true) => Some(
                "`given` is for the relations on traces: `equiv`, `included`, `empty` and `hoare`",
            ),
            _ => None,
        }
    }

    /// The relation of each hypothesis.
    pub fn hypotheses(&self) -> impl Iterator<Item = Relation> {
        let hypotheses = if let Self::Given(all) = self { &all[..] } else { &[] };
        hypotheses.iter().map(|hypothesis| hypothesis.0)
    }
}

/// One statement of a script.
#[derive(Debug)]
pub enum Statement {
    /// `theory NAME`
    Theory {
        /// The name with no spaces, such as `ltlf(nat)`.
        name: String,
        /// Where the name stands.
        span: Span,
    },
    /// A `let` of any kind. The builder has been told of a term or a variable.
    Let,
    /// A check, whose terms are on the builder's stack.
    Check {
        /// Whether it is `check not`.
        negated: bool,
        /// The relation.
        relation: Relation,
        /// The whole statement.
        span: Span,
        /// Its first two terms, or the only one twice.
        leading: [Span; 2],
        /// What follows its terms.
        suffix: Suffix,
    },
}

impl<'a> Parser<'a> {
    /// Reads the next statement. After an error, it goes on from the statement that follows.
    pub fn statement(&mut self, builder: &mut dyn Builder<'a>) -> Option<Parsed<Statement>> {
        let result = match self.token.kind {
            Kind::End => return None,
            Kind::Theory => self.theory(),
            Kind::Let => self.definition(builder).map(|()| Statement::Let),
            Kind::Check => self.check(builder),
            _ => Err(self.expected("`theory`, `let` or `check`")),
        };
        while !self.token.kind.ends_statement() {
            self.advance();
        }
        Some(result)
    }

    /// Where the next statement starts.
    pub fn next_span(&self) -> Span {
        self.token.span
    }

    /// Whether the next statement chooses a theory.
    pub fn at_theory(&self) -> bool {
        self.token.kind == Kind::Theory
    }

    /// The name that the next statement defines, if it is a `let`.
    pub fn at_let(&self) -> Option<String> {
        let name = (self.token.kind == Kind::Let).then(|| self.upcoming().next())??;
        Some(crate::name::normalize(self.source(name.span)).into_owned())
    }

    fn theory(&mut self) -> Parsed<Statement> {
        self.advance();
        let start = self.token.span;
        let mut name = String::new();
        let mut open = 0;
        loop {
            self.expect(Kind::Word, "the name of a theory")?;
            name.push_str(self.source(self.previous()));
            if !self.eat(Kind::OpenParen) {
                break;
            }
            name.push('(');
            open += 1;
        }
        for _ in 0..open {
            self.expect(Kind::CloseParen, "`)`")?;
            name.push(')');
        }
        self.end_of_statement()?;
        Ok(Statement::Theory { name, span: start.to(self.previous()) })
    }

    /// A `let` that starts its own statement must not be read as part of an unfinished one.
    pub(crate) fn statement_term(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        if self.token.kind == Kind::Let && !self.let_has_body() {
            return Err(self.expected("a term"));
        }
        self.closed_term(builder)
    }

    fn let_has_body(&self) -> bool {
        let mut after_term = false;
        for token in self.upcoming() {
            match token.kind {
                Kind::Word if after_term && self.source(token.span) == "in" => return true,
                Kind::Let if !after_term => {}
                kind if kind.ends_statement() => break,
                _ => {}
            }
            after_term = token.kind.can_end_term();
        }
        false
    }

    fn check(&mut self, builder: &mut dyn Builder<'a>) -> Parsed<Statement> {
        let start = self.advance().span;
        let negated = self.eat(Kind::Not);
        let (relation, leading) = self.claim(builder)?;
        let keyword = self.token.span;
        let suffix = match self.source(keyword) {
            "only" => Suffix::Only(self.list_after_word(Self::variable_name)?),
            "given" => Suffix::Given(self.list_after_word(|parser| {
                let start = parser.token.span;
                Ok((parser.claim(builder)?.0, start.to(parser.previous())))
            })?),
            _ => Suffix::None,
        };
        if let Some(message) = suffix.misfit(relation) {
            return Err(SyntaxError::new(keyword, message).into());
        }
        self.end_of_statement()?;
        Ok(Statement::Check { negated, relation, span: start.to(self.previous()), leading, suffix })
    }

    fn list_after_word<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.advance();
        self.list(item)
    }

    /// One item or more, between commas.
    pub(crate) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Kind::Comma) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// A word or a quoted name.
    pub(crate) fn variable_name(&mut self) -> Parsed<(String, Span)> {
        let name = match Atom::of(self.token.kind, self.source(self.token.span)) {
            Some(Atom::Word(word)) => word.into_owned(),
            Some(Atom::Quoted(name)) => name,
            _ => return Err(self.expected("a name")),
        };
        Ok((name, self.advance().span))
    }

    /// A relation with its terms. It gives where the first two stand, or the only one twice.
    fn claim(&mut self, builder: &mut dyn Builder<'a>) -> Parsed<(Relation, [Span; 2])> {
        let word = self.source(self.token.span);
        let Some(relation) = Relation::named(word) else {
            let help = match nearest(word, Relation::ALL.map(Relation::name)) {
                Some(nearest) => format!("did you mean `{nearest}`?"),
                None => format!("write one of {}", Relation::ALL.map(Relation::usage).join(", ")),
            };
            return Err(self.expected("a relation").with_help(help).into());
        };
        self.advance();
        self.expect(Kind::OpenParen, "`(`")?;
        let count = relation.parameters().len();
        let mut leading = [self.token.span; 2];
        for position in 0..count {
            let term = self.token.span;
            self.statement_term(builder)?;
            leading[position..].fill(term.to(self.previous()));
            builder.end_term();
            if relation.takes_test_at(position) {
                builder.require_test(TestRole::Condition);
            }
            let (wanted, what, miscounted) = if position + 1 < count {
                (Kind::Comma, "`,`", Kind::CloseParen)
            } else {
                (Kind::CloseParen, "`)`", Kind::Comma)
            };
            if self.token.kind == miscounted {
                let message = format!("wrong number of terms: write {}", relation.usage());
                return Err(SyntaxError::new(self.token.span, message).into());
            }
            self.close(wanted, what)?;
        }
        Ok((relation, leading))
    }

    pub(crate) fn end_of_statement(&self) -> Parsed {
        if self.token.kind.ends_statement() {
            return Ok(());
        }
        Err(self.expected("`theory`, `let` or `check`"))
    }
}
