//! A test marked `-->` is meant to fail, so nothing in it is a finding.

use crate::diagnostic::Analysis;
use crate::eo::calls::Program;
use crate::eo::lower::{AttributeRole, NodeId, Op};

pub fn drop_findings(program: &Program<'_>, analysis: &mut Analysis) {
    if analysis.findings.is_empty() && analysis.recursions.is_empty() {
        return;
    }
    let code = program.code;
    let tests = code.attributes.iter().filter(|it| it.role == AttributeRole::ThrowingTest);
    let nodes = tests.flat_map(|test| match code[test.value].op {
        Op::Formation(body) => code[body].first.index()..=test.value.index(),
        _ => test.value.index()..=test.value.index(),
    });
    let mut places: Vec<_> = nodes.map(|node| program.location(NodeId::new(node))).collect();
    places.sort_unstable();
    analysis.findings.retain(|it| places.binary_search(&it.location).is_err());
    analysis.recursions.retain(|it| places.binary_search(&it.location).is_err());
}
