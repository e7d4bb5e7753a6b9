//! Drops the findings that a file's comments and `+unlint` metas silence, in any language.

mod directive;
mod targets;

use std::ops::RangeInclusive;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Analysis, Notice, Outline, Rule};
use crate::source::{FileId, Location, SourceFile, Sources, Span};
use directive::{Directive, Extent, MARK};
use targets::Targets;

pub fn apply(sources: &Sources, analysis: &mut Analysis, outline: fn(&SourceFile) -> Outline) {
    let mut files: Vec<_> = analysis.findings.iter().map(|it| it.location.file).collect();
    files.extend(analysis.walk.functions.iter().map(|it| it.definition.file));
    files.sort_unstable();
    files.dedup();
    let silences: FxHashMap<_, _> = files
        .into_par_iter()
        .filter(|&file| sources[file].text.contains(MARK) || sources[file].text.contains("+unlint"))
        .map(|file| (file, Silence::of(&sources[file], &outline(&sources[file]))))
        .collect();
    let covers = |rule, Location { file, span }| {
        silences.get(&file).is_some_and(|silence: &Silence| silence.covers(rule, span.start))
    };
    analysis.findings.retain(|finding| !covers(finding.rule, finding.location));
    for function in &mut analysis.walk.functions {
        function.is_silenced |= covers(Rule::Recursion, function.definition);
    }
    // A notice about too many loops is silenced along with the loops.
    let loop_rules = [Rule::MutualRecursion, Rule::Recursion];
    analysis.notices.retain(|notice| !loop_rules.iter().any(|&rule| covers(rule, notice.location)));
    for (file, silence) in silences {
        analysis.notices.extend(silence.into_faults(file));
    }
}

/// What one file silences.
#[derive(Default)]
struct Silence {
    /// For each rule, sorted spans that do not overlap.
    spans: FxHashMap<Rule, Vec<Span>>,
    /// The comments that do not do what their author meant, and why.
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
        let words =
            outline.unlinted.iter().flat_map(|it| file.text[it.range()].split([' ', '\t', ',']));
        for (rule, lines) in words.filter_map(directive::unlinted) {
            silence.spans.entry(rule).or_default().extend(span_of_lines(file, &lines));
        }
        silence.spans.values_mut().for_each(merge);
        silence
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
                Ok(rule) if rule.is_always_on() => {
                    self.faults.push((comment, format!("The rule \"{name}\" cannot be silenced.")));
                }
                Ok(rule) => self.spans.entry(rule).or_default().extend(&spans),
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
