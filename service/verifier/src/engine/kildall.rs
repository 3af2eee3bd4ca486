//! Kildall's algorithm, for any data flow problem over a semilattice of finite height.
//!
//! The problem keeps a state for each node. While some node's state has grown since it was last propagated, that node
//! is propagated again. If the transfer functions are monotone, this ends in the least fixed point in any order.

/// A data flow problem whose nodes are numbered from 0.
pub(super) trait Problem {
    type Error;

    /// Applies a node's transfer function to its state and joins the result into the states of its successors. Each
    /// successor whose state grows goes into `worklist`.
    fn propagate(&mut self, node: usize, worklist: &mut impl Worklist) -> Result<(), Self::Error>;
}

/// A set of nodes, and the order in which they are taken.
pub(super) trait Worklist {
    /// Empties it, for a problem with this many nodes.
    fn reset(&mut self, nodes: usize);
    fn insert(&mut self, node: usize);
    fn take(&mut self) -> Option<usize>;
}

/// Solves a problem of `nodes` nodes in which only node 0 has a state so far.
pub(super) fn solve<P: Problem>(problem: &mut P, nodes: usize, worklist: &mut impl Worklist) -> Result<(), P::Error> {
    worklist.reset(nodes);
    worklist.insert(0);
    while let Some(node) = worklist.take() {
        problem.propagate(node, worklist)?;
    }
    Ok(())
}

/// Takes nodes in ascending passes. For compiled code that is close to reverse post-order, and it is the order in
/// which HotSpot works, which decides the few cases where order matters.
#[derive(Default)]
pub(super) struct Passes {
    words: Vec<u64>,
    next: usize,
}

impl Passes {
    fn first_from(&self, node: usize) -> Option<usize> {
        let (first_word, mut mask) = (node / 64, u64::MAX << (node % 64));
        self.words.iter().enumerate().skip(first_word).find_map(|(position, &word)| {
            let word = word & std::mem::replace(&mut mask, u64::MAX);
            (word != 0).then(|| 64 * position + word.trailing_zeros() as usize)
        })
    }
}

impl Worklist for Passes {
    fn reset(&mut self, nodes: usize) {
        self.words.clear();
        self.words.resize(nodes.div_ceil(64), 0);
        self.next = 0;
    }

    #[inline]
    fn insert(&mut self, node: usize) {
        self.words[node / 64] |= 1 << (node % 64);
    }

    #[inline]
    fn take(&mut self) -> Option<usize> {
        let node = self.first_from(self.next).or_else(|| self.first_from(0))?;
        self.words[node / 64] &= !(1 << (node % 64));
        self.next = node + 1;
        Some(node)
    }
}
