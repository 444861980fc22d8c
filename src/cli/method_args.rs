//! The flags that say what kind of method is meant, and in what language to print it.

use clap::ValueEnum;
use taylorbound::integrator::{Family, Language, Structure};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FamilyArg {
    Composition,
    Splitting,
    Rk,
    Rkn,
}

impl From<FamilyArg> for Family {
    fn from(family: FamilyArg) -> Self {
        match family {
            FamilyArg::Composition => Self::Composition,
            FamilyArg::Splitting => Self::Splitting,
            FamilyArg::Rk => Self::RungeKutta,
            FamilyArg::Rkn => Self::Nystrom,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum StructureArg {
    General,
    Rkn,
}

impl From<StructureArg> for Structure {
    fn from(structure: StructureArg) -> Self {
        match structure {
            StructureArg::General => Self::General,
            StructureArg::Rkn => Self::Rkn,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LanguageArg {
    Rust,
    C,
    Python,
    Julia,
}

impl From<LanguageArg> for Language {
    fn from(language: LanguageArg) -> Self {
        match language {
            LanguageArg::Rust => Self::Rust,
            LanguageArg::C => Self::C,
            LanguageArg::Python => Self::Python,
            LanguageArg::Julia => Self::Julia,
        }
    }
}

/// One order, or a generalized one.
#[derive(Clone)]
pub struct Orders(pub Vec<usize>);

impl std::str::FromStr for Orders {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let orders = text.trim_matches(['(', ')']).split(',').map(|order| order.trim().parse());
        orders
            .collect::<Result<_, _>>()
            .map(Self)
            .map_err(|_| "expected an order such as 8, or 10,6,4")
    }
}

impl std::fmt::Display for Orders {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.iter().map(usize::to_string).collect::<Vec<_>>().join(","))
    }
}
