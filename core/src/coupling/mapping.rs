//! Mapping between two surfaces, by the overlaps of their faces.

use super::overlap::{Overlap, overlaps};
use super::radial;
use super::surface::Surface;
use super::weights::Weights;
use crate::algebra::{Tensor, Vec3};
use crate::error::{Origin, Result};

/// A face covered to this share counts as covered whole; the rest is faceting.
const WHOLE: f64 = 0.99;

/// How a target face takes its value. All but the first keep a linear field exact.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Method {
    /// The mean of the faces that it overlaps, which makes no new extremes.
    Constant,
    /// The same, with a slope in each. Its transpose also keeps a uniform load uniform.
    Intersection,
    /// The value at its centre, along the slope of the face that overlaps it there.
    Projection,
    /// Radial basis functions through the faces around its centre.
    Radial,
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
    pub fn new(source: &Surface, target: &Surface, method: Method) -> Self {
        let overlaps = overlaps(source, target);
        let counted = |covered: f64| if covered >= WHOLE { 1.0 } else { covered };
        let cover: Vec<f64> = overlaps.iter().map(|parts| counted(covered(parts))).collect();
        let forth = Weights::new(target.len(), |face, row| {
            let (parts, centre) = (&overlaps[face], target.faces[face].centre);
            if cover[face] > 0.0 {
                weigh(source, parts, centre, method, row);
            }
            if cover[face] == 1.0 && method != Method::Constant {
                follow_curvature(source, nearest(parts, centre), centre, row);
            }
            row.iter_mut().for_each(|(_, weight)| *weight *= cover[face]);
        });
        Self {
            back: transposed(&forth, source, target),
            forth,
            cover,
            widest_gap: overlaps.iter().flatten().map(|part| part.gap.abs()).fold(0.0, f64::max),
        }
    }

    /// The same map, changed so that it enlarges no field's mean square, as slopes can.
    ///
    /// M becomes M (3 − MᵀM)/2, a step of Newton and Schulz. A gain σ becomes σ (3 − σ²)/2, which
    /// is at most one and much nearer to it. A uniform field, and so every sum, stays as it was.
    pub fn passive(self, source: &Surface, target: &Surface) -> Self {
        let round_trip = Weights::new(source.len(), |face, row| {
            let whole: f64 = self.back.row(face).map(|(_, weight)| weight).sum();
            if whole < 1e-6 {
                return row.push((face, 1.0));
            }
            for (onto, weight) in self.back.row(face) {
                self.forth.push_row(onto, weight / (whole * self.cover[onto]), row);
            }
        });
        let forth = Weights::new(target.len(), |face, row| {
            for (from, weight) in self.forth.row(face) {
                row.push((from, 1.5 * weight));
                round_trip.push_row(from, -0.5 * weight, row);
            }
        });
        Self { back: transposed(&forth, source, target), forth, ..self }
    }
}

fn transposed(forth: &Weights, source: &Surface, target: &Surface) -> Weights {
    forth.transposed(|onto, from| target.faces[onto].area / source.faces[from].area)
}

fn covered(parts: &[Overlap]) -> f64 {
    parts.iter().map(|part| part.share).sum()
}

/// The source face whose overlap lies nearest to a point.
fn nearest(parts: &[Overlap], point: Vec3) -> usize {
    let distance = |part: &Overlap| (part.centre - point).norm();
    parts.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).map_or(0, |part| part.source)
}

/// Pushes weights that sum to one, for a target face with these overlaps and this centre.
fn weigh(
    source: &Surface,
    parts: &[Overlap],
    centre: Vec3,
    method: Method,
    row: &mut Vec<(usize, f64)>,
) {
    match method {
        Method::Constant | Method::Intersection => {
            let whole = covered(parts);
            for part in parts {
                row.push((part.source, part.share / whole));
                if method == Method::Intersection {
                    source.push_slope(part.source, part.centre, part.share / whole, row);
                }
            }
        }
        Method::Projection => {
            row.push((nearest(parts, centre), 1.0));
            source.push_slope(nearest(parts, centre), centre, 1.0, row);
        }
        Method::Radial => {
            let faces = source.around(nearest(parts, centre), 2);
            let offsets: Vec<_> =
                faces.iter().map(|&face| source.faces[face].centre - centre).collect();
            row.extend(faces.into_iter().zip(radial::weights(&offsets)));
        }
    }
}

/// Two facetings of a curved surface lie a little apart, in a direction in which slopes along the
/// surface say nothing. The curvature does, so the least change that makes the row exact for a
/// linear field is added. A turning solid then turns its partner's wall exactly.
fn follow_curvature(source: &Surface, near: usize, centre: Vec3, row: &mut Vec<(usize, f64)>) {
    /// Beyond this the surface is too flat to tell, and the change would amplify noise.
    const LARGEST_CHANGE: f64 = 4.0;
    let offset = |face: usize| source.faces[face].centre - centre;
    let miss: Vec3 = row.iter().map(|&(face, weight)| offset(face) * weight).sum();
    if miss.norm() < 1e-13 * source.faces[near].size {
        return;
    }
    let faces = source.around(near, 2);
    let mean = faces.iter().map(|&face| offset(face)).sum::<Vec3>() / faces.len() as f64;
    let arms = || faces.iter().map(|&face| offset(face) - mean);
    let spread = arms().fold(Tensor::zero(), |spread, arm| spread + arm.outer(arm));
    let lever = spread.solve_spanned(-miss);
    if arms().map(|arm| lever.dot(arm).abs()).sum::<f64>() < LARGEST_CHANGE {
        row.extend(faces.iter().copied().zip(arms().map(|arm| lever.dot(arm))));
    }
}

/// How well the two sides of a coupling meet.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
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
        let onto = [0, 1].map(|k| Mapping::new(surfaces[1 - k], surfaces[k], Method::Constant));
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
                Mapping::new(source, target, Method::Intersection).forth.apply(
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
            let back = Mapping::new(&source, &target, Method::Intersection).back;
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
    fn a_passive_map_enlarges_nothing_and_keeps_a_uniform_field() {
        let square = |values: &[f64]| values.iter().map(|value| value * value).collect::<Vec<_>>();
        for [source, target] in unmatched_pairs() {
            let mapping =
                Mapping::new(&source, &target, Method::Intersection).passive(&source, &target);
            let mut mapped = target.buffer(1);
            for wavenumber in 0..12 {
                let wave = on(&source, |x| (f64::from(wavenumber) * x[0]).cos());
                mapping.forth.apply(1, &wave, &mut mapped);
                let gain = integral(&target, &square(&mapped)) / integral(&source, &square(&wave));
                assert!(gain < 1.0 + 1e-12 && (wavenumber > 0 || gain > 1.0 - 1e-12), "{gain}");
            }
        }
    }

    /// Two meshes on either side of a surface that is curved both ways.
    fn curved_pair(cells: [&[usize]; 2]) -> [Surface; 2] {
        let dim = cells[0].len();
        [(-1.0, cells[0], "ymax"), (0.0, cells[1], "ymin")].map(|(low, cells, patch)| {
            let (min, max) = ([0.0, low, 0.0], [1.0, low + 1.0, 1.0]);
            let mut mesh = Mesh::test_box(&min[..dim], &max[..dim], cells);
            mesh.points.iter_mut().for_each(|x| x[1] += 0.4 * x[0] * x[0] + 0.2 * x[2] * x[2]);
            mesh.refresh_geometry();
            let patch = mesh.patches.iter().position(|known| known.name == patch).unwrap();
            Surface::new(&mesh, &Side { zone: 0, patches: vec![patch] })
        })
    }

    #[test]
    fn on_curved_patches_every_method_keeps_a_linear_field_and_a_force() {
        let field = |x: Vec3| 3.0 + x.dot(Vector([2.0, 7.0, -5.0]));
        for [a, b] in [curved_pair([&[13, 2], &[31, 2]]), curved_pair([&[7, 1, 9], &[12, 1, 5]])] {
            for (source, target) in [(&a, &b), (&b, &a)] {
                for method in [Method::Intersection, Method::Projection, Method::Radial] {
                    let mapping = Mapping::new(source, target, method);
                    let (mut there, mut back) = (target.buffer(1), source.buffer(1));
                    mapping.forth.apply(1, &on(source, field), &mut there);
                    assert_abs_diff_eq!(there[..], on(target, field)[..], epsilon = 1e-11);
                    mapping.back.apply(1, &there, &mut back);
                    assert_abs_diff_eq!(
                        integral(source, &back),
                        integral(target, &there),
                        epsilon = 1e-12
                    );
                }
            }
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
