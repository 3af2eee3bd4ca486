//! Qian's subroutine records: which subroutines are active, and which locals each has touched since it was entered.

/// The records of one state, outermost first. Each is a word for the subroutine's offset and then a bit for each local.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Records {
    words: Vec<u64>,
    /// The words in one record.
    stride: usize,
}

impl Records {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// How many words they take.
    #[inline]
    pub fn size(&self) -> usize {
        self.words.len()
    }

    #[inline]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.words.clone_from(&other.words);
        self.stride = other.stride;
    }

    fn records(&self) -> impl DoubleEndedIterator<Item = &[u64]> + ExactSizeIterator {
        self.words.chunks_exact(self.stride.max(1))
    }

    /// Each subroutine's offset with the locals that it has touched.
    pub fn iter(&self) -> impl Iterator<Item = (u32, impl Iterator<Item = u16>)> {
        self.records().map(|record| {
            let locals = 0..64 * (record.len() - 1);
            (record[0] as u32, locals.filter(|&local| has_touched(record, local)).map(|local| local as u16))
        })
    }

    /// The depth of the record of the subroutine at `entry`.
    pub(super) fn depth_of(&self, entry: u32) -> Option<usize> {
        self.records().position(|record| record[0] == u64::from(entry))
    }

    pub(super) fn enter(&mut self, entry: u32, max_locals: u16) {
        self.stride = 1 + usize::from(max_locals).div_ceil(64);
        self.words.push(entry.into());
        self.words.resize(self.words.len() + self.stride - 1, 0);
    }

    /// Leaves the subroutine at `depth` and all within it, and puts its record in `left`.
    pub(super) fn leave(&mut self, depth: usize, left: &mut Vec<u64>) {
        left.clear();
        left.extend_from_slice(&self.words[depth * self.stride..][..self.stride]);
        self.words.truncate(depth * self.stride);
    }

    /// Notes that every active subroutine has read or written `local`.
    pub(super) fn touch(&mut self, local: usize) {
        for record in self.words.chunks_exact_mut(self.stride.max(1)) {
            record[1 + local / 64] |= 1 << (local % 64);
        }
    }

    /// Adds what the same subroutines have touched in `other`.
    pub(super) fn add_touched(&mut self, other: &Self) {
        for record in self.words.chunks_exact_mut(self.stride.max(1)) {
            let twin = other.records().find(|twin| twin[0] == record[0]).unwrap_or_default();
            record.iter_mut().zip(twin).for_each(|(word, touched)| *word |= touched);
        }
    }

    /// Keeps the subroutines that are active in `other` too, in the same order, and adds what they have touched there.
    pub(super) fn join(&mut self, other: &Self) -> bool {
        let (stride, mut kept, mut has_grown) = (self.stride, 0, false);
        let mut unmatched = 0;
        for start in (0..self.words.len()).step_by(stride.max(1)) {
            let mut later = other.records().enumerate().skip(unmatched);
            let Some((depth, twin)) = later.find(|(_, twin)| twin[0] == self.words[start]) else { continue };
            unmatched = depth + 1;
            for (position, &word) in twin.iter().enumerate() {
                let known = self.words[start + position];
                has_grown |= word & !known != 0;
                self.words[kept + position] = known | word;
            }
            kept += stride;
        }
        has_grown |= kept < self.words.len();
        self.words.truncate(kept);
        has_grown
    }

    /// An upper bound on the steps of [`Records::join`].
    pub(super) fn join_cost(&self, other: &Self) -> usize {
        self.size() + self.records().len() * other.records().len()
    }
}

/// Whether the subroutine of this record has touched `local`.
pub(super) fn has_touched(record: &[u64], local: usize) -> bool {
    record[1 + local / 64] & (1 << (local % 64)) != 0
}
