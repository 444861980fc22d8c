//! Numbers that are stored in fewer bytes, the fewer binary digits they have.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A finite double. It is stored with its bytes reversed, as a whole number of varying length.
#[derive(Clone, Copy, PartialEq, Default)]
pub struct Short(f64);

impl Short {
    /// `value`, or zero if that is not finite.
    pub fn new(value: f64) -> Self {
        Self(if value.is_finite() { value + 0.0 } else { 0.0 })
    }

    /// `value` rounded to `bits` binary digits after the first.
    pub fn rounded(value: f64, bits: u32) -> Self {
        let unit = 1u64 << (52 - bits.min(52));
        Self::new(f64::from_bits(Self::new(value).0.to_bits().wrapping_add(unit / 2) & !(unit - 1)))
    }

    pub fn get(self) -> f64 {
        self.0
    }
}

impl std::fmt::Debug for Short {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl Serialize for Short {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u64(self.0.to_bits().swap_bytes())
    }
}

impl<'de> Deserialize<'de> for Short {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u64::deserialize(deserializer).map(|bits| Self::new(f64::from_bits(bits.swap_bytes())))
    }
}
