//! The arguments that have several tokens.
//!
//! ```text
//! argument = member | "{" member,* "}"
//! member   = operand | operand "..=" operand | ADDRESS "/" operand
//! operand  = ATOM | "(" expression ")"
//! ```

use super::{MAX_NESTING, Parsed, Parser};
use crate::arithmetic::{Symbol, Symbols};
use crate::builder::Unread;
use crate::groups::Group;
use crate::lexer::Lexer;

use crate::scope::Meaning;
use crate::token::{Kind, Token};
use crate::{Address, Atom, Builder, Expected, Span, SyntaxError, name};

impl<'a> Parser<'a> {
    /// Reads an argument where nothing else can stand.
    #[inline]
    pub(super) fn argument(&mut self) -> Parsed<Token> {
        if self.token.kind == Kind::OpenBrace { self.set() } else { self.member() }
    }

    #[inline]
    fn member(&mut self) -> Parsed<Token> {
        self.read_as_constant();
        let first = self.operand_or("a name or a constant")?;
        self.rest_of_member(first, true)
    }

    #[inline]
    fn operand_or(&mut self, expected: &str) -> Parsed<Token> {
        match self.token.kind {
            Kind::OpenParen => self.pass_expression(Symbols::is_outside),
            kind if kind.is_atom() => Ok(self.advance()),
            _ => Err(self.expected(expected)),
        }
    }

    fn set(&mut self) -> Parsed<Token> {
        let start = self.advance().span;
        while !self.eat(Kind::CloseBrace) {
            self.member()?;
            if self.token.kind != Kind::CloseBrace {
                self.expect(Kind::Comma, "`,` or `}`")?;
            }
        }
        Ok(Token { kind: Kind::Compound, span: start.to(self.previous) })
    }

    /// Reads the argument that starts a primitive. There `10.0.0.0/8` alone is a theory's own `/`.
    #[inline]
    pub(super) fn first_argument(&mut self) -> Parsed<Token> {
        let is_prefix = self.prefix_end().is_some_and(|end| self.has_operator_at(end));
        let first = self.operand_or("a name or a constant")?;
        self.rest_of_member(first, is_prefix)
    }

    /// Reads `[key]`, and gives the key.
    pub(super) fn key(&mut self) -> Parsed<Token> {
        let (lexer, bracket) = (self.lexer.clone(), self.advance());
        match self.argument() {
            Ok(key) if self.eat(Kind::CloseBracket) => Ok(key),
            _ => {
                let mut symbols = Symbols::after_operand(lexer.at(bracket.span.range().start));
                self.pass_symbols(&mut symbols, Symbols::is_outside)?;
                Ok(Token { kind: Kind::Compound, span: bracket.span.to(self.previous) })
            }
        }
    }

    /// What a token stands for, unless it has no value yet.
    fn value_of(&self, token: Token) -> Option<Atom<'a>> {
        let atom = self.scope.substitute(Atom::of(token.kind, self.source(token.span))?).folded();
        let is_unknown =
            atom.words().any(|word| matches!(self.scope.get(word), Some(Meaning::Unknown)));
        (!is_unknown).then_some(atom)
    }

    #[inline]
    fn rest_of_member(&mut self, first: Token, may_be_prefix: bool) -> Parsed<Token> {
        match self.token.kind {
            Kind::Through => self.range(first),
            Kind::Infix if may_be_prefix && self.source(self.token.span) == "/" => {
                self.prefix(first)
            }
            _ => Ok(first),
        }
    }

    fn range(&mut self, first: Token) -> Parsed<Token> {
        let is_end = |atom: Atom<'_>| match atom {
            Atom::Quoted(text) => Address::parse(&text).is_some(),
            other => matches!(
                other,
                Atom::Number(_) | Atom::Wide(_) | Atom::Address(_) | Atom::Splice(_)
            ),
        };
        self.advance();
        self.read_as_constant();
        let last = self.operand_or("a number")?;
        let is_literal = |end: &Token| matches!(end.kind, Kind::Number | Kind::Address);
        match [first, last]
            .into_iter()
            .find(|end| !is_literal(end) && !self.value_of(*end).is_none_or(is_end))
        {
            None => Ok(Token { kind: Kind::Compound, span: first.span.to(last.span) }),
            Some(end) => Err(SyntaxError::new(end.span, "the ends of a range are constants")
                .with_help("write two numbers or addresses, as in `1..=3`, or compare with `<=`")
                .into()),
        }
    }

    fn prefix(&mut self, first: Token) -> Parsed<Token> {
        let address = match self.value_of(first) {
            Some(Atom::Address(address)) => Some(address),
            Some(Atom::Splice(_)) | None => None,
            _ => return Ok(first),
        };
        self.advance();
        let last = self.operand_or("the length of a prefix")?;
        let span = first.span.to(last.span);
        let flaw = match (address, self.value_of(last)) {
            (Some(address), Some(Atom::Number(length))) => address.last_of_prefix(length).err(),
            (_, Some(Atom::Number(_) | Atom::Splice(_)) | None) => None,
            _ => Some((
                "expected the length of a prefix".into(),
                "write a number, as in `10.0.0.0/8`".into(),
            )),
        };
        match flaw {
            Some((message, help)) => Err(SyntaxError::new(span, message).with_help(help).into()),
            None => Ok(Token { kind: Kind::Compound, span }),
        }
    }

    /// Reads an expression from the present token up to an end.
    pub(super) fn pass_expression(
        &mut self,
        has_ended: impl Fn(&Symbols<'a>) -> bool,
    ) -> Parsed<Token> {
        let start = self.token.span;
        self.pass_symbols(&mut Symbols::new(self.lexer.at(start.range().start)), has_ended)?;
        Ok(Token { kind: Kind::Compound, span: start.to(self.previous) })
    }

    fn pass_symbols(
        &mut self,
        symbols: &mut Symbols<'a>,
        has_ended: impl Fn(&Symbols<'a>) -> bool,
    ) -> Parsed {
        // How deep each open bracket lies. A sign is a level until its operand ends.
        let (mut open, mut depth) = (Vec::new(), self.depth);
        loop {
            let (symbol, token) = symbols.read();
            match symbol {
                Symbol::Open | Symbol::Unary(_) if depth > MAX_NESTING => {
                    let message = format!("the term nests more than {MAX_NESTING} levels deep");
                    let help = "assign the inner parts of the expression to variables";
                    return Err(SyntaxError::new(token.span, message).with_help(help).into());
                }
                Symbol::Open => {
                    depth += 1;
                    open.push(depth);
                }
                Symbol::Unary(_) => depth += 1,
                Symbol::Binary(_) | Symbol::Divide | Symbol::Chain => {
                    depth = open.last().copied().unwrap_or(self.depth)
                }
                Symbol::Close(..) => depth = open.pop().map_or(depth, |inside| inside - 1),
                Symbol::Operand | Symbol::Cast(_) => {}
                Symbol::Other => {
                    (self.token, self.lexer) = (token, symbols.lexer.clone());
                    return Err(self.expected_in_expression(symbols));
                }
            }
            self.previous = token.span;
            if has_ended(symbols) {
                self.lexer = symbols.lexer.clone();
                self.token = self.lexer.next_token();
                return Ok(());
            }
        }
    }

    /// Whether the present `(` opens the first argument of a primitive, and not a term.
    pub(super) fn at_expression(&mut self) -> bool {
        self.group().is_some_and(|group| self.has_operator_at(group.end))
    }

    pub(super) fn has_operator_at(&self, offset: usize) -> bool {
        matches!(self.lexer.at(offset).next_token().kind, Kind::Infix | Kind::Postfix)
    }

    fn group(&mut self) -> Option<Group> {
        let start =
            (self.token.kind == Kind::OpenParen).then_some(self.token.span.range().start)?;
        // Most groups are terms, and soon have characters that no expression has.
        for run in self.text.as_bytes()[start..].windows(3).take(32) {
            match run {
                [_, b';' | b'?', _] | [b' ' | b':', b'=', b' '] => return None,
                [_, b')' | b'"' | b'/', _] => break,
                _ => {}
            }
        }
        self.groups.at(&self.lexer, start)
    }

    #[inline]
    pub(super) fn may_be_address(&self, token: Token) -> bool {
        match token.kind {
            Kind::Word if !self.scope.is_empty() => matches!(
                self.scope.get(&name::normalize(self.source(token.span))),
                Some(Meaning::Value(Atom::Address(_), _) | Meaning::Unknown)
            ),
            kind => kind == Kind::Address,
        }
    }

    #[inline]
    fn prefix_end(&self) -> Option<usize> {
        if self.token.kind != Kind::Splice && !self.may_be_address(self.token) {
            return None;
        }
        let mut upcoming = self.upcoming();
        let (slash, length) = (upcoming.next()?, upcoming.next()?);
        let is_length = match length.kind {
            Kind::Word => self.scope.get(&name::normalize(self.source(length.span))).is_some(),
            kind => matches!(kind, Kind::Number | Kind::Splice),
        };
        (self.source(slash.span) == "/" && is_length).then_some(length.span.range().end)
    }

    /// Where the operand that starts at `start` ends, with its indexes.
    pub(super) fn operand_end(&self, start: usize) -> Option<usize> {
        let mut symbols = Symbols::new(self.lexer.at(start));
        while !symbols.ends_operand() {
            (symbols.read().0 != Symbol::Other).then_some(())?;
        }
        Some(symbols.lexer.offset())
    }

    /// What the next argument of a call is. `(x + 1)`, `a[i]` and `10.0.0.0/8` can be tests too, which
    /// only the theory can decide.
    pub(super) fn expected_in_call(
        &mut self,
        builder: &dyn Builder<'a>,
        (head, position): (Span, usize),
    ) -> Expected {
        let ends_argument = |token: Token| matches!(token.kind, Kind::Comma | Kind::CloseParen);
        let (mut lexer, start) = (self.lexer.clone(), self.token.span.range().start);
        let first = lexer.as_constant(self.token);
        // `a::b` is an address too.
        let is_constant = first.kind != Kind::Address || self.token.kind != Kind::Word;
        let after = lexer.next_token();
        if first.kind.is_atom()
            && is_constant
            && (ends_argument(after) || after.kind == Kind::Through)
            || first.kind == Kind::OpenBrace
        {
            return Expected::Operand;
        }
        let (group, is_element) =
            (self.group(), first.kind.is_atom() && after.kind == Kind::OpenBracket);
        let end = self
            .prefix_end()
            .or(group.map(|it| it.end))
            .or_else(|| is_element.then(|| self.operand_end(start))?);
        let Some(end) = end.filter(|&end| ends_argument(self.lexer.at(end).next_token())) else {
            return Expected::Test;
        };
        let text = &self.text[start..end];
        let is_term =
            || Parser::with_splices(text).and_then(|it| it.whole_term(&mut Unread)).is_ok();
        match builder.expects(&name::normalize(self.source(head)), position) {
            Expected::Test => Expected::Test,
            _ if group.is_some_and(|it| it.is_logical) && is_term() => Expected::Test,
            Expected::Either if is_element => Expected::Either,
            Expected::Either if !is_term() => Expected::Operand,
            // A splice cannot be given the types of both.
            Expected::Either if has_splice(text) => Expected::Test,
            expected => expected,
        }
    }
}

fn has_splice(text: &str) -> bool {
    let mut lexer = Lexer::new(text, true);
    let kinds = std::iter::repeat_with(|| lexer.next_token().kind);
    kinds.take_while(|&kind| kind != Kind::End).any(|kind| kind == Kind::Splice)
}
