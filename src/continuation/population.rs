//! The points that a level keeps between rounds.

use super::system::largest;
use rustc_hash::{FxHashSet, FxHasher};
use serde::{Deserialize, Serialize};
use std::hash::Hasher;

/// How many fingerprints make a generation. A level remembers two, which bounds its memory.
const GENERATION: usize = 200_000;

/// A point with its rank: smaller is better.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Point {
    pub x: Vec<f64>,
    pub rank: f64,
}

impl Point {
    /// The same for two copies of a point, unless they straddle a line of a grid that is far
    /// coarser than their error. A miss only costs one curve followed twice.
    fn fingerprint(&self) -> u64 {
        // The odd factors keep round numbers, which exact solutions often are, off the lines.
        let size = 1.2345 * largest(&self.x).max(f64::MIN_POSITIVE);
        let power_of_two = f64::from_bits(size.to_bits() & (0x7ff << 52));
        let mut hasher = FxHasher::default();
        hasher.write_u64(power_of_two.to_bits());
        for x in &self.x {
            hasher.write_i64((x / power_of_two * 98_765.432_1).round() as i64);
        }
        hasher.finish()
    }

    pub fn is_near(&self, other: &Self) -> bool {
        let size = largest(&self.x);
        self.x.iter().zip(&other.x).all(|(a, b)| (a - b).abs() <= 1e-6 * size)
    }
}

/// Stationary points of the 2-norm under some of the equations.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Level {
    /// Those whose curves are still to be followed, best first.
    pub waiting: Vec<Point>,
    /// The best of those whose curves have been followed, best first.
    pub elite: Vec<Point>,
    seen: [FxHashSet<u64>; 2],
}

impl Level {
    /// Adds the points that are new, keeps the best `capacity`, and counts the duplicates.
    pub fn admit(&mut self, points: impl IntoIterator<Item = Point>, capacity: usize) -> u64 {
        let mut duplicates = 0;
        for point in points {
            let fingerprint = point.fingerprint();
            if self.seen[1].contains(&fingerprint) || !self.seen[0].insert(fingerprint) {
                duplicates += 1;
                continue;
            }
            self.waiting.push(point);
            if self.seen[0].len() >= GENERATION {
                self.seen[1] = std::mem::take(&mut self.seen[0]);
            }
        }
        sort(&mut self.waiting);
        self.waiting.truncate(capacity);
        duplicates
    }

    /// The best `count` waiting points, or all of them.
    pub fn next(&self, count: usize) -> &[Point] {
        &self.waiting[..count.min(self.waiting.len())]
    }

    /// Marks `next(count)` as done, and keeps an elite of `capacity`.
    pub fn retire(&mut self, count: usize, capacity: usize) {
        let count = self.next(count).len();
        self.elite.extend(self.waiting.drain(..count));
        sort(&mut self.elite);
        self.elite.dedup_by(|a, b| a.is_near(b));
        self.elite.truncate(capacity);
    }
}

pub(super) fn sort(points: &mut [Point]) {
    points.sort_by(|a, b| a.rank.total_cmp(&b.rank));
}
