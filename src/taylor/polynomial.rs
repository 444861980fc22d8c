//! Large polynomials with exact `f64` coefficients, and their fast evaluation on Taylor models.

use super::layout::DenseLayout;
use super::schedule::Schedule;
use super::shape::{Allowance, Shape, check_order, dense_count, exponent};
use super::single::Single;
use crate::numeric::width::Aligned;
use crate::numeric::{Enclosure, Iv, Real};
use crate::{Error, Interval, Result};
use std::sync::{Arc, OnceLock};

/// The addressing of polynomials in some number of variables, up to some degree.
#[derive(Debug)]
pub(super) struct MonomialIndex {
    pub shape: Arc<Shape>,
    variables: usize,
    schedule: OnceLock<Schedule>,
    tree: OnceLock<Tree>,
}

/// The monomials as a tree, in which each is its parent times its last variable.
#[derive(Debug)]
pub(super) struct Tree {
    /// The parent and the last variable of each monomial. The constant's mean nothing.
    pub parents: Vec<(u32, u32)>,
    /// Depth first, so that Horner's scheme reads it in order.
    pub walk: Vec<Visit>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Visit {
    pub place: u32,
    pub variable: u32,
    pub degree: u32,
    /// Where the walk goes on after this monomial's descendants.
    pub after: u32,
}

impl MonomialIndex {
    fn new(shape: Arc<Shape>, variables: usize) -> Arc<Self> {
        Arc::new(Self { shape, variables, schedule: OnceLock::new(), tree: OnceLock::new() })
    }

    pub fn schedule(&self) -> &Schedule {
        self.schedule.get_or_init(|| Schedule::new(&self.shape, self.variables))
    }

    pub fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| {
            let monomials = self.shape.monomials();
            let parent = |monomial: &[u32]| {
                monomial.split_last().map_or((0, 0), |(&variable, rest)| {
                    (self.shape.place(rest).expect("a shape holds every divisor") as u32, variable)
                })
            };
            let parents: Vec<(u32, u32)> =
                monomials.iter().map(|monomial| parent(monomial)).collect();
            let mut sizes = vec![1; parents.len()];
            (1..parents.len())
                .rev()
                .for_each(|place| sizes[parents[place].0 as usize] += sizes[place]);
            let mut places: Vec<usize> = (0..parents.len()).collect();
            places.sort_unstable_by_key(|&place| &monomials[place]);
            let visit = |(at, place): (u32, usize)| Visit {
                place: place as u32,
                variable: parents[place].1,
                degree: monomials[place].len() as u32,
                after: at + sizes[place],
            };
            Tree { walk: (0..).zip(places).map(visit).collect(), parents }
        })
    }
}

/// A polynomial whose coefficients are exactly the given `f64`s. It is stored densely.
///
/// ```
/// use taylorbound::{Polynomial, Space, interval};
/// // x y + 2 y^3
/// let p = Polynomial::new(2, [([1, 1], 1.0), ([0, 3], 2.0)])?;
/// assert!(p.evaluate(&[3.0, 1.0])?.contains(5.0));
///
/// let t = &Space::new(&[interval(0.0, 0.1)?], 6)?.variables()[0];
/// let along_curve = p.evaluate_on(&[t.cos(), t.sin()])?;
/// assert!(along_curve.remainder().wid() < 1e-8);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Clone)]
pub struct Polynomial {
    pub(super) addressing: Arc<MonomialIndex>,
    pub(super) coefficients: Arc<[f64]>,
    /// The first group that it has led through [`Polynomial::evaluate_all_on`], which mostly comes again.
    pub(super) group: OnceLock<Arc<Group>>,
}

impl Polynomial {
    /// The polynomial with these terms, each as its exponents and its coefficient. No monomial
    /// may come twice, since adding its coefficients would round.
    pub fn new<E: AsRef<[u32]>>(
        variables: usize,
        terms: impl IntoIterator<Item = (E, f64)>,
    ) -> Result<Self> {
        let terms: Vec<(E, f64)> = terms.into_iter().collect();
        let degree = |exponents: &E| {
            exponents.as_ref().iter().fold(0usize, |sum, &e| sum.saturating_add(e as usize))
        };
        let degree = terms.iter().map(|term| degree(&term.0)).max().unwrap_or(0);
        check_order(degree)?;
        Allowance::FULL.require(dense_count(variables, degree).max(variables), 0)?;
        let addressing = MonomialIndex::new(Arc::new(Shape::dense(variables, degree)), variables);
        let mut coefficients = vec![None; addressing.shape.len()];
        for (exponents, coefficient) in &terms {
            let exponents = exponents.as_ref();
            let place = addressing.shape.place(&super::shape::monomial(exponents));
            let fault = match place.filter(|_| exponents.len() == variables) {
                None => "does not have one exponent for each variable",
                Some(_) if !coefficient.is_finite() => "has a coefficient that is not finite",
                Some(place) if coefficients[place].replace(*coefficient).is_some() => "comes twice",
                Some(_) => continue,
            };
            return Err(Error::invalid(format!("the term {exponents:?} {fault}")));
        }
        Ok(Self::of_parts(addressing, coefficients.iter().map(|c| c.unwrap_or(0.0)).collect()))
    }

    fn of_parts(addressing: Arc<MonomialIndex>, coefficients: Vec<f64>) -> Self {
        Self { addressing, coefficients: coefficients.into(), group: OnceLock::new() }
    }

    pub(super) fn from_layout(layout: &DenseLayout, coefficients: Vec<f64>) -> Self {
        Self::of_parts(MonomialIndex::new(layout.shape.clone(), layout.variables()), coefficients)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.addressing.variables
    }

    /// The terms that are not zero, by degree, each as its exponents and its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (Vec<u32>, f64)> + '_ {
        let terms = self.addressing.shape.monomials().iter().zip(&*self.coefficients);
        let mut terms: Vec<_> = terms.filter(|term| *term.1 != 0.0).collect();
        terms.sort_unstable_by_key(|term| (super::shape::class(term.0), term.0));
        terms.into_iter().map(|(monomial, &coefficient)| {
            let mut exponents = vec![0; self.variables()];
            monomial.iter().for_each(|&variable| exponents[variable as usize] += 1);
            (exponents, coefficient)
        })
    }

    /// The partial derivative by `variable`, with each coefficient rounded to the nearest `f64`.
    pub fn derivative(&self, variable: usize) -> Result<Self> {
        let (shape, count) = (&self.addressing.shape, self.variables());
        if variable >= count {
            return Err(Error::invalid(format!("there is no variable {variable} among {count}")));
        }
        let (variable, mut raised) = (variable as u32, Vec::new());
        let coefficients = shape.monomials().iter().map(|monomial| {
            super::shape::multiply(monomial, &[variable], &mut raised);
            let factor = exponent(&raised, variable) as f64;
            shape.place(&raised).map_or(0.0, |place| factor * self.coefficients[place])
        });
        let coefficients: Vec<f64> = coefficients.collect();
        match coefficients.iter().all(|coefficient| coefficient.is_finite()) {
            true => Ok(Self::of_parts(self.addressing.clone(), coefficients)),
            false => Err(Error::invalid("a coefficient of the derivative overflows")),
        }
    }

    pub(super) fn check_arguments(&self, given: usize) -> Result<()> {
        match self.variables() {
            wanted if wanted == given => Ok(()),
            wanted => Err(Error::invalid(format!("expected {wanted} arguments, not {given}"))),
        }
    }

    pub(super) fn single(&self) -> Single {
        let shape = self.addressing.shape.clone();
        Single { shape, coefficients: self.coefficients.to_vec(), remainder: Iv::zero() }
    }

    /// Encloses the value at a point.
    pub fn evaluate(&self, point: &[f64]) -> Result<Interval> {
        self.check_arguments(point.len())?;
        if let Some(x) = point.iter().find(|x| !x.is_finite()) {
            return Err(Error::invalid(format!("{x} is not a real number")));
        }
        let point: Vec<Iv> = point.iter().map(|&x| Iv::point(x)).collect();
        Ok(self.single().polynomial_at(&point).cast())
    }
}

/// Some polynomials, with one in each lane. Interleaving them takes as long as the rest of an evaluation.
pub(super) struct Group {
    members: Vec<Arc<[f64]>>,
    coefficients: Aligned,
}

impl Group {
    pub fn interleaved(polynomials: &[Polynomial], lanes: usize, length: usize) -> Aligned {
        let members = || polynomials.iter().map(|polynomial| &polynomial.coefficients);
        let interleave = || {
            let mut all = Aligned::zeros(lanes * length);
            for (lane, member) in members().enumerate() {
                all[lane..]
                    .iter_mut()
                    .step_by(lanes)
                    .zip(&**member)
                    .for_each(|(place, &own)| *place = own);
            }
            all
        };
        let kept = polynomials[0].group.get_or_init(|| {
            Arc::new(Self { members: members().cloned().collect(), coefficients: interleave() })
        });
        if kept.members.iter().map(Arc::as_ptr).eq(members().map(Arc::as_ptr)) {
            kept.coefficients.clone()
        } else {
            interleave()
        }
    }
}
