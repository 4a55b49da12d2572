//! Quadratic Lagrange elements. Each is a product of simplices: a prism is a triangle times a line.

use crate::algebra::{Tensor, Vec3, Vector};
use crate::mesh::Shape;
use std::sync::LazyLock;

pub(super) const MOST_NODES: usize = 27;

pub(super) struct Element {
    /// The dimension of each simplex.
    factors: &'static [usize],
    /// The corners that each node lies midway between, by their places in the mesh's order.
    pub nodes: Vec<Vec<usize>>,
    /// In the element's own coordinates and the mesh's order.
    pub corners: Vec<Vec3>,
    /// A quadrature that is exact for the mass of an undistorted element.
    pub points: Vec<Point>,
}

/// The nodes' shape functions at one place, and their gradients in the element's own coordinates.
pub(super) struct Point {
    pub weight: f64,
    pub values: Vec<f64>,
    pub slopes: Vec<Vec3>,
}

static ELEMENTS: LazyLock<[Element; 7]> = LazyLock::new(|| {
    [
        Element::new(&[], &[0]),
        Element::new(&[1], &[0, 1]),
        Element::new(&[2], &[0, 1, 2]),
        Element::new(&[1, 1], &[0, 1, 3, 2]),
        Element::new(&[3], &[0, 1, 2, 3]),
        Element::new(&[2, 1], &[0, 1, 2, 3, 4, 5]),
        Element::new(&[1, 1, 1], &[0, 1, 3, 2, 4, 5, 7, 6]),
    ]
});

impl Element {
    pub fn of_cell(shape: Shape) -> Option<&'static Self> {
        use Shape::{Hexahedron, Line, Quad, Tetra, Triangle, Wedge};
        let known = [Line, Triangle, Quad, Tetra, Wedge, Hexahedron];
        Some(&ELEMENTS[1 + known.iter().position(|&other| other == shape)?])
    }

    pub fn of_face(corners: usize) -> &'static Self {
        &ELEMENTS[corners - 1]
    }

    /// `order` gives the mesh's place for each corner, counted with the first simplex fastest.
    fn new(factors: &'static [usize], order: &[usize]) -> Self {
        let (mut nodes, mut corners) = (vec![vec![0]], vec![Vec3::zero()]);
        let (mut rule, mut axis) = (vec![(Vec3::zero(), 1.0)], 0);
        for &dim in factors {
            let placed = |mut at: Vec3, barycentric: &[f64]| {
                at.0[axis..axis + dim].copy_from_slice(&barycentric[1..=dim]);
                at
            };
            let (mut more_nodes, mut more_corners, mut more_rule) = (vec![], vec![], vec![]);
            for (i, j) in pairs(dim) {
                for node in &nodes {
                    let ends = [i, j].into_iter().take(if i == j { 1 } else { 2 });
                    let layer = |end: usize| end * corners.len();
                    let between = ends.flat_map(|end| node.iter().map(move |k| k + layer(end)));
                    more_nodes.push(between.collect::<Vec<_>>());
                }
            }
            for end in 0..=dim {
                let barycentric = [0, 1, 2, 3].map(|k| f64::from(k == end));
                more_corners.extend(corners.iter().map(|&at| placed(at, &barycentric)));
            }
            for (barycentric, weight) in simplex_rule(dim) {
                more_rule
                    .extend(rule.iter().map(|&(at, w)| (placed(at, &barycentric), w * weight)));
            }
            (nodes, corners, rule, axis) = (more_nodes, more_corners, more_rule, axis + dim);
        }
        nodes.iter_mut().flatten().for_each(|corner| *corner = order[*corner]);
        // Each `order` is its own inverse.
        let corners = order.iter().map(|&corner| corners[corner]).collect();
        let mut element = Self { factors, nodes, corners, points: Vec::new() };
        element.points = rule.into_iter().map(|(at, weight)| element.point(at, weight)).collect();
        element
    }

    pub fn point(&self, at: Vec3, weight: f64) -> Point {
        let mut point = Point { weight, values: vec![1.0], slopes: vec![Vec3::zero()] };
        let mut axis = 0;
        for &dim in self.factors {
            let mut linear = vec![(1.0, Vec3::zero())];
            for k in axis..axis + dim {
                let along = Vector([0, 1, 2].map(|other| f64::from(other == k)));
                linear[0] = (linear[0].0 - at[k], linear[0].1 - along);
                linear.push((at[k], along));
            }
            let (mut values, mut slopes) = (Vec::new(), Vec::new());
            for (i, j) in pairs(dim) {
                let ((a, da), (b, db)) = (linear[i], linear[j]);
                let (value, slope) = if i == j {
                    (a * (2.0 * a - 1.0), da * (4.0 * a - 1.0))
                } else {
                    (4.0 * a * b, (da * b + db * a) * 4.0)
                };
                for (&other, &other_slope) in point.values.iter().zip(&point.slopes) {
                    values.push(value * other);
                    slopes.push(slope * other + other_slope * value);
                }
            }
            (point.values, point.slopes, axis) = (values, slopes, axis + dim);
        }
        point
    }
}

impl Point {
    pub fn value(&self, nodal: &[Vec3]) -> Vec3 {
        self.values.iter().zip(nodal).map(|(&share, &value)| value * share).sum()
    }

    /// Row k is the derivative along the element's coordinate k.
    pub fn derivatives(&self, nodal: &[Vec3]) -> Tensor<f64, 3> {
        let terms = self.slopes.iter().zip(nodal);
        terms.fold(Tensor::zero(), |sum, (slope, &value)| sum + slope.outer(value))
    }
}

/// A simplex's nodes, each as the two corners that it lies between.
fn pairs(dim: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=dim).flat_map(|j| (0..=j).map(move |i| (i, j)))
}

/// Barycentric coordinates and weights of symmetric rules, exact to degree 4 or more.
fn simplex_rule(dim: usize) -> Vec<([f64; 4], f64)> {
    let toward_corners = |rest: f64, weight: f64| {
        let own = 1.0 - dim as f64 * rest;
        (0..=dim).map(move |i| ([0, 1, 2, 3].map(|k| if k == i { own } else { rest }), weight))
    };
    match dim {
        1 => toward_corners(0.5 - 0.15_f64.sqrt(), 5.0 / 18.0)
            .chain([([0.5; 4], 4.0 / 9.0)])
            .collect(),
        2 => toward_corners(0.445_948_490_915_965, 0.223_381_589_678_011_5 / 2.0)
            .chain(toward_corners(0.091_576_213_509_770_74, 0.109_951_743_655_321_87 / 2.0))
            .collect(),
        _ => {
            const REST: f64 = 0.045_503_704_125_649_65;
            let toward_edges = pairs(3).filter(|(i, j)| i != j).map(|(i, j)| {
                let at = [0, 1, 2, 3].map(|k| if k == i || k == j { 0.5 - REST } else { REST });
                (at, 0.042_546_020_777_081_47 / 6.0)
            });
            toward_corners(0.310_885_919_263_300_6, 0.112_687_925_718_015_85 / 6.0)
                .chain(toward_corners(0.092_735_250_310_891_23, 0.073_493_043_116_361_95 / 6.0))
                .chain(toward_edges)
                .collect()
        }
    }
}
