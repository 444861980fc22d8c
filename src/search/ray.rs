//! Looks for a ray from the best point on which the objective falls without end.

use super::points::snap::{linear_rows, snap};
use crate::numeric::{Enclosure, Iv, Real, Rigorous};
use crate::proof::algebra::Spot;
use crate::proof::minimum::{Ray, Task};

/// A coordinate beyond this has run away.
const FAR: f64 = 100.0;
/// A ray is tried from these places on, as powers of two.
const CLOSENESS: [u8; 2] = [10, 60];
/// Each try evaluates the whole problem, so only so many variables are moved one by one.
const MOST_MOVED: usize = 20;

fn simplest_near(x: f64, window: f64) -> Spot {
    Spot::simplest_in(Iv::point(x) + Iv::symmetric(window * x.abs())).unwrap_or_default()
}

/// Such as `x = 1 - t, y = 2/t`.
pub fn in_words(ray: &Ray, names: &[&str]) -> String {
    let coordinate = |i: usize| {
        let (start, direction, power) = (&ray.start[i], &ray.direction[i], ray.power[i]);
        let t =
            if power.abs() == 1 { "t".to_owned() } else { format!("t^{}", power.unsigned_abs()) };
        let step = format!("{direction:?}{}{t}", if power < 0 { "/" } else { "*" })
            .replace("1*t", if *direction.fraction.as_abs() == 1 { "t" } else { "1*t" });
        match (start.fraction == 0, direction.fraction == 0) {
            (_, true) => format!("{} = {start:?}", names[i]),
            (true, false) => format!("{} = {step}", names[i]),
            (false, false) => format!("{} = {start:?} + {step}", names[i]).replace("+ -", "- "),
        }
    };
    let shown =
        (0..names.len()).filter(|&i| names.len() <= MOST_MOVED || ray.direction[i].fraction != 0);
    shown.map(coordinate).collect::<Vec<_>>().join(", ")
}

/// A ray that is proved, from the point where the search has found its lowest value.
pub fn find(task: &Task<Iv>, best: &[f64]) -> Option<Ray> {
    // A descent stops a rounding short of a pole at zero.
    let start = |window: f64| -> Vec<Spot> {
        best.iter()
            .map(|&x| if x.abs() < 1e-9 { Spot::default() } else { simplest_near(x, window) })
            .collect()
    };
    let size = best.iter().fold(0.0, |size, x| x.abs().max(size));
    let still = Ray {
        start: start(1e-9),
        direction: vec![Spot::default(); best.len()],
        power: vec![0; best.len()],
        closeness: 0,
    };
    let mut rays = Vec::new();

    // Outward, with all the large coordinates: in proportion, alike, or each by its own power.
    for shape in (0..3).filter(|_| size > FAR) {
        let mut ray = still.clone();
        for (i, &x) in best.iter().enumerate().filter(|(_, x)| x.abs() > FAR) {
            ray.start[i] = Spot::default();
            ray.direction[i] = if shape == 0 {
                simplest_near(x / size, 1e-3)
            } else {
                Spot::new(x.signum() as i32)
            };
            ray.power[i] =
                if shape == 2 { -(6.0 * x.abs().ln() / size.ln()).round() as i8 } else { -1 };
        }
        // Integers need whole steps.
        let denominator = ray
            .direction
            .iter()
            .fold(rug::Integer::from(1), |all, spot| all.lcm(spot.fraction.denom()));
        ray.direction.iter_mut().for_each(|spot| spot.fraction *= &denominator);
        // Linear equalities need a start that meets them.
        let near: Vec<f64> = ray.start.iter().map(|spot| spot.enclosure::<Iv>().mid()).collect();
        let moved =
            snap(task, &linear_rows(task), &near, 0.0).map(|start| Ray { start, ..ray.clone() });
        rays.push(ray);
        rays.extend(moved.filter(|_| !task.limits.is_empty()));
    }
    // One variable at a time, outward or toward a pole.
    for i in 0..best.len().min(MOST_MOVED) {
        for (sign, power) in [(1, -1), (-1, -1), (1, 1), (-1, 1)] {
            let mut ray = still.clone();
            if power < 0 {
                ray.start[i] = Spot::default();
            }
            ray.direction[i] = Spot::new(sign);
            ray.power[i] = power;
            rays.push(ray);
        }
    }
    let tries = rays
        .into_iter()
        .flat_map(|ray| CLOSENESS.map(|closeness| Ray { closeness, ..ray.clone() }));
    tries
        .take_while(|_| !crate::runtime::deadline::has_passed())
        .find(|ray| task.is_unbounded_along(ray))
}
