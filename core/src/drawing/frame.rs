//! What charts and colour maps share: a title, and a box with two axes.

use super::axis::Axis;
use quick_xml::escape::escape;
use std::fmt::Arguments;

/// Of a letter or digit, roughly.
pub(super) const LETTER_WIDTH: f64 = 6.2;
pub(super) const LEFT: f64 = 72.0;
pub(super) const TOP: f64 = 34.0;
/// Room below the box for the labels of its axis.
pub(super) const FOOT: f64 = 42.0;

pub(super) struct Frame {
    axes: [Axis; 2],
    /// Of the box, in pixels.
    size: [f64; 2],
    elements: String,
}

impl Frame {
    pub fn new(axes: [Axis; 2], size: [f64; 2]) -> Self {
        Self { axes, size, elements: String::new() }
    }

    pub fn add(&mut self, element: Arguments) {
        self.elements += &format!("{element}\n");
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub fn write(&mut self, [x, y]: [f64; 2], anchor: &str, text: &str) {
        let text = escape(text);
        self.add(format_args!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#
        ));
    }

    /// The pixel of a point, if it can be drawn.
    pub fn place(&self, [x, y]: [f64; 2]) -> Option<[f64; 2]> {
        let [x, y] = [self.axes[0].share(x)?, self.axes[1].share(y)?];
        Some([LEFT + x * self.size[0], TOP + (1.0 - y) * self.size[1]])
    }

    /// Draws the box, the ticks with a grid behind what follows, and the name of the lower axis.
    pub fn rule(&mut self, name: &str) {
        let [width, height] = self.size;
        let (bottom, mut grid, mut taken) = (TOP + height, String::new(), 0.0);
        for (share, label) in self.axes[0].ticks((width / 48.0).max(1.5)) {
            let x = LEFT + share * width;
            grid += &format!("M{x:.1} {TOP}v{}", height + 4.0);
            let reach = 0.5 * LETTER_WIDTH * (label.len() + 1) as f64;
            if x - reach > taken {
                self.write([x, bottom + 16.0], "middle", &label);
                taken = x + reach;
            }
        }
        for (share, label) in self.axes[1].ticks((height / 30.0).max(1.5)) {
            let y = bottom - share * height;
            grid += &format!("M{} {y:.1}h{}", LEFT - 4.0, width + 4.0);
            self.write([LEFT - 7.0, y + 4.0], "end", &label);
        }
        self.add(format_args!(r##"<path d="{grid}" stroke="#ddd"/>"##));
        self.add(format_args!(
            r##"<rect x="{LEFT}" y="{TOP}" width="{width}" height="{height}" fill="none" stroke="#888"/>"##
        ));
        self.write([LEFT + 0.5 * width, bottom + 33.0], "middle", name);
    }

    pub fn finish(self, title: &str, [width, height]: [f64; 2]) -> String {
        let width = width.max(LEFT + 8.0 * title.chars().count() as f64);
        let (title, elements) = (escape(title), self.elements);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" aria-label="{title}" font-family="sans-serif" font-size="11" fill="#222">
<rect width="100%" height="100%" fill="#fff"/>
<text x="{LEFT}" y="20" font-size="13" font-weight="bold">{title}</text>
{elements}</svg>
"##
        )
    }
}
