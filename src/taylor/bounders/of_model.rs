//! The bounders of a Taylor model, each on its own.

use super::Bounder;
use super::ldb::{MAX_PASSES, WORTHWHILE, reduce};
use super::qfb::Qfb;
use super::quadratic::{Quadratic, narrow_to};
use crate::numeric::{Enclosure, Iv};
use crate::taylor::{Chains, Single};
use crate::{Error, Interval, Result, TaylorModel};

/// Encloses a model's range by one of the bounders of models.
pub(crate) fn range_of<'a>(
    model: &Single,
    variables: usize,
    chains: impl Fn(usize) -> &'a Chains + Copy,
    bounder: Bounder,
) -> Iv {
    let lower = |mut model: Single| {
        let (mut whole, mut reduced) = (Quadratic::default(), Quadratic::default());
        whole.load(&model, variables);
        let linear = reduce(&mut model, variables, chains);
        reduced.load(&model, variables);
        let quadratic = |form: &Quadratic<Iv>| match bounder {
            _ if variables > super::MAX_QUADRATIC_VARIABLES => f64::NEG_INFINITY,
            Bounder::Qfb => Qfb::default().bound(form, f64::INFINITY, &mut Vec::new()),
            Bounder::Qdb | Bounder::Auto => super::qdb::bound(form, f64::INFINITY),
            _ => f64::NEG_INFINITY,
        };
        linear.max(quadratic(&whole)).max(quadratic(&reduced))
    };
    if bounder == Bounder::Taylor {
        return model.range();
    }
    let mut negated = model.clone();
    negated.negate();
    model.range().meet(Iv::new(lower(model.clone()), -lower(negated)))
}

fn bound_model(model: &TaylorModel, bounder: Bounder) -> Interval {
    let layout = &model.space().layout;
    range_of(&model.single(), layout.variables(), |variable| layout.chains(variable), bounder)
        .meet(if bounder == Bounder::Taylor { Iv::entire() } else { model.range().cast() })
        .cast()
}

/// Encloses a model's range term by term. The overestimation falls with the square of the width.
pub fn term_by_term(model: &TaylorModel) -> Interval {
    bound_model(model, Bounder::Taylor)
}

/// Encloses a model's range by LDB, which shrinks the box toward each extreme and re-expands.
/// Where the linear part dominates, the overestimation is about the width of the remainder.
pub fn ldb(model: &TaylorModel) -> Interval {
    bound_model(model, Bounder::Ldb)
}

/// Encloses a model's range by LDB, then QFB. Near a minimizer, the lower bound's overestimation
/// falls with the cube of the width, and likewise the upper bound's near a maximizer.
pub fn qfb(model: &TaylorModel) -> Interval {
    bound_model(model, Bounder::Qfb)
}

/// Encloses a model's range by LDB, then QDB, which is of third order at saddles too. Its cost can
/// grow exponentially with the number of variables, up to a fixed limit.
pub fn qdb(model: &TaylorModel) -> Interval {
    bound_model(model, Bounder::Qdb)
}

/// Domain reduction: a box that holds every point at which the function is at most `cutoff`, or
/// `None` if there is no such point. `bounder` must be [`Bounder::Ldb`] or [`Bounder::Qfb`].
///
/// For the points where it is at least some value, negate the model.
///
/// ```
/// use taylorbound::{Bounder, Space, bounders, interval};
/// let x = &Space::new(&[interval(0.0, 1.0)?], 4)?.variables()[0];
/// let model = (x - 0.25).powi(2);
/// let near = bounders::reduce_domain(&model, 1e-6, Bounder::Qfb)?.unwrap();
/// assert!(near[0].contains(0.25) && near[0].wid() < 0.0021);
/// assert!(bounders::reduce_domain(&model, -1e-6, Bounder::Qfb)?.is_none());
/// # Ok::<(), taylorbound::Error>(())
/// ```
pub fn reduce_domain(
    model: &TaylorModel,
    cutoff: f64,
    bounder: Bounder,
) -> Result<Option<Vec<Interval>>> {
    model.check()?;
    if cutoff.is_nan() || !matches!(bounder, Bounder::Ldb | Bounder::Qfb) {
        return Err(Error::invalid(
            "domain reduction takes a cutoff, and the bounder `ldb` or `qfb`",
        ));
    }
    let (mut model, mut form, mut t) = (model.clone(), Quadratic::default(), Vec::new());
    let n = model.space().sides.len();
    for _ in 0..MAX_PASSES {
        let before = model.space().sides.clone();
        let mut sides = before.to_vec();
        form.load(&model.single(), n);
        let mut lower = form.ldb(cutoff, &mut t);
        if bounder == Bounder::Qfb && n <= super::MAX_QUADRATIC_VARIABLES {
            let linear = t.clone();
            lower = lower.max(Qfb::default().bound(&form, cutoff, &mut t));
            t.iter_mut().zip(linear).for_each(|(t, linear)| *t = t.meet(linear));
        }
        if lower > cutoff || cutoff == f64::NEG_INFINITY || !narrow_to(&mut sides, &t) {
            return Ok(None);
        }
        model = model.reexpand(&sides.iter().map(|side| side.cast()).collect::<Vec<_>>())?;
        if sides.iter().zip(before.iter()).all(|(new, old)| new.width() >= WORTHWHILE * old.width())
        {
            break;
        }
    }
    Ok(Some(model.space().domain()))
}
