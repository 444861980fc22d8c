//! A report as one page.

use super::table::Table;
use super::{Section, printable};

const STYLE: &str = "\
body{font:16px/1.5 system-ui,sans-serif;color:#1a1a1a;background:#fff;max-width:1280px;\
margin:2em auto;padding:0 1.5em}
h1{font-size:1.6em;overflow-wrap:anywhere}h2{margin-top:2em;border-bottom:1px solid #ccc}
p{max-width:52em;overflow-wrap:anywhere}
.table{overflow-x:auto;margin:1.5em 0}
table{border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums;\
border-top:2px solid;border-bottom:2px solid;min-width:32em}
caption{text-align:left;font-weight:600;padding-bottom:.4em}
th,td{padding:.25em .7em;text-align:left}th{border-bottom:1px solid;vertical-align:bottom}
td{white-space:nowrap}.number{text-align:right}tbody tr:nth-child(even){background:#f5f5f5}
figure{display:inline-block;vertical-align:top;width:620px;max-width:100%;margin:1em 1em 1em 0;\
break-inside:avoid}
svg{width:100%;height:auto}figcaption{font-size:14px;color:#444}
footer{margin-top:3em;font-size:13px;color:#666}";

fn escaped(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

fn table(table: &Table) -> String {
    let classes: Vec<&str> = (0..table.headings.len())
        .map(|column| if table.is_numeric(column) { " class=\"number\"" } else { "" })
        .collect();
    let row = |tag: &str, texts: Vec<String>| {
        let cell =
            |(text, class): (&String, &&str)| format!("<{tag}{class}>{}</{tag}>", escaped(text));
        format!("<tr>{}</tr>\n", texts.iter().zip(&classes).map(cell).collect::<String>())
    };
    let body =
        table.rows.iter().map(|entries| row("td", entries.iter().map(|e| e.shown()).collect()));
    format!(
        "<div class=\"table\"><table><caption>{}</caption>\n<thead>{}</thead>\n<tbody>{}</tbody>\
         </table></div>\n",
        escaped(&table.title),
        row("th", table.headings.clone()),
        body.collect::<String>()
    )
}

pub fn page(title: &str, blocks: &[Section]) -> String {
    let block = |block: &Section| match block {
        Section::Heading(text) => format!("<h2>{}</h2>\n", escaped(text)),
        Section::Paragraph(text) => format!("<p>{}</p>\n", escaped(text)),
        Section::Table(own) => table(own),
        Section::Figure(figure) => {
            format!(
                "<figure>{}<figcaption>{}</figcaption></figure>",
                figure.svg,
                escaped(&figure.caption)
            )
        }
    };
    let (title, body) = (escaped(title), blocks.iter().map(block).collect::<String>());
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}\n</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
         {body}\n<footer>taylorbound {}. Intervals in the tables are rounded outward. The plots are \
         drawn in floating point.</footer>\n</body>\n</html>\n",
        env!("CARGO_PKG_VERSION")
    )
}
