//! The public handle to a term, and the store that frees the terms no handle leads to.
//!
//! The layers below know terms by dense ids. A handle is a shared cell that holds the id, so that
//! the store can see which terms callers still hold, and renumber them when it compacts.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::error::{Error, Result};
use crate::term::{Sort, TermId, Terms};

/// Compacting costs the search all that it has learned, so it must free at least this many terms.
const LEAST_GARBAGE: usize = 1 << 14;

/// A Boolean or real term, made by a [`Solver`](super::Solver) and usable with that solver only.
///
/// Cloning is cheap. Terms that were built in the same way are equal. A term stays valid while
/// it is held, whatever scopes are closed, and the solver frees it some time after the last use.
#[derive(Clone)]
pub struct Term(Arc<Handle>);

struct Handle {
    index: AtomicU32,
    sort: Sort,
    name: Option<Box<str>>,
}

impl Term {
    /// The sort of the term.
    pub fn sort(&self) -> Sort {
        self.0.sort
    }

    /// The name of a constant, and `None` for any other term.
    pub fn name(&self) -> Option<&str> {
        self.0.name.as_deref()
    }

    fn index(&self) -> usize {
        self.0.index.load(Ordering::Relaxed) as usize
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => out.write_str(name),
            None => write!(out, "{:?}#{}", self.sort(), self.index()),
        }
    }
}

#[derive(Default)]
pub struct Store {
    pub terms: Terms,
    /// By index: the one handle of each term that has been given out.
    handles: Vec<Option<(TermId, Term)>>,
    /// The number of terms that were alive at the last count.
    alive: usize,
    /// The number of terms, alive or not, at the last count.
    counted: usize,
}

impl Store {
    pub fn id(&self, term: &Term) -> Result<TermId> {
        match self.handles.get(term.index()) {
            Some(Some((id, own))) if own == term => Ok(*id),
            _ => Err(Error::ForeignTerm),
        }
    }

    pub fn id_of_sort(&self, term: &Term, position: usize, expected: Sort) -> Result<TermId> {
        match term.sort() {
            found if found == expected => self.id(term),
            found => Err(Error::Sort { position, expected, found }),
        }
    }

    pub fn handle(&mut self, id: TermId) -> Term {
        self.named_handle(id, None)
    }

    pub fn variable(&mut self, name: &str, sort: Sort) -> Term {
        let id = self.terms.variable(sort);
        self.named_handle(id, Some(name))
    }

    fn named_handle(&mut self, id: TermId, name: Option<&str>) -> Term {
        if self.handles.len() <= id.index() {
            self.handles.resize(self.terms.count(), None);
        }
        let (_, term) = self.handles[id.index()].get_or_insert_with(|| {
            let (index, sort) = (AtomicU32::new(id.index() as u32), self.terms.sort(id));
            (id, Term(Arc::new(Handle { index, sort, name: name.map(Box::from) })))
        });
        term.clone()
    }

    /// Frees what neither a handle nor one of `roots` leads to, if that is most of the store, and
    /// says whether it did: then `roots` are renumbered and all other ids are void. The cost is
    /// constant for each term ever made.
    pub fn compact<'a>(&mut self, roots: impl Iterator<Item = &'a mut TermId>) -> bool {
        let count = self.terms.count();
        if count < self.counted + self.alive.max(LEAST_GARBAGE) {
            return false;
        }
        let roots: Vec<&mut TermId> = roots.collect();
        let held = self.handles.iter().flatten().filter(|(_, term)| Arc::strong_count(&term.0) > 1);
        let used: Vec<TermId> =
            held.map(|(id, _)| *id).chain(roots.iter().map(|root| **root)).collect();
        let kept = self.terms.reachable(&used, |_| false);
        (self.alive, self.counted) = (kept.len(), count);
        if count - kept.len() < kept.len().max(LEAST_GARBAGE / 2) {
            return false;
        }
        let renamed = self.terms.retain(&kept);
        let moved = kept.iter().map(|&old| {
            let (_, term) = self.handles.get_mut(old.index())?.take()?;
            term.0.index.store(renamed(old).index() as u32, Ordering::Relaxed);
            Some((renamed(old), term))
        });
        self.handles = moved.collect();
        self.counted = kept.len();
        roots.into_iter().for_each(|root| *root = renamed(*root));
        true
    }
}
