//! Takes away the directions that `empty` and `wedge` patches close. Cells keep their numbers,
//! and the faces of a patch their order.

use super::{PolyMesh, PolyPatch};
use crate::algebra::{Vec3, Vector};
use crate::error::{Error, Result};
use crate::memory;
use crate::mesh::{Mesh, Patch, Rows, direction, plane_axes, polygon};

/// The patch of the faces that a wedge gains on its axis.
const AXIS: &str = "axis";
/// How far (radians) a face may turn from the plane of its patch.
const FLAT: f64 = 1e-2;

/// A mesh in its true dimension, without geometry yet.
pub(crate) struct Collapsed {
    pub mesh: Mesh,
    pub frame: Frame,
    /// The thickness that a 2-D mesh had (m), or the cross-section of a 1-D one (m²).
    pub depth: Option<f64>,
}

/// Where a collapsed mesh lies in the space of its polyMesh.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    origin: Vec3,
    /// One for each dimension that is left.
    axes: Vec<Vec3>,
}

impl Frame {
    /// The part of a vector that lies in the mesh, along the mesh's axes.
    pub fn vector(&self, vector: Vec3) -> Vec3 {
        Vector(std::array::from_fn(|i| self.axes.get(i).map_or(0.0, |axis| axis.dot(vector))))
    }

    pub fn position(&self, original: Vec3) -> Vec3 {
        self.vector(original - self.origin)
    }

    /// Where a position in the mesh was, midway between the faces that were taken away.
    pub fn original(&self, position: Vec3) -> Vec3 {
        self.origin + self.axes.iter().zip(position.0).map(|(&axis, x)| axis * x).sum()
    }

    /// The axes as the polyMesh would give them, unless they are its own first ones.
    pub fn turned(&self) -> Option<&[Vec3]> {
        self.axes.iter().enumerate().any(|(i, axis)| axis[i] != 1.0).then_some(&self.axes)
    }
}

impl PolyMesh {
    pub fn collapse(&self) -> Result<Collapsed> {
        let (wedge, empty) = (self.faces_of("wedge"), self.faces_of("empty"));
        memory::check_mesh(self.faces.len() - wedge.len() - empty.len(), &self.origin)?;
        let mut collapsed = match (wedge.len(), empty.len()) {
            (0, 0) => self.solid(),
            (0, count) if count == 2 * self.cells => self.sheet(&empty)?,
            (0, count) if count == 4 * self.cells => self.row(empty)?,
            (0, _) => return Err(self.misfit("empty")),
            _ => self.revolved(&wedge)?,
        };
        collapsed.mesh.regions =
            self.zones.iter().filter(|z| !z.cells.is_empty()).cloned().collect();
        collapsed.mesh.link_faces(self.cells);
        Ok(collapsed)
    }

    fn faces_of(&self, kind: &str) -> Vec<usize> {
        let patches = self.patches.iter().filter(|patch| patch.kind == kind);
        patches.flat_map(|patch| patch.faces.clone()).collect()
    }

    /// A face's centre and area.
    pub fn face(&self, face: usize) -> (Vec3, Vec3) {
        polygon(self.faces[face].iter().map(|&point| self.points[point as usize]))
    }

    fn misfit(&self, kind: &str) -> Error {
        let patch = self.patches.iter().find(|patch| patch.kind == kind && !patch.faces.is_empty());
        patch.map_or(&self.origin, |patch| &patch.origin).error(
            format!("the `{kind}` patches are not two flat sides of a mesh that is one cell thick"),
            "give other faces another type; in a blockMeshDict, those in no patch are `empty`",
        )
    }

    /// The mesh of all faces but those of one `kind` of patch, each given its points by `add`.
    fn without(
        &self,
        kind: Option<&str>,
        dim: usize,
        mut add: impl FnMut(usize, &mut Rows) -> Option<()>,
    ) -> Option<Mesh> {
        let mut mesh = Mesh::empty(dim);
        let mut add = |mesh: &mut Mesh, mut faces: std::ops::Range<usize>| {
            mesh.owner.extend(&self.owner[faces.clone()]);
            faces.try_for_each(|face| add(face, &mut mesh.face_points))
        };
        add(&mut mesh, 0..self.neighbour.len())?;
        mesh.neighbour = self.neighbour.clone();
        let is_kept = |patch: &&PolyPatch| kind != Some(&patch.kind) && !patch.faces.is_empty();
        for patch in self.patches.iter().filter(is_kept) {
            let first = mesh.faces();
            add(&mut mesh, patch.faces.clone())?;
            mesh.patches.push(Patch { name: patch.name.clone(), faces: first..mesh.faces() });
        }
        Some(mesh)
    }

    fn solid(&self) -> Collapsed {
        let copy = |face, rows: &mut Rows| {
            rows.push(self.faces[face].iter().copied());
            Some(())
        };
        let mut mesh = self.without(None, 3, copy).unwrap_or_else(|| Mesh::empty(3));
        mesh.points = self.points.clone();
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(Vector).to_vec();
        Collapsed { mesh, frame: Frame { origin: Vec3::zero(), axes }, depth: None }
    }

    fn row(&self, empty: Vec<usize>) -> Result<Collapsed> {
        let end = (0..self.faces.len()).find(|face| empty.binary_search(face).is_err());
        let (centre, area) = self.face(end.ok_or_else(|| self.misfit("empty"))?);
        let axis = direction(area).1;
        let frame = Frame { origin: centre - axis * centre.dot(axis), axes: vec![axis] };
        let mut points = Vec::new();
        let mesh = self.without(Some("empty"), 1, |face, rows| {
            let (centre, own) = self.face(face);
            rows.push([points.len() as u32]);
            points.push(frame.position(centre));
            ((own.dot(axis).abs() / area.norm() - 1.0).abs() < FLAT).then_some(())
        });
        let mesh = mesh.filter(|mesh| mesh.cell_sides(self.cells).iter().all(|&sides| sides == 2));
        let mesh = Mesh { points, ..mesh.ok_or_else(|| self.misfit("empty"))? };
        Ok(Collapsed { mesh, frame, depth: Some(area.norm()) })
    }

    /// Parts faces by the side that they face, each side with its mean centre and its normal.
    fn two_sides(&self, faces: &[usize], kind: &str) -> Result<[(Vec<usize>, Vec3, Vec3); 2]> {
        let first = self.face(faces[0]).1;
        let (front, back) = faces.iter().partition(|&&face| self.face(face).1.dot(first) > 0.0);
        let side = |faces: Vec<usize>| {
            let all = || faces.iter().map(|&face| self.face(face));
            let centre = all().map(|(centre, _)| centre).sum::<Vec3>() / faces.len() as f64;
            let normal = all().map(|(_, area)| area).sum::<Vec3>().unit();
            let is_flat = all().all(|(_, area)| (area.unit() - normal).norm() < FLAT);
            (is_flat && faces.len() == self.cells).then_some((faces, centre, normal))
        };
        side(front).zip(side(back)).map(Into::into).ok_or_else(|| self.misfit(kind))
    }

    fn sheet(&self, empty: &[usize]) -> Result<Collapsed> {
        let [(front, a, normal), (_, b, other)] = self.two_sides(empty, "empty")?;
        if (normal + other).norm() > FLAT / 10.0 {
            return Err(self.misfit("empty"));
        }
        let across = direction(normal).1;
        let origin = across * (0.5 * (a + b).dot(across));
        let frame = Frame { origin, axes: plane_axes(normal).to_vec() };
        let (mesh, _) = self.outline(&front, "empty", &frame)?;
        Ok(Collapsed { mesh, frame, depth: Some((a - b).dot(normal)) })
    }

    /// The radius is measured in the wedge's middle plane, as OpenFOAM's flat faces measure it.
    fn revolved(&self, wedge: &[usize]) -> Result<Collapsed> {
        let [(front, a, m), (back, b, n)] = self.two_sides(wedge, "wedge")?;
        if (m + n).norm() < 1e-6 {
            return Err(self.misfit("wedge"));
        }
        let (outward, across) = (-(m + n).unit(), (m - n).unit());
        // The point of both planes that is nearest the origin.
        let origin = outward * ((a.dot(m) + b.dot(n)) / (2.0 * m.dot(outward)))
            + across * ((a.dot(m) - b.dot(n)) / (2.0 * m.dot(across)));
        let (along, radial) = (direction(m.cross(n)).1, direction(outward).1);
        let frame = Frame { origin, axes: vec![along, radial * radial.dot(outward).signum()] };
        let (mut mesh, new_point) = self.outline(&front, "wedge", &frame)?;
        mesh.axisymmetric = true;

        let rounding = 1e-9 * mesh.points.iter().map(|point| point[1]).fold(0.0, f64::max);
        mesh.points.iter_mut().filter(|x| x[1].abs() < rounding).for_each(|x| x[1] = 0.0);
        let mut on_axis = vec![false; mesh.points.len()];
        for &point in back.iter().flat_map(|&face| &self.faces[face]) {
            if let Some(shared) = new_point[point as usize] {
                (on_axis[shared as usize], mesh.points[shared as usize][1]) = (true, 0.0);
            }
        }
        let first = mesh.faces();
        for &face in &front {
            let marked = |point: u32| new_point[point as usize].filter(|&p| on_axis[p as usize]);
            for mut ends in self.edges(face, marked) {
                ends.sort_by(|a, b| {
                    mesh.points[*a as usize][0].total_cmp(&mesh.points[*b as usize][0])
                });
                mesh.face_points.push(ends);
                mesh.owner.push(self.owner[face]);
            }
        }
        if mesh.faces() > first {
            let is_taken = mesh.patches.iter().any(|patch| patch.name == AXIS);
            let name = if is_taken { format!("{AXIS}_of_wedge") } else { AXIS.to_owned() };
            mesh.patches.push(Patch { name, faces: first..mesh.faces() });
        }
        Ok(Collapsed { mesh, frame, depth: None })
    }

    /// The edges of a face whose ends both have a new number.
    fn edges(
        &self,
        face: usize,
        new: impl Fn(u32) -> Option<u32>,
    ) -> impl Iterator<Item = [u32; 2]> {
        let ring = &self.faces[face];
        (0..ring.len()).filter_map(move |k| Some([new(ring[k])?, new(ring[(k + 1) % ring.len()])?]))
    }

    /// The mesh of the edges that faces have on the `front`, and the points' numbers in it.
    fn outline(
        &self,
        front: &[usize],
        kind: &str,
        frame: &Frame,
    ) -> Result<(Mesh, Vec<Option<u32>>)> {
        let mut new_point = vec![None; self.points.len()];
        front
            .iter()
            .flat_map(|&face| &self.faces[face])
            .for_each(|&p| new_point[p as usize] = Some(0));
        let mut points = Vec::new();
        for (new, &point) in new_point.iter_mut().zip(&self.points).filter(|(new, _)| new.is_some())
        {
            *new = Some(points.len() as u32);
            points.push(frame.position(point));
        }
        // A face and the front run through their shared edge in opposite senses.
        let is_anticlockwise = frame.axes[0].cross(frame.axes[1]).dot(self.face(front[0]).1) > 0.0;
        let mesh = self.without(Some(kind), 2, |face, rows| {
            let mut edges = self.edges(face, |point| new_point[point as usize]);
            let [from, to] = edges.next().filter(|_| edges.next().is_none())?;
            rows.push(if is_anticlockwise { [to, from] } else { [from, to] });
            Some(())
        });
        let mesh = mesh.filter(|mesh| mesh.cell_sides(self.cells).iter().all(|&sides| sides >= 2));
        Ok((Mesh { points, ..mesh.ok_or_else(|| self.misfit(kind))? }, new_point))
    }
}
