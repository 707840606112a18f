//! A vector whose freed places are used again.

use std::ops::{Index, IndexMut};

use index_vec::{Idx, IndexVec};

#[derive(Debug)]
pub struct Slab<I: Idx, T> {
    entries: IndexVec<I, T>,
    vacant: Vec<I>,
}

impl<I: Idx, T> Default for Slab<I, T> {
    fn default() -> Self {
        Self { entries: IndexVec::new(), vacant: Vec::new() }
    }
}

impl<I: Idx, T> Slab<I, T> {
    #[inline(always)]
    pub fn insert(&mut self, entry: T) -> I {
        match self.vacant.pop() {
            Some(id) => {
                self.entries[id] = entry;
                id
            }
            None => self.entries.push(entry),
        }
    }

    /// The entry stays readable until its place is taken.
    #[inline(always)]
    pub fn remove(&mut self, id: I) {
        self.vacant.push(id);
    }

    /// The places ever used, vacant ones too.
    pub fn places(&self) -> usize {
        self.entries.len()
    }
}

impl<I: Idx, T> Index<I> for Slab<I, T> {
    type Output = T;
    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.entries[id]
    }
}

impl<I: Idx, T> IndexMut<I> for Slab<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.entries[id]
    }
}
