//! The matrices and vectors that source code assigns, whole or under names such as `a21` and `b3`.

use crate::integrators::source::{Binding, Complaint, Program, Scalar, Value};
use crate::proof::method::table::MOST_FLOWS;

/// A place with no value is `None`.
pub type Cells = Vec<Option<Scalar>>;

#[derive(Debug, Clone)]
pub struct Vector {
    pub name: String,
    pub offset: usize,
    pub cells: Cells,
    /// Whether it only went into another value.
    pub is_used: bool,
}

#[derive(Debug, Clone)]
pub struct Matrix {
    pub name: String,
    pub offset: usize,
    pub rows: Vec<Cells>,
}

#[derive(Debug, Default)]
pub struct Arrays {
    pub matrices: Vec<Matrix>,
    pub vectors: Vec<Vector>,
}

pub fn sum(cells: &[Option<Scalar>]) -> f64 {
    cells.iter().flatten().map(|cell| cell.re.to_f64()).sum()
}

impl Vector {
    pub fn sum(&self) -> f64 {
        sum(&self.cells)
    }
}

/// A name's letters, and the groups of digits that end it.
fn split_name(name: &str) -> (&str, Vec<String>) {
    let digit = |c: char| match c {
        '\u{2080}'..='\u{2089}' => char::from_digit(c as u32 - 0x2080, 10),
        _ => c.is_ascii_digit().then_some(c),
    };
    let stem = name.trim_end_matches(|c| digit(c).is_some() || c == '_');
    let groups = name[stem.len()..].split('_').filter(|group| !group.is_empty());
    (stem, groups.map(|group| group.chars().filter_map(digit).collect()).collect())
}

/// Numbers whose names differ only in their digits.
struct Family<'a> {
    stem: &'a str,
    members: Vec<(Vec<String>, &'a Binding)>,
}

impl Family<'_> {
    /// A vector has an index of one digit, or starts at `01`.
    fn is_matrix(&self) -> bool {
        let is_padded =
            |digits: &str| digits.len() == 2 && digits.starts_with('0') && digits != "00";
        self.members
            .iter()
            .all(|(groups, _)| groups.len() > 1 || (groups[0].len() > 1 && !is_padded(&groups[0])))
    }

    fn values(&self, count: usize) -> Result<Vec<(Vec<usize>, Scalar)>, Complaint> {
        let member = |(groups, binding): &(Vec<String>, &Binding)| {
            let fault = |cause: &str| (binding.offset, format!("`{}` {cause}", binding.name));
            let parts: Vec<&str> = match (&groups[..], count) {
                ([digits], 2) if digits.len() <= 4 => {
                    <[&str; 2]>::from(digits.split_at(digits.len().div_ceil(2))).into()
                }
                _ => groups.iter().map(String::as_str).collect(),
            };
            let index = |part: &&str| part.parse().ok().filter(|&index| index < MOST_FLOWS);
            let indices = parts
                .iter()
                .map(index)
                .collect::<Option<Vec<_>>>()
                .filter(|all| all.len() == count);
            let value = binding.value.as_ref().map_err(Complaint::clone)?.as_scalar().cloned();
            indices
                .zip(value)
                .ok_or_else(|| fault("has indices that do not go with those of its kin"))
        };
        self.members.iter().map(member).collect()
    }

    /// Also returns the index of the first stage.
    fn matrix(&self) -> Result<(Matrix, usize), Complaint> {
        let (values, offset) = (self.values(2)?, self.members[0].1.offset);
        let is_split = |own: &&(Vec<String>, &Binding)| own.0.len() == 1 && own.0[0].len() == 3;
        let has_zero = |short: bool| {
            let own = self.members.iter().zip(&values).filter(|own| is_split(&own.0) != short);
            own.into_iter().any(|own| own.1.0.contains(&0))
        };
        // Three digits are a row of two and a column of one, unless a column may be past its row.
        let is_lower =
            values.iter().all(|own| own.0[1] <= own.0[0]) && has_zero(false) <= has_zero(true);
        if let Some((_, unclear)) = self.members.iter().find(is_split).filter(|_| !is_lower) {
            let cause = format!(
                "the indices in `{}` may be parted in two ways: put `_` between them",
                unclear.name
            );
            return Err((unclear.offset, cause));
        }
        let (base, mut rows) = (usize::from(!has_zero(true)), Vec::<Cells>::new());
        for (indices, value) in values {
            rows.resize(rows.len().max(indices[0] + 1 - base), Vec::new());
            put(&mut rows[indices[0] - base], indices[1] - base, value)
                .ok_or_else(|| self.twice())?;
        }
        Ok((Matrix { name: self.stem.to_owned(), offset, rows }, base))
    }

    fn vector(&self, base: usize) -> Result<Vector, Complaint> {
        let (values, mut cells) = (self.values(1)?, Cells::new());
        let base = values.iter().map(|own| own.0[0]).fold(base, usize::min);
        for (indices, value) in values {
            put(&mut cells, indices[0] - base, value).ok_or_else(|| self.twice())?;
        }
        let is_used = self.members.iter().all(|own| own.1.is_used);
        Ok(Vector { name: self.stem.to_owned(), offset: self.members[0].1.offset, cells, is_used })
    }

    fn twice(&self) -> Complaint {
        (
            self.members[0].1.offset,
            format!("two names that start with `{}` have the same indices", self.stem),
        )
    }
}

fn put(cells: &mut Cells, place: usize, value: Scalar) -> Option<()> {
    cells.resize(cells.len().max(place + 1), None);
    cells[place].replace(value).is_none().then_some(())
}

fn cells(items: &[Value]) -> Option<Cells> {
    items.iter().map(|item| item.as_list().is_none().then(|| item.as_scalar().cloned())).collect()
}

impl Arrays {
    pub fn new(program: &Program) -> Result<Self, Complaint> {
        let (mut arrays, mut families) = (Self::default(), Vec::<Family<'_>>::new());
        for binding in &program.bindings {
            let (stem, groups) = split_name(&binding.name);
            match &binding.value {
                Ok(Value::List(items)) => arrays.add_list(binding, items)?,
                // It may be a whole array, and nothing tells which.
                Err(fault) if groups.is_empty() && is_coefficient(stem) => {
                    return Err(fault.clone());
                }
                _ if groups.is_empty() || stem.is_empty() => {}
                _ => match families.iter_mut().rev().take(64).find(|family| family.stem == stem) {
                    Some(family) => family.members.push((groups, binding)),
                    None => families.push(Family { stem, members: vec![(groups, binding)] }),
                },
            }
        }
        // Such as `sqrt21`, or the entries of an array that is listed too.
        let is_helper = |family: &Family<'_>| {
            let is_used = family.members.iter().all(|own| own.1.is_used);
            let lists = arrays.vectors.len() + arrays.matrices.len();
            is_used && (lists > 0 || !is_coefficient(family.stem))
        };
        families.retain(|family| !is_helper(family));
        let mut base = 1;
        for family in families.iter().filter(|family| family.is_matrix()) {
            let (matrix, own_base) = family.matrix()?;
            base = if arrays.matrices.is_empty() { own_base } else { base };
            arrays.matrices.push(matrix);
        }
        for family in families.iter().filter(|family| !family.is_matrix()) {
            arrays.vectors.push(family.vector(base)?);
        }
        arrays.vectors.sort_by_key(|vector| vector.offset);
        Ok(arrays)
    }

    fn add_list(&mut self, binding: &Binding, items: &[Value]) -> Result<(), Complaint> {
        let (name, offset) = (binding.name.clone(), binding.offset);
        if let Some(cells) = cells(items) {
            self.vectors.push(Vector { name, offset, cells, is_used: binding.is_used });
            return Ok(());
        }
        // Python's `(0.2)` is a row too.
        let row = |item: &Value| cells(item.as_list().unwrap_or(std::slice::from_ref(item)));
        let rows = items.iter().map(row).collect::<Option<_>>();
        let rows = rows.ok_or_else(|| (offset, format!("`{name}` has more than two indices")))?;
        self.matrices.push(Matrix { name, offset, rows });
        Ok(())
    }

    /// The vectors that are not only steps on the way to others.
    pub fn results(&self) -> Vec<&Vector> {
        let unused: Vec<&Vector> = self.vectors.iter().filter(|vector| !vector.is_used).collect();
        if unused.len() >= 2 { unused } else { self.vectors.iter().collect() }
    }

    pub fn only_list(&self) -> Option<Vec<Scalar>> {
        let mut unused =
            self.vectors.iter().filter(|vector| !vector.is_used || self.vectors.len() == 1);
        let only = unused.next().filter(|_| unused.next().is_none() && self.matrices.is_empty())?;
        only.cells.iter().cloned().collect()
    }
}

/// Whether a name starts as those of coefficients do.
fn is_coefficient(stem: &str) -> bool {
    let name = stem.to_lowercase();
    name.chars().count() == 1 && "abcde\u{3B1}\u{3B2}".contains(&name)
        || ["alpha", "beta", "bh", "bp", "bt", "b_", "b'", "b*", "err", "drift", "kick"]
            .iter()
            .any(|start| name.starts_with(start))
}
