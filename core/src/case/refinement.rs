//! The same case with shorter cells and steps, for a study of its convergence.

use super::tree::{Content, Node};
use crate::error::Result;

/// Divides every cell along each axis, and a fixed step or window, by `factor`.
pub(super) fn refine(root: &mut Node, factor: u32) -> Result<()> {
    for key in ["step", "window"] {
        let fixed = child(root, "time").and_then(|time| child(time, key));
        fixed.into_iter().for_each(|length| scale(length, '/', factor));
    }
    let Some(Content::Map(zones)) = child(root, "zones").map(|zones| &mut zones.content) else {
        return Ok(());
    };
    for mesh in zones.values_mut().filter_map(|zone| child(zone, "mesh")) {
        let key = ["box", "blocks"].into_iter().find(|key| mesh.get(key).is_some());
        let not_generated = mesh.origin.error(
            "only a `box` or `blocks` can be refined",
            "describe the mesh in one of those ways, or run the case on finer meshes of your own",
        );
        let blocks = key.and_then(|key| child(mesh, key)).ok_or(not_generated)?;
        for cells in each(blocks).iter_mut().filter_map(|block| child(block, "cells")) {
            each(cells).iter_mut().for_each(|count| scale(count, '*', factor));
        }
    }
    Ok(())
}

fn child<'a>(node: &'a mut Node, key: &str) -> Option<&'a mut Node> {
    match &mut node.content {
        Content::Map(entries) => entries.get_mut(key),
        _ => None,
    }
}

/// The entries of a list, or what stands alone in its place.
fn each(node: &mut Node) -> &mut [Node] {
    match node {
        Node { content: Content::List(items), .. } => items,
        alone => std::slice::from_mut(alone),
    }
}

fn scale(number: &mut Node, operator: char, factor: u32) {
    if let Content::Text(expression) = &mut number.content {
        *expression = format!("({expression}) {operator} {factor}");
    }
}
