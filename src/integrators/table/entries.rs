//! A method, with the digits that each of its numbers was typed with.

use crate::integrators::number::Digits;
use crate::integrators::source::Scalar;
use crate::proof::method::table::{Family, Method, Operator, Place};

#[derive(Debug, Clone)]
pub struct Entries {
    pub method: Method,
    /// For each value. A fraction has none.
    pub digits: Vec<Option<Digits>>,
    pub warnings: Vec<String>,
}

impl Entries {
    pub fn new(family: Family, entries: Vec<(Place, Scalar)>) -> Self {
        let parts = if entries.iter().any(|entry| entry.1.im != 0) { 2 } else { 1 };
        let numbers = entries.iter().flat_map(|entry| entry.1.parts().into_iter().take(parts));
        let (values, digits) = numbers.map(|number| (number.value, number.digits)).unzip();
        let places = entries.into_iter().map(|entry| entry.0).collect();
        Self {
            method: Method { family, places, values, has_own_nodes: false },
            digits,
            warnings: Vec::new(),
        }
    }

    pub fn of_flows(flows: impl IntoIterator<Item = (Operator, Scalar)>) -> Self {
        let mut counts = [0, 0];
        let placed = |(operator, time): (Operator, Scalar)| {
            counts[operator as usize] += 1;
            (Place::Flow(operator, counts[operator as usize] - 1), time)
        };
        Self::new(Family::Splitting, flows.into_iter().map(placed).collect())
    }

    pub fn scalars(&self) -> Vec<Scalar> {
        let parts = 1 + usize::from(self.method.is_complex());
        let scalar = |(values, digits): (&[rug::Rational], &[Option<Digits>])| Scalar {
            re: values[0].clone(),
            im: values.get(1).cloned().unwrap_or_default(),
            digits: digits[0],
            is_rounded: false,
        };
        self.method.values.chunks(parts).zip(self.digits.chunks(parts)).map(scalar).collect()
    }

    pub fn has_zero_flow(&self) -> bool {
        self.method.family == Family::Splitting
            && self.scalars().iter().any(|time| time.re == 0 && time.im == 0)
    }

    /// The same splitting with no flow of zero, and with neighbouring flows of one operator as one.
    pub fn merged(&self) -> Self {
        let mut flows: Vec<(Operator, Scalar)> = Vec::new();
        let all = self.method.operators().into_iter().zip(self.scalars());
        for (operator, time) in all.filter(|flow| flow.1.re != 0 || flow.1.im != 0) {
            match flows.last_mut() {
                Some((last, sum)) if *last == operator => {
                    sum.re += time.re;
                    sum.im += time.im;
                }
                _ => flows.push((operator, time)),
            }
        }
        if flows.is_empty() { self.clone() } else { Self::of_flows(flows) }
    }
}
