//! A test marked `-->` is meant to fail, so nothing in it is a finding.

use crate::diagnostic::Finding;
use crate::eo::refine::Program;
use crate::eo::syntax::{AttributeRole, Kind, NodeId};

pub fn drop_findings(program: &Program<'_>, findings: &mut Vec<Finding>) {
    if findings.is_empty() {
        return;
    }
    let tree = &program.tree;
    let tests = tree.attributes.iter().filter(|it| it.role == AttributeRole::ThrowingTest);
    let nodes = tests.flat_map(|test| match tree[test.value].kind {
        Kind::Formation(body) => tree[body].first.index()..=test.value.index(),
        _ => test.value.index()..=test.value.index(),
    });
    let mut places: Vec<_> = nodes.map(|node| program.location(NodeId::new(node))).collect();
    places.sort_unstable();
    findings.retain(|finding| places.binary_search(&finding.location).is_err());
}
