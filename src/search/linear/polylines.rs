//! A dual simplex method for a small sum of convex polylines, each in one linear function of a box's variables.
//!
//! Every variable, and every such function, has a polyline as its cost, and is confined to that polyline's ends. So any
//! slopes give a lower bound, and a step may pass many corners.

/// A violation below this is rounding. The functions are scaled to the size of the variables.
const TOLERANCE: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-9;
const STEPS_PER_FUNCTION: usize = 6;

/// A variable or a function.
#[derive(Debug, Clone, Copy, Default)]
struct Quantity {
    /// Its corner, if it is not basic. If it is, the corner at the right end of its segment.
    corner: usize,
    slope: f64,
    /// What the function was divided by.
    scale: f64,
}

#[derive(Debug, Default)]
pub struct Polylines {
    variables: usize,
    /// The corners of each polyline in turn, each with the slope on its left. The slope before the first is minus
    /// infinity, and one more entry after the last has plus infinity.
    corners: Vec<f64>,
    slopes: Vec<f64>,
    quantities: Vec<Quantity>,
    /// Each basic quantity as a function of the others.
    tableau: Vec<f64>,
    basic: Vec<usize>,
    others: Vec<usize>,
    /// The values of the others, and the step at which each would reach its next corner.
    values: Vec<f64>,
    reaches: Vec<f64>,
}

impl Polylines {
    /// Starts a program in variables that lie in `[-1, 1]`.
    pub fn begin(&mut self, variables: usize) {
        self.variables = variables;
        self.corners.clear();
        self.slopes.clear();
        self.quantities.clear();
        self.tableau.clear();
        self.basic.clear();
        self.others.clear();
        self.others.extend(0..variables);
        for _ in 0..variables {
            self.push_polyline(&[], &[-1.0], [0.0, 2.0], 1.0);
        }
    }

    /// Adds a cost in `row . t + e`, where `e` is free to take any value in `play`. The cost has these rising
    /// `slopes` between its `corners`. Returns its number.
    pub fn add(&mut self, row: &[f64], play: [f64; 2], corners: &[f64], slopes: &[f64]) -> usize {
        let scale = row.iter().map(|a| a.abs()).sum::<f64>();
        self.tableau.extend(row.iter().map(|a| a / scale));
        self.basic.push(self.quantities.len());
        self.push_polyline(slopes, corners, [-play[1], -play[0]], scale);
        self.quantities.len() - 1
    }

    /// The part that falls is moved by the first shift, and the rest by the second. A level segment joins them.
    fn push_polyline(&mut self, slopes: &[f64], corners: &[f64], shifts: [f64; 2], scale: f64) {
        let (lowest, unit) = (slopes.partition_point(|&slope| slope < 0.0), 1.0 / scale);
        self.corners.extend(corners[..=lowest].iter().map(|x| (x + shifts[0]) * unit));
        self.quantities.push(Quantity { corner: self.corners.len(), slope: 0.0, scale });
        self.corners.extend(corners[lowest..].iter().map(|x| (x + shifts[1]) * unit));
        self.corners.push(0.0);
        self.slopes.push(f64::NEG_INFINITY);
        self.slopes.extend(slopes[..lowest].iter().map(|slope| slope * scale));
        self.slopes.push(0.0);
        self.slopes.extend(slopes[lowest..].iter().map(|slope| slope * scale));
        self.slopes.push(f64::INFINITY);
    }

    /// Raises the bound above the sum of the costs' least values, by no more than is `enough`. Returns by how much.
    pub fn solve(&mut self, enough: f64) -> f64 {
        let mut gain = 0.0;
        for _ in 0..STEPS_PER_FUNCTION * self.basic.len() {
            let Some((row, excess)) = self.worst_row() else { break };
            let Some(own) = self.step(row, excess, enough - gain) else { return enough };
            gain += own;
        }
        gain
    }

    /// The slope of a cost in the bound.
    pub fn slope(&self, number: usize) -> f64 {
        self.quantities[number].slope / self.quantities[number].scale
    }

    /// The basic quantity that is furthest outside its segment, for the length of its row, and by how much.
    fn worst_row(&mut self) -> Option<(usize, f64)> {
        self.values.clear();
        self.values
            .extend(self.others.iter().map(|&own| self.corners[self.quantities[own].corner]));
        let (mut worst, mut most) = (None, 0.0);
        for (place, (row, &own)) in
            self.tableau.chunks_exact(self.variables).zip(&self.basic).enumerate()
        {
            let value: f64 = row.iter().zip(&self.values).map(|(a, x)| a * x).sum();
            let corner = self.quantities[own].corner;
            let excess = value - value.min(self.corners[corner]).max(self.corners[corner - 1]);
            if excess.abs() > TOLERANCE {
                let merit = excess * excess / row.iter().fold(1.0, |sum, a| sum + a * a);
                if merit > most {
                    (worst, most) = (Some((place, excess)), merit);
                }
            }
        }
        worst
    }

    /// Moves the slope of a basic quantity for as long as the bound rises, and returns the gain. `None` ends the program.
    fn step(&mut self, row: usize, excess: f64, enough: f64) -> Option<f64> {
        let (n, sign, leaving) = (self.variables, excess.signum(), self.basic[row]);
        self.quantities[leaving].corner -= usize::from(excess < 0.0);
        let Self { tableau, others, quantities, slopes, corners, reaches, .. } = self;
        // Each quantity that moves, with the speed of its slope. The basic one is last.
        let moving = |k: usize| {
            if k < n { (others[k], -sign * tableau[row * n + k]) } else { (leaving, sign) }
        };
        let reach = |own: &Quantity, speed: f64| match speed.abs() > LEAST_PIVOT {
            true => (slopes[own.corner + usize::from(speed > 0.0)] - own.slope) / speed,
            false => f64::INFINITY,
        };
        reaches.clear();
        reaches.extend((0..=n).map(moving).map(|(own, speed)| reach(&quantities[own], speed)));
        let (mut rate, mut length, mut gain) = (excess.abs(), 0.0, 0.0);
        let entering = loop {
            let next = (1..=n).fold(0, |best, k| if reaches[k] < reaches[best] { k } else { best });
            let further = (reaches[next] - length).max(0.0);
            let (own, speed) = moving(next);
            let own = &mut quantities[own];
            let right = own.corner + usize::from(speed > 0.0);
            if gain + rate * further >= enough || !slopes[right].is_finite() {
                length += (enough - gain) / rate;
                break None;
            }
            (length, gain) = (length + further, gain + rate * further);
            rate -= speed.abs() * (corners[right] - corners[right - 1]);
            if rate <= 0.0 || rate.is_nan() {
                own.corner = right;
                break Some(next);
            }
            own.corner = if speed > 0.0 { right } else { right - 1 };
            reaches[next] = reach(own, speed);
        };
        (0..=n).map(moving).for_each(|(own, speed)| quantities[own].slope += length * speed);
        if entering? < n {
            self.pivot(row, entering?);
        }
        Some(gain)
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let n = self.variables;
        std::mem::swap(&mut self.basic[row], &mut self.others[column]);
        let (before, rest) = self.tableau.split_at_mut(row * n);
        let (own, after) = rest.split_at_mut(n);
        let inverse = 1.0 / std::mem::replace(&mut own[column], -1.0);
        own.iter_mut().for_each(|a| *a *= -inverse);
        for other in before.chunks_exact_mut(n).chain(after.chunks_exact_mut(n)) {
            let factor = std::mem::take(&mut other[column]);
            other.iter_mut().zip(&*own).for_each(|(a, b)| *a = factor.mul_add(*b, *a));
        }
    }
}
