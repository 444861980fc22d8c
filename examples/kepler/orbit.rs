//! Three problems `q'' = f(q)`, and a composition of leapfrog steps on each.

use rug::Float;
use rug::float::{Constant, ParseFloatError};

const BITS: u32 = 200;

pub fn parse(coefficients: &[&str]) -> Result<Vec<Float>, ParseFloatError> {
    coefficients.iter().map(|text| Ok(Float::with_val(BITS, Float::parse(text)?))).collect()
}

#[derive(Clone)]
pub struct Body {
    position: Vec<Float>,
    velocity: Vec<Float>,
}

pub struct Orbit {
    pub name: &'static str,
    force: fn(&[Float]) -> Vec<Float>,
    start: Body,
    duration: Float,
}

fn number(value: f64) -> Float {
    Float::with_val(BITS, value)
}

fn body(position: &[f64], velocity: &[f64]) -> Body {
    let numbers = |values: &[f64]| values.iter().copied().map(number).collect();
    Body { position: numbers(position), velocity: numbers(velocity) }
}

impl Orbit {
    /// One period of an ellipse of eccentricity 1/2.
    pub fn kepler() -> Self {
        let force = |q: &[Float]| {
            let square = Float::with_val(BITS, &q[0] * &q[0] + &q[1] * &q[1]);
            let pull = -(square.clone().sqrt() * square).recip();
            q.iter().map(|own| own.clone() * &pull).collect()
        };
        let start =
            Body { velocity: vec![number(0.0), number(3.0).sqrt()], ..body(&[0.5, 0.0], &[]) };
        Self { name: "Kepler", force, start, duration: Float::with_val(BITS, Constant::Pi) * 2 }
    }

    /// At an energy of about 0.125.
    pub fn henon_heiles() -> Self {
        let force = |q: &[Float]| {
            let (x, y) = (q[0].clone(), q[1].clone());
            vec![-x.clone() - x.clone() * &y * 2, y.clone().square() - y - x.square()]
        };
        Self {
            name: "Hénon-Heiles",
            force,
            start: body(&[0.0, 0.25], &[0.375, 0.25]),
            duration: number(20.0),
        }
    }

    /// Released at 2.5 radians.
    pub fn pendulum() -> Self {
        let force = |q: &[Float]| vec![-q[0].clone().sin()];
        Self { name: "Pendulum", force, start: body(&[2.5], &[0.0]), duration: number(20.0) }
    }

    /// Each stage is a leapfrog step, which takes one force.
    pub fn end(&self, coefficients: &[Float], steps: usize) -> Body {
        let step = self.duration.clone() / steps;
        let times: Vec<Float> = coefficients.iter().map(|g| g.clone() * &step).collect();
        let mut body = self.start.clone();
        for time in times.iter().cycle().take(steps * times.len()) {
            let half = time.clone() / 2;
            advance(&mut body.position, &body.velocity, &half);
            advance(&mut body.velocity, &(self.force)(&body.position), time);
            advance(&mut body.position, &body.velocity, &half);
        }
        body
    }
}

fn advance(values: &mut [Float], rates: &[Float], time: &Float) {
    values.iter_mut().zip(rates).for_each(|(value, rate)| *value += rate * time);
}

impl Body {
    /// In phase space.
    pub fn distance(&self, other: &Self) -> f64 {
        let pairs = self
            .position
            .iter()
            .zip(&other.position)
            .chain(self.velocity.iter().zip(&other.velocity));
        pairs.map(|(a, b)| (a.clone() - b).to_f64().powi(2)).sum::<f64>().sqrt()
    }
}
