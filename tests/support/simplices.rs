//! Gmsh files of triangles and tetrahedra.

use std::fmt::Write;

/// A lattice of `cells` whose squares or cubes are cut into simplices, with patches `xmin` to
/// `zmax`. Each inner point is moved at random by up to `jitter` cells; `place` then takes it from
/// the unit square or cube to its position.
pub fn simplices<const D: usize>(
    cells: [usize; D],
    jitter: f64,
    place: impl Fn([f64; D]) -> [f64; D],
) -> String {
    let stride = |axis: usize| cells[..axis].iter().map(|count| count + 1).product::<usize>();
    let index = |point: usize, axis: usize| point / stride(axis) % (cells[axis] + 1);
    let mut text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n", 2 * D);
    for (side, name) in ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"][..2 * D].iter().enumerate()
    {
        writeln!(text, "{} {} \"{name}\"", D - 1, side + 1).unwrap();
    }
    writeln!(text, "$EndPhysicalNames\n$Nodes\n{}", stride(D)).unwrap();
    for point in 0..stride(D) {
        let inner = (0..D).all(|axis| !index(point, axis).is_multiple_of(cells[axis]));
        let unit = std::array::from_fn(|axis| {
            let random = (((point * D + axis) as f64).sin() * 1e5).fract();
            (index(point, axis) as f64 + if inner { jitter * random } else { 0.0 })
                / cells[axis] as f64
        });
        let x = place(unit);
        writeln!(text, "{} {} {} {}", point + 1, x[0], x[1], x.get(2).unwrap_or(&0.0)).unwrap();
    }

    // Each order of the axes walks from a cell's lowest corner to its highest, along one simplex.
    let orders: &[&[usize]] = match D {
        2 => &[&[0, 1], &[1, 0]],
        _ => &[&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0]],
    };
    let mut elements = Vec::new();
    for lowest in
        (0..stride(D)).filter(|&point| (0..D).all(|axis| index(point, axis) < cells[axis]))
    {
        for order in orders {
            let mut walk = vec![lowest];
            order.iter().for_each(|&axis| walk.push(walk[walk.len() - 1] + stride(axis)));
            let (first, last) = (order[0], order[D - 1]);
            if index(lowest, last) == 0 {
                elements.push((2 * last + 1, walk[..D].to_vec()));
            }
            if index(lowest, first) + 1 == cells[first] {
                elements.push((2 * first + 2, walk[1..].to_vec()));
            }
            elements.push((0, walk));
        }
    }
    writeln!(text, "$EndNodes\n$Elements\n{}", elements.len()).unwrap();
    for (tag, (group, points)) in elements.iter().enumerate() {
        let kind = [1, 2, 4][points.len() - 2];
        let points: String = points.iter().map(|point| format!(" {}", point + 1)).collect();
        writeln!(text, "{} {kind} 2 {group} {}{points}", tag + 1, group + 1).unwrap();
    }
    text + "$EndElements\n"
}
