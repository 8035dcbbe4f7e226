//! A partial cylindrical algebraic decomposition for a prenex formula, with Lazard's projection
//! made cell by cell (after Kremer and Nalbach, "Cylindrical algebraic coverings for quantifiers").
//!
//! Lifting stops as soon as the matrix has a truth value, and only the atoms that give it that
//! value are projected. Above the parameters, a stack is left at the first cell that settles its
//! quantifier. The space of the parameters is covered in full.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::workspace::{Workspace, as_junction};
use crate::algebraic::{Cover, Point, Real, Span, simplest_between};
use crate::budget::Limited;
use crate::cad::{Demands, Need, Projector, Reason, Sample, Shape};
use crate::formula::{Atom, Formula};
use crate::number::{Sign, Signs};
use crate::poly::{Normal, PolyId, Pool, Var};

/// Lifting recurses once for each variable.
pub const MOST_VARIABLES: usize = 200;

/// A cell of the parameter space.
pub struct Cell {
    pub point: Point,
    /// Of the polynomials that were asked for. They are the same all over the cell.
    pub signs: Vec<Sign>,
    pub truth: bool,
}

/// A formula whose parts are in the order in which they are best tried.
enum Tree {
    Atom(Atom, usize),
    Junction(bool, Vec<Tree>),
}

/// A truth value that holds on any cell around the sample that meets the demands.
#[derive(Default)]
struct Verdict {
    truth: bool,
    /// It rests on weak inequalities alone, so it holds on the closure of the cell too.
    is_closed: bool,
    demands: Demands,
}

/// The demands of a span, on its own level and below.
type Piece = Arc<(Vec<(PolyId, Need)>, Demands)>;

/// One value of a variable, in terms of all the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Probe {
    /// Below all roots.
    Lowest,
    /// The root of the polynomial that has this many distinct ones below it.
    At(PolyId, usize),
    /// Just above that root.
    Above(PolyId, usize),
}

pub struct Cylinders {
    /// The parameters first. Of each other variable, whether it is existential.
    order: Vec<(Var, Option<bool>)>,
    parameters: usize,
    matrix: Tree,
    care: Tree,
    /// In place of a quantifier, the one bound variable may be given a value. The polynomials are
    /// those of the matrix.
    probe: Option<(Probe, Vec<PolyId>)>,
    sample: Sample,
    /// With one parameter, the spans of it that are decided. They save lifting again.
    decided: [Cover<Piece>; 2],
    /// The polynomials whose roots have bounded a cell of the parameter space.
    pub bounds: BTreeSet<PolyId>,
}

impl Cylinders {
    /// `care` is about the parameters. Cells outside it are left out.
    pub fn new(
        pool: &Pool,
        order: Vec<(Var, Option<bool>)>,
        matrix: &Formula,
        care: &Formula,
        probe: Option<Probe>,
    ) -> Self {
        let vars: Vec<Var> = order.iter().map(|entry| entry.0).collect();
        Self {
            parameters: order.iter().filter(|entry| entry.1.is_none()).count(),
            matrix: Tree::of(matrix, pool, &vars).0,
            care: Tree::of(care, pool, &vars).0,
            probe: probe.map(|probe| (probe, matrix.atoms().map(|atom| atom.poly).collect())),
            order,
            sample: Sample::default(),
            decided: Default::default(),
            bounds: BTreeSet::new(),
        }
    }

    /// Cells that cover all that is cared for, on which the formula and `polys` are invariant.
    pub fn cells(&mut self, space: &mut Workspace, polys: &[PolyId]) -> Limited<Vec<Cell>> {
        while self.sample.pop().is_some() {}
        let mut cells = Vec::new();
        self.cover_parameters(space, polys, &mut cells)?;
        Ok(cells)
    }

    fn cover_parameters(
        &mut self,
        space: &mut Workspace,
        polys: &[PolyId],
        cells: &mut Vec<Cell>,
    ) -> Limited<Verdict> {
        let level = self.sample.order().len();
        if let Some(outside) = evaluate(&self.care, &mut self.sample, space)?.filter(|it| !it.truth)
        {
            return Ok(outside);
        }
        if level == self.parameters {
            return self.record(space, polys, cells);
        }
        let mut cover = Cover::default();
        while let Some(value) = cover.sample(space.budget)? {
            self.sample.push(self.order[level].0, value);
            let verdict = self.cover_parameters(space, polys, cells)?;
            let (span, piece) = self.widen(space, verdict)?;
            cover.insert(span, piece, space.budget)?;
            self.sample.pop();
        }
        Ok(Verdict { demands: self.keep_covering(space, &cover)?, ..Verdict::default() })
    }

    fn record(
        &mut self,
        space: &mut Workspace,
        polys: &[PolyId],
        cells: &mut Vec<Cell>,
    ) -> Limited<Verdict> {
        let Verdict { truth, demands, .. } =
            if self.parameters == 1 { self.recall(space)? } else { self.decide(space)? };
        let mut projector = Projector::new(&mut space.pool, &mut self.sample, space.budget);
        projector.demands = demands;
        let mut signs = Vec::new();
        for &poly in polys {
            let poly = Normal::Multiple(Sign::Positive, poly);
            signs.push(projector.sign(poly)?);
            projector.demand(poly, Need::Sign);
        }
        let (demands, mut point) = (projector.demands, Point::default());
        self.sample.order().iter().for_each(|&var| point.set(var, self.sample.value(var).clone()));
        cells.push(Cell { point, signs, truth });
        Ok(Verdict { truth, is_closed: false, demands })
    }

    /// The verdict for the only parameter.
    fn recall(&mut self, space: &mut Workspace) -> Limited<Verdict> {
        let recalled = |truth, piece: &Piece| {
            let demands = piece.0.iter().map(|&(poly, need)| ((0, poly), need)).collect();
            Verdict { truth, is_closed: false, demands }
        };
        for truth in [false, true] {
            for (span, piece) in self.decided[usize::from(truth)].pieces() {
                if span.contains(self.sample.value(self.order[0].0), space.budget)? {
                    return Ok(recalled(truth, piece));
                }
            }
        }
        let verdict = self.decide(space)?;
        let truth = verdict.truth;
        let (span, piece) = self.widen(space, verdict)?;
        self.decided[usize::from(truth)].insert(span, piece.clone(), space.budget)?;
        Ok(recalled(truth, &piece))
    }

    /// The truth of the formula whose quantifiers are those above the sample.
    fn decide(&mut self, space: &mut Workspace) -> Limited<Verdict> {
        match (evaluate(&self.matrix, &mut self.sample, space)?, self.probe.clone()) {
            (Some(verdict), probe) if probe.is_none() || !verdict.truth => return Ok(verdict),
            (_, Some((probe, polys))) => return self.try_probe(space, probe, &polys),
            _ => {}
        }
        let level = self.sample.order().len();
        let (var, exists) = (self.order[level].0, self.order[level].1 == Some(true));
        let (mut cover, mut is_closed) = (Cover::default(), true);
        while let Some(value) = cover.sample(space.budget)? {
            self.sample.push(var, value);
            let verdict = self.decide(space)?;
            if verdict.truth == exists {
                let demands = self.keep_cell(space, verdict.demands)?;
                self.sample.pop();
                return Ok(Verdict { truth: exists, is_closed: false, demands });
            }
            let is_weak = verdict.is_closed;
            let (span, piece) = self.widen(space, verdict)?;
            cover.insert(span, piece, space.budget)?;
            is_closed &= is_weak;
            self.sample.pop();
        }
        Ok(Verdict { truth: !exists, is_closed, demands: self.keep_covering(space, &cover)? })
    }

    /// Whether the probe exists and satisfies the matrix. That rests on the whole stack.
    fn try_probe(
        &mut self,
        space: &mut Workspace,
        probe: Probe,
        polys: &[PolyId],
    ) -> Limited<Verdict> {
        let (var, budget) = (self.order[self.parameters].0, space.budget);
        let mut projector = Projector::new(&mut space.pool, &mut self.sample, budget);
        let (mut own, mut root) = (Vec::new(), None);
        for &poly in polys {
            if projector.pool.vars(poly).contains(&var) {
                own.push((poly, Need::Sign));
            } else {
                projector.demand(Normal::Multiple(Sign::Positive, poly), Need::Sign);
            }
        }
        if let Probe::At(poly, index) | Probe::Above(poly, index) = probe {
            own.push((poly, Need::Sign));
            root = projector
                .sample
                .fiber(projector.pool, poly, var, budget)?
                .roots
                .get(index)
                .cloned();
        }
        let curves = projector.curves(var, &own)?;
        projector.keep_all_roots(var, &curves)?;
        let demands = projector.demands;
        let value = match (probe, root) {
            (Probe::At(..), Some(root)) => root,
            (Probe::At(..) | Probe::Above(..), None) => {
                return Ok(Verdict { demands, ..Verdict::default() });
            }
            (_, low) => {
                let mut high = None;
                for root in curves.iter().flat_map(|curve| &curve.fiber.roots) {
                    let is_on = |side, end: Option<&Real>| {
                        end.map_or(Ok(true), |end| Ok(root.compare(end, budget)? == side))
                    };
                    if is_on(Ordering::Greater, low.as_ref())? && is_on(Ordering::Less, high)? {
                        high = Some(root);
                    }
                }
                simplest_between(low.as_ref(), high, budget)?.into()
            }
        };
        self.sample.push(var, value);
        let truth = self.matrix.truth(&mut self.sample, space, &mut Vec::new())? == Some(true);
        self.sample.pop();
        Ok(Verdict { truth, is_closed: false, demands })
    }

    /// The span around the last coordinate on which the verdict stands.
    fn widen(&mut self, space: &mut Workspace, verdict: Verdict) -> Limited<(Span, Piece)> {
        let level = self.sample.order().len() - 1;
        let var = self.order[level].0;
        let mut projector = Projector::new(&mut space.pool, &mut self.sample, space.budget);
        projector.demands = verdict.demands;
        let own = projector.take_level(level);
        let curves = projector.curves(var, &own)?;
        let shape = Shape::around(projector.sample.value(var), &curves, space.budget)?;
        if level < self.parameters {
            self.bounds.extend(shape.bounds().map(|bound| bound.curve.evaluated));
        }
        Ok((shape.span(verdict.is_closed), Arc::new((own, projector.demands))))
    }

    /// What keeps the cell around the last coordinate in being.
    fn keep_cell(&mut self, space: &mut Workspace, demands: Demands) -> Limited<Demands> {
        let level = self.sample.order().len() - 1;
        let mut projector = Projector::new(&mut space.pool, &mut self.sample, space.budget);
        if level > 0 {
            projector.demands = demands;
            projector.keep_level(level)?;
        }
        Ok(projector.demands)
    }

    fn keep_covering(&mut self, space: &mut Workspace, cover: &Cover<Piece>) -> Limited<Demands> {
        let level = self.sample.order().len();
        let mut projector = Projector::new(&mut space.pool, &mut self.sample, space.budget);
        if level > 0 {
            let mut pieces = Vec::new();
            for (span, piece) in cover.pieces() {
                space.budget.spend(5 * piece.1.len() as u64)?;
                projector.inherit(&piece.1);
                pieces.push((span, Reason::Cell(&piece.0)));
            }
            projector.keep_covering(self.order[level].0, &pieces)?;
        }
        Ok(projector.demands)
    }
}

/// `None` if the sample is too short to give the formula a truth value.
fn evaluate(tree: &Tree, sample: &mut Sample, space: &mut Workspace) -> Limited<Option<Verdict>> {
    let mut literals = Vec::new();
    let Some(truth) = tree.truth(sample, space, &mut literals)? else { return Ok(None) };
    let is_closed = literals.iter().all(|(atom, _)| !atom.signs.is_strict());
    let demands = literals.iter().map(|&(atom, level)| ((level, atom.poly), Need::Sign)).collect();
    Ok(Some(Verdict { truth, is_closed, demands }))
}

impl Tree {
    /// With its rank: low levels first, then equations, since they confine the other atoms to
    /// their sections, and then low degrees.
    fn of(formula: &Formula, pool: &Pool, order: &[Var]) -> (Tree, (usize, bool, u32)) {
        if let &Formula::Atom(atom) = formula {
            let own = pool.vars(atom.poly);
            let level = order.iter().rposition(|var| own.contains(var)).unwrap_or(0);
            let weight = 4 * pool.degree(atom.poly, order[level]) + pool.total_degree(atom.poly);
            let is_order = !matches!(atom.signs, Signs::EQ | Signs::NE);
            return (Tree::Atom(atom, level), (level, is_order, weight));
        }
        let (conjunctive, parts) = as_junction(formula).unwrap_or((*formula == Formula::True, &[]));
        let mut parts: Vec<_> = parts.iter().map(|part| Tree::of(part, pool, order)).collect();
        parts.sort_by_key(|part| part.1);
        let weight = parts.iter().fold(0_u32, |sum, part| sum.saturating_add(part.1.2));
        let (level, is_order, _) = parts.last().map(|part| part.1).unwrap_or_default();
        let parts = parts.into_iter().map(|part| part.0).collect();
        (Tree::Junction(conjunctive, parts), (level, is_order, weight))
    }

    /// Appends literals that hold at the sample and force the value, each with its level.
    fn truth(
        &self,
        sample: &mut Sample,
        space: &Workspace,
        literals: &mut Vec<(Atom, usize)>,
    ) -> Limited<Option<bool>> {
        space.budget.spend(1)?;
        match self {
            &Tree::Atom(_, level) if level >= sample.order().len() => Ok(None),
            &Tree::Atom(atom, level) => {
                let truth =
                    atom.signs.contains(sample.sign(&space.pool, atom.poly, space.budget)?);
                literals.push((if truth { atom } else { !atom }, level));
                Ok(Some(truth))
            }
            Tree::Junction(conjunctive, parts) => {
                let (start, mut value) = (literals.len(), Some(*conjunctive));
                for part in parts {
                    let before = literals.len();
                    match part.truth(sample, space, literals)? {
                        None => value = None,
                        Some(truth) if truth == *conjunctive => {}
                        decisive => {
                            literals.drain(start..before);
                            return Ok(decisive);
                        }
                    }
                }
                Ok(value)
            }
        }
    }
}
