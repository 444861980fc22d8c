//! Moves a few entries until the table meets as many grades as it can.

use super::directions::Direction;
use super::ladder::{Ladders, Rung};
use super::subsets::{self, LeastSquares};
use crate::numeric::{Dual, Rigorous};
use crate::runtime::deadline;
use nalgebra::{DMatrix, DVector};
use rug::Float;

/// Doubles cannot see a smaller offset than 2 to this power well, so the residuals are magnified to it. The
/// conditions are then as good as linear.
const LEAST_OFFSET: f64 = -23.0;
/// What doubles can resolve, beside a condition's slope.
const RESOLUTION: f64 = 1e-11;
/// So many sets of each size are fitted: the first number with an order to aim at, and the second without.
const MOST_FITS: [usize; 2] = [150, 12];
const MOST_STEPS: usize = 25;
/// With no order to aim at, a mend must meet this many more conditions than it changes entries.
const LEAST_SURPLUS: usize = 2;
/// The grades past the first that fails by which sets are ranked.
const RANKING_GRADES: usize = 2;
const MOST_KEPT: usize = 8;

/// Steps along some directions, and for each ladder how many grades they meet.
#[derive(Debug, Clone)]
pub struct Fit {
    set: Vec<usize>,
    steps: DVector<f64>,
    met: Vec<usize>,
}

pub struct Fitter<'a> {
    ladders: &'a Ladders<'a>,
    trouble: usize,
    directions: &'a [Direction],
    x: Vec<f64>,
    /// The power of two by which the residuals are magnified.
    magnified: i32,
    tolerance: f64,
    screens: Option<[LeastSquares; 2]>,
}

impl<'a> Fitter<'a> {
    pub fn new(ladders: &'a Ladders<'a>, trouble: usize, directions: &'a [Direction]) -> Self {
        let ladder = &ladders.all[trouble];
        let failing = ladder.rung(ladder.met + 1);
        let offset = failing.map_or(0.0, |rung| rung.offsets().fold(f64::NEG_INFINITY, f64::max));
        let magnified = (LEAST_OFFSET - offset).clamp(0.0, 1e5) as i32;
        let tolerance = (ladders.rounding + f64::from(magnified)).exp2().max(RESOLUTION);
        let x = ladders.filled.method.values.iter().map(|value| value.to_f64()).collect();
        let mut fitter =
            Self { ladders, trouble, directions, x, magnified, tolerance, screens: None };
        if failing.is_some() && offset > ladders.rounding {
            let wider = ladder.target.unwrap_or(usize::MAX).min(ladder.met + 1 + RANKING_GRADES);
            fitter.screens = Some([ladder.met + 1, wider].map(|grades| fitter.screen(grades)));
        }
        fitter
    }

    /// What is met already, and so many grades of the ladder in trouble.
    fn with_grades(&self, grades: usize) -> Vec<usize> {
        let mut met: Vec<usize> = self.ladders.all.iter().map(|ladder| ladder.met).collect();
        met[self.trouble] = grades;
        met
    }

    fn rungs(&self, met: &[usize]) -> Vec<&'a Rung> {
        let ladders = self.ladders.all.iter().zip(met);
        ladders
            .flat_map(|(ladder, &met)| (1..=met).filter_map(|grade| ladder.rung(grade)))
            .collect()
    }

    /// Each residual at the typed numbers, magnified, and over its slope.
    fn start(&self, rung: &Rung) -> Vec<f64> {
        let scaled = rung.residuals.iter().zip(&rung.slopes);
        scaled
            .map(|(residual, slope)| {
                (residual.mid() << self.magnified).to_f64().clamp(-1e100, 1e100) / slope
            })
            .collect()
    }

    fn screen(&self, grades: usize) -> LeastSquares {
        let rungs = self.rungs(&self.with_grades(grades));
        let rows: Vec<(&Vec<f64>, f64)> = rungs
            .iter()
            .flat_map(|rung| rung.gradients.iter().zip(rung.slopes.iter().copied()))
            .collect();
        let slope = |i: usize, j: usize| {
            self.directions[j]
                .factors
                .iter()
                .map(|&(index, factor)| rows[i].0[index] * factor)
                .sum::<f64>()
                / rows[i].1
        };
        let residuals: Vec<f64> = rungs.iter().flat_map(|rung| self.start(rung)).collect();
        LeastSquares::new(
            &DMatrix::from_fn(rows.len(), self.directions.len(), slope),
            &residuals.into(),
        )
    }

    /// The change of each value by these steps.
    fn moves<'s>(&'s self, set: &'s [usize]) -> impl Iterator<Item = (usize, usize, f64)> + 's {
        let of = move |(k, &place): (usize, &usize)| {
            self.directions[place].factors.iter().map(move |&(index, factor)| (k, index, factor))
        };
        set.iter().enumerate().flat_map(of)
    }

    /// The values of the conditions, and their slopes along the directions, each over its slope.
    fn linearize(
        &self,
        rungs: &[&Rung],
        set: &[usize],
        steps: &DVector<f64>,
    ) -> (DVector<f64>, DMatrix<f64>) {
        let count = rungs.iter().map(|rung| rung.slopes.len()).sum();
        let (mut values, mut slopes) = (DVector::zeros(count), DMatrix::zeros(count, set.len()));
        for along in 0..set.len() {
            let mut x: Vec<Dual<f64>> =
                self.x.iter().map(|&value| Dual { value, slope: 0.0 }).collect();
            for (k, index, factor) in self.moves(set) {
                x[index].value += factor * steps[k];
                x[index].slope += if k == along { factor } else { 0.0 };
            }
            let all =
                rungs.iter().flat_map(|rung| rung.circuit.values(&x).into_iter().zip(&rung.slopes));
            for (i, (own, slope)) in all.enumerate() {
                (values[i], slopes[(i, along)]) = (own.value / slope, own.slope / slope);
            }
        }
        (values, slopes)
    }

    /// The method of Gauss and Newton, while it converges.
    fn solve(&self, set: &[usize], mut steps: DVector<f64>, met: Vec<usize>) -> Option<Fit> {
        let rungs = self.rungs(&met);
        let at_start = |rung: &&Rung| {
            let plain = rung
                .circuit
                .values(&self.x)
                .into_iter()
                .zip(&rung.slopes)
                .map(|(value, slope)| value / slope);
            self.start(rung)
                .into_iter()
                .zip(plain)
                .map(|(precise, plain)| precise - plain)
                .collect::<Vec<_>>()
        };
        let shift = DVector::from(rungs.iter().flat_map(at_start).collect::<Vec<_>>());
        let mut last = f64::INFINITY;
        for step in 0..MOST_STEPS {
            let (values, slopes) = self.linearize(&rungs, set, &steps);
            let residuals = values + &shift;
            if residuals.amax() <= self.tolerance {
                return Some(Fit { set: set.to_vec(), steps, met });
            }
            (slopes.iter().all(|x| x.is_finite()) && (residuals.norm() < 0.8 * last || step < 2))
                .then_some(())?;
            last = residuals.norm();
            steps -=
                slopes.try_svd(true, true, f64::EPSILON, 100)?.solve(&residuals, 1e-13).ok()?;
        }
        None
    }

    fn climb(&self, set: &[usize]) -> Option<Fit> {
        let mut fit = self.solve(
            set,
            DVector::zeros(set.len()),
            self.with_grades(self.ladders.all[self.trouble].met + 1),
        )?;
        for place in [self.trouble].into_iter().chain(0..self.ladders.all.len()) {
            while self.ladders.all[place].rung(fit.met[place] + 1).is_some() {
                let mut met = fit.met.clone();
                met[place] += 1;
                let Some(higher) = self.solve(set, fit.steps.clone(), met) else { break };
                fit = higher;
            }
        }
        Some(fit)
    }

    /// How many conditions the fit meets that failed before.
    pub fn gain(&self, fit: &Fit) -> usize {
        let ladder = &self.ladders.all[self.trouble];
        ladder.failing(fit.met[self.trouble] - ladder.met, self.ladders.rounding)
    }

    /// Whether the fit reaches the target, or meets more conditions than chance would.
    fn is_convincing(&self, fit: &Fit) -> bool {
        let ladder = &self.ladders.all[self.trouble];

        match ladder.target {
            Some(target) => {
                fit.met[self.trouble] >= target || ladder.rung(fit.met[self.trouble] + 1).is_none()
            }
            None => {
                self.gain(fit).max(fit.met[self.trouble] - ladder.met)
                    >= fit.set.len() + LEAST_SURPLUS
            }
        }
    }

    /// The fits with so many changes that climb highest.
    pub fn best(&self, size: usize) -> Vec<Fit> {
        let Some(screens) = &self.screens else { return Vec::new() };
        let most = MOST_FITS[usize::from(self.ladders.all[self.trouble].target.is_none())];
        let sets = subsets::promising(self.directions, size, screens).into_iter().take(most);
        let sets = sets.take_while(|_| !deadline::has_passed());
        let mut fits: Vec<Fit> =
            sets.filter_map(|set| self.climb(&set)).filter(|fit| self.is_convincing(fit)).collect();
        let height = |fit: &Fit| fit.met.iter().sum::<usize>();
        let highest = fits.iter().map(height).max();
        fits.retain(|fit| Some(height(fit)) == highest);
        fits.sort_by(|a, b| a.steps.norm().total_cmp(&b.steps.norm()));
        fits.truncate(MOST_KEPT);
        fits
    }

    /// With no order to aim at, those with one more change than the `fits`, if they gain more than chance would.
    pub fn better(&self, fits: &[Fit]) -> Option<Vec<Fit>> {
        let first = fits.first().filter(|_| self.ladders.all[self.trouble].target.is_none())?;
        let larger =
            (first.set.len() < super::MOST_CHANGES).then(|| self.best(first.set.len() + 1))?;
        (self.gain(larger.first()?) > self.gain(first) + LEAST_SURPLUS).then_some(larger)
    }

    /// Every value after the fit, to the digits of the subject.
    pub fn polished(&self, fit: &Fit) -> Vec<Float> {
        let (rungs, bits) = (self.rungs(&fit.met), self.ladders.filled.bits());
        let unmagnified =
            fit.steps.map(|step| (Float::with_val(53, step) >> self.magnified).to_f64());
        let solver =
            self.linearize(&rungs, &fit.set, &unmagnified).1.try_svd(true, true, f64::EPSILON, 100);
        let mut x: Vec<Float> = self
            .ladders
            .filled
            .method
            .values
            .iter()
            .map(|value| Float::with_val(bits, value))
            .collect();
        let (mut steps, mut power) = (Some(fit.steps.clone()), -self.magnified);
        // Each round gains about ten digits.
        for _ in 0..=bits / 24 {
            let Some(own) = &steps else { break };
            self.moves(&fit.set).for_each(|(k, index, factor)| {
                x[index] += Float::with_val(53, factor * own[k]) << power
            });
            let all =
                rungs.iter().flat_map(|rung| rung.circuit.values(&x).into_iter().zip(&rung.slopes));
            let residuals: Vec<Float> = all.map(|(value, slope)| value / *slope).collect();
            let last = std::mem::replace(
                &mut power,
                residuals.iter().filter_map(Float::get_exp).max().unwrap_or(i32::MIN / 2),
            );
            let scaled: Vec<f64> =
                residuals.into_iter().map(|residual| -(residual >> power).to_f64()).collect();
            steps = solver
                .as_ref()
                .filter(|_| power < last && !deadline::has_passed())
                .and_then(|own| own.solve(&DVector::from(scaled), 1e-13).ok());
        }
        x
    }
}
