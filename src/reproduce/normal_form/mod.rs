//! The normal form defect function: the bounders on it, the cost of a model, and its maximum.

mod defect;
mod map;
mod normalize;
pub mod phases;
mod ring;

pub use defect::NormalFormDefect;

use super::{Attempt, OTHER_HARDWARE};
use crate::numeric::{Enclosure, Iv, Rigorous};
use crate::problem::centered::Centered;
use crate::report::searches::{self, outcome_fields};
use crate::report::stopwatch::timed;
use crate::report::style::Pen;
use crate::report::table::{Datum, Table, field};
use crate::report::{Report, overestimation};
use crate::taylor::bounders;
use crate::{Bounder, Result, Space, interval};
use map::VARIABLES;

const TOLERANCE: f64 = 1e-10;
/// The radii of the boxes on which the bounders are compared, as powers of a half.
const HALVINGS: std::ops::RangeInclusive<i32> = 1..=12;
/// Larger overestimations, which reach overflow, would flatten the plots.
const LARGEST_PLOTTED: f64 = 1e8;

/// The dimension, and COSY-GO's boxes, longest list and seconds, in the talk.
const PUBLISHED: [(usize, u64, u64, f64); 5] = [
    (2, 31, 11, 5.747071),
    (3, 172, 44, 38.48828),
    (4, 989, 357, 346.8604),
    (5, 6_641, 2_248, 3970.746),
    (6, 49_821, 17_241, 57841.94),
];

/// The key and the label of each method that [`widths`] measures.
const METHODS: [(&str, &str); 6] = [
    ("interval", "interval"),
    ("centered", "centered"),
    ("taylor_5", "taylor, order 5"),
    ("ldb_3", "ldb, order 3"),
    ("ldb_5", "ldb, order 5"),
    ("ldb_7", "ldb, order 7"),
];

pub fn run(run: &mut Attempt, report: &mut Report) -> Result<()> {
    report.say(
        "This function is rebuilt. The authors' polynomials are not public, so it comes from a ring \
         of our own: three maps of degree 10 in six variables, whose changes of the three radii \
         cancel through order 10. It is of the same kind as theirs and not the same function, so \
         the counts compare only roughly.",
    );
    let defect = NormalFormDefect::new()?;
    maxima(run, report, &defect)?;
    costs(report, &defect)?;
    sharpness(run, report, &defect)
}

fn maxima(run: &mut Attempt, report: &mut Report, defect: &NormalFormDefect) -> Result<()> {
    let title = format!(
        "The maximum to {TOLERANCE:e} on [0.05, 0.15]^d, the other variables at 0.1, by LDB at order 5"
    );
    let (mut table, mut results) = (Table::new("normal-form", title), Vec::new());
    for (dimension, boxes, queue, seconds) in PUBLISHED {
        let minimizer =
            run.minimizer(TOLERANCE).bounder(Bounder::Ldb).optimizer_width(f64::INFINITY);
        let (minimum, spent) = run.search(|| defect.maximize(dimension, &minimizer))?;
        let published = [
            field("published_boxes", "COSY-GO boxes", boxes),
            field("published_max_queue", "COSY-GO queue", queue),
            field("published_seconds", "COSY-GO s", Datum::Fixed(seconds, 1)),
        ];
        let row = [field("d", "d", dimension)].into_iter().chain(outcome_fields(&minimum));
        table.push(row.chain(spent.fields()).chain(published));
        results.push((dimension, minimum));
    }
    report.add_table(table);
    report.say(OTHER_HARDWARE);
    let labelled: Vec<_> =
        results.iter().map(|(d, m)| (format!("d = {d}"), Pen::nth(d - 2), m)).collect();
    report.add_figures(searches::course("normal-form-", "rebuilt normal form defect", &labelled));
    Ok(())
}

fn costs(report: &mut Report, defect: &NormalFormDefect) -> Result<()> {
    let title = "One model on [0.09, 0.11]^6, with the making of its tables";
    let mut table = Table::new("normal-form-model", title);
    for order in [3, 5, 7] {
        let space = Space::new(&[interval(0.09, 0.11)?; VARIABLES], order)?;
        let (model, spent) = timed(|| defect.model(&space.variables()));
        let remainder =
            field("remainder", "Width of the remainder", Datum::Rough(model?.remainder().wid()));
        let published = field("published_seconds", "COSY s", (order == 7).then_some(10u64));
        let row = [field("order", "Order", order), remainder].into_iter();
        table.push(row.chain(spent.fields()).chain([published]));
    }
    report.add_table(table);
    Ok(())
}

/// The spread of the function's values at the centre and the corners of a cube. The range is at
/// least that wide, and no wider where the function is monotone.
fn sampled_width(defect: &NormalFormDefect, side: Iv) -> Result<f64> {
    let corner =
        |k: usize| std::array::from_fn(|i| if k >> i & 1 == 0 { side.lo() } else { side.hi() });
    let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
    for point in (0..1 << VARIABLES).map(corner).chain([[side.mid(); VARIABLES]]) {
        let space = Space::new(&point.map(|x| Iv::new(x, x).cast()), 0)?;
        let value = defect.model(&space.variables())?.range();
        (least, most) = (least.min(value.sup()), most.max(value.inf()));
    }
    Ok((most - least).max(0.0))
}

/// The width of each method's enclosure on a cube.
fn widths(
    defect: &NormalFormDefect,
    tape: &crate::problem::Tape<Iv>,
    side: Iv,
) -> Result<[f64; 6]> {
    let mut values = Vec::new();
    let [plain, centered] = match tape.enclose(&[side; VARIABLES], &mut values) {
        Some(known) => {
            [values[tape.roots[0] as usize], Centered::default().range(tape, &values, known)]
        }
        None => [Iv::entire(); 2],
    };
    let model = |order| defect.model(&Space::new(&[side.cast(); VARIABLES], order)?.variables());
    let models = [model(3)?, model(5)?, model(7)?];
    let [third, fifth, seventh] = models.each_ref().map(|model| bounders::ldb(model).wid());
    Ok([
        plain.width(),
        centered.width(),
        bounders::term_by_term(&models[1]).wid(),
        third,
        fifth,
        seventh,
    ])
}

fn sharpness(run: &mut Attempt, report: &mut Report, defect: &NormalFormDefect) -> Result<()> {
    let problem = defect.problem()?;
    let tape = problem.tape::<Iv>(&[problem.required_objective()?], 53);
    let title = "Overestimation on a (1, ..., 1) + [-2^-j, 2^-j]^6";
    let (mut table, mut figures) = (Table::new("normal-form-bounders", title), Vec::new());
    for centre in [0.1, 0.2] {
        let mut curves = [const { Vec::new() }; METHODS.len()];
        for j in HALVINGS.take_while(|_| run.goes_on()) {
            let side = Iv::new(centre - 0.5f64.powi(j), centre + 0.5f64.powi(j));
            let range = sampled_width(defect, side)?;
            let excess = widths(defect, &tape, side)?.map(|width| width - range);
            for (curve, &excess) in curves.iter_mut().zip(&excess) {
                curve.extend((excess < LARGEST_PLOTTED).then_some((side.width(), excess)));
            }
            if j > 2 && j % 2 == 0 {
                let box_fields = [
                    field("a", "a", Datum::Fixed(centre, 1)),
                    field("j", "j", j as u64),
                    field("range", "Sampled width", Datum::Rough(range)),
                ];
                let each =
                    METHODS.iter().zip(excess).map(|(m, x)| field(m.0, m.1, Datum::Rough(x)));
                table.push(box_fields.into_iter().chain(each));
            }
        }
        let mut plot =
            overestimation::plot(&format!("Rebuilt normal form defect, a = {centre}"), "box width");
        for (index, curve) in curves.into_iter().enumerate() {
            plot.curve(METHODS[index].1, Pen::nth(index), curve);
        }
        let caption = format!(
            "The width of the enclosure minus the spread of the values at the centre and the 64 \
             corners. Points above {LARGEST_PLOTTED:e} are left out."
        );
        figures.extend(plot.finish(format!("normal-form-bounders-{centre}"), caption));
    }
    report.add_table(table);
    report.add_figures(figures);
    Ok(())
}
