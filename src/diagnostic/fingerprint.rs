//! What makes a finding the same one in a later run, after lines move and messages are reworded.
//!
//! Baselines and code-review services store these, so a change here brings old findings back.

use std::hash::Hasher;

use fnv::FnvHasher;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::base::graph::rotate_to_min_by_key;
use crate::diagnostic::{Finding, Step};
use crate::source::{RelativePaths, SourceFile, Sources};

/// How much of a line goes into a key.
const CODE_BYTES: usize = 2000;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key {
    file: String,
    rule: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    object: Option<String>,
    /// A loop's steps, from the one that sorts first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    chain: Vec<String>,
    /// For any other finding, its line with single spaces.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    code: Option<String>,
}

impl Key {
    pub fn of(finding: &Finding, sources: &Sources, paths: &RelativePaths) -> Self {
        let mut chain: Vec<_> = finding.chain.iter().map(Step::path).collect();
        rotate_to_min_by_key(&mut chain, String::clone);
        let (location, object) =
            finding.anchor.clone().unwrap_or((finding.location, finding.object.clone()));
        let file = location.file;
        Self {
            file: paths.of(file).to_owned(),
            rule: finding.rule.name().to_owned(),
            // Left out if it is a step: which step a cycle is reported at depends on line order.
            object: object.filter(|object| !chain.contains(object)),
            code: chain.is_empty().then(|| code_at(&sources[file], finding.location.span.start)),
            chain,
        }
    }

    /// Not the derived `Hash`, which may differ between systems and compilers.
    fn digest(&self, occurrence: usize) -> String {
        let mut hasher = FnvHasher::default();
        let parts = [&self.file, &self.rule].into_iter().chain(&self.object).chain(&self.chain);
        for part in parts.chain(&self.code).chain([&occurrence.to_string()]) {
            hasher.write(part.as_bytes());
            hasher.write(&[0]);
        }
        format!("{:016x}", hasher.finish())
    }
}

fn code_at(file: &SourceFile, offset: u32) -> String {
    let line = &file.text[file.line(file.position(offset).line).unwrap_or_default().range()];
    let head = &line[..line.floor_char_boundary(CODE_BYTES)];
    head.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A different fingerprint for each finding. Those with equal keys are told apart by their order.
pub fn fingerprints(findings: &[Finding], sources: &Sources, paths: &RelativePaths) -> Vec<String> {
    let mut seen = FxHashMap::default();
    let fingerprint = |finding| {
        let key = Key::of(finding, sources, paths);
        key.digest(*seen.entry(key.digest(0)).and_modify(|count| *count += 1).or_insert(0))
    };
    findings.iter().map(fingerprint).collect()
}
