//! `--max-chains`. It caps what is reported, so it comes after silencing and the baseline.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::diagnostic::Analysis;

/// Keeps the `max_chains` most severe loops of each family, and says where that drops any.
pub fn apply(analysis: &mut Analysis, max_chains: usize) {
    let Analysis { findings, notices, .. } = analysis;
    let mut families = FxHashMap::<_, Vec<_>>::default();
    for (index, finding) in findings.iter().enumerate() {
        if let Some(family) = &finding.family {
            families.entry(family).or_default().push(index);
        }
    }
    let mut is_dropped = vec![false; findings.len()];
    for (family, mut members) in
        families.into_iter().filter(|(_, members)| members.len() > max_chains)
    {
        members.sort_by_key(|&index| Reverse(findings[index].severity));
        members[max_chains..].iter().for_each(|&index| is_dropped[index] = true);
        notices.push(family.notice(max_chains));
    }
    let mut is_dropped = is_dropped.into_iter();
    findings.retain(|_| is_dropped.next() == Some(false));
    notices.sort();
    notices.dedup();
}
