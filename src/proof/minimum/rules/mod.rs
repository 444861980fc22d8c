//! The rules that reject or shrink a box. Each has its theorem in its doc comment.
//!
//! A rule's fields are the choices that a search made for it. Every choice is sound, and one that does
//! not fit the problem proves nothing. Fields that are not stored are choices that the rule makes by
//! itself, and hands on to the reference arithmetic.

mod coercive;
mod constraints;
mod evaluate;
mod guard;
pub(super) mod inverse;
mod isolate;
mod limits;
mod newton;
mod propagate;
mod quadratic;
mod relax;
mod sharpen;
mod shave;
mod slopes;
mod tangent;
mod taylor;
mod tilt;

pub use coercive::{Coercive, VAST};
pub use constraints::{Eliminate, Farkas, Lagrangian, Rows};
pub use evaluate::{CenteredForm, Codomain, Evaluate};
pub use guard::Guard;
pub use isolate::{Isolate, IsolateZero, widened};
pub use limits::{Axis, Limits, MOST_AXES};
pub use newton::Newton;
pub use propagate::Propagate;
pub use quadratic::{Convex, Faces};
pub use relax::{Confine, Lattice, Lift, Relax};
pub use sharpen::{MOST_PRECISE_TERMS, Sharpen};
pub use shave::Shave;
pub use slopes::Slopes;
pub use tangent::Tangent;
pub use taylor::{Expand, Ldb};
pub use tilt::Tilt;

use super::case::{Case, Outcome};
use super::test::Test;
use super::workspace::Workspace;
use crate::numeric::Enclosure;
use serde::{Deserialize, Serialize};

/// Makes the one type that holds any rule. Each has a method `apply` like that of [`Rule`].
macro_rules! rules {
    ($($rule:ident counts as $test:ident,)*) => {
        #[derive(Debug, Clone, Serialize, Deserialize)]
        pub enum Rule {
            $($rule($rule),)*
        }

        $(impl From<$rule> for Rule {
            fn from(rule: $rule) -> Self {
                Self::$rule(rule)
            }
        })*

        impl Rule {
            /// Narrows the case or raises its bound, and keeps every point of it that counts.
            pub fn apply<E: Enclosure>(&mut self, case: &mut Case<E>, work: &mut Workspace<'_, E>) -> Outcome {
                match self {
                    $(Self::$rule(rule) => {
                        case.test = Test::$test;
                        rule.apply(case, work)
                    })*
                }
            }
        }

        impl std::fmt::Display for Rule {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                match self {
                    $(Self::$rule(rule) => write!(f, "{rule:?}"),)*
                }
            }
        }
    };
}

// Certificates have each rule's place in this list, so new ones go at the end.
rules! {
    Evaluate counts as Interval,
    Propagate counts as Propagation,
    Slopes counts as Monotonicity,
    CenteredForm counts as Centered,
    Codomain counts as Interval,
    Expand counts as Taylor,
    Ldb counts as Ldb,
    Rows counts as Relaxation,
    Lagrangian counts as Relaxation,
    Farkas counts as Relaxation,
    Eliminate counts as Relaxation,
    Convex counts as Qfb,
    Faces counts as Qdb,
    Tangent counts as Qfb,
    Newton counts as Newton,
    Isolate counts as Newton,
    Guard counts as Propagation,
    Limits counts as Limits,
    Coercive counts as Limits,
    Sharpen counts as Taylor,
    IsolateZero counts as Newton,
    Shave counts as Propagation,
    Lift counts as Propagation,
    Relax counts as Relaxation,
    Confine counts as Relaxation,
    Lattice counts as Relaxation,
    Tilt counts as Relaxation,
}

impl Rule {
    /// The rule as it is stored, without the choices that it has made by itself.
    pub fn unguided(&self) -> Option<Self> {
        postcard::from_bytes(&postcard::to_allocvec(self).ok()?).ok()
    }

    /// The order of the Taylor models that it starts from, if it makes some.
    pub fn model_order(&self) -> Option<usize> {
        if let Self::Expand(rule) = self { Some(rule.order) } else { None }
    }
}
