//! Curves on two axes, with a legend.

use super::axis::Axis;
use super::frame::{FOOT, Frame, LEFT, LETTER_WIDTH, TOP};

/// After Okabe and Ito, whose colours stay apart for the colour-blind.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const WIDTH: f64 = 480.0;
const SIZE: [f64; 2] = [WIDTH - LEFT - 24.0, 190.0];
const LINE_HEIGHT: f64 = 16.0;

#[derive(Default)]
pub struct Chart {
    /// Says what the upright axis shows.
    pub title: String,
    /// Says what the level one shows.
    pub across: String,
    pub is_logarithmic: [bool; 2],
    pub curves: Vec<Curve>,
}

pub struct Curve {
    /// For the legend, unless it is empty.
    pub name: String,
    /// A line breaks at a point that is not finite.
    pub points: Vec<[f64; 2]>,
    pub stroke: Stroke,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    Solid,
    Dashed,
    Dots,
    DotsOnLine,
}

impl Chart {
    pub fn svg(&self) -> String {
        let [across, upward] = [0, 1].map(|axis| {
            let values = self.curves.iter().flat_map(|curve| &curve.points).map(|at| at[axis]);
            if self.is_logarithmic[axis] { Axis::decades(values) } else { Axis::around(values) }
        });
        let mut frame = Frame::new([across, upward.padded()], SIZE);
        frame.rule(&self.across);
        let (mut height, mut left) = (TOP + SIZE[1] + FOOT, WIDTH);
        for (curve, colour) in self.curves.iter().zip(COLOURS.iter().cycle()) {
            let pixels: Vec<_> = curve.points.iter().map(|&point| frame.place(point)).collect();
            draw(&mut frame, &pixels, curve.stroke, colour);
            if curve.name.is_empty() {
                continue;
            }
            let width = 38.0 + LETTER_WIDTH * curve.name.chars().count() as f64;
            if left + width > WIDTH {
                (height, left) = (height + LINE_HEIGHT, LEFT);
            }
            let sample: &[f64] = if curve.stroke == Stroke::Dots { &[14.0] } else { &[0.0, 18.0] };
            let sample: Vec<_> = sample.iter().map(|x| Some([left + x, height - 10.0])).collect();
            draw(&mut frame, &sample, curve.stroke, colour);
            frame.write([left + 24.0, height - 6.0], "start", &curve.name);
            left += width;
        }
        frame.finish(&self.title, [WIDTH, height])
    }
}

/// A dot is a line of no length with round ends.
fn draw(frame: &mut Frame, pixels: &[Option<[f64; 2]>], stroke: Stroke, colour: &str) {
    let (mut line, mut dots) = (String::new(), String::new());
    for run in pixels.split(Option::is_none) {
        for (index, [x, y]) in run.iter().flatten().enumerate() {
            if stroke != Stroke::Dots {
                line += &format!("{}{x:.1} {y:.1}", if index == 0 { 'M' } else { 'L' });
            }
            if matches!(stroke, Stroke::Dots | Stroke::DotsOnLine) || run.len() == 1 {
                dots += &format!("M{x:.1} {y:.1}h0");
            }
        }
    }
    let dashes = if stroke == Stroke::Dashed { r#" stroke-dasharray="4 6""# } else { "" };
    for (path, width) in [(line, 1.6), (dots, 6.0)].iter().filter(|(path, _)| !path.is_empty()) {
        frame.add(format_args!(
            r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round" stroke-linejoin="round"{dashes}/>"#
        ));
    }
}
