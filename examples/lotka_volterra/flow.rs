//! Validated Picard steps for `x' = 2 x (1 - y)`, `y' = -y (1 - x)`.

use std::error::Error;
use taylorbound::generic::Numeric;
use taylorbound::{Interval, Space, TaylorModel, interval};

pub type Result<T> = std::result::Result<T, Box<dyn Error>>;
pub type State = [TaylorModel; 2];

/// About the period of the orbit through (1, 3).
pub const PERIOD: f64 = 5.488138468;
/// A power of two, so that the steps add up to `PERIOD` exactly.
pub const STEPS: u32 = 128;
pub const STEP: f64 = PERIOD / STEPS as f64;

const ORDER: usize = 14;
/// The index of the variable that is the time since the start of a step.
const TIME: usize = 0;
/// How often a remainder is widened before a step is given up.
const ATTEMPTS: usize = 12;

fn field<T: Numeric>([x, y]: &[T; 2]) -> [T; 2] {
    let one = x.constant(1.0);
    [x.scale(2.0) * (one.clone() - y.clone()), y.clone() * (x.clone() - one)]
}

/// The starts `(1 + u/20, 3 + v/20)` for `u` and `v` in `[-1, 1]`, as models in the time, `u` and `v`.
pub fn initial_box() -> Result<State> {
    let unit = interval(-1.0, 1.0)?;
    let space = Space::new(&[interval(0.0, STEP)?, unit, unit], ORDER)?;
    Ok([1.0 + space.variable(1)? / 20.0, 3.0 + space.variable(2)? / 20.0])
}

/// The start plus the integral of the field along `path`. A solution is a fixed point of this.
fn picard(start: &State, path: &State) -> Result<State> {
    let [dx, dy] = field(path).map(|slope| slope.antiderivative_from(TIME, 0.0));
    Ok([&start[0] + dx?, &start[1] + dy?])
}

fn with_remainders([x, y]: &State, remainders: [Interval; 2]) -> Result<State> {
    Ok([x.with_remainder(remainders[0])?, y.with_remainder(remainders[1])?])
}

/// Models that hold the solution throughout one step, from every start.
fn enclose_step(start: &State) -> Result<State> {
    // Each pass makes one more order of the polynomial right. This proves nothing yet.
    let zeros = [interval(0.0, 0.0)?; 2];
    let mut polynomial = start.clone();
    for _ in 0..ORDER {
        polynomial = with_remainders(&picard(start, &polynomial)?, zeros)?;
    }
    // If the operator maps a set of paths into itself, the solution is among them, and so in their image.
    let mut paths = polynomial.clone();
    for _ in 0..ATTEMPTS {
        let image = picard(start, &paths)?;
        if paths[0].encloses(&image[0])? && paths[1].encloses(&image[1])? {
            return Ok(image);
        }
        let widening = interval(-1.02, 1.02)?;
        let needed = [0, 1].map(|i| (&image[i] - &polynomial[i]).range() * widening);
        paths = with_remainders(&polynomial, needed)?;
    }
    Err("no remainder could be proved".into())
}

/// The state one step later.
pub fn step(start: &State) -> Result<State> {
    let [x, y] = enclose_step(start)?;
    Ok([x.fix(TIME, STEP)?, y.fix(TIME, STEP)?])
}

/// The state as plain intervals know it: a box, with no memory of the start.
pub fn wrapped(state: &State) -> State {
    state.each_ref().map(|model| model.space().constant(model.range()))
}
