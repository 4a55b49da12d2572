//! The only place that writes the report's HTML. All text that it is given stays text.

use crate::drawing::Chart;
use quick_xml::escape::escape;

/// Even if markup did get in, the page could neither run it nor fetch anything.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const STYLE: &str = "
body { font: 15px/1.45 sans-serif; color: #222; background: #fff; max-width: 1460px; margin: 1.5em auto; padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 1.6em }
h2 { font-size: 1.2em; margin: 1.6em 0 .5em; border-bottom: 1px solid #ccc }
svg { max-width: 100%; height: auto; vertical-align: top }
table { display: block; overflow-x: auto; border-collapse: collapse; margin: .6em 0; overflow-wrap: normal }
th, td { padding: .2em .8em; text-align: right; border-bottom: 1px solid #e4e4e4 }
th:first-child, td:first-child { text-align: left }
.warning { white-space: pre-wrap; background: #fdf1e7; border-left: 4px solid #d55e00; padding: .6em 1em }
";

pub(super) struct Page {
    html: String,
    /// What was left out for want of room.
    omissions: Vec<String>,
}

impl Page {
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        let html = format!(
            r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{STYLE}</style>
<h1>{title}</h1>
"#
        );
        Self { html, omissions: Vec::new() }
    }

    pub fn heading(&mut self, text: &str) {
        self.html += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn paragraph(&mut self, text: &str) {
        self.html += &format!("<p>{}</p>\n", escape(text));
    }

    pub fn warning(&mut self, text: &str) {
        self.html += &format!("<p class=\"warning\">{}</p>\n", escape(text));
    }

    pub fn chart(&mut self, chart: &Chart) {
        self.drawing(&chart.svg());
    }

    pub fn drawing(&mut self, svg: &str) {
        self.html += svg;
    }

    pub fn table<const N: usize>(&mut self, head: [&str; N], rows: Vec<[String; N]>) {
        let cell = |tag: &str, text: &str| format!("<{tag}>{}</{tag}>", escape(text));
        self.html += &format!("<table>\n<tr>{}</tr>\n", head.map(|text| cell("th", text)).concat());
        for row in rows {
            self.html += &format!("<tr>{}</tr>\n", row.map(|text| cell("td", &text)).concat());
        }
        self.html += "</table>\n";
    }

    /// The items that there is room for. The page's foot tells of the rest.
    pub fn first<'a, T>(&mut self, items: &'a [T], most: usize, what: &str) -> &'a [T] {
        if items.len() > most {
            self.omissions
                .push(format!("Only the first {most} of {} {what} are shown.", items.len()));
        }
        &items[..items.len().min(most)]
    }

    pub fn finish(mut self) -> String {
        let version = concat!("Written by couplet ", env!("CARGO_PKG_VERSION"), ".");
        self.omissions.push(version.to_owned());
        self.paragraph(&self.omissions.join(" "));
        self.html + "</html>\n"
    }
}
