//! Polynomials of Taylor models.

use super::TaylorModel;
use super::dense::Dense;
use super::polynomial::{Addressing, Polynomial};
use super::reference::monomial_range;
use super::shape::Allowance;
use super::single::Single;
use crate::interval::{Enclosure, Iv, Real};
use crate::{Error, Result};

pub fn evaluate(polynomials: &[Polynomial], arguments: &[TaylorModel]) -> Result<Vec<TaylorModel>> {
    let first = arguments.first().ok_or_else(|| Error::invalid("there are no arguments"))?;
    for argument in arguments {
        argument.check()?;
        if argument.space() != first.space() {
            return Err(Error::invalid("the arguments are models of different spaces"));
        }
    }
    polynomials.iter().try_for_each(|polynomial| polynomial.check_arguments(arguments.len()))?;
    let Some(largest) = polynomials.iter().max_by_key(|p| p.coefficients.len()) else {
        return Ok(Vec::new());
    };
    if !arguments.iter().all(|argument| argument.range().is_common_interval()) {
        return Ok(vec![first.map(Dense::unknown); polynomials.len()]);
    }
    // Each argument is `centre + reach * unit`, where the unit lies in [-1, 1].
    let (mut frames, mut units) = (Vec::new(), Vec::new());
    for argument in arguments {
        let centre = Iv::point(argument.coefficient(&[]));
        let reach = (argument.range().cast::<Iv>() - centre).mag().max(f64::MIN_POSITIVE);
        let shifted = argument.dense.affine(Iv::point(1.0), -centre);
        units.push(shifted.affine(Iv::ratio(1.0, reach), Iv::zero()));
        frames.push((centre, Iv::point(reach)));
    }
    if !frames.iter().all(|frame| frame.1.is_bounded()) {
        return Ok(vec![first.map(Dense::unknown); polynomials.len()]);
    }
    let order = first.space().order();
    let powers = monomials_of(&largest.addressing, order, &units)?;
    let defined = arguments.iter().all(TaylorModel::is_defined_everywhere);
    let model = |polynomial: &Polynomial| {
        let mut shifted = polynomial.single();
        for (variable, &(centre, reach)) in frames.iter().enumerate() {
            shifted.substitute(polynomial.addressing.chains(variable), centre, reach);
        }
        let single = combine(&shifted, order, &powers);
        TaylorModel::from_single(first.space().clone(), &single, shifted.range(), defined)
    };
    Ok(polynomials.iter().map(model).collect())
}

/// The model of each monomial of the units, up to `order`. Dense shapes of one dimension list the
/// monomials that they share in the same places.
fn monomials_of(addressing: &Addressing, order: usize, units: &[Dense]) -> Result<Vec<Dense>> {
    let count = addressing.shape.count_up_to(order);
    let size = count.saturating_mul(units[0].layout.shape.len());
    // A single model's coefficient takes an eighth of what the allowance counts.
    Allowance::FULL.require(size / 8, 0)?;
    let mut powers = vec![units[0].sum(Iv::point(1.0), &[])];
    for (monomial, &parent) in
        addressing.shape.monomials()[1..count].iter().zip(&addressing.parents()[1..])
    {
        let unit = &units[monomial[monomial.len() - 1] as usize];
        let mut power = if parent == 0 { unit.clone() } else { powers[parent as usize].mul(unit) };
        power.batch.known[0] = monomial_range(monomial);
        powers.push(power);
    }
    Ok(powers)
}

/// The shifted polynomial of the units: its low terms as models, and the rest as a bound.
fn combine(shifted: &Single, order: usize, powers: &[Dense]) -> Single {
    let low = &shifted.coefficients[..shifted.shape.count_up_to(order)];
    let terms = low.iter().zip(powers).skip(1).filter(|term| *term.0 != 0.0);
    let terms: Vec<(Iv, &Dense)> = terms.map(|(&c, power)| (Iv::point(c), power)).collect();
    let mut single = Single::of(&powers[0].sum(Iv::point(low[0]), &terms).batch, 0);
    single.remainder = single.remainder + shifted.terms_from(order + 1) + shifted.remainder;
    single
}
