//! What the comments of a file say. They prove nothing, and only choose what is tried.

use crate::integrators::source::Complaint;

pub const FORMAT_LINE: &str = "taylorbound table, format 1";

#[derive(Debug, Clone, Default)]
pub struct Stated {
    /// One order, or a generalized one.
    pub order: Vec<usize>,
    pub embedded: Option<usize>,
    /// Whether it is a splitting of `y'' = f(y)`.
    pub is_rkn: bool,
}

impl Stated {
    pub fn new(text: &str) -> Result<Self, Complaint> {
        let (mut stated, mut offset) = (Self::default(), 0);
        for line in text.split('\n') {
            let comment = line.trim_start().strip_prefix('#').unwrap_or_default().trim();
            if comment.starts_with(FORMAT_LINE.trim_end_matches('1')) && comment != FORMAT_LINE {
                return Err((offset, "this version of taylorbound reads only format 1".to_owned()));
            }
            offset += line.len() + 1;
            let Some((key, value)) = comment.split_once(':') else { continue };
            let orders =
                value.split(',').map(|word| word.trim_matches([' ', '(', ')']).parse().ok());
            match key.trim().to_ascii_lowercase().as_str() {
                "order" => stated.order = orders.collect::<Option<_>>().unwrap_or_default(),
                "embedded" => stated.embedded = value.trim().parse().ok(),
                "family" => {
                    stated.is_rkn = value.split_whitespace().take(2).eq(["splitting", "rkn"])
                }
                _ => {}
            }
        }
        Ok(stated)
    }
}
