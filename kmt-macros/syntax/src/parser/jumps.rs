//! Labels and jumps.
//!
//! ```text
//! labelled = (LABEL ":")+ (block | factor)
//! jump     = ("break" | "continue") LABEL? | "goto" LABEL
//! ```
//!
//! Where a jump leads is known only once its loop or its term has ended, and the builder is told then.

use super::{Parsed, Parser};
use crate::token::Kind;
use crate::{
    Builder, Flow, Mark, Operator, Primitive, Span, SyntaxError, abbreviate, name, nearest,
};
use std::borrow::Cow;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
enum Exit {
    Break,
    Continue,
}

type Label<'a> = Cow<'a, str>;

/// A jump, or the place of a label.
struct Site<'a> {
    label: Label<'a>,
    mark: Mark,
    span: Span,
}

/// The labels of one term, and its jumps that lead nowhere so far.
#[derive(Default)]
pub(super) struct OpenJumps<'a> {
    bare: Vec<(Exit, Site<'a>)>,
    labelled: Vec<(Exit, Site<'a>)>,
    gotos: Vec<Site<'a>>,
    labels: Vec<Site<'a>>,
    /// Whether the builder has been told of any.
    is_used: bool,
}

/// How many there were of each where some part of the term began.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    bare: usize,
    labelled: usize,
    gotos: usize,
    labels: usize,
}

impl OpenJumps<'_> {
    pub(super) fn extent(&self) -> Extent {
        let Self { bare, labelled, gotos, labels, .. } = self;
        Extent {
            bare: bare.len(),
            labelled: labelled.len(),
            gotos: gotos.len(),
            labels: labels.len(),
        }
    }
}

impl<'a> Parser<'a> {
    /// Reads a term that no jump enters or leaves.
    pub(crate) fn closed_term(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        let (start, outer) = (self.token.span, std::mem::take(&mut self.jumps));
        let result = self.term(builder).and_then(|()| self.close_jumps(builder, start));
        self.jumps = outer;
        result
    }

    fn close_jumps(&mut self, builder: &mut dyn Builder<'a>, start: Span) -> Parsed {
        if !self.jumps.is_used {
            return Ok(());
        }
        let names: Vec<_> = self.jumps.labels.iter().map(|site| site.label.clone()).collect();
        self.link_gotos(builder, Extent::default())?;
        if let Some(Site { label, span, .. }) = self.jumps.gotos.first() {
            let error =
                SyntaxError::new(*span, format!("this term has no label `{}`", abbreviate(label)));
            let help = nearest(label, names.iter().map(|name| &**name))
                .map(|it| format!("did you mean `{it}`?"));
            return Err(error
                .with_help(help.unwrap_or("a jump stays within its own term or `let`".into()))
                .into());
        } else if let Some((exit, Site { label, span, .. })) = self.jumps.labelled.first() {
            let what = if *exit == Exit::Break { "block or loop" } else { "loop" };
            let message = format!("this is in no {what} with the label `{}`", abbreviate(label));
            return Err(SyntaxError::new(*span, message)
                .with_help("to go to any label of the term, write `goto`")
                .into());
        }
        self.strand(builder, Extent::default(), "is in no loop of this term", "a jump stays within its own term or `let`; to leave a block, label it: `'done: { ...; break 'done }`");
        builder.flow(Flow::Close, start.to(self.previous));
        Ok(())
    }

    /// Gives up on the bare jumps since `base`.
    fn strand(&mut self, builder: &mut dyn Builder<'a>, base: Extent, why: &str, help: &str) {
        for (_, Site { label: word, mark, span }) in self.jumps.bare.drain(base.bare..) {
            builder.stray(mark, SyntaxError::new(span, format!("`{word}` {why}")).with_help(help));
        }
    }

    /// Each round of a `for` or an `any` has labels of its own.
    pub(super) fn end_round(&mut self, builder: &mut dyn Builder<'a>, base: Extent) -> Parsed {
        self.strand(
            builder,
            base,
            "cannot leave a `for` or an `any`, which is no loop",
            "label what it should leave, as in `'search: for i in 0..4 { ...; break 'search }`",
        );
        self.link_gotos(builder, base)
    }

    /// Sends each `goto` since `base` to its label, if that stands since then too, and drops those labels.
    fn link_gotos(&mut self, builder: &mut dyn Builder<'a>, base: Extent) -> Parsed {
        if self.jumps.labels.len() == base.labels {
            return Ok(());
        }
        let mut places = HashMap::new();
        for Site { label, mark, .. } in self.jumps.labels.drain(base.labels..) {
            places.entry(label).and_modify(|place| *place = None).or_insert(Some(mark));
        }
        for goto in self.jumps.gotos.split_off(base.gotos) {
            match places.get(&goto.label) {
                Some(&Some(label)) => {
                    builder.flow(Flow::Link { jump: goto.mark, label }, goto.span)
                }
                Some(None) => {
                    let message =
                        format!("this term has the label `{}` twice", abbreviate(&goto.label));
                    return Err(SyntaxError::new(goto.span, message)
                        .with_help("rename one of them")
                        .into());
                }
                None => self.jumps.gotos.push(goto),
            }
        }
        Ok(())
    }

    fn site(&mut self, label: Label<'a>, span: Span) -> Site<'a> {
        self.marks += 1;
        Site { label, mark: Mark(self.marks), span }
    }

    /// Whether a jump starts at this offset.
    pub(super) fn has_jump_at(&self, word: Span) -> bool {
        matches!(self.source(word), "break" | "continue" | "goto")
            && self.lexer.at(word.range().end).next_token().kind == Kind::Label
    }

    /// Reads a jump with a label.
    pub(super) fn jump(&mut self, builder: &mut dyn Builder<'a>) {
        let (word, label) = (self.advance().span, self.advance().span);
        if self.is_skimming {
            return;
        }
        let site = self.site(name::normalize(self.source(label)), word.to(label));
        self.jumps.is_used = true;
        builder.flow(Flow::Jump(site.mark), site.span);
        match self.source(word) {
            "break" => self.jumps.labelled.push((Exit::Break, site)),
            "continue" => self.jumps.labelled.push((Exit::Continue, site)),
            _ => self.jumps.gotos.push(site),
        }
    }

    /// `break` or `continue` by itself, which the builder may know as something else.
    pub(super) fn bare_jump(&mut self, builder: &mut dyn Builder<'a>, base: usize, span: Span) {
        let site = self.site(self.source(span).into(), span);
        let word = Primitive {
            source: self.text,
            span,
            sides: &[],
            pieces: &self.pieces[base..],
            scope: &self.scope,
        };
        if builder.word_or_jump(&word, site.mark) {
            let exit = if site.label == "break" { Exit::Break } else { Exit::Continue };
            self.jumps.bare.push((exit, site));
            self.jumps.is_used = true;
        }
    }

    pub(super) fn labelled(&mut self, builder: &mut dyn Builder<'a>) -> Parsed {
        let (start, base, mut labels) = (self.token.span, self.jumps.extent(), Vec::new());
        while self.token.kind == Kind::Label {
            let label = self.advance().span;
            labels.push(name::normalize(self.source(label)));
            if !self.eat_colon() {
                return Err(self
                    .expected("`:` after the label")
                    .with_help("a label is written `'name: p`; to quote a name, use double quotes")
                    .into());
            }
        }
        labels.sort_unstable();
        match self.token.kind {
            Kind::OpenBrace => self.block(builder)?,
            Kind::Not => self.factor(builder)?,
            _ => self.iterated(builder, &labels)?,
        }
        if self.is_skimming {
            return Ok(());
        }
        self.jumps.is_used = true;
        self.land(builder, Exit::Break, base, &labels);
        for label in labels {
            let site = self.site(label, start);
            builder.flow(Flow::Label(site.mark), start.to(self.previous));
            self.jumps.labels.push(site);
        }
        Ok(())
    }

    /// Makes a loop with these labels, whose text is `span`.
    #[inline]
    pub(super) fn end_loop(
        &mut self,
        builder: &mut dyn Builder<'a>,
        (operator, span): (Operator, Span),
        base: Extent,
        labels: &[Label<'a>],
    ) {
        if !self.jumps.is_used {
            return builder.combine(operator, span);
        }
        let bare = self.jumps.bare.split_off(base.bare);
        let land = |builder: &mut dyn Builder<'a>, wanted| {
            let sites = bare.iter().filter(|(exit, _)| *exit == wanted);
            sites.for_each(|(_, site)| builder.flow(Flow::Land(site.mark), site.span));
        };
        land(builder, Exit::Continue);
        self.land(builder, Exit::Continue, base, labels);
        builder.combine(operator, span);
        land(builder, Exit::Break);
    }

    /// Sends the jumps of one kind since `base`, with one of the sorted labels, to the end of the latest term.
    fn land(
        &mut self,
        builder: &mut dyn Builder<'a>,
        wanted: Exit,
        base: Extent,
        labels: &[Label<'a>],
    ) {
        let is_due = |(exit, site): &mut (Exit, Site<'a>)| {
            *exit == wanted && labels.binary_search(&site.label).is_ok()
        };
        let first = if labels.is_empty() { self.jumps.labelled.len() } else { base.labelled };
        for (_, site) in self.jumps.labelled.extract_if(first.., is_due) {
            builder.flow(Flow::Land(site.mark), site.span);
        }
    }
}
