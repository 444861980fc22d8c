//! Storage for polynomials whose coefficients are vectors, with one model in each lane.

use pulp::{Arch, Simd, WithSimd};

/// The lanes of the widest instruction set, AVX-512.
pub const MAX_LANES: usize = 8;

/// One number for each lane. Those past the width mean nothing.
pub type PerLane<T> = [T; MAX_LANES];

/// The instruction set that the kernels run on, and so the number of lanes.
#[derive(Debug, Clone, Copy)]
pub struct Width {
    arch: Arch,
    pub lanes: usize,
}

struct CountLanes;

impl WithSimd for CountLanes {
    type Output = usize;
    fn with_simd<S: Simd>(self, _: S) -> usize {
        S::F64_LANES
    }
}

impl Width {
    pub const ONE: Self = Self { arch: Arch::Scalar, lanes: 1 };

    /// The best that this processor has: AVX-512, AVX2 or NEON.
    pub fn widest() -> Self {
        Self::of(Arch::new())
    }

    fn of(arch: Arch) -> Self {
        Self { arch, lanes: arch.dispatch(CountLanes) }
    }

    /// Every width that this processor can run.
    #[cfg(test)]
    pub fn available() -> Vec<Self> {
        let mut all = vec![Self::ONE, Self::widest()];
        #[cfg(target_arch = "x86_64")]
        all.extend(pulp::x86::V3::try_new().map(|simd| Self::of(Arch::V3(simd))));
        all
    }

    #[inline(always)]
    pub fn run<K: WithSimd>(self, kernel: K) -> K::Output {
        self.arch.dispatch(kernel)
    }
}

/// Numbers that start on a cache line, so that no vector straddles two.
#[derive(Debug)]
pub struct Aligned {
    storage: Vec<f64>,
    start: usize,
    length: usize,
}

impl Aligned {
    pub fn zeros(length: usize) -> Self {
        let storage = vec![0.0; length + MAX_LANES - 1];
        // Alignment only helps speed, so an offset that cannot be found does no harm.
        let start = storage.as_ptr().align_offset(8 * MAX_LANES).min(MAX_LANES - 1);
        Self { storage, start, length }
    }
}

impl Clone for Aligned {
    fn clone(&self) -> Self {
        let mut storage: Vec<f64> = Vec::with_capacity(self.length + MAX_LANES - 1);
        let start = storage.as_ptr().align_offset(8 * MAX_LANES).min(MAX_LANES - 1);
        storage.resize(start, 0.0);
        storage.extend_from_slice(self);
        Self { storage, start, length: self.length }
    }
}

impl std::ops::Deref for Aligned {
    type Target = [f64];
    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.storage[self.start..][..self.length]
    }
}

impl std::ops::DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.storage[self.start..][..self.length]
    }
}
