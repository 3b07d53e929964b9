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
            Ordering::Equal => self.and_branches(draft, left, right).map(|()| left.on),
        })?;
        let result = self.finish(draft, on);
        self.remember(key, result);
        Ok(result)
    }

    fn and_below(&mut self, draft: Draft, node: Node, below: Diagram) -> Work {
        for index in 0..node.width {
            let branch = self.branch(node, index);
            let child = self.and(branch.child, below)?;
            self.push_branch(draft, branch.from, child);
        }
        self.budget.ticks(node.width)
    }

    /// Walks the narrower node, so the wider one is searched, not read, under a false child.
    fn and_branches(&mut self, draft: Draft, a: Node, b: Node) -> Work {
        let (narrow, wide) = if a.width <= b.width { (a, b) } else { (b, a) };
        let mut at = 0;
        let mut steps = narrow.width;
        for index in 0..narrow.width {
            let (branch, end) = (self.branch(narrow, index), self.end_of_branch(narrow, index));
            if { branch.child } == Diagram::FALSE {
                self.push_branch(draft, branch.from, Diagram::FALSE);
                continue;
            }
            let is_passed = |this: &Self, at| {
                this.end_of_branch(wide, at).is_some_and(|end| end <= branch.from)
            };
            at += usize::from(is_passed(self, at));
            if is_passed(self, at) {
                at = self.find_branch(wide, branch.from);
            }
            let mut from = branch.from;
            loop {
                let child = self.and(branch.child, self.branch(wide, at).child)?;
                self.push_branch(draft, from, child);
                match self.end_of_branch(wide, at) {
                    Some(next) if end.is_none_or(|end| next < end) => (from, at) = (next, at + 1),
                    _ => break,
                }
                steps += 1;
            }
        }
        self.budget.ticks(steps)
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
            self.budget.ticks(node.width)?;
            for index in 0..node.width {
                let branch = self.branch(node, index);
                if { branch.child } != Diagram::TRUE {
                    constraints.push((branch.from, self.end_of_branch(node, index), branch.child));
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
                self.push_branch(draft, gap, Diagram::TRUE);
            }
            children.clear();
            children.extend(same_range.iter().map(|constraint| constraint.2));
            let child = deep(|| self.and_all(&mut children))?;
            self.push_branch(draft, from, child);
            covered = end;
        }
        if let Some(gap) = covered {
            self.push_branch(draft, gap, Diagram::TRUE);
        }
        Ok(Some(self.finish(draft, self.node(parts[0]).on)))
    }
}
