//! The grammar of terms.
//!
//! ```text
//! term      = ("let" WORD "=" term "in")* seq ("+" seq)*
//! seq       = factor (";" factor)*
//! factor    = "not" factor | simple "*"*
//! simple    = "0" | "1" | "(" term ")" | if | "while" term block | primitive
//! if        = "if" term block ("else" (if | block))?
//! block     = "{" term ";"? "}"
//! ```

mod operand;
mod primitive;
mod unbracketed;

pub use operand::flawed_prefix;
pub use unbracketed::Unbracketed;

use crate::arithmetic::Groups;
use crate::lexer::Lexer;
use crate::slip::OpenEnd;
use crate::token::{Kind, Token};
use crate::{Builder, Operator, Span, SyntaxError, TestRole};
use crate::{deep, name};

/// How deeply parentheses, blocks, negations and arguments may nest in text.
pub const MAX_NESTING: usize = 10_000;

/// The length of the longest text that is parsed: 512 MiB.
pub const MAX_TEXT_BYTES: usize = 512 << 20;

pub(crate) type Parsed<T = ()> = Result<T, Box<SyntaxError>>;

/// Reads terms and scripts.
pub struct Parser<'a> {
    pub(crate) text: &'a str,
    lexer: Lexer<'a>,
    pub(crate) token: Token,
    previous: Span,
    depth: usize,
    /// The pieces of the primitives being read; those of a nested one lie on top.
    pieces: Vec<Token>,
    /// The latest primitive that a `+` could seem to continue.
    open_end: Option<OpenEnd>,
    groups: Groups,
    /// The latest arithmetic that was seen to lack its parentheses.
    unbracketed: Option<Unbracketed<'a>>,
    /// No such arithmetic starts between the present token and this offset.
    looked_until: usize,
}

impl<'a> Parser<'a> {
    /// A parser for a user's text.
    pub fn new(text: &'a str) -> Parsed<Self> {
        Self::start(text, false)
    }

    /// A parser for text in which `#0`, `#1`, ... stand for splices.
    pub fn with_splices(text: &'a str) -> Parsed<Self> {
        Self::start(text, true)
    }

    fn start(text: &'a str, splices: bool) -> Parsed<Self> {
        if text.len() > MAX_TEXT_BYTES {
            return Err(SyntaxError::new(
                Span::default(),
                "the text is longer than the limit of 512 MiB",
            )
            .into());
        }
        let mut lexer = Lexer::new(text, splices);
        let token = lexer.next_token();
        Ok(Self {
            text,
            lexer,
            token,
            previous: Span::default(),
            depth: 0,
            pieces: Vec::new(),
            open_end: None,
            groups: Groups::default(),
            unbracketed: None,
            looked_until: 0,
        })
    }

    /// Reads the whole text as one term.
    pub fn whole_term(mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.term(builder)?;
        match self.token.kind {
            Kind::End => Ok(()),
            _ => Err(self.expected_after_term("the end of the term")),
        }
    }

    pub(crate) fn term(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.nested(|parser| {
            let mut bound = 0;
            let result = parser.lets(builder, &mut bound).and_then(|()| parser.sum(builder));
            let result = parser.blame_arithmetic(builder, result);
            if bound > 0 {
                builder.unbind(bound);
            }
            result
        })
    }

    fn nested(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth > MAX_NESTING {
            let message = format!("the term nests more than {MAX_NESTING} levels deep");
            let error = SyntaxError::new(self.previous, message);
            return Err(error.with_help("name its inner parts with `let`").into());
        }
        self.depth += 1;
        let result = deep(|| parse(self));
        self.depth -= 1;
        result
    }

    fn lets(&mut self, builder: &mut dyn Builder<'a>, bound: &mut usize) -> Parsed {
        while self.token.kind == Kind::Let {
            let keyword = self.advance();
            let name = self.binding_name()?;
            let start = self.token.span;
            self.term(builder)?;
            if self.token.kind != Kind::Word || self.source(self.token.span) != "in" {
                let error = SyntaxError::new(keyword.span, "expected a term, found `let`");
                let help = "within a term, a `let` has the form `let name = p in q`";
                return Err(error.with_help(help).into());
            }
            builder.bind(&name, start.to(self.previous));
            self.advance();
            *bound += 1;
        }
        Ok(())
    }

    /// Reads `name =`.
    pub(crate) fn binding_name(&mut self) -> Parsed<String> {
        let word = self.source(self.token.span);
        if self.token.kind != Kind::Word || matches!(word, "true" | "false") {
            return Err(self.expected("a name"));
        }
        self.advance();
        if self.source(self.token.span) != "=" {
            return Err(self.expected("`=`"));
        }
        self.advance();
        Ok(name::normalize(word).into_owned())
    }

    fn sum(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.separated(builder, Kind::Plus, Operator::Sum, |parser, builder| {
            parser.separated(builder, Kind::Semicolon, Operator::Seq, Self::factor)
        })
    }

    fn separated(
        &mut self,
        builder: &mut dyn Builder<'a>,
        separator: Kind,
        operator: fn(usize) -> Operator,
        part: impl Fn(&mut Self, &mut dyn Builder<'a>) -> Parsed,
    ) -> Parsed {
        let start = self.token.span;
        let mut count = 0;
        while count == 0 || self.eat(separator) {
            if count > 0 && separator == Kind::Semicolon && self.token.kind == Kind::CloseBrace {
                break;
            }
            part(self, builder)?;
            count += 1;
        }
        if count > 1 {
            builder.combine(operator(count), start.to(self.previous));
        }
        Ok(())
    }

    fn factor(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        let start = self.token.span;
        if builder.has_arithmetic() {
            self.look_before_operator(builder);
        }
        if self.eat(Kind::Not) {
            self.nested(|parser| parser.factor(builder))?;
            builder.require_test(TestRole::Negated);
            builder.combine(Operator::Not, start.to(self.previous));
            return Ok(());
        }
        self.simple(builder)?;
        while self.eat(Kind::Star) {
            builder.combine(Operator::Star, start.to(self.previous));
        }
        Ok(())
    }

    fn simple(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        let start = self.token.span;
        let kind = self.token.kind;
        match kind {
            Kind::OpenParen if !self.at_expression() => {
                self.advance();
                self.term(builder)?;
                self.close(Kind::CloseParen, "`)`")
            }
            Kind::If => self.conditional(builder),
            Kind::While => {
                self.advance();
                self.guarded_block(builder)?;
                builder.combine(Operator::While, start.to(self.previous));
                Ok(())
            }
            _ if kind.is_atom() || kind == Kind::OpenParen => {
                self.primitive(builder).inspect_err(|_| builder.abandon(start))
            }
            _ => Err(self.expected("a term")),
        }
    }

    /// A chain of `else if` is read in a loop, so its length is not nesting.
    fn conditional(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        let start = self.token.span;
        let mut guards = 0;
        loop {
            self.advance();
            self.guarded_block(builder)?;
            guards += 1;
            if !self.eat(Kind::Else) {
                builder.constant(true);
                break;
            }
            if self.token.kind != Kind::If {
                self.expect(Kind::OpenBrace, "`{` or `if`")?;
                self.rest_of_block(builder)?;
                break;
            }
        }
        for _ in 0..guards {
            builder.combine(Operator::If, start.to(self.previous));
        }
        Ok(())
    }

    fn guarded_block(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.term(builder)?;
        builder.require_test(TestRole::Guard);
        self.close(Kind::OpenBrace, "`{`")?;
        self.rest_of_block(builder)
    }

    fn rest_of_block(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.term(builder)?;
        self.close(Kind::CloseBrace, "`}`")
    }

    #[inline]
    pub(crate) fn source(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The tokens after the present one, without end.
    pub(crate) fn upcoming(&self) -> impl Iterator<Item = Token> {
        let mut lexer = self.lexer.clone();
        std::iter::repeat_with(move || lexer.next_token())
    }

    pub(crate) fn previous(&self) -> Span {
        self.previous
    }

    pub(crate) fn advance(&mut self) -> Token {
        self.previous = self.token.span;
        std::mem::replace(&mut self.token, self.lexer.next_token())
    }

    #[inline]
    pub(crate) fn eat(&mut self, kind: Kind) -> bool {
        let found = self.token.kind == kind;
        if found {
            self.advance();
        }
        found
    }

    pub(crate) fn expect(&mut self, kind: Kind, what: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(self.expected(what)) }
    }

    /// Like `expect`, just after a term, where the user may have meant the term to go on.
    pub(crate) fn close(&mut self, kind: Kind, what: &str) -> Parsed {
        if self.eat(kind) { Ok(()) } else { Err(self.expected_after_term(what)) }
    }
}
