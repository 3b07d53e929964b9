//! A stack of terms, some of which have jumps that lead nowhere so far.
//!
//! Such a term is a part of a graph, and so is whatever it is combined into. All other terms are
//! built as they are written.

use super::graph::{Graph, NodeId};
use crate::base::{Error, HashMap};
use crate::language::{AnyTerm, AnyTheory, Connective, KeptTerm, Tag, TermStack};
use kmt_syntax::{Branch, Flow, Mark, Operator};

/// Invariant: only a jump leads to its entry from within, and no edge leaves its exit.
#[derive(Clone, Copy)]
struct Fragment {
    entry: NodeId,
    exit: NodeId,
    /// Where it has passed the tests with which it begins, unless it is a sum.
    entered: Option<NodeId>,
}

enum Operand {
    Term(KeptTerm),
    Fragment(Fragment),
}

pub(crate) struct FlowStack {
    theory: &'static dyn AnyTheory,
    /// With `1` in the place of each fragment.
    terms: Box<dyn TermStack>,
    height: usize,
    /// Each with the height below it, ascending.
    fragments: Vec<(usize, Fragment)>,
    graph: Graph,
    /// Where each jump starts, and where each label stands.
    marks: HashMap<Mark, NodeId>,
}

impl FlowStack {
    pub(crate) fn new(theory: &'static dyn AnyTheory) -> Self {
        let (height, fragments, graph, marks) = Default::default();
        Self { theory, terms: theory.stack(), height, fragments, graph, marks }
    }

    #[inline]
    pub(crate) fn push(&mut self, term: &dyn AnyTerm) {
        self.terms.push_term(term);
        self.height += 1;
    }

    pub(crate) fn push_constant(&mut self, value: bool) {
        self.terms.push_constant(value);
        self.height += 1;
    }

    /// A term whose jumps are open comes as `1`. Only a text with a mistake leaves one.
    pub(crate) fn pop(&mut self) -> Option<KeptTerm> {
        self.height = self.height.checked_sub(1)?;
        self.fragments.pop_if(|(below, _)| *below == self.height);
        self.terms.pop_term()
    }

    /// See [`TermStack::combine`].
    #[inline]
    pub(crate) fn combine(&mut self, operator: Operator) -> bool {
        let base = self.height - operator.arity();
        if self.fragments.last().is_none_or(|&(below, _)| below < base) {
            self.height = base + 1;
            return self.terms.combine(operator);
        }
        let mut operands: Vec<_> =
            (0..operator.arity()).filter_map(|_| self.pop_operand()).collect();
        operands.reverse();
        let mut whole = self.fragment();
        let is_well_formed = self.wire(operator, operands, &mut whole).is_some();
        self.push_fragment(whole);
        is_well_formed
    }

    /// Puts a tag on the top term.
    pub(crate) fn tag(&mut self, tag: Tag) {
        match self.pop_operand() {
            Some(Operand::Term(term)) => self.push(&*tag.put_on(&*term)),
            Some(Operand::Fragment(side)) if tag.branch == Some(Branch::Side) => {
                side.entered
                    .into_iter()
                    .for_each(|node| self.graph.insert(node, tag.term(self.theory)));
                self.push_fragment(side);
            }
            Some(Operand::Fragment(block)) => {
                let entry = self.graph.node();
                self.graph.edge(entry, Some(tag.term(self.theory)), block.entry);
                self.push_fragment(Fragment { entry, ..block });
            }
            None => {}
        }
    }

    /// Lets `0` lead past the jump on top. Then the term keeps all its tags, even those that no path
    /// from its start to its end has.
    pub(crate) fn bypass_jump(&mut self) {
        let Fragment { entry, exit, .. } = self.top_fragment();
        self.graph.edge(entry, Some(self.theory.join(Connective::Sum, &[])), exit);
    }

    /// A step for a jump that was never pushed does nothing.
    pub(crate) fn flow(&mut self, flow: Flow) -> Result<(), Error> {
        match flow {
            Flow::Jump(mark) => {
                let jump = self.fragment();
                self.marks.insert(mark, jump.entry);
                self.push_fragment(jump);
            }
            Flow::Land(mark) => {
                if let Some(jump) = self.marks.remove(&mark) {
                    let Fragment { exit, .. } = self.top_fragment();
                    self.graph.edge(jump, None, exit);
                }
            }
            Flow::Label(mark) => {
                let Fragment { entry, .. } = self.top_fragment();
                self.marks.insert(mark, entry);
            }
            Flow::Link { jump, label } => {
                if let (Some(jump), Some(&label)) =
                    (self.marks.remove(&jump), self.marks.get(&label))
                {
                    self.graph.edge(jump, None, label);
                }
            }
            Flow::Close => {
                if let Some(Fragment { entry, exit, .. }) = self.open_top() {
                    let term = self.graph.term(self.theory, entry, exit)?;
                    self.pop();
                    self.push(&*term);
                }
            }
        }
        Ok(())
    }

    fn open_top(&self) -> Option<Fragment> {
        self.fragments.last().filter(|(below, _)| below + 1 == self.height).map(|&(_, top)| top)
    }

    fn fragment(&mut self) -> Fragment {
        let entry = self.graph.node();
        Fragment { entry, exit: self.graph.node(), entered: Some(entry) }
    }

    fn push_fragment(&mut self, fragment: Fragment) {
        self.fragments.push((self.height, fragment));
        self.push_constant(true);
    }

    fn pop_operand(&mut self) -> Option<Operand> {
        let (open, term) = (self.open_top(), self.pop()?);
        Some(open.map_or(Operand::Term(term), Operand::Fragment))
    }

    /// The top term, which becomes a fragment if it is none.
    fn top_fragment(&mut self) -> Fragment {
        self.open_top().unwrap_or_else(|| {
            let (term, fragment) = (self.pop(), self.fragment());
            self.graph.edge(fragment.entry, term, fragment.exit);
            self.push_fragment(fragment);
            fragment
        })
    }

    fn attach(&mut self, from: NodeId, operand: Operand, to: NodeId) {
        match operand {
            Operand::Term(term) => self.graph.edge(from, Some(term), to),
            Operand::Fragment(Fragment { entry, exit, .. }) => {
                self.graph.edge(from, None, entry);
                self.graph.edge(exit, None, to);
            }
        }
    }

    /// The nodes that a guard leads to from `from`, if it holds and if it does not.
    fn branch(&mut self, from: NodeId, guard: Operand) -> Option<[NodeId; 2]> {
        let Operand::Term(guard) = guard else { return None };
        let negation = guard.is_test().then(|| self.theory.join(Connective::Not, &[&*guard]))?;
        Some([guard, negation].map(|test| {
            let node = self.graph.node();
            self.graph.edge(from, Some(test), node);
            node
        }))
    }

    /// `None` if an operand that must be a test is not one.
    fn wire(
        &mut self,
        operator: Operator,
        operands: Vec<Operand>,
        whole: &mut Fragment,
    ) -> Option<()> {
        let Fragment { entry, exit, .. } = *whole;
        let mut operands = operands.into_iter();
        match operator {
            Operator::Not => return None,
            Operator::Sum(_) => {
                whole.entered = None;
                operands.for_each(|operand| self.attach(entry, operand, exit))
            }
            Operator::Seq(_) => {
                let last = operands.fold(entry, |from, operand| {
                    let to = self.graph.node();
                    if whole.entered == Some(from)
                        && matches!(&operand, Operand::Term(term) if term.is_test())
                    {
                        whole.entered = Some(to);
                    }
                    self.attach(from, operand, to);
                    to
                });
                self.graph.edge(last, None, exit);
            }
            Operator::If => {
                let branches = self.branch(entry, operands.next()?)?;
                branches
                    .into_iter()
                    .zip(operands)
                    .for_each(|(from, operand)| self.attach(from, operand, exit));
            }
            Operator::Star | Operator::While => {
                let head = self.graph.node();
                let [again, done] = if operator == Operator::Star {
                    [head; 2]
                } else {
                    self.branch(head, operands.next()?)?
                };
                self.graph.edge(entry, None, head);
                self.attach(again, operands.next()?, head);
                self.graph.edge(done, None, exit);
            }
        }
        Some(())
    }
}
