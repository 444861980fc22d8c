//! The Kepler problem `q'' = -q / |q|^3`, on an ellipse of eccentricity 1/2 and period `2 pi`.

use rug::Float;
use rug::float::{Constant, ParseFloatError};

const BITS: u32 = 200;

pub fn parse(coefficients: &[&str]) -> Result<Vec<Float>, ParseFloatError> {
    coefficients.iter().map(|text| Ok(Float::with_val(BITS, Float::parse(text)?))).collect()
}

#[derive(Clone)]
struct Body {
    position: [Float; 2],
    velocity: [Float; 2],
}

impl Body {
    fn at_pericentre() -> Self {
        let number = |value: f64| Float::with_val(BITS, value);
        Self { position: [number(0.5), number(0.0)], velocity: [number(0.0), number(3.0).sqrt()] }
    }

    fn drift(&mut self, time: &Float) {
        for (position, velocity) in self.position.iter_mut().zip(&self.velocity) {
            *position += velocity * time;
        }
    }

    /// The symmetric second-order step that the methods compose. It takes one force.
    fn leapfrog(&mut self, time: &Float) {
        let half = time.clone() / 2;
        self.drift(&half);
        let [x, y] = &self.position;
        let square = Float::with_val(BITS, x * x + y * y);
        let pull = time / (square.clone().sqrt() * square);
        for (velocity, position) in self.velocity.iter_mut().zip(&self.position) {
            *velocity -= position * &pull;
        }
        self.drift(&half);
    }
}

/// The distance in phase space from the start, where the exact orbit is again after one period.
pub fn error_after_one_period(coefficients: &[Float], steps: usize) -> f64 {
    let step = Float::with_val(BITS, Constant::Pi) * 2 / steps;
    let times: Vec<Float> = coefficients.iter().map(|g| g.clone() * &step).collect();
    let start = Body::at_pericentre();
    let mut body = start.clone();
    for _ in 0..steps {
        times.iter().for_each(|time| body.leapfrog(time));
    }
    let ends = body.position.into_iter().chain(body.velocity);
    let starts = start.position.iter().chain(&start.velocity);
    ends.zip(starts).map(|(end, start)| (end - start).to_f64().powi(2)).sum::<f64>().sqrt()
}
