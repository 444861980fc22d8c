//! Box rejection: which of `5^v` boxes around the minimizer of a quadratic each bounder leaves.
//!
//! The function is `(x - a)' H (x - a) / 2`, where `H` has 2 on the diagonal and 1 elsewhere.

use super::Attempt;
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::report::Report;
use crate::report::plot::{Axis, Plot};
use crate::report::stopwatch::{Spent, timed};
use crate::report::style::Pen;
use crate::report::table::{Datum, Table, field};
use crate::runtime::Clock;
use crate::taylor::bounders::qfb::Qfb;
use crate::taylor::bounders::quadratic::Quadratic;
use crate::{Bounder, Result};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// The boxes along each variable.
const ACROSS: usize = 5;
/// The width of a box. It is a power of two, so that the grid is exact.
const SIDE: f64 = 1.0 / 65536.0;

/// The variables, the boxes that the centered form left, and QFB's mean iterations, in the talk.
/// There, intervals leave every box and QFB leaves one.
const PUBLISHED: [(usize, u64, f64); 5] =
    [(2, 8, 1.1), (4, 308, 0.31), (6, 12_434, 0.31), (8, 372_376, 0.43), (10, 9_622_750, 0.55)];

/// The boxes that each bounder cannot reject at the cutoff zero, and the steps of QMLoc.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct RejectionCounts {
    interval: u64,
    centered: u64,
    qfb: u64,
    steps: u64,
}

impl RejectionCounts {
    fn plus(self, other: Self) -> Self {
        Self {
            interval: self.interval + other.interval,
            centered: self.centered + other.centered,
            qfb: self.qfb + other.qfb,
            steps: self.steps + other.steps,
        }
    }
}

struct Grid {
    minimizer: Vec<f64>,
    /// `H a`.
    pull: Vec<Iv>,
}

/// The sums over the variables whose sides are chosen. Boxes that share sides share this work.
#[derive(Clone, Copy)]
struct Sums {
    /// The terms of the function multiplied out, in plain intervals.
    plain: Iv,
    /// Of the centre minus the minimizer, and of its squares.
    offsets: Iv,
    squares: Iv,
}

impl Grid {
    fn random(variables: usize, seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let minimizer: Vec<f64> = (0..variables).map(|_| random.random_range(-1.0..1.0)).collect();
        let total = minimizer.iter().fold(Iv::zero(), |sum, &a| sum + Iv::point(a));
        Self { pull: minimizer.iter().map(|&a| total + Iv::point(a)).collect(), minimizer }
    }

    fn side(&self, variable: usize, step: usize) -> Iv {
        let first = (self.minimizer[variable] / SIDE).floor() - (ACROSS / 2) as f64;
        Iv::new((first + step as f64) * SIDE, (first + step as f64 + 1.0) * SIDE)
    }

    /// Goes through all the boxes, unless the time ends first.
    fn tally(&self, clock: &Clock) -> Option<RejectionCounts> {
        let shared = self.minimizer.len().min(3) as u32;
        let task = |index: usize| {
            let steps: Vec<usize> = (0..shared).map(|i| index / ACROSS.pow(i) % ACROSS).collect();
            (!clock.expired()).then(|| Bisection::new(self).run(&steps))
        };
        let tasks = (0..ACROSS.pow(shared)).into_par_iter().map(task);
        tasks.try_reduce(RejectionCounts::default, |a, b| Some(a.plus(b)))
    }
}

/// One thread's way through the boxes that share their first sides.
struct Bisection<'a> {
    grid: &'a Grid,
    /// Each side that is chosen, and its centre minus the minimizer.
    sides: Vec<(Iv, Iv)>,
    /// The function on the box, scaled to `[-1, 1]`. The terms of degree two never change.
    form: Quadratic<Iv>,
    second: Iv,
    qfb: Qfb<Iv>,
    t: Vec<Iv>,
    tally: RejectionCounts,
}

impl<'a> Bisection<'a> {
    fn new(grid: &'a Grid) -> Self {
        let (n, square) = (grid.minimizer.len(), Iv::point(0.25 * SIDE * SIDE));
        let second = (0..n).flat_map(|i| (i..n).map(move |j| (i, j, square))).collect();
        let form = Quadratic { constant: Iv::zero(), linear: vec![Iv::zero(); n], second };
        let (mut qfb, mut t) = (Qfb::default(), Vec::new());
        // This factors the Hessian, which is positive definite, for all the boxes.
        qfb.bound(&form, 0.0, &mut t);
        Self {
            grid,
            sides: Vec::new(),
            second: form.rest(),
            form,
            qfb,
            t,
            tally: RejectionCounts::default(),
        }
    }

    fn run(mut self, first_steps: &[usize]) -> RejectionCounts {
        let terms = self.grid.pull.iter().zip(&self.grid.minimizer);
        let plain = terms.fold(Iv::zero(), |sum, (pull, &a)| sum + pull.scale(0.5 * a));
        let start = Sums { plain, offsets: Iv::zero(), squares: Iv::zero() };
        let sums = first_steps.iter().fold(start, |sums, &step| self.choose(sums, step));
        self.visit(sums);
        self.tally
    }

    fn choose(&mut self, sums: Sums, step: usize) -> Sums {
        let variable = self.sides.len();
        let x = self.grid.side(variable, step);
        let offset = Iv::point(x.mid()) - Iv::point(self.grid.minimizer[variable]);
        let own = sums.plain + x.sqr() - self.grid.pull[variable] * x;
        let plain = self.sides.iter().fold(own, |sum, &(other, _)| sum + other * x);
        self.sides.push((x, offset));
        Sums { plain, offsets: sums.offsets + offset, squares: sums.squares + offset.sqr() }
    }

    fn visit(&mut self, sums: Sums) {
        if self.sides.len() == self.form.linear.len() {
            return self.test(sums);
        }
        for step in 0..ACROSS {
            let more = self.choose(sums, step);
            self.visit(more);
            self.sides.pop();
        }
    }

    fn test(&mut self, sums: Sums) {
        self.form.constant = (sums.squares + sums.offsets.sqr()).scale(0.5);
        // The centered form of a quadratic bounds its expansion about the centre term by term.
        let mut centered = self.form.constant + self.second;
        for (linear, &(_, offset)) in self.form.linear.iter_mut().zip(&self.sides) {
            *linear = (offset + sums.offsets).scale(0.5 * SIDE);
            centered = centered + Iv::symmetric(linear.mag());
        }
        let lower = self.qfb.bound_again(&self.form, 0.0, &mut self.t);
        self.tally = self.tally.plus(RejectionCounts {
            interval: u64::from(sums.plain.lo() <= 0.0),
            centered: u64::from(centered.lo() <= 0.0),
            qfb: u64::from(lower <= 0.0),
            steps: self.qfb.steps as u64,
        });
    }
}

pub fn run(run: &mut Attempt, report: &mut Report) -> Result<()> {
    report.say(
        "A convex quadratic in v variables has its minimum, 0, at a random point of the middle one \
         of 5^v small boxes. The table counts the boxes that each bounder cannot reject, as a mean \
         over the seeds. The times are for one seed and all three bounders. In the talk, intervals \
         leave every box and QFB leaves one.",
    );
    let (pool, mut table) = (run.clock.pool()?, Table::new("rejection", "Boxes that are left"));
    let mut curves = [const { Vec::new() }; 3];
    for (variables, published, published_steps) in PUBLISHED {
        let seeds: u64 = match variables {
            ..10 => 10,
            _ if run.full => 5,
            _ => 2,
        };
        let tally = |seed| Grid::random(variables, seed).tally(&run.clock);
        let all = || {
            (1..=seeds)
                .try_fold(RejectionCounts::default(), |sum, seed| Some(sum.plus(tally(seed)?)))
        };
        let (Some(total), spent) = timed(|| pool.install(all)) else {
            run.is_complete = false;
            break;
        };
        let (boxes, mean) =
            (ACROSS.pow(variables as u32), |count: u64| count as f64 / seeds as f64);
        let each = |time: f64| time / seeds as f64;
        let spent =
            Spent { seconds: each(spent.seconds), cpu_seconds: spent.cpu_seconds.map(each) };
        let count = |total: u64| match total % seeds {
            0 => Datum::Count(total / seeds),
            _ => Datum::Fixed(mean(total), 1),
        };
        let row = [
            field("v", "v", variables),
            field("boxes", "Boxes", boxes),
            field("seeds", "Seeds", seeds),
            field("interval", "Interval", count(total.interval)),
            field("centered", "Centered", Datum::Fixed(mean(total.centered), 1)),
            field("published_centered", "Published", published),
            field("qfb", "QFB", count(total.qfb)),
            field("iterations", "QMLoc steps", Datum::Fixed(mean(total.steps) / boxes as f64, 2)),
            field("published_iterations", "Published", Datum::Fixed(published_steps, 2)),
        ];
        table.push(row.into_iter().chain(spent.fields()));
        for (curve, left) in curves.iter_mut().zip([total.interval, total.centered, total.qfb]) {
            curve.push((variables as f64, mean(left)));
        }
    }
    report.add_table(table);
    let x = Axis::linear("variables", 1.0, 11.0);
    let mut plot = Plot::new("Box rejection", x, Axis::log("boxes that are left"));
    for (bounder, curve) in
        [Bounder::Interval, Bounder::Centered, Bounder::Qfb].into_iter().zip(curves)
    {
        plot.curve(bounder.name(), Pen::of(bounder), curve);
    }
    report.add_figures(plot.finish("rejection", "The boxes out of 5^v that each bounder leaves."));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Budget, Builder, bound};

    fn tally(variables: usize, seed: u64) -> RejectionCounts {
        Grid::random(variables, seed).tally(&Budget::new().start().unwrap()).unwrap()
    }

    #[test]
    fn the_counts_are_those_of_the_general_bounders() {
        let (n, grid) = (4, Grid::random(4, 7));
        let mut left = [0; 3];
        for index in 0..ACROSS.pow(n as u32) {
            let builder = Builder::new();
            let side = |i: usize| grid.side(i, index / ACROSS.pow(i as u32) % ACROSS);
            let x: Vec<_> = (0..n)
                .map(|i| builder.variable(&format!("x{i}"), side(i).lo(), side(i).hi()))
                .collect();
            let a: Vec<_> = grid.minimizer.iter().map(|&a| builder.constant(a)).collect();
            let pairs = (0..n).flat_map(|i| (i..n).map(move |j| (i, j)));
            let terms =
                pairs.flat_map(|(i, j)| [x[i] * x[j], -a[i] * x[j], -a[j] * x[i], a[i] * a[j]]);
            let problem = builder.objective(builder.sum(terms)).unwrap();
            for (count, bounder) in
                left.iter_mut().zip([Bounder::Interval, Bounder::Taylor, Bounder::Qfb])
            {
                *count += u64::from(bound(&problem, bounder, Some(2)).unwrap().range.inf() <= 0.0);
            }
        }
        let ours = tally(n, 7);
        assert_eq!([ours.interval, ours.centered, ours.qfb], left);
    }

    #[test]
    fn the_counts_match_the_talk() {
        for (variables, published, _) in &PUBLISHED[..3] {
            let tallies: Vec<RejectionCounts> =
                (1..=10).map(|seed| tally(*variables, seed)).collect();
            assert!(
                tallies.iter().all(|t| t.interval == 5u64.pow(*variables as u32) && t.qfb == 1)
            );
            let mean = tallies.iter().map(|t| t.centered as f64).sum::<f64>() / 10.0;
            assert!((mean / *published as f64 - 1.0).abs() < 0.05, "{mean}");
        }
    }
}
