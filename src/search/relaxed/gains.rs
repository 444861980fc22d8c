//! What splits have gained, for each variable and half. Such means are called pseudo-costs.

use crate::numeric::{Enclosure, Iv};
use crate::proof::minimum::Split;

/// A split, with what its children need to learn from it.
#[derive(Debug, Clone, Copy)]
pub struct Branch {
    pub split: Split,
    pub at: f64,
    /// The parent's bound, and what each child's gain is measured in.
    pub value: f64,
    pub units: [f64; 2],
    /// Whether it is for a term's sake, and not for a fraction's.
    pub is_spatial: bool,
}

impl Branch {
    pub fn half_of(&self, sides: &[Iv]) -> usize {
        usize::from(sides[self.split.variable].hi() > self.at)
    }
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    value: f64,
    count: f64,
    /// When it last changed.
    time: f64,
}

pub struct Gains {
    /// The last entry is for all variables together.
    means: Vec<[Mean; 2]>,
    /// How many gains there have been, and after how many more one counts half.
    time: f64,
    half_life: f64,
}

impl Gains {
    pub fn new(variables: usize, half_life: f64) -> Self {
        Self { means: vec![[Mean::default(); 2]; variables + 1], time: 0.0, half_life }
    }

    fn mean(&self, place: usize, half: usize) -> Mean {
        let Mean { value, count, time } = self.means[place][half];
        Mean { value, count: count * ((time - self.time) / self.half_life).exp2(), time: self.time }
    }

    pub fn add(&mut self, branch: &Branch, half: usize, gain: f64) {
        let gain = gain.max(0.0) / branch.units[half];
        self.time += 1.0;
        for place in
            [branch.split.variable, self.means.len() - 1].into_iter().filter(|_| gain < 1e100)
        {
            let mut mean = self.mean(place, half);
            mean.count += 1.0;
            mean.value += (gain - mean.value) / mean.count;
            self.means[place][half] = mean;
        }
    }

    /// How many gains of the rarer half are known.
    pub fn count(&self, variable: usize) -> f64 {
        self.mean(variable, 0).count.min(self.mean(variable, 1).count)
    }

    /// What each half would gain. The mean over all variables counts as `doubt` more gains of its own.
    pub fn expected(&self, branch: &Branch, doubt: f64) -> [f64; 2] {
        [0, 1].map(|half| {
            let (own, all) =
                (self.mean(branch.split.variable, half), self.means[self.means.len() - 1][half]);
            branch.units[half]
                * ((own.value * own.count + all.value * doubt) / (own.count + doubt) + 1e-12)
        })
    }
}
