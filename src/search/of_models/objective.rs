//! A function on Taylor models, as the threads of a search share it.

use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::taylor::bounders::Bounder;
use crate::taylor::{Space, TaylorModel};
use crate::{Error, Interval, Result};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Boxes to spend on proving that the function is defined everywhere.
const DEFINEDNESS_BOXES: usize = 64;

pub type ModelFunction<'a> = &'a (dyn Fn(&[TaylorModel]) -> Result<TaylorModel> + Sync);

/// What the threads share.
pub struct Objective<'a> {
    pub function: ModelFunction<'a>,
    pub maximize: bool,
    pub bounder: Bounder,
    /// The whole domain, at the order of the search.
    pub boxes: Space,
    /// The same at order 2, for descents, and at order 0, for values at points.
    pub slopes: Space,
    pub values: Space,
    /// The first error that the function returned.
    pub fault: Mutex<Option<Error>>,
    /// The bits of [`Self::noise`]. They are shared, since some threads never try a point.
    pub noise: AtomicU64,
}

impl Objective<'_> {
    /// The width of the latest enclosure at a point: what rounding alone costs.
    pub fn noise(&self) -> f64 {
        f64::from_bits(self.noise.load(Relaxed))
    }

    pub fn set_noise(&self, width: f64) {
        self.noise.store(width.to_bits(), Relaxed);
    }
    /// The model of what is minimized on `sides`, at the order of `like`. It is `None` once the
    /// function has failed.
    pub fn model(&self, like: &Space, sides: &[Iv]) -> Option<TaylorModel> {
        let fault = || self.fault.lock().unwrap_or_else(PoisonError::into_inner);
        if fault().is_some() {
            return None;
        }
        let attempt = || {
            let space = like.with_domain(&intervals(sides))?;
            let model = (self.function)(&space.variables())?;
            model.check()?;
            match *model.space() == space {
                true => Ok(if self.maximize { -model } else { model }),
                false => Err(Error::invalid(
                    "the function must return a model on the space of its arguments",
                )),
            }
        };
        attempt().map_err(|error| _ = fault().get_or_insert(error)).ok()
    }

    /// What a side has kept of its width, or zero if it cannot be split.
    pub fn share(&self, sides: &[Iv], variable: usize) -> f64 {
        let (side, radius) = (sides[variable], |side: Iv| side.radius_about(side.mid()));
        let can_split = side.lo() < side.mid() && side.mid() < side.hi();
        if can_split {
            (radius(side) / radius(self.boxes.sides[variable])).max(f64::MIN_POSITIVE)
        } else {
            0.0
        }
    }

    /// The variable whose side has kept the largest share of its width.
    pub fn widest(&self, sides: &[Iv]) -> Option<usize> {
        let share = |i: usize| self.share(sides, i);
        (0..sides.len())
            .rev()
            .filter(|&i| share(i) > 0.0)
            .max_by(|&a, &b| share(a).total_cmp(&share(b)))
    }

    pub fn is_defined_everywhere(&self) -> bool {
        let mut pending = vec![self.boxes.sides.to_vec()];
        for _ in 0..DEFINEDNESS_BOXES {
            let Some(sides) = pending.pop() else { return true };
            if !self.model(&self.boxes, &sides).is_some_and(|model| model.is_defined_everywhere()) {
                let Some(variable) = self.widest(&sides) else { return false };
                pending.extend(halves(sides, variable));
            }
        }
        pending.is_empty()
    }
}

pub fn intervals(sides: &[Iv]) -> Vec<Interval> {
    sides.iter().map(|side| side.cast()).collect()
}

pub fn halves(mut sides: Vec<Iv>, variable: usize) -> [Vec<Iv>; 2] {
    let (side, mut other) = (sides[variable], sides.clone());
    sides[variable] = Iv::new(side.lo(), side.mid());
    other[variable] = Iv::new(side.mid(), side.hi());
    [sides, other]
}
