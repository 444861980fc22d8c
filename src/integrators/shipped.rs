//! The best methods that the search has found, from `data/methods/`. No search reads them.

/// A method that comes with the crate, to 40 digits.
///
/// ```
/// use taylorbound::composition::Shipped;
/// let method = Shipped::find(10, 35).expect("it is in the list");
/// let sum: f64 = method.coefficients().map(|g| g.parse::<f64>().unwrap()).sum();
/// assert!((sum - 1.0).abs() < 1e-14);
/// assert!(method.file.contains("# found by: taylorbound discover"));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shipped {
    /// Its order.
    pub order: usize,
    /// Its number of stages.
    pub stages: usize,
    /// Its coefficient file, whose comments give the norms and the command that finds it.
    pub file: &'static str,
}

macro_rules! shipped {
    ($($order:literal: $($stages:literal)+;)+) => {
        &[$($(Shipped {
            order: $order,
            stages: $stages,
            file: include_str!(concat!(
                "../../data/methods/order", $order, "_stages", $stages, ".txt"
            )),
        },)+)+]
    };
}

impl Shipped {
    /// The method of least known 1-norm for each size, by order and then by stages.
    pub fn all() -> &'static [Self] {
        shipped! {
            4: 3 5;
            6: 7 9 11 13;
            8: 15 17 19 21 23 25;
            10: 31 33 35 37 39 41;
        }
    }

    /// Methods of order 10 with the least known leading error, by stages. As a rule they are the more accurate.
    pub fn of_least_error() -> &'static [Self] {
        &[
            Self {
                order: 10,
                stages: 35,
                file: include_str!("../../data/methods/order10_stages35_error.txt"),
            },
            Self {
                order: 10,
                stages: 41,
                file: include_str!("../../data/methods/order10_stages41_error.txt"),
            },
        ]
    }

    /// The method of least norm of this size, if one is shipped.
    pub fn find(order: usize, stages: usize) -> Option<Self> {
        Self::all().iter().copied().find(|method| (method.order, method.stages) == (order, stages))
    }

    /// Every stage's coefficient, in decimal.
    pub fn coefficients(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.file.lines().filter(|line| !line.starts_with('#'))
    }
}
