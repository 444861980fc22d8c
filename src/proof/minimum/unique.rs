//! Regions with only one minimizer, or only one solution.

use super::task::{Limit, PRECISIONS, Task};
use crate::numeric::{Enclosure, Iv, Precise, Regularity, Rigorous};
use crate::problem::{Id, Slot, Tape};
use crate::proof::algebra::Spot;
use crate::proof::existence::{self, Wall};

/// The proofs take dense matrices.
const MOST_ISOLATED_VARIABLES: usize = 200;
/// From the middle of a small box, Newton's method has all the digits of a double by then.
const NEWTON_STEPS: usize = 8;
/// The roundings that a multiple of pi can take to enclose.
const ROOM: f64 = 4.0;

impl<E: Enclosure> Task<E> {
    /// Whether [`Task::only_minimizer`] can apply: it knows only limits at zero.
    pub fn can_isolate(&self) -> bool {
        let plain = |limit: &Limit<E>| limit.inner == limit.outer && limit.outer.hi() == 0.0;
        self.limits.iter().all(plain) && (1..=MOST_ISOLATED_VARIABLES).contains(&self.bounds.len())
    }

    /// Whether the region is bounded, and has one value for each integer.
    fn is_plain_region(&self, region: &[E]) -> bool {
        let is_plain = |(side, &is_integer): (&E, &bool)| {
            side.is_bounded()
                && (!is_integer || (side.lo() == side.hi() && side.lo() == side.lo().floor()))
        };
        region.len() == self.bounds.len() && region.iter().zip(&self.integer).all(is_plain)
    }

    /// Proves that `region` holds at most one local minimizer, and returns a tiny box that holds a
    /// strict one, which is that one if there is any.
    pub fn only_minimizer(&self, region: &[E]) -> Option<Vec<E>> {
        self.only_minimizer_in(
            &self.tape,
            region,
            NEWTON_STEPS,
            |side| side.cast(),
            |_, side| side.cast(),
        )
    }

    /// The same with `bits` bits.
    pub fn only_precise_minimizer(
        &self,
        region: &[E],
        tape: &Tape<Precise>,
        bits: u32,
    ) -> Option<Vec<Precise>> {
        let steps = NEWTON_STEPS + bits.ilog2() as usize;
        self.only_minimizer_in(
            tape,
            region,
            steps,
            |side| Precise::from_interval(side, bits),
            |node, _| self.constant(node, bits),
        )
    }

    /// Encloses a constant node.
    pub fn constant(&self, node: Id, bits: u32) -> Precise {
        let tape = Tape::<Precise>::compile(&self.graph, &[node], &[], bits);
        let mut values = Vec::new();
        tape.evaluate(&[], &mut values);
        values.swap_remove(tape.roots[0] as usize)
    }

    /// `bound` encloses a bound, given its node and an enclosure in doubles.
    fn only_minimizer_in<T: Rigorous>(
        &self,
        tape: &Tape<T>,
        region: &[E],
        steps: usize,
        convert: impl Fn(Iv) -> T,
        bound: impl Fn(Id, Iv) -> T,
    ) -> Option<Vec<T>> {
        if !(self.can_isolate() && self.is_plain_region(region)) {
            return None;
        }
        let mut walls = Vec::new();
        for (variable, span) in self.bounds.iter().enumerate() {
            if self.integer[variable] {
                // The point must be feasible, and the walls that would say so are left out.
                region[variable].within(E::new(span.inner.0, span.inner.1)).then_some(())?;
                walls.push(Wall {
                    variable,
                    bound: convert(region[variable].cast()),
                    sign: 1.0,
                    is_fixed: true,
                });
                continue;
            }
            let is_fixed = self.is_fixed(variable);
            let lower = span
                .lower
                .filter(|_| !is_fixed)
                .map(|node| (bound(node, Iv::new(span.outer.lo(), span.inner.0)), -1.0));
            let upper =
                span.upper.map(|node| (bound(node, Iv::new(span.inner.1, span.outer.hi())), 1.0));
            walls.extend(lower.into_iter().chain(upper).map(|(bound, sign)| Wall {
                variable,
                bound,
                sign,
                is_fixed,
            }));
        }
        let is_equality: Vec<bool> = self.limits.iter().map(Limit::is_equality).collect();
        let region: Vec<T> = region.iter().map(|side| convert(side.cast())).collect();
        existence::only_minimizer(tape, &is_equality, walls, &region, steps)
    }

    /// Whether the variable's two bounds are the same number.
    pub fn is_fixed(&self, variable: usize) -> bool {
        self.bounds[variable].is_point()
    }

    /// The variables that equations are solved for, and the equations that have any of them.
    pub fn square_system(&self) -> (Vec<usize>, Vec<Slot>) {
        let is_unknown = |&i: &usize| !self.integer[i] && !self.is_fixed(i);
        let rows = self.constraints().zip(&self.involved);
        let equations = rows.filter(|((_, limit), variables)| {
            limit.is_equality() && variables.iter().any(is_unknown)
        });
        (
            (0..self.bounds.len()).filter(is_unknown).collect(),
            equations.map(|((slot, _), _)| slot as Slot).collect(),
        )
    }

    /// Proves that the hull of `region` and a tiny box holds exactly one feasible point, and returns that
    /// box, which holds it. It tries doubles, or else the given place in [`PRECISIONS`].
    pub fn only_solution(&self, region: &[E], precision: Option<usize>) -> Option<Vec<E>> {
        if !self.is_plain_region(region) {
            return None;
        }
        let (unknowns, equations) = self.square_system();
        // With some room, the simplest point near the zero is in the region too.
        let mut region = region.to_vec();
        unknowns.iter().for_each(|&i| region[i] = region[i] + region[i].grain().scale(ROOM));
        for i in (0..region.len()).filter(|&i| self.is_fixed(i)) {
            region[i] = region[i].hull(self.bounds[i].outer.cast());
        }
        let (tight, solved) = match unknowns.is_empty() {
            true => (region.clone(), Vec::new()),
            false => self.only_zero(&equations, &unknowns, &region, precision)?,
        };
        if self.is_feasible_throughout(&tight, &solved) {
            return Some(tight);
        }
        let unique: Vec<E> =
            tight.iter().zip(&region).map(|(&side, &outer)| outer.hull(side)).collect();
        let roomy = |(&side, &outer): (&E, &E)| (side + side.grain().scale(ROOM)).meet(outer);
        let around: Vec<E> = tight.iter().zip(&unique).map(roomy).collect();
        let is_inside = |&i: &usize| {
            self.bounds[i].inner.0 < around[i].lo() && around[i].hi() < self.bounds[i].inner.1
        };
        let inner: Vec<usize> = unknowns.iter().copied().filter(is_inside).collect();
        let found =
            self.exact_solution(&around, &[]).or_else(|| self.exact_solution(&around, &inner))?;
        found.iter().zip(&unique).all(|(side, &outer)| side.within(outer)).then_some(found)
    }

    /// [`existence::only_zero`], in doubles or at a place in [`PRECISIONS`].
    pub fn only_zero(
        &self,
        equations: &[Slot],
        unknowns: &[usize],
        region: &[E],
        precision: Option<usize>,
    ) -> Option<(Vec<E>, Vec<Slot>)> {
        if unknowns.is_empty() || region.len() > MOST_ISOLATED_VARIABLES {
            return None;
        }
        let Some(precision) = precision else {
            return existence::only_zero(&self.tape, equations, unknowns, region);
        };
        let bits = *PRECISIONS.get(precision)?;
        let region: Vec<Precise> =
            region.iter().map(|&side| Precise::from_interval(side, bits)).collect();
        let (tight, solved) =
            existence::only_zero(self.precise_tape(precision), equations, unknowns, &region)?;
        Some((tight.iter().map(|side| side.to_interval().cast()).collect(), solved))
    }

    /// Whether all but the `solved` equations holds on the whole box. A fixed variable has its one value.
    fn is_feasible_throughout(&self, sides: &[E], solved: &[Slot]) -> bool {
        let is_inside = |i: usize| {
            let (least, greatest) = self.bounds[i].inner;
            sides[i].within(E::new(least, greatest)) || (self.is_fixed(i) && !self.integer[i])
        };
        let mut values = Vec::new();
        (0..sides.len()).all(is_inside)
            && self
                .tape
                .enclose(sides, &mut values)
                .is_some_and(|known| known > Regularity::Unknown)
            && self.constraints().all(|(slot, limit)| {
                // Several constraints may limit one slot, and all that is known of a solved one is that it is zero.
                let is_solved = solved.contains(&(slot as Slot)) && limit.inner.contains(0.0);
                is_solved || values[slot].within(limit.inner)
            })
    }

    /// A tiny box with a feasible point, at which all but the `unknowns` have the simplest values in their
    /// sides. That settles a root on a bound, and one of more equations than unknowns.
    fn exact_solution(&self, sides: &[E], unknowns: &[usize]) -> Option<Vec<E>> {
        let spots: Vec<Spot> =
            sides.iter().map(|side| Spot::simplest_in(side.cast())).collect::<Option<_>>()?;
        let (_, open) = self.judge_spots(sides, unknowns, &spots)?;
        let mut found: Vec<E> = spots.iter().map(|spot| spot.enclosure::<Iv>().cast()).collect();
        unknowns.iter().for_each(|&i| found[i] = sides[i]);
        if open.is_empty() {
            return Some(found);
        }
        let (found, solved) = self.only_zero(&open, unknowns, &found, None)?;
        let (_, open) = self.judge_spots(&found, unknowns, &spots)?;
        open.iter().all(|equation| solved.contains(equation)).then_some(found)
    }
}
