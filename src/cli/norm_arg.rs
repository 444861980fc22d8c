//! The flag `--norm`.

use clap::ValueEnum;
use taylorbound::continuation::Norm;

#[derive(Clone, Copy, ValueEnum)]
pub enum NormArg {
    #[value(name = "1")]
    One = 1,
    #[value(name = "2")]
    Two = 2,
}

impl From<NormArg> for Norm {
    fn from(norm: NormArg) -> Self {
        if let NormArg::One = norm { Self::One } else { Self::Two }
    }
}
