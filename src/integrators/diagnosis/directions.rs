//! The ways in which one slip can change a table.

use crate::integrators::accuracy::Accuracy;
use crate::proof::method::shape::Shape;
use crate::proof::method::subject::Subject;
use crate::proof::method::table::Place;
use rug::Rational;
use std::collections::BTreeMap;

/// Values that move together, each with its factor.
#[derive(Debug, Clone)]
pub struct Direction {
    pub factors: Vec<(usize, f64)>,
    /// Slips come together in one row, or among the flows of one operator.
    pub row: Place,
}

fn row_of(place: Place) -> Place {
    match place {
        Place::Node(i) | Place::Matrix(i, _) => Place::Node(i),
        Place::Weight(row, _) => Place::Weight(row, 0),
        Place::Flow(operator, _) => Place::Flow(operator, 0),
        Place::Step(_) => Place::Step(0),
    }
}

/// Each value alone; each set of equal ones, which a program has only once; and each step of a composition
/// that is typed as a splitting.
pub fn all(subject: &Subject, accuracy: &Accuracy) -> Vec<Direction> {
    let method = &subject.method;
    let parts = 1 + usize::from(method.is_complex());
    let direction = |factors: Vec<(usize, f64)>| Direction {
        row: row_of(method.places[factors[0].0 / parts]),
        factors,
    };
    let mut all: Vec<Direction> =
        (0..method.values.len()).map(|index| direction(vec![(index, 1.0)])).collect();

    let mut equal: BTreeMap<&Rational, Vec<(usize, f64)>> = BTreeMap::new();
    for (index, value) in method.values.iter().enumerate().filter(|own| *own.1 != 0) {
        equal.entry(value).or_default().push((index, 1.0));
    }
    all.extend(equal.into_values().filter(|factors| factors.len() > 1).map(direction));

    let slack = accuracy.unit.clone() * 4u32;
    for shape in [false, true].map(|is_palindrome| Shape { is_palindrome, is_strang: true }) {
        if !shape.fits(method) {
            continue;
        }
        let unknowns: Vec<Rational> =
            shape.unknowns(method).iter().map(|&i| method.values[i].clone()).collect();
        let is_near = |(own, typed): (Rational, &Rational)| (own - typed).abs() <= slack;
        if shape.values(method, &unknowns).into_iter().zip(&method.values).all(is_near) {
            let unit =
                |k: usize| (0..unknowns.len()).map(|i| f64::from(i == k)).collect::<Vec<_>>();
            let factors = |k| {
                shape
                    .values(method, &unit(k))
                    .into_iter()
                    .enumerate()
                    .filter(|own| own.1 != 0.0)
                    .collect()
            };
            all.extend((0..unknowns.len()).map(factors).map(direction));
        }
    }
    all
}
