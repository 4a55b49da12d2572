//! Seams: pairs of patches that a translation carries onto each other.

use super::geometry::mean;
use super::{Mesh, Rows, Seam};
use crate::algebra::Vec3;
use crate::error::{Located, Result};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Points match if they differ by less than this part of their face's shortest edge.
const MATCHING: f64 = 1e-3;

impl Mesh {
    /// Joins each pair of patches into a seam. The geometry is out of date afterwards.
    pub(super) fn sew(&mut self, periodic: &[[Located<String>; 2]]) -> Result<()> {
        let mut pairs = Vec::new();
        let mut seams: Vec<Seam> = Vec::new();
        for names in periodic {
            let taken = |name: &&Located<String>| {
                names[0].value == names[1].value
                    || seams.iter().any(|seam| seam.names.contains(&name.value))
            };
            if let Some(name) = names.iter().find(taken) {
                return Err(name.origin.error(
                    format!("patch `{}` is paired twice", name.value),
                    "make each periodic patch the partner of exactly one other",
                ));
            }
            seams.push(self.match_patches(names, &mut pairs)?);
        }
        let patches = std::mem::take(&mut self.patches).into_iter();
        self.join(&pairs, patches.map(|p| (p.name, p.faces.map(|face| face as u32).collect())));
        seams.iter().for_each(|seam| self.snap_far_points(seam));
        self.seams = seams;
        Ok(())
    }

    /// The seam that two patches will make; appends its faces to `pairs`.
    fn match_patches(
        &self,
        names: &[Located<String>; 2],
        pairs: &mut Vec<[u32; 2]>,
    ) -> Result<Seam> {
        let find = |name: &Located<String>| {
            let known = self.patches.iter().map(|patch| &patch.name);
            let patch = self.patches.iter().find(|patch| patch.name == name.value);
            patch.ok_or_else(|| name.origin.unknown("patch", &name.value, known))
        };
        let (mut near, mut far) = (find(&names[0])?, find(&names[1])?);
        let centres = &self.geometry.face_centre;
        let mismatch = |detail: String| {
            let (a, b) = (&names[0].value, &names[1].value);
            names[0].origin.error(
                format!("periodic patches `{a}` and `{b}` do not match: {detail}"),
                "mesh them alike, so that a translation carries one onto the other (in Gmsh, with \
                 `Periodic Curve` or `Periodic Surface`)",
            )
        };
        if near.faces.len() != far.faces.len() {
            let (a, b) = (near.faces.len(), far.faces.len());
            return Err(mismatch(format!("they have {a} and {b} faces")));
        }

        let [a, b] = [near, far].map(|patch| mean(centres[patch.faces.clone()].iter().copied()));
        let mut shift = a - b;
        let longest =
            shift.0.into_iter().fold(0.0, |x: f64, y| if y.abs() > x.abs() { y } else { x });
        // The upper side owns the faces, as it would inside a box.
        if longest < 0.0 {
            (near, far, shift) = (far, near, b - a);
        }
        // Leaves no round-off across a shift along an axis.
        shift.0 = shift.0.map(|x| if x.abs() < 1e-10 * longest.abs() { 0.0 } else { x });

        let targets = far.faces.clone().map(|face| GeomWithData::new(centres[face].0, face));
        let targets = RTree::bulk_load(targets.collect());
        let first = self.inner_faces() + pairs.len();
        let mut far_points = Rows::default();
        for face in near.faces.clone() {
            let place = || centres[face].describe(self.dim);
            let partner = targets.nearest_neighbor(&(centres[face] - shift).0);
            let matched = partner.and_then(|p| Some((p.data, self.images(face, p.data, shift)?)));
            let Some((partner, images)) = matched else {
                return Err(mismatch(format!("the face at {} has no partner", place())));
            };
            if self.owner[face] == self.owner[partner] {
                return Err(names[0].origin.error(
                    format!(
                        "the mesh is one cell thick between periodic patches `{}` and `{}` at {}",
                        names[0].value,
                        names[1].value,
                        place()
                    ),
                    "use at least two cells in that direction, or a mesh of fewer dimensions",
                ));
            }
            pairs.push([face as u32, partner as u32]);
            far_points.push(images);
        }
        let names = [near.name.clone(), far.name.clone()];
        Ok(Seam { names, faces: first..first + near.faces.len(), shift, far_points })
    }

    /// The partner's copy of each point of a face, if the two face each other across the shift.
    fn images(&self, face: usize, partner: usize, shift: Vec3) -> Option<Vec<u32>> {
        let (ring, others) = (&self.face_points[face], &self.face_points[partner]);
        let areas = &self.geometry.face_area;
        if ring.len() != others.len() || areas[face].dot(areas[partner]) >= 0.0 {
            return None;
        }
        let at = |point: u32| self.points[point as usize];
        let edges = ring.windows(2).map(|edge| (at(edge[1]) - at(edge[0])).norm());
        let tolerance = MATCHING * edges.reduce(f64::min).unwrap_or(shift.norm());
        let image = |&point: &u32| {
            others.iter().copied().find(|&far| (at(point) - shift - at(far)).norm() <= tolerance)
        };
        ring.iter().map(image).collect()
    }

    /// Makes the far side an exact copy of the near one, so that its cells stay closed.
    fn snap_far_points(&mut self, seam: &Seam) {
        for (face, far_points) in seam.faces.clone().zip(seam.far_points.iter()) {
            for (&near, &far) in self.face_points[face].iter().zip(far_points) {
                self.points[far as usize] = self.points[near as usize] - seam.shift;
            }
        }
    }
}
