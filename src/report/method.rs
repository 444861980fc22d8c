//! The report of a certification: what is proved, the measures, the suspects and the stability region.

use super::plot::{Axis, Plot};
use super::style::Colour;
use super::table::{Datum, Table, field};
use super::{Figure, Report};
use crate::integrators::certify::Assessment;
use crate::numeric::DecimalInterval;
use crate::proof::method::stability::Stability;
use nalgebra::Complex;

/// The points at which the stability function is evaluated, which are about those of the picture.
const COLUMNS: usize = 880;
const ROWS: usize = 660;
const STABLE: Colour = 0x9ecae1;
/// Half the height of the picture, at least, and where a stability interval has no end.
const LEAST_REACH: f64 = 2.4;
const ENDLESS_REACH: f64 = 8.0;

impl Report {
    /// What a [`Certification`](crate::integrator::Certification) has found.
    ///
    /// ```
    /// use taylorbound::{integrator::{Certification, Table}, report::Report};
    /// let assessment = Certification::new().table(&Table::parse("a 2 1 1/2 \n b 2 1")?)?;
    /// let files = Report::of_assessment("The midpoint rule", &assessment).files();
    /// assert!(files.iter().any(|(name, _)| name == "stability.svg"));
    /// # Ok::<(), taylorbound::Error>(())
    /// ```
    pub fn of_assessment(title: &str, assessment: &Assessment) -> Self {
        let mut report = Self::new(super::printable(title));
        assessment.claim.lines().for_each(|line| report.say(line));
        assessment.warnings.iter().for_each(|warning| report.say(format!("Warning: {warning}.")));
        report.add_figures(stability_region(assessment));
        for table in [measures(assessment), suspects(assessment), coefficients(assessment)] {
            if !table.rows.is_empty() {
                report.add_table(table);
            }
        }
        report
    }
}

fn measures(assessment: &Assessment) -> Table {
    let mut table = Table::new("measures", "Measures");
    for (name, value) in assessment.measures.iter().flat_map(|measures| measures.named()) {
        let value = Datum::Enclosure(value.to_interval());
        table.push([field("measure", "measure", name), field("value", "lies in", value)]);
    }
    table
}

fn suspects(assessment: &Assessment) -> Table {
    let mut table = Table::new("suspects", "Entries that may be mistyped");
    for suspect in &assessment.suspects {
        table.push([
            field("group", "mend", suspect.group + 1),
            field("entry", "entry", &*suspect.entry),
            field("typed", "typed", &*suspect.typed),
            field(
                "should_be",
                "should be",
                &**suspect.fraction.as_ref().unwrap_or(&suspect.should_be),
            ),
            field("order", "order then", suspect.order),
            field("is_proved", "proved", if suspect.is_proved { "yes" } else { "no" }),
        ]);
    }
    table
}

fn coefficients(assessment: &Assessment) -> Table {
    let mut table = Table::new("coefficients", "An exact solution");
    let enclosure = |x: &DecimalInterval| Datum::Enclosure(x.to_interval());
    for (place, value) in assessment.coefficients.iter().enumerate() {
        let name =
            assessment.entries.get(place).cloned().unwrap_or_else(|| (place + 1).to_string());
        let imaginary = assessment
            .imaginary_parts
            .get(place)
            .map(|part| field("imaginary", "imaginary part", enclosure(part)));
        table.push(
            [field("entry", "entry", name), field("value", "lies in", enclosure(value))]
                .into_iter()
                .chain(imaginary),
        );
    }
    table
}

fn is_stable(function: &Stability<f64>, z: Complex<f64>) -> bool {
    let size = |terms: &[f64]| {
        terms.iter().rev().fold(Complex::from(0.0), |sum, term| sum * z + term).norm_sqr()
    };
    size(&function.numerator) <= size(&function.denominator)
}

fn stability_region(assessment: &Assessment) -> Option<Figure> {
    let (function, measures) = (assessment.stability.as_ref()?, assessment.measures.as_ref()?);
    let length = |interval: &Option<DecimalInterval>| {
        interval.as_ref().map_or(0.0, |own| own.to_interval().inf())
    };
    let reach = (0.55 * length(&measures.real_stability_interval))
        .max(length(&measures.imaginary_stability_interval));
    let reach = if reach < 1e6 { reach.max(LEAST_REACH) } else { ENDLESS_REACH };
    // A region can reach much further up than it does along the axis.
    let is_cut_off = |top: f64| {
        (-40..=0).any(|k| is_stable(function, Complex::new(f64::from(k) * top / 40.0, top)))
    };
    let top = [1.25, 1.5, 2.0].map(|k| k * reach).into_iter().find(|&top| !is_cut_off(top));
    let top = top.unwrap_or(1.25 * reach);
    let step = 2.0 * top / ROWS as f64;
    let x = |column: usize| (column as f64 - 0.72 * COLUMNS as f64) * step;
    let mut plot = Plot::new(
        "Stability region",
        Axis::linear("Re z", x(0), x(COLUMNS)),
        Axis::linear("Im z", -top, top),
    );
    for y in (0..ROWS).map(|row| row as f64 * step - top) {
        let stable = |column: usize| {
            is_stable(function, Complex::new(x(column), y) + Complex::new(step, step) / 2.0)
        };
        let row: Vec<(usize, bool)> = (0..COLUMNS).map(|column| (column, stable(column))).collect();
        for run in row.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1) {
            plot.tile([(x(run[0].0), y), (x(run[0].0 + run.len()), y + step)], STABLE);
        }
    }
    plot.name_fill("|R(z)| ≤ 1", STABLE);
    plot.finish("stability", "Where a step of y' = λy with z = hλ does not grow.")
}
