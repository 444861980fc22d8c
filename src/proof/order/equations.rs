//! Order conditions, users' systems and their norms, in the form that the proofs take.

use super::conditions::{Conditions, Layout};
use super::definition::OrderConditions;
use super::words::Word;
use crate::numeric::{
    Enclosure, Function, Iv, Matrix, Norm, Number, Precise, Real, Regularity, Rigorous,
};
use crate::proof::existence::{Curved, System};
use crate::runtime::Clock;
use crate::{Interval, Problem, Result, problem};

/// Equations in each arithmetic. Fast intervals guide the proofs, and the other two conclude them.
pub trait AnyPrecision: Curved<Iv> + Curved<Interval> + Curved<Precise> {}

impl<S: Curved<Iv> + Curved<Interval> + Curved<Precise>> AnyPrecision for S {}

/// Order conditions, from their definition. Once the clock has run out they prove nothing.
#[derive(Clone)]
pub struct OrderEquations {
    conditions: Conditions,
    clock: Clock,
}

impl OrderEquations {
    pub fn new(order: usize, layout: Layout, clock: &Clock) -> Result<Self> {
        Ok(Self { conditions: Conditions::new(order, layout)?, clock: clock.clone() })
    }

    pub fn of_words(words: Vec<Word>, clock: &Clock) -> Self {
        Self { conditions: Conditions::of_words(words, Layout::General), clock: clock.clone() }
    }

    pub fn count(&self) -> usize {
        self.conditions.words().len()
    }

    fn matrix<T: Rigorous>(&self, columns: usize, rows: Vec<Vec<T>>) -> Option<Matrix<T>> {
        Some(Matrix::new(rows.len(), columns, rows.concat())).filter(Matrix::is_bounded)
    }

    fn in_time(&self) -> Option<&Conditions> {
        (!self.clock.expired()).then_some(&self.conditions)
    }
}

fn finite<T: Rigorous>(values: Vec<T>) -> Option<Vec<T>> {
    values.iter().all(T::is_bounded).then_some(values)
}

impl<T: Rigorous + Number> System<T> for OrderEquations {
    fn values(&mut self, x: &[T]) -> Option<Vec<T>> {
        finite(self.in_time()?.values(x))
    }

    fn linearize(&mut self, x: &[T]) -> Option<(Vec<T>, Matrix<T>)> {
        let (values, rows) = self.in_time()?.jacobian(x);
        Some((finite(values)?, self.matrix(x.len(), rows)?))
    }
}

impl<T: Rigorous + Number> Curved<T> for OrderEquations {
    fn hessian(&mut self, x: &[T], weights: &[T]) -> Option<Matrix<T>> {
        let row = |i: usize| {
            let unit: Vec<T> = (0..x.len()).map(|j| x[0].constant((i == j).into())).collect();
            Some(self.in_time()?.hessian_times(x, weights, &unit))
        };
        self.matrix(x.len(), (0..x.len()).map(row).collect::<Option<_>>()?)
    }
}

/// The equations of a problem.
pub struct UserEquations {
    fast: problem::Equations<Iv>,
    precise: problem::Equations<Precise>,
    /// Also decides where the equations are smooth.
    reference: problem::Equations<Interval>,
    clock: Clock,
}

impl UserEquations {
    pub fn new(problem: &Problem, bits: u32, clock: &Clock) -> Result<Self> {
        Ok(Self {
            fast: problem::Equations::new(problem, bits)?,
            precise: problem::Equations::new(problem, bits)?,
            reference: problem::Equations::new(problem, bits)?,
            clock: clock.clone(),
        })
    }

    /// The equations at `x`, if they are smooth there.
    fn at<T: Chosen>(&mut self, x: &[T]) -> Option<&mut problem::Equations<T>> {
        let sides: Vec<Interval> = x.iter().map(|side| side.outer().cast()).collect();
        let regularity = self.reference.tape().enclose(&sides, &mut Vec::new())?;
        let is_bounded = sides.iter().all(|side| side.is_bounded());
        (is_bounded && regularity == Regularity::Smooth && !self.clock.expired()).then(|| {
            let equations = T::choose(self);
            equations.move_to(x);
            equations
        })
    }
}

/// One of the arithmetics of [`UserEquations`].
pub trait Chosen: Rigorous + Real {
    fn outer(&self) -> Iv;
    fn choose(equations: &mut UserEquations) -> &mut problem::Equations<Self>;
}

impl Chosen for Iv {
    fn outer(&self) -> Iv {
        *self
    }
    fn choose(equations: &mut UserEquations) -> &mut problem::Equations<Self> {
        &mut equations.fast
    }
}

impl Chosen for Interval {
    fn outer(&self) -> Iv {
        self.cast()
    }
    fn choose(equations: &mut UserEquations) -> &mut problem::Equations<Self> {
        &mut equations.reference
    }
}

impl Chosen for Precise {
    fn outer(&self) -> Iv {
        self.to_interval()
    }
    fn choose(equations: &mut UserEquations) -> &mut problem::Equations<Self> {
        &mut equations.precise
    }
}

impl<T: Chosen> System<T> for UserEquations {
    fn values(&mut self, x: &[T]) -> Option<Vec<T>> {
        let equations = self.at(x)?;
        finite((0..equations.tape().roots.len()).map(|j| equations.value(j)).collect())
    }

    fn linearize(&mut self, x: &[T]) -> Option<(Vec<T>, Matrix<T>)> {
        let (values, zero, mut entries) = (self.values(x)?, x[0].constant(0.0), Vec::new());
        for j in 0..values.len() {
            let gradient = T::choose(self).gradient(j);
            entries.extend(gradient.iter().map(|slope| zero.clone() + slope.clone()));
        }
        let jacobian = Matrix::new(values.len(), x.len(), finite(entries)?);
        Some((values, jacobian))
    }
}

impl<T: Chosen> Curved<T> for UserEquations {
    fn hessian(&mut self, x: &[T], weights: &[T]) -> Option<Matrix<T>> {
        let mut entries = Vec::new();
        self.at(x)?.hessian(weights, &mut entries);
        Some(Matrix::new(x.len(), x.len(), finite(entries)?))
    }
}

/// How many stages each unknown stands for.
pub fn multiplicities(layout: Layout, unknowns: usize) -> Vec<f64> {
    let is_pair = |k: usize| matches!(layout, Layout::Palindrome(stages) if 2 * k + 1 != stages);
    (0..unknowns).map(|k| if is_pair(k) { 2.0 } else { 1.0 }).collect()
}

/// Every stage, from the unknowns.
pub fn all_stages<T: Clone>(layout: Layout, unknowns: &[T]) -> Vec<T> {
    match layout {
        Layout::General => unknowns.to_vec(),
        Layout::Palindrome(s) => (0..s).map(|k| unknowns[k.min(s - 1 - k)].clone()).collect(),
    }
}

/// The 1-norm, or the square of the 2-norm.
pub fn size<T: Real>(norm: Norm, layout: Layout, unknowns: &[T]) -> T {
    let term = |g: T| if norm == Norm::One { g.apply(Function::Abs) } else { g.powi(2) };
    all_stages(layout, unknowns).into_iter().fold(T::point(0.0), |sum, g| sum + term(g))
}

/// The smooth problem of least size: the objective, the equations, and then two inequalities for
/// each kink.
///
/// A *kink* is an unknown `g` that is zero where the 1-norm is least. An added variable `t` takes
/// the place of `|g|`, under `g - t <= 0` and `-g - t <= 0`, which keeps the local minimizers.
pub struct LeastSize<'a, S> {
    pub equations: &'a mut S,
    pub norm: Norm,
    pub layout: Layout,
    pub kinks: Vec<usize>,
}

impl<T: Rigorous, S: System<T>> System<T> for LeastSize<'_, S> {
    fn values(&mut self, all: &[T]) -> Option<Vec<T>> {
        Some(self.linearize(all)?.0)
    }

    fn linearize(&mut self, all: &[T]) -> Option<(Vec<T>, Matrix<T>)> {
        let (x, heights) = all.split_at(all.len() - self.kinks.len());
        let (equations, inner) = self.equations.linearize(x)?;
        let (first_kink, counts) = (1 + equations.len(), multiplicities(self.layout, x.len()));
        let zero = x[0].constant(0.0);
        let mut jacobian = Matrix::from_fn(first_kink + 2 * heights.len(), all.len(), |j, i| {
            let is_inner = (1..first_kink).contains(&j) && i < x.len();
            if is_inner { inner[(j - 1, i)].clone() } else { zero.clone() }
        });
        let mut objective = zero;
        for (i, g) in x.iter().enumerate().filter(|(i, _)| !self.kinks.contains(i)) {
            let (term, slope) = match self.norm {
                Norm::Two => (g.clone().powi(2), g.clone().scale(2.0)),
                Norm::One if g.is_positive() => (g.clone(), g.constant(1.0)),
                Norm::One if g.is_negative() => (-g.clone(), g.constant(-1.0)),
                Norm::One => return None,
            };
            objective = objective + term.scale(counts[i]);
            jacobian[(0, i)] = slope.scale(counts[i]);
        }
        let mut values = equations;
        for ((column, height), &i) in (x.len()..).zip(heights).zip(&self.kinks) {
            objective = objective + height.clone().scale(counts[i]);
            jacobian[(0, column)] = height.constant(counts[i]);
            for sign in [1.0, -1.0] {
                values.push(x[i].clone().scale(sign) - height.clone());
                jacobian[(values.len(), i)] = height.constant(sign);
                jacobian[(values.len(), column)] = height.constant(-1.0);
            }
        }
        values.insert(0, objective);
        Some((values, jacobian))
    }
}

impl<T: Rigorous, S: Curved<T>> Curved<T> for LeastSize<'_, S> {
    fn hessian(&mut self, all: &[T], weights: &[T]) -> Option<Matrix<T>> {
        let (n, end) = (all.len() - self.kinks.len(), weights.len() - 2 * self.kinks.len());
        let inner = self.equations.hessian(&all[..n], &weights[1..end])?;
        let (zero, counts) = (all[0].constant(0.0), multiplicities(self.layout, n));
        Some(Matrix::from_fn(all.len(), all.len(), |i, j| {
            if i.max(j) >= n {
                return zero.clone();
            }
            let own = if i == j && self.norm == Norm::Two { 2.0 * counts[i] } else { 0.0 };
            zero.clone() + inner[(i, j)].clone() + weights[0].clone().scale(own)
        }))
    }
}
