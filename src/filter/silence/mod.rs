//! Drops the findings that a file's comments and `+unlint` metas silence, in any language.

mod directive;
mod insertion;
mod targets;

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use memchr::memmem::Finder;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Analysis, Finding, Notice, Outline, Rule};
use crate::source::{FileId, Location, Role, SourceFile, Sources, Span};
use directive::{Directive, Extent, MARK, Unlinted};
pub use insertion::Insertion;
use targets::Targets;

pub fn apply(sources: &Sources, analysis: &mut Analysis, outline: fn(&SourceFile) -> Outline) {
    let mut has_findings = vec![false; sources.len()];
    let places = analysis.findings.iter().flat_map(places_of);
    for place in places.chain(analysis.walk.functions.iter().map(|it| it.definition)) {
        has_findings[place.file.index()] = true;
    }
    let may_silence = |file: &SourceFile, has_findings| {
        has_findings && file.text.contains(MARK) || file.role != Role::Library && may_unlint(file)
    };
    let silences: FxHashMap<_, _> = (0..sources.len())
        .into_par_iter()
        .filter(|&index| may_silence(&sources[index], has_findings[index]))
        .map(FileId::new)
        .map(|file| (file, Silence::of(&sources[file], &outline(&sources[file]))))
        .collect();
    let covers = |rule, Location { file, span }| {
        silences.get(&file).is_some_and(|silence: &Silence| silence.covers(rule, span.start))
    };
    analysis.findings.retain(|finding| !places_of(finding).any(|it| covers(finding.rule, it)));
    for function in &mut analysis.walk.functions {
        function.is_silenced |= covers(Rule::Recursion, function.definition);
    }
    // A notice about too many loops is silenced along with the loops.
    let loop_rules = [Rule::MutualRecursion, Rule::Recursion];
    analysis.notices.retain(|notice| !loop_rules.iter().any(|&rule| covers(rule, notice.location)));
    analysis.missing.retain(|it| !covers(Rule::InfiniteRecursion, it.location));
    for (file, silence) in silences {
        analysis.notices.extend(silence.into_faults(file));
    }
}

fn places_of(finding: &Finding) -> impl Iterator<Item = Location> {
    [finding.location].into_iter().chain(finding.anchor.as_ref().map(|anchor| anchor.0))
}

/// A quick test, which spares a second parse of the files that only silence EO's own linter.
fn may_unlint(file: &SourceFile) -> bool {
    static FINDER: LazyLock<Finder> = LazyLock::new(|| Finder::new("+unlint"));
    let metas = FINDER.find_iter(file.text.as_bytes());
    let values = metas.filter_map(|at| file.text[at + 1..].split(['\n', '+', '#']).next());
    values.flat_map(directive::unlinted).next().is_some()
}

/// What one file silences.
#[derive(Default)]
struct Silence {
    /// For each rule, sorted spans that do not overlap.
    spans: FxHashMap<Rule, Vec<Span>>,
    /// The comments and metas that do not do what their author meant, and why.
    faults: Vec<(Span, String)>,
}

impl Silence {
    fn of(file: &SourceFile, outline: &Outline) -> Self {
        let targets = Targets::new(file, outline);
        let mut silence = Self::default();
        for (index, &comment) in outline.comments.iter().enumerate() {
            match directive::comment(&file.text[comment.range()]) {
                Some(Ok(directive)) => silence.add(&directive, comment, index, &targets),
                Some(Err(fault)) => silence.faults.push((comment, fault)),
                None => {}
            }
        }
        for &meta in &outline.unlinted {
            silence.unlint(file, meta);
        }
        silence.spans.values_mut().for_each(merge);
        silence
    }

    fn unlint(&mut self, file: &SourceFile, meta: Span) {
        let mut names = Vec::new();
        for Unlinted { name, rules, lines } in directive::unlinted(&file.text[meta.range()]) {
            for &rule in rules {
                self.spans.entry(rule).or_default().extend(span_of_lines(file, &lines));
            }
            names.push(name);
        }
        if !names.is_empty() {
            let advice = format!(
                "Since EO 0.53, an `+unlint` of a rule that is not EO's own fails the build. Write \
                 `# {MARK} ignore-file {}` at the top of the file instead.",
                names.join(", ")
            );
            self.faults.push((meta, advice));
        }
    }

    fn add(&mut self, directive: &Directive, comment: Span, index: usize, targets: &Targets) {
        let covered = match directive.extent {
            Extent::File => Ok(vec![Span { start: 0, end: u32::MAX }]),
            Extent::Next => targets.of_comment(index).map(|span| vec![span]),
            Extent::Object(path) => targets.named(path),
        };
        let spans = match covered {
            Ok(spans) => spans,
            Err(fault) => return self.faults.push((comment, fault)),
        };
        for name in &directive.rules {
            match Rule::named(name) {
                Ok([rule]) if rule.is_always_on() => {
                    self.faults.push((comment, format!("The rule \"{name}\" cannot be silenced.")));
                }
                Ok(rules) => {
                    rules.iter().for_each(|&it| self.spans.entry(it).or_default().extend(&spans));
                }
                Err(fault) => self.faults.push((comment, fault)),
            }
        }
    }

    fn covers(&self, rule: Rule, offset: u32) -> bool {
        let spans = self.spans.get(&rule).map_or(&[][..], Vec::as_slice);
        let nearest = spans[..spans.partition_point(|span| span.start <= offset)].last();
        !rule.is_always_on() && nearest.is_some_and(|span| offset < span.end)
    }

    fn into_faults(self, file: FileId) -> impl Iterator<Item = Notice> {
        let notice = move |(span, message)| Notice { location: Location { file, span }, message };
        self.faults.into_iter().map(notice)
    }
}

fn span_of_lines(file: &SourceFile, lines: &RangeInclusive<u32>) -> Option<Span> {
    let end = file.line(*lines.end()).map_or(u32::MAX, |line| line.end);
    Some(Span { start: file.line(*lines.start())?.start, end })
}

fn merge(spans: &mut Vec<Span>) {
    spans.sort_unstable();
    spans.dedup_by(|next, kept| {
        let overlaps = next.start <= kept.end;
        if overlaps {
            *kept = kept.cover(*next);
        }
        overlaps
    });
}
