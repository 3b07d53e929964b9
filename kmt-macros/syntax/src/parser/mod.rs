//! The grammar of terms.
//!
//! ```text
//! term      = ("let" WORD "=" term "in")* seq ("+" seq)*
//! seq       = factor (";" factor)*
//! factor    = "not" factor | labelled | (simple | "while" term block) "*"*
//! simple    = "0" | "1" | "(" term ")" | if | jump | repetition | use | primitive
//! if        = "if" term block ("else" (if | block))?
//! block     = "{" term ";"? "}"
//! ```

mod cursor;
mod expansion;
mod jumps;
mod operand;
mod primitive;
mod unbracketed;

pub use unbracketed::Unbracketed;

use crate::groups::Groups;
use crate::lexer::Lexer;
use crate::slip::OpenEnd;
use crate::token::{Kind, Token};
use crate::{Branch, Builder, Operator, Scope, Span, SyntaxError, TestRole};
use crate::{deep, name};
use jumps::OpenJumps;
use std::borrow::Cow;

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
    jumps: OpenJumps<'a>,
    marks: u32,
    /// How many of those the expansion has been charged for.
    charged_marks: u32,
    pub(crate) scope: Scope,
    /// Where the bodies of imported `let`s begin, after the text itself.
    appendix: usize,
    /// How much text the abbreviations have stood for, and how much they may.
    expanded: usize,
    room: usize,
    /// Whether the text is only read for its syntax, since its abbreviations have no values.
    is_skimming: bool,
}

impl<'a> Parser<'a> {
    /// A parser for a user's text.
    pub fn new(text: &'a str) -> Parsed<Self> {
        Self::start(text, text.len(), false)
    }

    /// A parser for text in which `#0`, `#1`, ... stand for splices.
    pub fn with_splices(text: &'a str) -> Parsed<Self> {
        Self::start(text, text.len(), true)
    }

    /// A parser for the first `length` bytes of `text`. The rest is the appendix of [`Scope::exported`].
    pub fn with_appendix(text: &'a str, length: usize) -> Parsed<Self> {
        Self::start(text, length, false)
    }

    /// The abbreviations that are in force.
    pub fn scope(&mut self) -> &mut Scope {
        &mut self.scope
    }

    fn start(text: &'a str, length: usize, splices: bool) -> Parsed<Self> {
        if length > MAX_TEXT_BYTES || u32::try_from(text.len()).is_err() {
            return Err(SyntaxError::new(
                Span::default(),
                "the text is longer than the limit of 512 MiB",
            )
            .into());
        }
        let mut lexer = Lexer::new(&text[..length], splices);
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
            jumps: OpenJumps::default(),
            marks: 0,
            charged_marks: 0,
            scope: Scope::default(),
            appendix: length,
            expanded: 0,
            room: if splices { expansion::MACRO_ROOM } else { expansion::TEXT_ROOM },
            is_skimming: false,
        })
    }

    /// Reads the whole text as one term.
    pub fn whole_term(mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.closed_term(builder)?;
        match self.token.kind {
            Kind::End => Ok(()),
            _ => Err(self.expected_after_term("the end of the term")),
        }
    }

    pub(crate) fn term(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.nested(|parser| {
            let (mut bound, abbreviations) = (0, parser.scope.len());
            let result = parser.lets(builder, &mut bound).and_then(|()| parser.sum(builder));
            let result = parser.blame_arithmetic(builder, result);
            if bound > 0 {
                builder.unbind(bound);
                parser.scope.truncate(abbreviations);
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
            let name = self.new_name()?;
            if self.scope.is_argument(&name) {
                let message = format!("this `let` would hide `{name}`, which an argument names");
                return Err(SyntaxError::new(self.previous, message)
                    .with_help("rename one of the two")
                    .into());
            } else if !self.eat_text("=") {
                let is_statement = matches!(self.source(self.token.span), ":" | "(" | ",");
                let help =
                    "a constant, a variable or a `let` with parameters is a statement of a script";
                let mut error = self.expected("`=`");
                error.help = is_statement.then(|| help.into()).or(error.help);
                return Err(error);
            }
            let start = self.token.span;
            self.closed_term(builder)?;
            if self.token.kind != Kind::Word || self.source(self.token.span) != "in" {
                let error = SyntaxError::new(keyword.span, "expected a term, found `let`");
                let help = "within a term, a `let` has the form `let name = p in q`";
                return Err(error.with_help(help).into());
            }
            builder.bind(&name, start.to(self.previous));
            self.scope.shadow(&name);
            self.advance();
            *bound += 1;
        }
        Ok(())
    }

    /// Reads the name that something is given.
    pub(crate) fn new_name(&mut self) -> Parsed<String> {
        let word = self.source(self.token.span);
        if self.token.kind != Kind::Word || matches!(word, "true" | "false") {
            return Err(self.expected("a name"));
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
            let own = self.token.span;
            part(self, builder)?;
            if separator == Kind::Plus && (count > 0 || self.token.kind == Kind::Plus) {
                builder.branch(Branch::Side, own.to(self.previous));
            }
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
        if self.token.kind == Kind::Label {
            self.labelled(builder)
        } else {
            self.iterated(builder, &[])
        }
    }

    /// A loop has the labels, which are sorted.
    fn iterated(&mut self, builder: &mut dyn Builder<'a>, labels: &[Cow<'a, str>]) -> Parsed {
        let (start, base) = (self.token.span, self.jumps.extent());
        if self.eat(Kind::While) {
            self.guarded_block(builder)?;
            self.end_loop(builder, (Operator::While, start.to(self.previous)), base, labels);
        } else {
            self.simple(builder)?;
        }
        while self.eat(Kind::Star) {
            self.end_loop(builder, (Operator::Star, start.to(self.previous)), base, labels);
        }
        Ok(())
    }

    fn simple(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        if self.token.kind != Kind::Word {
            self.read_as_constant();
        }
        let Token { kind, span: start } = self.token;
        match kind {
            Kind::OpenParen if !self.at_expression() => {
                self.advance();
                self.term(builder)?;
                self.close(Kind::CloseParen, "`)`")
            }
            Kind::If => self.conditional(builder),
            Kind::Word if self.has_jump_at(start) => {
                self.jump(builder);
                Ok(())
            }
            Kind::Word if self.has_repetition_at(start) => self.repetition(builder),
            Kind::Word
                if !self.scope.is_empty()
                    && let Some(result) = self.template_use(builder) =>
            {
                result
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
            let keyword = self.advance().span;
            self.guarded_block(builder)?;
            builder.branch(Branch::Block, keyword.to(self.previous));
            guards += 1;
            let keyword = self.token.span;
            if !self.eat(Kind::Else) {
                builder.constant(true);
                break;
            }
            if self.token.kind != Kind::If {
                self.expect(Kind::OpenBrace, "`{` or `if`")?;
                self.rest_of_block(builder)?;
                builder.branch(Branch::Block, keyword.to(self.previous));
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

    fn block(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.expect(Kind::OpenBrace, "`{`")?;
        self.rest_of_block(builder)
    }

    fn rest_of_block(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        self.term(builder)?;
        self.close(Kind::CloseBrace, "`}`")
    }
}
