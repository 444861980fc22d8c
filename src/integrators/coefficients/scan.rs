//! From text to entries: comments, titles, brackets, names and separators.

use super::heading::{declaration_length, has_decimal, is_title};
use super::{MAX_NUMBERS, TypedEntry};
use crate::integrators::number::{self, starts_number};
use crate::integrators::source::Complaint;
use crate::numeric::decimal::abridged;
use crate::text::{is_minus, is_space};

const FORMAT_PREFIX: &str = "taylorbound coefficients, format ";
const CELL_ERRORS: [&str; 6] = ["#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NAME?", "#NUM!"];
const MAX_NESTING: usize = 64;
const MAX_NAME_BYTES: usize = 256;

fn fault<T>(offset: usize, cause: impl Into<String>) -> Result<T, Complaint> {
    Err((offset, cause.into()))
}

/// What comments such as `# order: 8` say.
pub struct Facts {
    pub order: Option<usize>,
    pub stages: Option<usize>,
}

pub(super) fn read(text: &str) -> (Facts, Result<Vec<TypedEntry>, Complaint>) {
    let mut scanner = TableScanner::default();
    let entries = scanner.document(text);
    (Facts { order: scanner.order, stages: scanner.stages }, entries)
}

struct Item {
    entry: TypedEntry,
    offset: usize,
    /// The offset of its line.
    row: usize,
    /// Its value, if it is typed as digits alone.
    whole: Option<usize>,
}

#[derive(Default)]
struct TableScanner {
    items: Vec<Item>,
    /// The open brackets: where each is, and what closes it.
    open: Vec<(usize, char)>,
    /// The bracket that holds the first number.
    list: Option<usize>,
    /// How many fields the last title has, if tabs, commas or the like divide it, and how many words.
    headings: usize,
    title_words: usize,
    /// Whether the latest number is a long decimal that ends its line.
    ends_in_decimals: bool,
    order: Option<usize>,
    stages: Option<usize>,
}

impl TableScanner {
    fn document(&mut self, text: &str) -> Result<Vec<TypedEntry>, Complaint> {
        let mut start = 0;
        for line in self.without_comments(text)?.split('\n') {
            self.line(line, start)?;
            start += line.len() + 1;
        }
        if let Some(&(at, _)) = self.open.last() {
            return fault(at, "this bracket is never closed");
        }
        if self.items.is_empty() {
            return fault(text.len(), "there are no numbers");
        }
        self.drop_index_column()?;
        self.check_first_line()?;
        Ok(self.items.drain(..).map(|item| item.entry).collect())
    }

    /// The text with spaces in place of the bytes of its comments.
    fn without_comments(&mut self, text: &str) -> Result<String, Complaint> {
        let mut code = String::with_capacity(text.len());
        while let Some(found) = text[code.len()..].find(['#', '!', '%', '/']) {
            code.push_str(&text[code.len()..][..found]);
            let (at, rest) = (code.len(), &text[code.len()..]);
            let touches_digit = code.ends_with(|c: char| c.is_ascii_digit());
            let length = match rest.as_bytes() {
                [b'/', b'*', ..] => match rest[2..].find("*/") {
                    Some(end) => end + 4,
                    None => return fault(at, "this comment is never closed"),
                },
                [b'/', b'/', ..] if is_rational(&code, &rest[2..]) => {
                    if !(touches_digit && starts_number(&rest[2..])) {
                        return fault(at, "this may be a fraction or a comment: use `/` or `#`");
                    }
                    code.push_str("//");
                    continue;
                }
                [b'#', next, ..] if code.ends_with("1.") && next.is_ascii_uppercase() => {
                    return fault(
                        at,
                        "this is how some compilers print a value that is not finite",
                    );
                }
                _ if CELL_ERRORS.iter().any(|error| rest.starts_with(error)) => {
                    return fault(at, "a spreadsheet has left an error here, in place of a value");
                }
                [b'/', b'/', ..] | [b'#', ..] => rest.find('\n').unwrap_or(rest.len()),
                // Fortran's `th%w` is a name.
                [b'%', next, ..]
                    if next.is_ascii_alphabetic() && code.ends_with(char::is_alphabetic) =>
                {
                    code.push('%');
                    continue;
                }
                [b'!' | b'%', ..] if !touches_digit && !code.ends_with("vec") => {
                    rest.find('\n').unwrap_or(rest.len())
                }
                _ => {
                    code.push_str(&rest[..1]);
                    continue;
                }
            };
            let comment = rest[..length].trim_start_matches(['#', '!', '%', '/']).trim();
            if comment.strip_prefix(FORMAT_PREFIX).is_some_and(|version| version != "1") {
                return fault(at, "this version of taylorbound reads only format 1");
            }
            self.note_fact(comment);
            code.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
        }
        code.push_str(&text[code.len()..]);
        Ok(code)
    }

    /// Takes note of a line such as `order: 8`, and says whether it is one.
    fn note_fact(&mut self, line: &str) -> bool {
        let Some((key, value)) = line.split_once([':', '=']) else { return false };
        let Ok(value) = value.trim().trim_end_matches([';', ',']).parse() else { return false };
        match key.trim().to_ascii_lowercase().as_str() {
            "order" => self.order = Some(value),
            "stages" => self.stages = Some(value),
            _ => return false,
        }
        true
    }

    fn line(&mut self, line: &str, start: usize) -> Result<(), Complaint> {
        let is_rule = line.contains("---") || line.contains("===");
        let is_fence =
            line.strip_prefix("```").is_some_and(|tag| tag.chars().all(char::is_alphabetic));
        if is_fence || is_rule && line.chars().all(|c| "-=|:+".contains(c) || is_space(c)) {
            return Ok(());
        }
        if !self.items.is_empty() || !self.open.is_empty() {
            return self.data(line, start, start);
        }
        if self.note_fact(line) {
            return Ok(());
        }
        let skip = declaration_length(line);
        self.data(&line[skip..], start + skip, start).or_else(|fault| {
            if !is_title(line) {
                return Err(fault);
            }
            self.items.clear();
            self.open.clear();
            let is_filled = |field: &&str| field.contains(char::is_alphanumeric);
            self.headings = line.split([',', ';', '\t', '|', '&']).filter(is_filled).count();
            self.title_words = line.split(is_space).filter(is_filled).count();
            Ok(())
        })
    }

    fn data(&mut self, line: &str, start: usize, row: usize) -> Result<(), Complaint> {
        let unfinished = line.trim_end_matches(is_space).strip_suffix(['\\', '&']);
        if let Some(head) = unfinished.filter(|head| head.ends_with(|c: char| c.is_ascii_digit())) {
            return fault(start + head.len(), "this number may go on in the next line: join them");
        }
        let (mut rest, mut names) = (line, Vec::new());
        // The last number of this line, and where it ends.
        let mut previous: Option<(&str, usize)> = None;
        while let Some(next) = rest.chars().next() {
            let (here, after) = (line.len() - rest.len(), &rest[next.len_utf8()..]);
            let at = start + here;
            rest = match next {
                _ if is_space(next) || ",;\"'|&\\\u{201C}\u{201D}".contains(next) => after,
                '(' | '[' | '{' => {
                    if self.open.len() == MAX_NESTING {
                        return fault(at, format!("brackets may nest at most {MAX_NESTING} deep"));
                    }
                    let closer = [('(', ')'), ('[', ']')].into_iter().find(|pair| pair.0 == next);
                    self.open.push((at, closer.map_or('}', |pair| pair.1)));
                    // Fortran's arrays are written `(/ ... /)`.
                    after.strip_prefix('/').filter(|_| next == '(').unwrap_or(after)
                }
                '/' if after.starts_with(')') => after,
                ')' | ']' | '}' if self.open.pop().is_some_and(|open| open.1 == next) => after,
                _ if numpy_type_length(rest) > 0 => &rest[numpy_type_length(rest)..],
                _ if next.is_alphabetic() => {
                    let (name, tail) = name(rest).map_err(|cause| (at, cause))?;
                    if names.len() == MAX_NESTING {
                        return fault(at, format!("a number may have at most {MAX_NESTING} names"));
                    }
                    names.push(name.to_owned());
                    previous = None;
                    tail
                }
                _ if next == '+' || is_minus(next) || starts_number(rest) => {
                    let unsigned = match starts_number(rest) {
                        true => rest,
                        false if !line[..here].trim_end_matches(is_space).ends_with(['=', ':']) => {
                            after
                        }
                        false => after.trim_start_matches(is_space),
                    };
                    if !starts_number(unsigned) {
                        return fault(at, "a sign must touch the digits of its number");
                    }
                    let (mut number, tail) = number::read(unsigned).map_err(|cause| (at, cause))?;
                    let typed = &rest[..rest.len() - tail.len()];
                    if let Some((left, end)) = previous {
                        check_gap(left, &line[end..here], typed).map_err(|c| (start + end, c))?;
                    }
                    let is_bare = here == 0 && typed.bytes().all(|byte| byte.is_ascii_digit());
                    if is_bare && typed.len() > 5 && self.ends_in_decimals {
                        return fault(at, "these digits may belong to the line above: join them");
                    }
                    self.ends_in_decimals =
                        has_decimal(typed, 6) && tail.trim_matches(is_space).is_empty();
                    previous = Some((typed, here + typed.len()));
                    if is_minus(next) {
                        number.value = -number.value;
                    }
                    let entry = TypedEntry { number, names: std::mem::take(&mut names) };
                    self.push(Item { entry, offset: at, row, whole: typed.parse().ok() })?;
                    tail
                }
                _ => return fault(at, format!("`{}` is not part of a list", next.escape_debug())),
            };
        }
        match names.last() {
            Some(name) => fault(start + line.len(), format!("`{}` has no value", abridged(name))),
            None => Ok(()),
        }
    }

    fn push(&mut self, item: Item) -> Result<(), Complaint> {
        let list = self.open.last().map(|open| open.0);
        if self.items.is_empty() {
            self.list = list;
        } else if self.list != list {
            return fault(item.offset, "all the numbers must be in the same pair of brackets");
        } else if self.items.len() == MAX_NUMBERS {
            return fault(item.offset, format!("a list may have at most {MAX_NUMBERS} numbers"));
        }
        self.items.push(item);
        Ok(())
    }

    /// Removes a column that counts the rows, and refuses other tables.
    fn drop_index_column(&mut self) -> Result<(), Complaint> {
        let rows: Vec<&[Item]> = self.items.chunk_by(|a, b| a.row == b.row).collect();
        let counts_rows = |&column: &usize| {
            let is = |row: &[Item], k: usize| row.len() > 1 && row[column].entry.number.value == k;
            let from = |first: usize| (first..).zip(&rows).all(|(k, row)| is(row, k));
            rows.len() > 1 && (from(0) || from(1))
        };
        let index_column = [0, 1].into_iter().find(counts_rows);
        let is_headed =
            rows[0].len() == self.headings || rows.iter().all(|row| row.len() == self.title_words);
        let is_table = index_column.is_some() || rows.len() > 1 && is_headed;
        let columns = 1 + usize::from(index_column.is_some());
        if let Some(row) = rows.iter().find(|row| is_table && row.len() > columns) {
            return fault(
                row[columns].offset,
                "this table has several columns of values: keep one",
            );
        }
        if let Some(column) = index_column {
            if rows.len() == 2 && rows[0][column].whole.is_none() {
                return fault(
                    rows[0][column].offset,
                    "this column may count the rows, or hold values",
                );
            }
            self.items = self.items.drain(..).skip(1 - column).step_by(2).collect();
        } else if let Some(row) = rows.iter().find(|row| row.len() == 2 && row[0].whole.is_some())
            && rows.len() > 1
            && rows.iter().all(|row| row.len() <= 2 && row[0].whole.is_some())
            && row[1].whole.is_none()
        {
            return fault(row[0].offset, "the rows seem to be numbered, but not 1, 2, 3, ...");
        }
        Ok(())
    }

    /// A first line that is unlike the others may hold a count, an order or a norm.
    fn check_first_line(&mut self) -> Result<(), Complaint> {
        let top = self.items.iter().take_while(|item| item.row == self.items[0].row).count();
        let (head, below) = self.items.split_at(top);
        let is_plain = |item: &Item| item.whole.is_none() && item.entry.names.is_empty();
        let counts = |item: &Item| {
            item.whole.is_some_and(|n| n > 2 && (n == below.len() || n == 2 * below.len() - 1))
        };
        if !below.is_empty() && below.iter().all(is_plain) {
            let is_whole = head.iter().all(|item| item.whole.is_some());
            let is_named = top == 1 && !head[0].entry.names.is_empty();
            if is_whole && (is_named || head.iter().any(counts)) {
                let advice = "this may be a count or a value: remove it, or write it with a point";
                return fault(head[0].offset, advice);
            }
            if is_named && self.list.is_none() {
                let advice =
                    "this may be a remark or a value: put `#` before it, or remove its name";
                return fault(head[0].offset, advice);
            }
        }
        let [first, rest @ ..] = &mut self.items[..] else { return Ok(()) };
        let unnamed = rest.iter().all(|item| item.entry.names.is_empty());
        if unnamed && !rest.is_empty() {
            // The name is that of the whole list.
            first.entry.names.clear();
        }
        Ok(())
    }
}

/// Whether `//` between these texts joins two whole numbers, as Julia's fractions do.
fn is_rational(before: &str, after: &str) -> bool {
    let before = before.trim_end_matches(' ');
    let head = before.trim_end_matches(|c: char| c.is_ascii_digit());
    let in_exponent = head.trim_end_matches(['+', '-']).ends_with(char::is_alphabetic);
    head.len() < before.len()
        && !(head.ends_with('.') || in_exponent)
        && starts_number(after.trim_start_matches(' '))
}

/// The length of NumPy's `dtype=float`, for the types that hold at least a double.
fn numpy_type_length(text: &str) -> usize {
    let Some(rest) = text.strip_prefix("dtype=") else { return 0 };
    let name = rest.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').next().unwrap_or("");
    let is_double =
        ["float", "float64", "double", "longdouble"].contains(&name.trim_start_matches("np."));
    if is_double { "dtype=".len() + name.len() } else { 0 }
}

fn check_gap(left: &str, gap: &str, right: &str) -> Result<(), String> {
    if gap.is_empty() {
        return Err("arithmetic is not read: give each value as a decimal or a fraction".to_owned());
    }
    // TeX's thin spaces set digits in groups.
    let gap = &gap.replace("\\,", " ").replace("\\;", " ").replace("\\ ", " ");
    if gap.matches([',', ';']).count() > 1 {
        return Err("a value is missing between these separators".to_owned());
    }
    number::confusion(left, gap, right).map_or(Ok(()), |cause| Err(cause.to_owned()))
}

/// Reads `g1 =`, `w[2]:` or the like. A name with an index needs no sign after it.
fn name(text: &str) -> Result<(&str, &str), String> {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let mut tail = text.trim_start_matches(is_part);
    if let Some(inside) = tail.strip_prefix(['[', '(', '{']) {
        let digits = inside.trim_start_matches(|c: char| c.is_ascii_digit());
        tail = digits.strip_prefix([']', ')', '}']).unwrap_or(tail);
    }
    let name = &text[..text.len() - tail.len()];
    if name.len() > MAX_NAME_BYTES {
        return Err(format!("a name may have at most {MAX_NAME_BYTES} bytes"));
    }
    let after = tail.trim_start_matches(|c| is_space(c) || c == '"' || c == '\'');
    let is_label = name.ends_with(char::is_numeric)
        && tail.starts_with(|c| is_space(c) || ",;\"".contains(c))
        && has_decimal(&after.chars().take(MAX_NAME_BYTES).collect::<String>(), 1);
    match after.strip_prefix(":=").or_else(|| after.strip_prefix(['=', ':'])) {
        Some(value) => Ok((name, value)),
        None if is_label => Ok((name, tail)),
        None => Err(format!("`{}` is not a number: put `#` before a comment", abridged(name))),
    }
}
