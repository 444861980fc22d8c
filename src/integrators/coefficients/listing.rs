//! The ways in which tables list the stages of a palindrome.

use crate::integrators::number::TypedNumber;
use rug::Rational;

/// How a list of numbers gives the stages of a method.
///
/// ```
/// use taylorbound::composition::{Coefficients, Listing};
/// let stages = Coefficients::parse("0.125 0.25")?.listed(Listing::OutwardWithoutMiddle);
/// assert_eq!(stages.to_f64s(), [0.25, 0.125, 0.25, 0.125, 0.25]);
/// # Ok::<(), taylorbound::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// Every stage.
    Whole,
    /// The first half of a palindrome, ending with its middle stage.
    Half,
    /// Its second half, starting with its middle stage.
    Outward,
    /// The first half without the middle stage, which makes the sum 1.
    WithoutMiddle,
    /// The second half without the middle stage, as in Yoshida's tables.
    OutwardWithoutMiddle,
    /// The first half of a palindrome that has no middle stage.
    Even,
}

impl Listing {
    /// Every listing.
    pub const ALL: &[Self] = &[
        Self::Whole,
        Self::Half,
        Self::Outward,
        Self::WithoutMiddle,
        Self::OutwardWithoutMiddle,
        Self::Even,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Whole => "whole",
            Self::Half => "half",
            Self::Outward => "outward",
            Self::WithoutMiddle => "no-middle",
            Self::OutwardWithoutMiddle => "outward-no-middle",
            Self::Even => "even",
        }
    }

    /// How it is asked for on the command line.
    pub(crate) fn flag(self) -> String {
        if self == Self::Half { "--half".to_owned() } else { format!("--listing {}", self.name()) }
    }

    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Whole => "every stage",
            Self::Half => "the first half of a palindrome, ending with its middle stage",
            Self::Outward => "half a palindrome from its middle stage outward",
            Self::WithoutMiddle => "the first half of a palindrome, with its middle stage left out",
            Self::OutwardWithoutMiddle => {
                "half a palindrome from the middle outward, with the middle stage left out"
            }
            Self::Even => "the first half of a palindrome with no middle stage",
        }
    }

    pub(crate) fn stages(self, numbers: Vec<TypedNumber>) -> Vec<TypedNumber> {
        self.complete(numbers, |numbers| {
            let sum: Rational = numbers.iter().map(|number| &number.value).sum();
            let digits = numbers
                .iter()
                .filter_map(|number| number.digits)
                .max_by_key(|digits| digits.significant);
            vec![TypedNumber { value: 1 - sum * 2, digits }]
        })
    }

    pub(crate) fn lacks_middle(self) -> bool {
        matches!(self, Self::WithoutMiddle | Self::OutwardWithoutMiddle)
    }

    /// The whole list. From the start of it, `middle` gives what is left out, up to the middle.
    pub(crate) fn complete<T: Clone>(
        self,
        mut numbers: Vec<T>,
        middle: impl FnOnce(&[T]) -> Vec<T>,
    ) -> Vec<T> {
        if matches!(self, Self::Outward | Self::OutwardWithoutMiddle) {
            numbers.reverse();
        }
        if self.lacks_middle() {
            numbers.extend(middle(&numbers));
        }
        if self != Self::Whole {
            numbers.extend(numbers.clone().into_iter().rev().skip(usize::from(self != Self::Even)));
        }
        numbers
    }
}
