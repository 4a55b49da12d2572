//! A field on a plane in viridis, a scale of colours that is perceptually even.

use super::axis::Axis;
use super::frame::{FOOT, Frame, LEFT, TOP};
use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::{Compression, write::ZlibEncoder};
use std::io::{self, Write};

/// The room for the plane, in the page's pixels.
const ROOM: [f64; 2] = [300.0, 260.0];
/// A plane that would be thinner is stretched.
const THINNEST: f64 = 36.0;
/// The image's pixels to each of the page's.
const SHARPNESS: f64 = 1.5;
const SHORTEST_SCALE: f64 = 110.0;

/// The palette begins with these two, and the shades follow.
const OUTSIDE: u8 = 0;
const NOT_FINITE: u8 = 1;
const SHADES: u8 = 254;

pub(crate) struct ColourMap {
    /// The lowest and the highest corner.
    corners: [[f64; 2]; 2],
    across: String,
    size: [f64; 2],
}

impl ColourMap {
    /// `names` are those of the level axis and the upright one.
    pub fn new(corners @ [low, high]: [[f64; 2]; 2], names: [&str; 2]) -> Self {
        let spans = [0, 1].map(|axis| high[axis] - low[axis]);
        let scale = (ROOM[0] / spans[0]).min(ROOM[1] / spans[1]);
        let is_stretched = spans.iter().any(|span| span * scale < THINNEST);
        let note = if is_stretched { ", not to scale" } else { "" };
        let size = [0, 1].map(|axis| (spans[axis] * scale).round().max(THINNEST).min(ROOM[axis]));
        Self { corners, across: format!("{} by {} (m){note}", names[0], names[1]), size }
    }

    /// The columns and the rows of the image.
    pub fn pixels(&self) -> [usize; 2] {
        self.size.map(|size| (SHARPNESS * size) as usize)
    }

    /// Each pixel, row by row from the top, shows one of the `values` or nothing.
    pub fn svg(&self, title: &str, values: &[f64], pixels: &[Option<u32>]) -> io::Result<String> {
        let axis = |axis: usize| Axis::around(self.corners.iter().map(|corner| corner[axis]));
        let mut frame = Frame::new([axis(0), axis(1)], self.size);
        frame.rule(&self.across);

        let scale = Axis::around(values.iter().copied());
        let shade = |share: f64| 2 + (share * f64::from(SHADES - 1)).round() as u8;
        let shades: Vec<u8> =
            values.iter().map(|&value| scale.share(value).map_or(NOT_FINITE, shade)).collect();
        let image: Vec<u8> =
            pixels.iter().map(|pixel| pixel.map_or(OUTSIDE, |at| shades[at as usize])).collect();
        embed(&mut frame, LEFT, self.size, &png(&image, self.pixels()[0])?);

        let (left, height) = (LEFT + self.size[0] + 22.0, self.size[1].max(SHORTEST_SCALE));
        let bar: Vec<u8> = (0..SHADES).rev().map(|shade| 2 + shade).collect();
        embed(&mut frame, left, [12.0, height], &png(&bar, 1)?);
        for (share, label) in scale.ticks(height / 22.0) {
            frame.write([left + 16.0, TOP + (1.0 - share) * height + 4.0], "start", &label);
        }
        Ok(frame.finish(title, [left + 80.0, TOP + (self.size[1] + FOOT).max(height + 12.0)]))
    }
}

fn embed(frame: &mut Frame, left: f64, [width, height]: [f64; 2], png: &[u8]) {
    frame.add(format_args!(
        r#"<image x="{left}" y="{TOP}" width="{width}" height="{height}" preserveAspectRatio="none" href="data:image/png;base64,{}"/>"#,
        BASE64_STANDARD.encode(png)
    ));
}

/// An image of entries in the palette, eight bits each.
fn png(image: &[u8], width: usize) -> io::Result<Vec<u8>> {
    let mut rows = ZlibEncoder::new(Vec::new(), Compression::default());
    for row in image.chunks(width) {
        // The first byte names the row's filter: none.
        rows.write_all(&[&[0], row].concat())?;
    }
    let [width, height] = [width, image.len() / width].map(|count| (count as u32).to_be_bytes());
    let shades = (0..SHADES.into()).map(|k| colorous::VIRIDIS.eval_rational(k, SHADES.into()));
    let palette = [[255; 3], [255, 0, 0]].into_iter().chain(shades.map(|shade| shade.into_array()));
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, data) in [
        (b"IHDR", [&width[..], &height, &[8, 3, 0, 0, 0]].concat()),
        (b"PLTE", palette.flatten().collect()),
        (b"tRNS", vec![0]),
        (b"IDAT", rows.finish()?),
        (b"IEND", Vec::new()),
    ] {
        let chunk = [&kind[..], &data].concat();
        file.extend((data.len() as u32).to_be_bytes());
        file.extend(&chunk);
        file.extend(crc32fast::hash(&chunk).to_be_bytes());
    }
    Ok(file)
}
