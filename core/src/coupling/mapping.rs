//! Mapping between two surfaces, by the overlaps of their faces.

use super::overlap::{Overlap, overlaps};
use super::surface::Surface;
use super::weights::Weights;
use crate::algebra::Vec3;
use crate::error::{Origin, Result};

/// A face covered to this share counts as covered whole; the rest is faceting.
const WHOLE: f64 = 0.99;

/// How the source's values vary within each of its faces.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    /// Not at all, which makes no new extremes.
    Constant,
    /// Linearly, which keeps a linear field on a flat interface exact.
    Linear,
}

/// A consistent map from source to target, and its transpose as the conservative map back. So
/// what one side's load does on the other's motion is the same work on both meshes.
pub(super) struct Mapping {
    /// An uncovered part of a target face counts as zero.
    pub forth: Weights,
    /// For values per area; keeps their sum over the covered area.
    pub back: Weights,
    /// The covered share of each target face.
    pub cover: Vec<f64>,
    widest_gap: f64,
}

impl Mapping {
    pub fn new(source: &Surface, target: &Surface, order: Order) -> Self {
        let overlaps = overlaps(source, target);
        let covered = |face: usize| overlaps[face].iter().map(|part| part.share).sum::<f64>();
        let counted = |covered: f64| if covered >= WHOLE { 1.0 } else { covered };
        let forth = Weights::new(target.len(), |face, row| {
            let scale = counted(covered(face)) / covered(face);
            for &Overlap { source: from, share, centre, .. } in &overlaps[face] {
                row.push((from, scale * share));
                if order == Order::Linear {
                    source.push_slope(from, centre, scale * share, row);
                }
            }
        });
        Self {
            back: forth.transposed(|onto, from| target.faces[onto].area / source.faces[from].area),
            forth,
            cover: (0..target.len()).map(|face| counted(covered(face))).collect(),
            widest_gap: overlaps.iter().flatten().map(|part| part.gap.abs()).fold(0.0, f64::max),
        }
    }
}

/// How well the two sides of a coupling meet.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fit {
    /// Each side's patches, as in `water.ymin`.
    pub sides: [String; 2],
    pub faces: [usize; 2],
    /// Faces that the other side covers only in part, or not at all.
    pub uncovered_faces: [usize; 2],
    /// The widest gap or overlap between the sides (m).
    pub widest_gap: f64,
}

impl Fit {
    /// Refuses sides that do not meet.
    pub(super) fn measure(
        surfaces: [&Surface; 2],
        sides: [String; 2],
        origin: &Origin,
    ) -> Result<Self> {
        let onto = [0, 1].map(|k| Mapping::new(surfaces[1 - k], surfaces[k], Order::Constant));
        if onto.iter().any(|mapping| mapping.cover.iter().all(|&share| share == 0.0)) {
            let [first, second] = surfaces.map(|surface| {
                let area: f64 = surface.faces.iter().map(|face| face.area).sum();
                let centres = surface.faces.iter().map(|face| face.centre * (face.area / area));
                centres.sum::<Vec3>().snapped().describe(surface.dim)
            });
            let [first_name, second_name] = &sides;
            return Err(origin.error(
                format!(
                    "`{first_name}` (around {first}) and `{second_name}` (around {second}) do not meet"
                ),
                "name patches that lie on each other and face each other, or move a mesh",
            ));
        }
        let uncovered = |mapping: &Mapping| mapping.cover.iter().filter(|&&c| c < 1.0).count();
        Ok(Self {
            sides,
            faces: surfaces.map(Surface::len),
            uncovered_faces: onto.each_ref().map(uncovered),
            widest_gap: onto[0].widest_gap.max(onto[1].widest_gap),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Vector;
    use crate::coupling::Side;
    use crate::mesh::Mesh;
    use approx::assert_abs_diff_eq;

    fn side(min: &[f64], max: &[f64], cells: &[usize], patch: &str) -> Surface {
        let mesh = Mesh::test_box(min, max, cells);
        let patch = mesh.patches.iter().position(|known| known.name == patch).unwrap();
        Surface::new(&mesh, &Side { zone: 0, patches: vec![patch] })
    }

    fn unmatched_pairs() -> [[Surface; 2]; 2] {
        [
            [
                side(&[0., -1.], &[2., 0.], &[7, 2], "ymax"),
                side(&[0., 0.], &[2., 1.], &[18, 3], "ymin"),
            ],
            [
                side(&[0., -1., 0.], &[2., 0., 1.], &[7, 2, 9], "ymax"),
                side(&[0., 0., 0.], &[2., 1., 1.], &[11, 3, 4], "ymin"),
            ],
        ]
    }

    fn on(surface: &Surface, field: impl Fn(Vec3) -> f64) -> Vec<f64> {
        surface.faces.iter().map(|face| field(face.centre)).collect()
    }

    fn integral(surface: &Surface, values: &[f64]) -> f64 {
        surface.faces.iter().zip(values).map(|(face, value)| face.area * value).sum()
    }

    #[test]
    fn a_linear_field_is_mapped_exactly_both_ways() {
        let field = |x: Vec3| 3.0 + x.dot(Vector([2.0, 0.0, -5.0]));
        for [a, b] in unmatched_pairs() {
            for (source, target) in [(&a, &b), (&b, &a)] {
                let mut mapped = target.buffer(1);
                Mapping::new(source, target, Order::Linear).forth.apply(
                    1,
                    &on(source, field),
                    &mut mapped,
                );
                assert_abs_diff_eq!(mapped[..], on(target, field)[..], epsilon = 1e-12);
            }
        }
    }

    #[test]
    fn the_map_back_keeps_sums_and_uniform_loads() {
        for [source, target] in unmatched_pairs() {
            let back = Mapping::new(&source, &target, Order::Linear).back;
            let (load, mut mapped) = (on(&target, |x| (5.0 * x[0]).sin() + x[2]), source.buffer(1));
            back.apply(1, &load, &mut mapped);
            assert_abs_diff_eq!(
                integral(&source, &mapped),
                integral(&target, &load),
                epsilon = 1e-13
            );
            back.apply(1, &on(&target, |_| 4.0), &mut mapped);
            assert_abs_diff_eq!(mapped[..], on(&source, |_| 4.0)[..], epsilon = 1e-12);
        }
    }

    #[test]
    fn the_fit_counts_uncovered_faces_and_refuses_a_wide_gap() {
        let floor = side(&[0., 0.], &[2., 1.], &[10, 2], "ymin");
        let fit = |top: f64| {
            let panel = side(&[0.5, -1.], &[1., top], &[5, 2], "ymax");
            Fit::measure([&floor, &panel], Default::default(), &Origin::default())
        };
        assert_eq!(fit(-0.01).unwrap().uncovered_faces, [8, 0]);
        assert_abs_diff_eq!(fit(-0.01).unwrap().widest_gap, 0.01, epsilon = 1e-14);
        assert!(fit(-0.2).unwrap_err().to_string().contains("do not meet"));
    }
}
