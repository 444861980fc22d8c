//! Which array is which part of a tableau, and at which stage each starts.
//!
//! Libraries differ in their names, and leave out a first row or a first node. So each reading that the shapes
//! allow is tested on the simplest conditions, and a literal one gives way only to one that meets more.

use super::arrays::{Arrays, Cells, Matrix, Vector, sum};
use super::entries::Entries;
use super::errors::has_higher_order;
use crate::integrators::source::{Complaint, Scalar};
use crate::proof::method::definition::Definition;
use crate::proof::method::goal::Goal;
use crate::proof::method::table::{Family, MOST_STAGES, Place, Row};
use crate::proof::order::OrderConditions;

const MATRIX_NAMES: [&str; 6] = ["a", "alpha", "beta", "b", "\u{3B1}", "\u{3B2}"];
pub const EMBEDDED_MARKS: [&str; 9] =
    ["hat", "\u{302}", "*", "^", "star", "emb", "low", "eest", "bh"];
const ERROR_MARKS: [&str; 6] = ["tilde", "\u{303}", "err", "diff", "delta", "db"];
const VELOCITY_MARKS: [&str; 5] = ["bp", "b_p", "'", "dot", "prime"];
/// Typed digits are at least this good, and the tests fail by more.
const ROUGHLY: f64 = 2e-3;
const TESTED_ORDER: usize = 3;

pub struct Reading {
    pub family: Family,
    pub entries: Vec<(Place, Scalar)>,
    pub warnings: Vec<String>,
    /// Whether its weights have order 2, which does not happen by chance.
    pub is_consistent: bool,
    /// How many of the tests it passes, less those of its rows that it fails.
    score: i32,
}

/// One way to take the arrays apart.
#[derive(Clone)]
struct Layout {
    matrix_name: String,
    rows: Vec<Cells>,
    vectors: Vec<Vector>,
    warnings: Vec<String>,
}

fn is_near(x: f64, y: f64) -> bool {
    (x - y).abs() < ROUGHLY
}

fn has_mark(vector: &Vector, marks: &[&str]) -> bool {
    let name = vector.name.to_lowercase();
    marks.iter().any(|mark| name.contains(mark))
}

fn named(name: &str, cells: Cells) -> Vector {
    Vector { name: name.to_owned(), offset: 0, cells, is_used: false }
}

pub fn tableau(arrays: &Arrays, family: Option<Family>) -> Result<Reading, Complaint> {
    let offset = arrays.matrices.first().map_or(0, |matrix| matrix.offset);
    let mut readings = Vec::new();
    let mut fault = "no weights fit this matrix: give `b`, with one for each stage".to_owned();
    for layout in layouts(arrays)?.into_iter().flat_map(with_first_row) {
        let is_shifted = |vector: &Vector| vector.cells.first().is_some_and(Option::is_none);
        for skip in 0..=usize::from(layout.vectors.iter().any(is_shifted)) {
            match layout.read_with_either_sign(family, skip) {
                Ok(reading) => readings.push(reading),
                Err(cause) if readings.is_empty() && skip == 0 && !cause.is_empty() => {
                    fault = cause
                }
                Err(_) => {}
            }
        }
    }
    let best = (0..readings.len())
        .rev()
        .max_by_key(|&place| readings[place].score)
        .ok_or((offset, fault))?;
    let is_rival = |other: &Reading| {
        other.score == readings[best].score && other.entries != readings[best].entries
    };
    if !readings[best].is_consistent && readings.iter().any(is_rival) {
        let cause = "the rows may start at more than one stage, and no way gives order 2: write `A` as a square, with `b` and `c`";
        return Err((offset, cause.to_owned()));
    }
    Ok(readings.swap_remove(best))
}

fn layouts(arrays: &Arrays) -> Result<Vec<Layout>, Complaint> {
    let by_name = |name: &&str| arrays.matrices.iter().find(|own| own.name.to_lowercase() == *name);
    let matrix = match &arrays.matrices[..] {
        [] => return flat_layouts(arrays),
        [only] => only,
        [first, ..] => MATRIX_NAMES.iter().find_map(by_name).ok_or((
            first.offset,
            "there are several matrices: call the tableau's `A`".to_owned(),
        ))?,
    };
    if matrix.rows.len() > MOST_STAGES + 4 {
        return Err((matrix.offset, format!("a tableau may have at most {MOST_STAGES} stages")));
    }
    let Matrix { name, rows, .. } = matrix.clone();
    let mut whole =
        Layout { matrix_name: name, rows, vectors: arrays.vectors.clone(), warnings: Vec::new() };
    for other in arrays.matrices.iter().filter(|other| other.name != matrix.name) {
        match &other.rows[..] {
            [first, second] if other.name.eq_ignore_ascii_case("b") => {
                whole.vectors.extend([named("b", first.clone()), named("bhat", second.clone())]);
            }
            _ => whole.warnings.push(format!("`{}` is not used", other.name)),
        }
    }
    // Arrays that count from 1, in a language that counts from 0.
    if !whole.vectors.is_empty()
        && whole.rows.iter().all(|row| row.first().is_none_or(Option::is_none))
    {
        let all =
            whole.rows.iter_mut().chain(whole.vectors.iter_mut().map(|vector| &mut vector.cells));
        all.filter(|cells| cells.first().is_some_and(Option::is_none))
            .for_each(|cells| drop(cells.remove(0)));
        whole.rows.drain(..whole.rows.len().min(1));
    }
    let mut all = Vec::new();
    if whole.vectors.is_empty() {
        all.extend([1, 2, 4].into_iter().flat_map(|count| whole.with_last_rows_as_weights(count)));
    } else {
        all.push(whole.clone());
        all.extend(whole.with_first_column_as_nodes());
    }
    Ok(all)
}

/// The matrix is one list, row by row: a triangle without or with its diagonal, or a square.
fn flat_layouts(arrays: &Arrays) -> Result<Vec<Layout>, Complaint> {
    let is_matrix = |vector: &Vector| ["a", "beta"].contains(&vector.name.to_lowercase().as_str());
    let flat = arrays.vectors.iter().find(|vector| is_matrix(vector));
    let flat = flat.ok_or((
        0,
        "there is no matrix `A`, and these are not the two lists of a splitting".to_owned(),
    ))?;
    let vectors: Vec<Vector> =
        arrays.vectors.iter().filter(|own| own.name != flat.name).cloned().collect();
    let cut = |lengths: Vec<usize>| {
        let mut cells = flat.cells.iter().cloned();
        let rows = lengths.iter().map(|&length| cells.by_ref().take(length).collect()).collect();
        let warnings =
            vec![format!("`{}` is read as the rows of the matrix, one after another", flat.name)];
        let layout =
            Layout { matrix_name: flat.name.clone(), rows, vectors: vectors.clone(), warnings };
        (lengths.iter().sum::<usize>() == flat.cells.len()).then_some(layout)
    };
    let shapes = (1..=MOST_STAGES).flat_map(|s| [(0..s).collect(), (1..=s).collect(), vec![s; s]]);
    let all: Vec<Layout> = shapes.filter_map(cut).collect();
    let cause = format!(
        "`{}` has {} numbers, which fill no triangle or square",
        flat.name,
        flat.cells.len()
    );
    if all.is_empty() { Err((flat.offset, cause)) } else { Ok(all) }
}

/// The layout, and the same below a first row of zeros if that makes it explicit.
fn with_first_row(layout: Layout) -> Vec<Layout> {
    let is_zero = |cell: &Option<Scalar>| cell.as_ref().is_none_or(|cell| cell.re == 0);
    let is_lower =
        layout.rows.iter().enumerate().all(|(i, row)| row.iter().skip(i + 1).all(is_zero));
    if !is_lower || layout.rows.first().is_none_or(|first| first.iter().all(is_zero)) {
        return vec![layout];
    }
    let mut lowered = layout.clone();
    lowered.rows.insert(0, Cells::new());
    lowered.warnings.push("the first row of the matrix is read as that of stage 2".to_owned());
    vec![layout, lowered]
}

impl Layout {
    fn with_first_column_as_nodes(&self) -> Option<Self> {
        let mut layout = self.clone();
        let first = |row: &mut Cells| (!row.is_empty()).then(|| row.remove(0)).flatten();
        let nodes: Cells = layout.rows.iter_mut().map(first).collect();
        let has_nodes = self.vectors.iter().any(|vector| vector.name.eq_ignore_ascii_case("c"));
        (!has_nodes && nodes.iter().all(Option::is_some)).then_some(())?;
        layout.vectors.push(named("c", nodes));
        layout.warnings.extend(
            (!self.matrix_name.is_empty())
                .then(|| "the first column of the matrix is read as c".to_owned()),
        );
        Some(Self { matrix_name: "a".to_owned(), ..layout })
    }

    /// A whole Butcher tableau, with or without its column of nodes.
    fn with_last_rows_as_weights(&self, count: usize) -> Vec<Self> {
        let mut top = self.clone();
        let weights = top.rows.split_off(self.rows.len().saturating_sub(count));
        let add = |layout: Self, skip: usize| {
            let row = |cells: &Cells| {
                let is_corner = cells.iter().take(skip).flatten().all(|cell| cell.re == 0);
                is_corner.then(|| named("", cells.iter().skip(skip).cloned().collect()))
            };
            let rows: Vec<Vector> = weights.iter().map(row).collect::<Option<_>>()?;
            // Spaces do not show where the cells of a short row belong.
            let is_aligned = layout.rows.iter().enumerate().all(|(i, row)| row.len() >= i);
            (is_aligned && !layout.rows.is_empty())
                .then(|| Self { vectors: [layout.vectors.clone(), rows].concat(), ..layout })
        };
        let with_nodes = top.with_first_column_as_nodes();
        let has_corner = weights.iter().all(|row| row.first().is_some_and(Option::is_none));
        let ways = [
            (with_nodes.clone(), 1),
            (with_nodes.filter(|_| !has_corner), 0),
            (Some(top).filter(|_| !has_corner), 0),
        ];
        ways.into_iter().filter_map(|(layout, skip)| add(layout?, skip)).collect()
    }

    /// The place of the nodes among the vectors, them from stage 1 on, and their score.
    fn nodes(&self) -> Option<(usize, Cells, i32)> {
        let sums: Vec<f64> = self.rows.iter().map(|row| sum(row)).collect();
        let score = |cells: &Cells| {
            let node = |i: usize| cells.get(i).map_or(0.0, |cell| sum(std::slice::from_ref(cell)));
            let count = |of: fn(f64) -> f64| {
                let rows =
                    sums.iter().enumerate().filter(|row| *row.1 != 0.0 || node(row.0) != 0.0);
                rows.map(|(i, &sum)| if is_near(sum, of(node(i))) { 1 } else { -1 }).sum::<i32>()
            };
            count(|c| c).max(count(|c| c * c / 2.0))
        };
        let is_standard = self.matrix_name.eq_ignore_ascii_case("a");
        let is_named = |vector: &Vector| is_standard && vector.name.eq_ignore_ascii_case("c");
        let has_named = self.vectors.iter().any(is_named);
        let is_candidate = |own: &(usize, &Vector)| {
            let is_weights = own.1.name.is_empty()
                || (is_standard && own.1.name.to_lowercase().starts_with('b'));
            if has_named { is_named(own.1) } else { !is_weights }
        };
        let shifts =
            self.vectors.iter().enumerate().filter(is_candidate).flat_map(|(place, vector)| {
                let cells = &vector.cells;
                let later = [vec![None], cells.clone()].concat();
                let earlier =
                    cells.first().is_some_and(Option::is_none).then(|| cells[1..].to_vec());
                [earlier, Some(later), Some(cells.clone())]
                    .into_iter()
                    .flatten()
                    .map(move |cells| (place, cells))
            });
        let scored = shifts.map(|(place, cells)| (place, score(&cells), cells));
        let (place, score, cells) = scored.max_by_key(|own| own.1)?;
        (has_named || score > 0).then_some((place, cells, score))
    }

    fn read_with_either_sign(
        &self,
        family: Option<Family>,
        skip: usize,
    ) -> Result<Reading, String> {
        let (usual, other) = (self.read(family, skip, '-')?, self.read(family, skip, '+')?);
        let is_other = other.entries != usual.entries
            && has_higher_order(usual.family, &other.entries, &usual.entries);
        Ok(if is_other { other } else { usual })
    }

    /// `skip` is 1 if weights whose first place is empty start a stage earlier, and `sign` joins error weights
    /// to the others. An empty cause says nothing new.
    fn read(&self, family: Option<Family>, skip: usize, sign: char) -> Result<Reading, String> {
        let (nodes, mut warnings) = (self.nodes(), self.warnings.clone());
        let mut vectors = self.vectors.clone();
        let mut is_later = false;
        if let Some((place, cells, _)) = &nodes {
            let Vector { name, cells: typed, .. } = vectors.remove(*place);
            is_later = cells.len() > typed.len();
            warnings.extend(
                (!name.eq_ignore_ascii_case("c")).then(|| format!("`{name}` is read as c")),
            );
        }
        for vector in
            vectors.iter_mut().filter(|own| own.cells.first().is_some_and(Option::is_none))
        {
            vector.cells.drain(..skip);
        }
        let has_halves = vectors.iter().any(|own| is_near(own.sum(), 0.5))
            && vectors.iter().any(|own| is_near(own.sum(), 1.0));
        let is_nystrom = nodes.is_some()
            && (vectors.iter().any(|own| has_mark(own, &VELOCITY_MARKS))
                || has_halves && self.has_squares(&nodes));
        let family =
            family.unwrap_or(if is_nystrom { Family::Nystrom } else { Family::RungeKutta });
        let mut rows = self.rows.clone();
        let weights = weights(family, &vectors, &rows, sign, &mut warnings)?;

        let used = |cells: &Cells| {
            cells
                .iter()
                .rposition(|cell| cell.as_ref().is_some_and(|x| x.re != 0))
                .map_or(0, |last| last + 1)
        };
        let (mut cells, mut score) = nodes.map_or((None, 0), |own| (Some(own.1), own.2));
        let longest = weights.iter().map(|own| used(&own.1)).max().unwrap_or(0);
        if longest == rows.len() + 1
            && used(&weights[0].1) == rows.len()
            && family == Family::RungeKutta
        {
            rows.push(weights[0].1.clone());
            cells
                .iter_mut()
                .filter(|nodes| nodes.len() < rows.len())
                .for_each(|nodes| nodes.push(Some(Scalar::exactly(1))));
            warnings
                .push("the embedded method has one more stage, whose row is read as b".to_owned());
        }
        if rows.iter().map(used).chain([longest]).any(|length| length > rows.len()) {
            return Err(String::new());
        }
        let placed = |cells: &Cells, place: &dyn Fn(usize) -> Place| -> Vec<(Place, Scalar)> {
            let given =
                cells.iter().enumerate().filter_map(|(i, cell)| Some((place(i), cell.clone()?)));
            given.filter(|own| own.1.re != 0 || own.1.im != 0).collect()
        };
        let mut entries = Vec::new();
        if let Some(mut nodes) = cells {
            match (is_later, used(&nodes) > rows.len()) {
(true, true) => return Err("the nodes fit their rows only one stage later, and are then too many: start `c` with that of stage 1".to_owned()),
(true, false) => warnings.push("the first node is read as that of stage 2".to_owned()),
(false, true) => warnings.push(format!("the nodes after the first {} are not used", rows.len())),
(false, false) => {}
}
            nodes.truncate(rows.len());
            entries = placed(&nodes, &Place::Node);
            // With no node at all, the sums of the rows would stand in.
            entries.extend(entries.is_empty().then(|| (Place::Node(0), Scalar::exactly(0))));
        }
        rows.iter()
            .enumerate()
            .for_each(|(i, row)| entries.extend(placed(row, &|j| Place::Matrix(i, j))));
        weights
            .iter()
            .for_each(|(row, cells)| entries.extend(placed(cells, &|i| Place::Weight(*row, i))));

        let method = Entries::new(family, entries.clone()).method;
        method.check()?;
        let x: Vec<f64> = method.values.iter().map(|value| value.to_f64()).collect();
        let (mut passed, mut is_consistent) = (0, true);
        for goal in [Goal::Order(TESTED_ORDER), Goal::Embedded(TESTED_ORDER)]
            .iter()
            .filter(|goal| goal.fits(&method))
        {
            for (grade, definition) in
                Definition::all(&method, goal).into_iter().flatten().enumerate()
            {
                let residuals = definition.values(&x);
                let met = residuals.iter().filter(|residual| is_near(**residual, 0.0)).count();
                is_consistent &=
                    met == residuals.len() || grade >= 2 || matches!(goal, Goal::Embedded(_));
                passed += met as i32;
            }
        }
        score += 2 * passed;
        Ok(Reading { family, entries, warnings, is_consistent, score })
    }

    /// Whether the last row sums to `c^2 / 2`, as those of Nystrom tableaux do.
    fn has_squares(&self, nodes: &Option<(usize, Cells, i32)>) -> bool {
        let pairs = self.rows.iter().zip(nodes.iter().flat_map(|own| &own.1));
        let is_square = |(row, node): (&Cells, &Option<Scalar>)| {
            node.as_ref()
                .is_some_and(|c| c.re != 0 && is_near(sum(row), c.re.to_f64().powi(2) / 2.0))
        };
        pairs.into_iter().any(is_square)
    }
}

/// The rows of weights, with `b` first. Names decide where they are the usual ones, and sums elsewhere.
fn weights(
    family: Family,
    vectors: &[Vector],
    rows: &[Cells],
    sign: char,
    warnings: &mut Vec<String>,
) -> Result<Vec<(Row, Cells)>, String> {
    let is_nystrom = family == Family::Nystrom;
    let is_error = |vector: &Vector| {
        let is_named = has_mark(vector, &ERROR_MARKS)
            || ["e", "er"].contains(&vector.name.to_lowercase().as_str());
        let is_weights =
            has_mark(vector, &EMBEDDED_MARKS) && !is_named || vector.name.eq_ignore_ascii_case("b");
        let seems_weights = is_near(vector.sum(), 1.0) || is_nystrom && is_near(vector.sum(), 0.5);
        !is_weights && !seems_weights && (is_named || is_near(vector.sum(), 0.0))
    };
    let is_derivative = |vector: &Vector| {
        let is_standard = Row::ALL.iter().any(|row| row.name() == vector.name)
            && vectors.iter().any(|own| has_mark(own, &VELOCITY_MARKS));
        is_nystrom
            && (has_mark(vector, &VELOCITY_MARKS) || !is_standard && is_near(vector.sum(), 1.0))
    };
    let seems_weights = |vector: &Vector| {
        let is_named = vector.name.is_empty()
            || has_mark(vector, &EMBEDDED_MARKS)
            || Row::ALL.iter().any(|row| row.name().eq_ignore_ascii_case(&vector.name));
        is_named || is_near(vector.sum(), 1.0) || is_nystrom && is_near(vector.sum(), 0.5)
    };
    let mut ordered: Vec<&Vector> = vectors.iter().collect();
    ordered.sort_by_key(|own| {
        (is_error(own), has_mark(own, &EMBEDDED_MARKS), !own.name.eq_ignore_ascii_case("b"))
    });
    let mut found: Vec<(Row, Cells)> = Vec::new();
    for vector in ordered {
        let main = Row { is_derivative: is_derivative(vector), is_embedded: false };
        let is_second = is_error(vector) || has_mark(vector, &EMBEDDED_MARKS);
        let known = |row: Row, found: &[(Row, Cells)]| {
            found.iter().find(|own| own.0 == row).map(|own| own.1.clone())
        };
        if is_second && main == Row::B && found.is_empty() {
            found.extend(last_row_as_weights(rows, family, warnings));
        }
        let row = Row { is_embedded: is_second || known(main, &found).is_some(), ..main };
        let name = if vector.name.is_empty() {
            "a row of weights".to_owned()
        } else {
            format!("`{}`", vector.name)
        };
        if known(row, &found).is_some() || !(is_error(vector) || seems_weights(vector)) {
            warnings.extend((!vector.is_used).then(|| format!("{name} is not used")));
        } else if is_error(vector) {
            let weights = known(main, &found).ok_or_else(|| {
                format!("{name} seems to be error weights, but there are no weights")
            })?;
            let (first, second) = if sign == '-' { (main, row) } else { (row, main) };
            warnings.push(format!(
                "{name} is read as the error weights {} - {}",
                first.name(),
                second.name()
            ));
            found.push((row, joined(&weights, sign, &vector.cells)?));
        } else {
            let is_usual = vector.name.is_empty() || vector.name.eq_ignore_ascii_case(row.name());
            warnings.extend((!is_usual).then(|| format!("{name} is read as {}", row.name())));
            found.push((row, vector.cells.clone()));
        }
    }
    if found.is_empty() {
        found.extend(last_row_as_weights(rows, family, warnings));
    }
    found.sort_by_key(|own| own.0);
    match found.first() {
        Some((Row::B, _)) if !is_nystrom || found.iter().any(|own| own.0 == Row::BP) => Ok(found),
        Some((Row::B, _)) => {
            Err("a Nystrom tableau needs the weights `bp` of the velocity".to_owned())
        }
        _ => Err(String::new()),
    }
}

/// Where the last stage is the next step's first, libraries often keep no other weights.
fn last_row_as_weights(
    rows: &[Cells],
    family: Family,
    warnings: &mut Vec<String>,
) -> Option<(Row, Cells)> {
    let last = rows.last().filter(|last| is_near(sum(last), 1.0 / family.depth() as f64))?;
    warnings
        .push("there are no weights b, so the last row of the matrix is read as them".to_owned());
    Some((Row::B, last.clone()))
}

fn joined(weights: &Cells, sign: char, errors: &Cells) -> Result<Cells, String> {
    let at = |cells: &Cells, i: usize| cells.get(i).cloned().flatten().unwrap_or_default();
    let join = |i: usize| {
        let both = [at(weights, i), at(errors, i)];
        let mut sum = both[0].combine(sign, &both[1])?;
        // Short decimals are exact in a formula, but these may be rounded.
        if both.iter().all(|own| own.digits.is_some() || own.re.is_integer()) {
            sum.digits = sum.digits.or(both
                .iter()
                .filter_map(|own| own.digits)
                .min_by_key(|digits| digits.last_place));
        }
        Ok(Some(sum))
    };
    (0..weights.len().max(errors.len())).map(join).collect()
}
