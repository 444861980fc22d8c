//! Numbers as bytes, for checkpoints and for messages between processes.

/// Little-endian numbers, for checkpoints and for messages between processes.
#[derive(Debug, Default)]
pub(crate) struct ByteWriter(pub Vec<u8>);

impl ByteWriter {
    pub fn whole(&mut self, n: u64) -> &mut Self {
        self.0.extend_from_slice(&n.to_le_bytes());
        self
    }

    pub fn number(&mut self, x: f64) -> &mut Self {
        self.whole(x.to_bits())
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.whole(bytes.len() as u64).0.extend_from_slice(bytes);
        self
    }
}

/// Reads back what a [`ByteWriter`] wrote. Each method gives `None` past the end.
#[derive(Debug)]
pub(crate) struct ByteReader<'a>(pub &'a [u8]);

impl<'a> ByteReader<'a> {
    pub fn whole(&mut self) -> Option<u64> {
        let (first, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(u64::from_le_bytes(*first))
    }

    pub fn number(&mut self) -> Option<f64> {
        self.whole().map(f64::from_bits)
    }

    pub fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = usize::try_from(self.whole()?).ok()?;
        self.0.split_off(..length)
    }

    /// A count, then that many items.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.whole()?).map(|_| item(self)).collect()
    }
}
