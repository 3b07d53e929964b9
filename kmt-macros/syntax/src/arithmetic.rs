//! The grammar of expressions.
//!
//! ```text
//! expression = ("-" | "!")* operand ("[" expression "]" | "as" TYPE)* (BINARY expression)?
//! operand    = NAME | NUMBER | ADDRESS | SPLICE | "(" expression ")" | choice
//! choice     = "if" expression "{" expression "}" "else" (choice | "{" expression "}")
//! ```
//!
//! Nothing here recurses, so only the limit on nesting bounds an expression.

use crate::lexer::Lexer;
use crate::token::{Kind, Token};
use crate::{Atom, Op, Scalar};

/// One step of an expression in postfix order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Postfix<'a> {
    /// A name, a constant or a splice.
    Operand(Atom<'a>),
    /// An operator, which takes the operands before it.
    Operator(Op),
}

/// What a token is within an expression.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symbol {
    Operand,
    Unary(Op),
    Binary(Op),
    Cast(Scalar),
    /// It opens a [`Bracket`].
    Open,
    /// It ends one part of a choice and starts the next.
    Divide,
    /// It does so, and that part is another choice.
    Chain,
    /// It closes so many brackets, each of which may stand for an operator.
    Close(usize, Option<Op>),
    /// It cannot stand here.
    Other,
}

/// What an expression is inside.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bracket {
    Parentheses,
    Index,
    Condition,
    Then,
    Else,
    /// An `else if`, which ends when that `if` does.
    Chained,
}

/// Reads the tokens of an expression. It splits those of a term, so `x-1` and `x&-x` have three
/// and four. Outside all brackets there is only arithmetic, since a comparison there is a test.
#[derive(Clone)]
pub(crate) struct Symbols<'a> {
    pub(crate) lexer: Lexer<'a>,
    pub(crate) wants_operand: bool,
    pub(crate) open: Vec<Bracket>,
}

impl<'a> Symbols<'a> {
    pub(crate) fn new(lexer: Lexer<'a>) -> Self {
        Self { lexer, wants_operand: true, open: Vec::new() }
    }

    pub(crate) fn after_operand(lexer: Lexer<'a>) -> Self {
        Self { wants_operand: false, ..Self::new(lexer) }
    }

    /// For the text after a `[`.
    pub(crate) fn in_index(lexer: Lexer<'a>) -> Self {
        Self { open: vec![Bracket::Index], ..Self::new(lexer) }
    }

    /// Whether only the `]` is left of that text.
    pub(crate) fn ends_index(&self) -> bool {
        self.open.len() == 1
            && !self.wants_operand
            && self.lexer.clone().next_token().kind == Kind::CloseBracket
    }

    /// Whether a whole operand has been read, with its indexes.
    pub(crate) fn ends_operand(&self) -> bool {
        self.is_outside() && self.lexer.clone().next_token().kind != Kind::OpenBracket
    }

    /// Whether no arithmetic follows what has been read.
    pub(crate) fn ends_arithmetic(&self) -> bool {
        self.is_outside() && self.clone().read().0 == Symbol::Other
    }

    pub(crate) fn is_outside(&self) -> bool {
        self.open.is_empty() && !self.wants_operand
    }

    pub(crate) fn read(&mut self) -> (Symbol, Token) {
        let mut token = self.lexer.next_token();
        if self.wants_operand {
            token = self.lexer.as_constant(token);
        }
        let symbol = if self.wants_operand { self.operand(token) } else { self.operator(token) };
        match symbol {
            Symbol::Unary(operator) | Symbol::Binary(operator) => {
                self.wants_operand = true;
                token = self.lexer.shorten(token, operator.symbol().len());
            }
            Symbol::Open | Symbol::Divide | Symbol::Chain => self.wants_operand = true,
            Symbol::Operand => self.wants_operand = false,
            Symbol::Cast(_) | Symbol::Close(..) => {
                token.span = token.span.up_to(self.lexer.offset())
            }
            Symbol::Other => {}
        }
        (symbol, token)
    }

    /// The operator with which a token starts, if only signs follow it there.
    fn leading(&self, token: Token, among: &[Op]) -> Option<Op> {
        let leads = |it: &Op| {
            self.lexer
                .source(token.span)
                .strip_prefix(it.symbol())
                .is_some_and(|signs| signs.bytes().all(|sign| sign == b'-'))
        };
        among.iter().copied().find(leads).filter(|it| it.is_arithmetic() || !self.open.is_empty())
    }

    fn enter(&mut self, bracket: Bracket) -> Symbol {
        self.open.push(bracket);
        Symbol::Open
    }

    fn operand(&mut self, token: Token) -> Symbol {
        match token.kind {
            kind if kind.is_atom() => Symbol::Operand,
            Kind::OpenParen => self.enter(Bracket::Parentheses),
            Kind::If if !self.open.is_empty() => self.enter(Bracket::Condition),
            _ => self.leading(token, &Op::UNARY).map_or(Symbol::Other, Symbol::Unary),
        }
    }

    fn operator(&mut self, token: Token) -> Symbol {
        let (text, inside) = (self.lexer.source(token.span), self.open.last().copied());
        let (closed, operator) = match (token.kind, inside) {
            (Kind::CloseParen, Some(Bracket::Parentheses)) => (1, None),
            (Kind::CloseBracket, Some(Bracket::Index)) => (1, Some(Op::Index)),
            (Kind::CloseBrace, Some(Bracket::Else)) => {
                let chained =
                    self.open.iter().rev().skip(1).take_while(|&&it| it == Bracket::Chained);
                (1 + chained.count(), Some(Op::Select))
            }
            (Kind::OpenBracket, _) => return self.enter(Bracket::Index),
            (Kind::OpenBrace, Some(Bracket::Condition)) => return self.divide(Bracket::Then),
            (Kind::CloseBrace, Some(Bracket::Then)) => return self.otherwise(),
            (Kind::Word, Some(_)) if text == "as" => {
                let mut lexer = self.lexer.clone();
                let name = lexer.next_token();
                let Some(scalar) = Scalar::named(lexer.source(name.span)) else {
                    return Symbol::Other;
                };
                self.lexer = lexer;
                return Symbol::Cast(scalar);
            }
            (Kind::Number, _) if text.starts_with('-') => return Symbol::Binary(Op::Sub),
            (Kind::Plus | Kind::Star | Kind::Infix | Kind::Postfix, _) => {
                return self.leading(token, &Op::BINARY).map_or(Symbol::Other, Symbol::Binary);
            }
            _ => return Symbol::Other,
        };
        self.open.truncate(self.open.len() - closed);
        Symbol::Close(closed, operator)
    }

    fn divide(&mut self, next: Bracket) -> Symbol {
        self.open.pop();
        self.open.push(next);
        Symbol::Divide
    }

    /// Reads what follows the first branch of a choice.
    fn otherwise(&mut self) -> Symbol {
        let mut lexer = self.lexer.clone();
        let symbol = match [(); 2].map(|()| lexer.next_token().kind) {
            [Kind::Else, Kind::OpenBrace] => self.divide(Bracket::Else),
            [Kind::Else, Kind::If] => {
                self.divide(Bracket::Chained);
                self.open.push(Bracket::Condition);
                Symbol::Chain
            }
            _ => return Symbol::Other,
        };
        self.lexer = lexer;
        symbol
    }

    /// Reads up to an end, in text that the parser has accepted. A lone name or constant is itself.
    pub(crate) fn atom(&mut self, has_ended: impl Fn(&Self) -> bool) -> Option<Atom<'a>> {
        // `None` is an open bracket.
        let (mut steps, mut waiting) = (Vec::new(), Vec::<Option<Op>>::new());
        loop {
            let (symbol, token) = self.read();
            match symbol {
                Symbol::Operand => {
                    let atom = Atom::of(token.kind, self.lexer.source(token.span))?;
                    if waiting.is_empty() && has_ended(self) {
                        return Some(atom);
                    }
                    steps.push(Postfix::Operand(atom));
                }
                Symbol::Unary(operator) => waiting.push(Some(operator)),
                Symbol::Binary(operator) => {
                    flush(&mut waiting, operator.precedence(), &mut steps);
                    waiting.push(Some(operator));
                }
                Symbol::Cast(scalar) => {
                    flush(&mut waiting, Op::Cast(scalar).precedence(), &mut steps);
                    steps.push(Postfix::Operator(Op::Cast(scalar)));
                }
                Symbol::Open => waiting.push(None),
                Symbol::Divide | Symbol::Chain => {
                    flush(&mut waiting, 0, &mut steps);
                    waiting.extend((symbol == Symbol::Chain).then_some(None));
                }
                Symbol::Close(count, operator) => {
                    for _ in 0..count {
                        flush(&mut waiting, 0, &mut steps);
                        waiting.pop();
                        steps.extend(operator.map(Postfix::Operator));
                    }
                }
                Symbol::Other => return None,
            }
            if has_ended(self) {
                flush(&mut waiting, 0, &mut steps);
                return Some(Atom::Expression(steps));
            }
        }
    }
}

/// Moves over the waiting operators that bind at least so tightly, down to an open bracket.
fn flush(waiting: &mut Vec<Option<Op>>, precedence: u8, steps: &mut Vec<Postfix<'_>>) {
    let is_ready = |it: &mut Option<Op>| it.is_some_and(|it| it.precedence() >= precedence);
    steps.extend(std::iter::from_fn(|| waiting.pop_if(is_ready)?).map(Postfix::Operator));
}
