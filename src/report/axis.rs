//! The range and the ticks of an axis.

/// Larger numbers are drawn at the edge, so that no difference overflows.
const LARGEST: f64 = 1e300;

#[derive(Debug, Clone)]
pub struct Axis {
    pub label: String,
    is_log: bool,
    /// The ends, as logarithms if the axis is logarithmic. Without them, the data decide.
    ends: Option<(f64, f64)>,
}

impl Axis {
    pub fn log(label: impl Into<String>) -> Self {
        Self { label: label.into(), is_log: true, ends: None }
    }

    /// A linear axis between these ends, which it moves apart if they are too close to draw.
    pub fn linear(label: impl Into<String>, from: f64, to: f64) -> Self {
        let (from, to) = (from.clamp(-LARGEST, LARGEST), to.clamp(-LARGEST, LARGEST));
        let least = (1e-12 * from.abs().max(to.abs())).max(1e-300);
        let ends = match to - from >= least {
            true => (from, to),
            false if from == 0.0 && to == 0.0 => (-1.0, 1.0),
            false => (from - least, from + least),
        };
        Self { label: label.into(), is_log: false, ends: Some(ends) }
    }

    pub fn can_show(&self, x: f64) -> bool {
        x.is_finite() && (x > 0.0 || !self.is_log)
    }

    /// Gives an axis that has no ends the whole decades that hold `values`.
    pub fn fit(&mut self, values: impl Iterator<Item = f64>) {
        let logs = values.filter(|&x| self.can_show(x)).map(f64::log10);
        let (least, most) = logs.fold((400.0, -400.0), |(a, b), x| (x.min(a), x.max(b)));
        let (from, to) = if least <= most { (least.floor(), most.ceil()) } else { (0.0, 1.0) };
        self.ends.get_or_insert((from, to.max(from + 1.0)));
    }

    fn ends(&self) -> (f64, f64) {
        self.ends.unwrap_or((0.0, 1.0))
    }

    /// How far along the axis `x` is, from 0 to 1.
    pub fn share(&self, x: f64) -> f64 {
        let (from, to) = self.ends();
        let x = if self.is_log { x.max(0.0).log10() } else { x };
        ((x - from) / (to - from)).clamp(0.0, 1.0)
    }

    /// The share and the label of each tick.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let (from, to) = self.ends();
        let rough = (to - from) / if self.is_log { 9.0 } else { 6.0 };
        let unit = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|k| k * unit).into_iter().find(|&step| step >= rough);
        let step = step.unwrap_or(10.0 * unit).max(f64::from(self.is_log));
        let first = (from / step - 1e-9).ceil();
        let values = (0..12).map(|k| (first + f64::from(k)) * step + 0.0);
        let tick = |x: f64| {
            let label = if self.is_log { power_of_ten(x as i32) } else { decimal(x, step) };
            ((x - from) / (to - from), label)
        };
        values.take_while(|&x| x <= to + 1e-9 * step).map(tick).collect()
    }
}

/// `x` with the digits that tell it from its neighbours `step` away.
fn decimal(x: f64, step: f64) -> String {
    let last = (step.log10() + 1e-9).floor();
    match x.abs() {
        0.0 => "0".to_owned(),
        1e-3..1e6 => format!("{x:.*}", (-last).max(0.0) as usize),
        size => format!("{x:.*e}", ((size.log10() + 1e-9).floor() - last).max(0.0) as usize),
    }
    .replace('-', "−")
}

fn power_of_ten(exponent: i32) -> String {
    let raised = |c: char| match c.to_digit(10) {
        Some(digit) => ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'][digit as usize],
        None => '⁻',
    };
    match exponent {
        0 => "1".to_owned(),
        1 => "10".to_owned(),
        _ => "10".chars().chain(exponent.to_string().chars().map(raised)).collect(),
    }
}
