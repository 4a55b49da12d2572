//! An order of cells in which neighbours are close in memory.

/// The `wanted` cells, front by front from one end of each connected part to the other.
/// The order begins near the cell `seed`.
pub(super) fn reverse_cuthill_mckee<I: Iterator<Item = usize>>(
    wanted: &[bool],
    seed: Option<usize>,
    neighbours: impl Fn(usize) -> I,
) -> Vec<u32> {
    let sweep = |start: usize, order: &mut Vec<u32>, waiting: &mut [bool]| {
        let mut next = order.len();
        order.push(start as u32);
        waiting[start] = false;
        while let Some(&cell) = order.get(next) {
            let fresh =
                neighbours(cell as usize).filter(|&other| std::mem::take(&mut waiting[other]));
            order.extend(fresh.map(|other| other as u32));
            next += 1;
        }
    };
    let (mut order, mut waiting) = (Vec::new(), wanted.to_vec());
    for seed in seed.into_iter().chain(0..wanted.len()) {
        if waiting[seed] {
            // A trial sweep ends at a far end of the part, from which the fronts are narrow.
            let first = order.len();
            sweep(seed, &mut order, &mut waiting);
            let far_end = order[order.len() - 1] as usize;
            order.drain(first..).for_each(|cell| waiting[cell as usize] = true);
            sweep(far_end, &mut order, &mut waiting);
            order[first..].reverse();
        }
    }
    order
}
