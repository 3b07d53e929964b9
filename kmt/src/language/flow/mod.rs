//! Terms from graphs of steps, and from text with jumps.

mod elimination;
mod graph;
mod stack;

pub(crate) use stack::FlowStack;

use crate::base::Error;
use crate::language::{AnyTerm, Term, Theory, theory_of};
use graph::{Graph, NodeId};
use std::fmt;
use std::marker::PhantomData;

/// A graph whose edges are terms, as a compiler or a decompiler has them.
///
/// Its [`term`](Self::term) has the traces of all the paths between two blocks. A guard is a test
/// at the start of an edge. Structured code and ordinary flow graphs give terms of about their own size.
///
/// ```
/// use kmt::{FlowGraph, kmt};
/// use kmt_theories::Free;
///
/// let mut graph = FlowGraph::<Free>::new();
/// let (top, latch, exit) = (graph.block(), graph.block(), graph.block());
/// graph.edge(top, kmt!(p), latch);
/// graph.edge(latch, kmt!(a?), top);
/// graph.edge(latch, kmt!(not a?), exit);
///
/// let term = graph.term(top, exit)?;
/// kmt::assert_equiv!(<Free> #term, p; while a? { p });
/// # Ok::<(), kmt::Error>(())
/// ```
pub struct FlowGraph<T>(Graph, PhantomData<T>);

/// A point of a [`FlowGraph`], between steps. It belongs to the graph that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FlowBlock(usize);

impl<T: Theory> FlowGraph<T> {
    /// A graph with no blocks.
    pub fn new() -> Self {
        Self(Graph::default(), PhantomData)
    }

    /// A new block.
    pub fn block(&mut self) -> FlowBlock {
        FlowBlock(self.0.node().index())
    }

    /// Lets a run go from one block to another by `step`.
    ///
    /// # Panics
    ///
    /// It may if a block is another graph's.
    pub fn edge(&mut self, from: FlowBlock, step: impl Into<Term<T>>, to: FlowBlock) {
        self.0.edge(NodeId::new(from.0), Some(step.into().keep()), NodeId::new(to.0));
    }

    /// The term for the paths from one block to another, which may pass either on the way.
    ///
    /// # Errors
    ///
    /// [`Unsupported`](crate::ErrorKind::Unsupported), if the graph is so tangled that the term would
    /// need more than a million parts, and 64 for each edge.
    pub fn term(&self, from: FlowBlock, to: FlowBlock) -> Result<Term<T>, Error> {
        let [from, to] = [from, to].map(|block| NodeId::new(block.0));
        Ok(self.0.term(theory_of::<T>(), from, to)?.typed().clone())
    }
}

impl<T: Theory> Default for FlowGraph<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> fmt::Debug for FlowGraph<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FlowGraph").finish_non_exhaustive()
    }
}
