//! Shrinking an unsat core by deletion, in chunks that halve (after Zeller's delta debugging).
//!
//! A core of `k` among `n` assumptions takes about `2k log(n/k)` checks, and fewer where the
//! search itself names a subset.

use rustc_hash::FxHashSet;

use crate::budget::Limited;
use crate::term::TermId;

/// `refute` returns a part of its argument that is unsatisfiable, if it can show that there is
/// one. `core` stays a core at every step, also if `refute` is stopped. If `refute` always
/// decides, no member of the result can be left out.
pub fn shrink(
    core: &mut Vec<TermId>,
    mut refute: impl FnMut(&[TermId]) -> Limited<Option<Vec<TermId>>>,
) -> Limited<()> {
    let mut chunk = core.len();
    while !core.is_empty() {
        chunk = chunk.min(core.len()).div_ceil(2);
        let mut start = 0;
        while start < core.len() {
            let end = core.len().min(start + chunk);
            let rest = [&core[..start], &core[end..]].concat();
            if let Some(needed) = refute(&rest)? {
                let needed: FxHashSet<TermId> = needed.into_iter().collect();
                start = core[..start].iter().filter(|term| needed.contains(term)).count();
                *core = rest.into_iter().filter(|term| needed.contains(term)).collect();
            } else {
                start = end;
            }
        }
        if chunk == 1 {
            break;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;
    use crate::term::{Sort, Terms};

    #[test]
    fn the_result_is_a_minimal_conflict() {
        let (mut random, mut terms) = (Random::new(1), Terms::default());
        let all: Vec<TermId> = (0..40).map(|_| terms.variable(Sort::Bool)).collect();
        for _ in 0..200 {
            let mut conflict = || all.iter().copied().filter(|_| random.chance(0.1)).collect();
            let conflicts: [Vec<TermId>; 3] = [conflict(), conflict(), conflict()];
            let is_core = |set: &[TermId]| {
                conflicts.iter().any(|conflict| conflict.iter().all(|term| set.contains(term)))
            };
            let mut core = all.clone();
            shrink(&mut core, |set| Ok(is_core(set).then(|| set.to_vec()))).unwrap();
            assert!(is_core(&core));
            assert!((0..core.len()).all(|at| !is_core(&[&core[..at], &core[at + 1..]].concat())));
        }
    }
}
