//! Learns during a run at which depths a test pays. It counts, and never reads a clock, so that
//! its choices do not depend on the machine's load.

/// Depths beyond this share one record.
const DEEPEST: usize = 200;
/// A test that does not pay is still tried on one box in this many.
const PROBE_EVERY: u32 = 32;
/// The weight of each new result in the running mean.
const MEMORY: f32 = 1.0 / 24.0;

#[derive(Debug, Clone, Copy)]
struct Payoff {
    gain: f32,
    skipped: u32,
}

#[derive(Debug, Default)]
pub struct PayoffByDepth(Vec<Payoff>);

impl PayoffByDepth {
    fn at(&mut self, depth: u32) -> &mut Payoff {
        let depth = (depth as usize).min(DEEPEST);
        while self.0.len() <= depth {
            // A test is likelier to pay on smaller boxes, so each depth starts with some hope.
            let above = self.0.last().map_or(1.0, |record| record.gain);
            self.0.push(Payoff { gain: above.max(0.25), skipped: 0 });
        }
        &mut self.0[depth]
    }

    /// Whether to run the test, if it must reject the share `needed` of its boxes to pay.
    pub fn wants(&mut self, depth: u32, needed: f32) -> bool {
        let record = self.at(depth);
        record.skipped = (record.skipped + 1) % PROBE_EVERY;
        record.gain >= needed || record.skipped == 0
    }

    /// `gain` is 1 for a rejection, and less for a box that only shrank.
    pub fn record(&mut self, depth: u32, gain: f32) {
        let record = self.at(depth);
        record.gain += MEMORY * (gain - record.gain);
    }
}
