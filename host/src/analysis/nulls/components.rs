//! Finding the edges whose signs the negative degrees leave no choice about.
//!
//! With the edges directed as in [`chain`](super::chain), any two signings with the same degrees
//! differ by cycles. So an edge is free exactly when its vertices share a strongly connected
//! component. A vertex of one sign is a component by itself, and so is one that is left with one
//! sign once those are gone. The search is Gabow's, without recursion:
//!
//! ```text
//! on entering v:          push v on `open`, and its place there on `roots`
//! on an arc to an open w: pop the `roots` after w's place, since a cycle joins them
//! on leaving v:           if v is the last root, the open vertices from v on are a component
//! ```

use crate::{Graph, Side, runtime::Work};

const UNSEEN: u32 = u32::MAX;
/// Marks a component's name, where an open vertex has its place.
const CLOSED: u32 = 1 << 31;
const ARCS_PER_CHECK: u64 = 1 << 20;

/// For the left and the right side, a number for each vertex that only its component has.
pub(super) fn components(graph: &Graph, work: &Work) -> [Vec<u32>; 2] {
    let [lefts, rights] = graph.shape();
    // The right vertices are numbered after the left ones.
    let arcs = |vertex: usize| match vertex.checked_sub(lefts) {
        None => graph.adjacency(Side::Left).list(vertex).iter(),
        Some(right) => graph.adjacency(Side::Right).list(right).iter(),
    };
    let mut marks = vec![UNSEEN; lefts + rights];
    let (mut path, mut open, mut roots) = (Vec::new(), Vec::<u32>::new(), Vec::<u32>::new());
    let mut steps = 0u64;
    for start in 0..marks.len() {
        let mut entered = (marks[start] == UNSEEN).then_some(start);
        loop {
            if let Some(vertex) = entered.take() {
                marks[vertex] = open.len() as u32;
                roots.push(marks[vertex]);
                open.push(vertex as u32);
                path.push((vertex, arcs(vertex)));
            }
            let Some((vertex, links)) = path.last_mut() else {
                break;
            };
            steps += 1;
            if steps.is_multiple_of(ARCS_PER_CHECK) {
                work.check();
            }
            let (vertex, is_left) = (*vertex, *vertex < lefts);
            if let Some(link) = links.find(|link| link.is_negative() == is_left) {
                let target = link.index() + if is_left { lefts } else { 0 };
                match marks[target] {
                    UNSEEN => entered = Some(target),
                    // No root comes after a mark that is closed.
                    place => while roots.pop_if(|root| *root > place).is_some() {},
                }
            } else {
                path.pop();
                if let Some(root) = roots.pop_if(|root| *root == marks[vertex]) {
                    for member in open.drain(root as usize..) {
                        marks[member as usize] = CLOSED | vertex as u32;
                    }
                }
            }
        }
        debug_assert!(open.is_empty() && roots.is_empty());
    }
    let right = marks.split_off(lefts);
    [marks, right]
}
