//! Spaces out the tries of something that keeps failing.

/// Each failure multiplies the wait by `growth`, up to `longest` chances.
#[derive(Debug)]
pub struct Backoff {
    wait: f64,
    gap: f64,
    growth: f64,
    longest: f64,
}

impl Backoff {
    pub fn new(growth: f64, longest: f64) -> Self {
        Self { wait: 0.0, gap: 1.0, growth, longest }
    }

    /// Counts one chance, and says whether to take it.
    pub fn is_due(&mut self) -> bool {
        self.wait -= 1.0;
        self.wait <= 0.0
    }

    pub fn record(&mut self, success: bool) {
        self.gap = if success {
            (self.gap / 4.0).max(1.0)
        } else {
            (self.gap * self.growth).min(self.longest)
        };
        self.wait = self.gap;
    }
}
