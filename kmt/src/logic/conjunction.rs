//! The boolean operations on diagrams. With negation free, all of them are conjunction.

use super::diagram::{Draft, Node};
use super::op_cache::Op;
use super::{Diagram, Diagrams};
use crate::arena::Key;
use crate::base::Work;
use kmt_syntax::deep;
use std::cmp::{Ordering, Reverse};

/// Below this, conjoining in pairs is as fast as a sweep, and has the cache.
const MIN_TABLE_ROWS: usize = 4;

impl Diagrams {
    #[inline]
    pub(crate) fn and(&mut self, a: Diagram, b: Diagram) -> Work<Diagram> {
        let (a, b) = (a.min(b), a.max(b));
        if a == Diagram::TRUE || a == b {
            Ok(b)
        } else if a == Diagram::FALSE || a == !b {
            Ok(Diagram::FALSE)
        } else {
            self.and_nodes(a, b)
        }
    }

    pub(crate) fn or(&mut self, a: Diagram, b: Diagram) -> Work<Diagram> {
        Ok(!self.and(!a, !b)?)
    }

    fn and_nodes(&mut self, a: Diagram, b: Diagram) -> Work<Diagram> {
        let key = Op::And.key(a.code(), b.code());
        if let Some(result) = self.cache.get(key) {
            return Ok(result);
        }
        let (left, right) = (self.node(a), self.node(b));
        let draft = self.draft();
        let on = deep(|| match left.on.level.cmp(&right.on.level) {
            Ordering::Less => self.and_below(draft, left, b).map(|()| left.on),
            Ordering::Greater => self.and_below(draft, right, a).map(|()| right.on),
            Ordering::Equal => self.and_runs(draft, left, right).map(|()| left.on),
        })?;
        let result = self.finish(draft, on);
        self.cache.insert(key, result, &self.budget);
        Ok(result)
    }

    fn and_below(&mut self, draft: Draft, node: Node, below: Diagram) -> Work {
        for index in 0..node.width {
            let run = self.run(node, index);
            let child = self.and(run.child, below)?;
            self.push_run(draft, run.from, child);
        }
        self.budget.burn(node.width)
    }

    /// Walks the narrower node, so the wider one is searched, not read, under a false child.
    fn and_runs(&mut self, draft: Draft, a: Node, b: Node) -> Work {
        let (narrow, wide) = if a.width <= b.width { (a, b) } else { (b, a) };
        let mut at = 0;
        let mut steps = narrow.width;
        for index in 0..narrow.width {
            let (run, end) = (self.run(narrow, index), self.end_of_run(narrow, index));
            if { run.child } == Diagram::FALSE {
                self.push_run(draft, run.from, Diagram::FALSE);
                continue;
            }
            let is_passed =
                |this: &Self, at| this.end_of_run(wide, at).is_some_and(|end| end <= run.from);
            at += usize::from(is_passed(self, at));
            if is_passed(self, at) {
                at = self.find_run(wide, run.from);
            }
            let mut from = run.from;
            loop {
                let child = self.and(run.child, self.run(wide, at).child)?;
                self.push_run(draft, from, child);
                match self.end_of_run(wide, at) {
                    Some(next) if end.is_none_or(|end| next < end) => (from, at) = (next, at + 1),
                    _ => break,
                }
                steps += 1;
            }
        }
        self.budget.burn(steps)
    }

    /// The diagram as disjoint conjunctions of ranges, or `None` if that takes more than `most`.
    pub(crate) fn paths(&mut self, diagram: Diagram, most: usize) -> Work<Option<Vec<Diagram>>> {
        let mut paths = Vec::new();
        let mut stack = vec![(Diagram::TRUE, diagram)];
        while let Some((above, rest)) = stack.pop() {
            paths.extend((rest == Diagram::TRUE).then_some(above));
            let node = self.node(rest);
            for index in 0..node.width {
                let run = self.run(node, index);
                if { run.child } != Diagram::FALSE {
                    let range = self.range(node.on, run.from, self.end_of_run(node, index));
                    stack.push((self.and(above, range)?, run.child));
                }
                if paths.len() + stack.len() > most {
                    return Ok(None);
                }
            }
        }
        Ok(Some(paths))
    }

    pub(crate) fn or_all(&mut self, parts: &mut [Diagram]) -> Work<Diagram> {
        parts.iter_mut().for_each(|part| *part = !*part);
        Ok(!self.and_all(parts)?)
    }

    /// Conjoins from the bottom up, which is linear for parts that test different cells. The
    /// slice is left in no useful state.
    pub(crate) fn and_all(&mut self, parts: &mut [Diagram]) -> Work<Diagram> {
        match *parts {
            [only] => return Ok(only),
            [a, b] => return self.and(a, b),
            _ => parts.sort_unstable_by_key(|&part| (Reverse(self.level(part)), part)),
        }
        let mut result = Diagram::TRUE;
        let mut rest = parts;
        while let Some(&first) = rest.first()
            && result != Diagram::FALSE
        {
            let level = self.level(first);
            let same_cell;
            (same_cell, rest) =
                rest.split_at_mut(rest.partition_point(|&part| self.level(part) == level));
            let joined = match self.and_apart(same_cell)? {
                Some(joined) => joined,
                None => self.and_balanced(same_cell)?,
            };
            result = self.and(joined, result)?;
        }
        Ok(result)
    }

    fn and_balanced(&mut self, parts: &[Diagram]) -> Work<Diagram> {
        // The parts are sorted, so these are all the same.
        if parts[0] == parts[parts.len() - 1] {
            return Ok(parts[0]);
        }
        let (left, right) = parts.split_at(parts.len() / 2);
        let (left, right) = (self.and_balanced(left)?, self.and_balanced(right)?);
        self.and(left, right)
    }

    /// Conjoins parts that branch on one cell in a single sweep, if the ranges that they constrain
    /// are equal or disjoint. That is the form of a table: `f = 1; p + f = 2; q + ...`.
    fn and_apart(&mut self, parts: &[Diagram]) -> Work<Option<Diagram>> {
        if parts.len() < MIN_TABLE_ROWS || parts[0].is_constant() {
            return Ok(None);
        }
        let mut constraints: Vec<(Key, Option<Key>, Diagram)> = Vec::with_capacity(parts.len());
        for &part in parts {
            let node = self.node(part);
            self.budget.burn(node.width)?;
            for index in 0..node.width {
                let run = self.run(node, index);
                if { run.child } != Diagram::TRUE {
                    constraints.push((run.from, self.end_of_run(node, index), run.child));
                }
            }
        }
        // The sweep has no cache, so it must not multiply the parts as it goes down.
        if constraints.iter().filter(|constraint| !constraint.2.is_constant()).count() > parts.len()
        {
            return Ok(None);
        }
        constraints.sort_unstable_by_key(|constraint| constraint.0);
        let overlap = |pair: &[(Key, Option<Key>, Diagram)]| {
            let ((from, end, _), (next_from, next_end, _)) = (pair[0], pair[1]);
            (from, end) != (next_from, next_end) && end.is_none_or(|end| end > next_from)
        };
        if constraints.windows(2).any(overlap)
            || constraints.chunk_by(|a, b| a.0 == b.0).count() < MIN_TABLE_ROWS
        {
            return Ok(None);
        }
        let draft = self.draft();
        let mut covered = Some(0);
        let mut children = Vec::new();
        for same_range in constraints.chunk_by(|a, b| a.0 == b.0) {
            let (from, end, _) = same_range[0];
            if let Some(gap) = covered.filter(|&gap| gap < from) {
                self.push_run(draft, gap, Diagram::TRUE);
            }
            children.clear();
            children.extend(same_range.iter().map(|constraint| constraint.2));
            let child = deep(|| self.and_all(&mut children))?;
            self.push_run(draft, from, child);
            covered = end;
        }
        if let Some(gap) = covered {
            self.push_run(draft, gap, Diagram::TRUE);
        }
        Ok(Some(self.finish(draft, self.node(parts[0]).on)))
    }
}
