//! Recursion in the procedural languages, as the original Toyl analyzer prints it.
//!
//! The walk starts from each function that no earlier walk reached, follows every call, and prints
//! a line whenever it meets a function that is on its path already.

use std::io::{self, Write};
use std::ops::ControlFlow;

use petgraph::graph::EdgeIndex;
use petgraph::visit::{Dfs, Reversed};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Report;
use crate::base::graph::{CallEnds, CallGraph, components, rotate_to_min_by_key};
use crate::diagnostic::{Analysis, LoopKind, RecursiveFunction};
use crate::source::Location;

/// The number of paths can grow exponentially.
const MOST_LINES: usize = 10_000;

/// Each call followed and each name of a line is a step. This bounds a walk that prints hundreds
/// of megabytes, or that meets only loops which are not reported.
const MOST_STEPS: usize = 100_000_000;

pub fn write(report: Report, out: &mut dyn Write) -> io::Result<()> {
    write_within(MOST_STEPS, report, out)
}

fn write_within(most_steps: usize, report: Report, out: &mut dyn Write) -> io::Result<()> {
    let loops =
        report.analysis.findings.iter().filter(|it| it.loop_kind == LoopKind::FunctionCalls);
    let reported: FxHashSet<_> = loops.map(|finding| finding.location).collect();
    if reported.is_empty() {
        return Ok(());
    }
    let functions = functions(report.analysis, &reported);
    let mut walk = Walk::new(&functions, &report.analysis.walk.baselined, most_steps);
    for start in 0..functions.len() {
        if walk.from(start, out)?.is_break() {
            let (lines, json) = (walk.lines, "`--format json` lists each loop once");
            return writeln!(out, "The walk stopped at its limit, after {lines} lines. {json}.");
        }
    }
    Ok(())
}

#[derive(Default)]
struct Function<'a> {
    name: &'a str,
    /// In order, and only those from which a reported loop can be reached.
    callees: Vec<usize>,
    /// Its index and entry in the walk filter, if its component holds a reported loop.
    recursive: Option<(usize, &'a RecursiveFunction)>,
}

fn functions<'a>(analysis: &'a Analysis, reported: &FxHashSet<Location>) -> Vec<Function<'a>> {
    let graph = call_graph(analysis);
    let recursive: FxHashMap<_, _> =
        analysis.walk.functions.iter().enumerate().map(|it| (it.1.definition, it)).collect();
    let mut functions: Vec<_> = (analysis.structure.functions.iter())
        .map(|it| Function { name: &it.name, ..Function::default() })
        .collect();
    let caller = |call: EdgeIndex| graph.caller(call);
    let mut leads_to_a_loop = Dfs::empty(Reversed(&graph));
    for component in components(&graph, |call| recursive.contains_key(&graph[caller(call)])) {
        let members = component.into_iter().map(caller);
        if members.clone().any(|member| reported.contains(&graph[member])) {
            for member in members {
                functions[member.index()].recursive = recursive.get(&graph[member]).copied();
                leads_to_a_loop.stack.push(member);
            }
        }
    }
    while leads_to_a_loop.next(Reversed(&graph)).is_some() {}
    for call in graph.raw_edges() {
        if leads_to_a_loop.discovered[call.target().index()] {
            functions[call.source().index()].callees.push(call.target().index());
        }
    }
    functions
}

fn call_graph(Analysis { structure, .. }: &Analysis) -> CallGraph<Location, ()> {
    let mut graph = CallGraph::new();
    let by_definition: FxHashMap<_, _> = (structure.functions.iter())
        .map(|it| (it.definition, graph.add_node(it.definition)))
        .collect();
    for call in &structure.calls {
        if let Some((&caller, &callee)) =
            by_definition.get(&call.caller).zip(by_definition.get(&call.callee))
        {
            graph.add_edge(caller, callee, ());
        }
    }
    graph
}

struct Walk<'a> {
    functions: &'a [Function<'a>],
    baselined: FxHashSet<&'a [Location]>,
    /// The functions that were entered, each with the number of its calls that were followed.
    path: Vec<(usize, usize)>,
    position_on_path: Vec<Option<usize>>,
    reached: Vec<bool>,
    lines: usize,
    steps_left: usize,
}

impl<'a> Walk<'a> {
    fn new(functions: &'a [Function], baselined: &'a [Vec<Location>], most_steps: usize) -> Self {
        Self {
            functions,
            baselined: baselined.iter().map(Vec::as_slice).collect(),
            path: Vec::new(),
            position_on_path: vec![None; functions.len()],
            reached: vec![false; functions.len()],
            lines: 0,
            steps_left: most_steps,
        }
    }

    /// Breaks at a limit.
    fn from(&mut self, start: usize, out: &mut dyn Write) -> io::Result<ControlFlow<()>> {
        if !self.reached[start] {
            self.enter(start);
        }
        while let Some((function, followed)) = self.path.last_mut() {
            let Some(&callee) = self.functions[*function].callees.get(*followed) else {
                self.position_on_path[*function] = None;
                self.path.pop();
                continue;
            };
            if self.lines == MOST_LINES || self.steps_left == 0 {
                return Ok(ControlFlow::Break(()));
            }
            *followed += 1;
            self.steps_left -= 1;
            match self.position_on_path[callee] {
                Some(start) => {
                    self.steps_left = self.steps_left.saturating_sub(self.path.len());
                    if self.is_reported(start) {
                        self.print(start, out)?;
                    }
                }
                None => self.enter(callee),
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn enter(&mut self, function: usize) {
        self.reached[function] = true;
        self.position_on_path[function] = Some(self.path.len());
        self.path.push((function, 0));
    }

    /// Whether `recursion` would report the loop that is the path from `start` on.
    fn is_reported(&self, start: usize) -> bool {
        let members = self.path[start..].iter().map(|step| self.functions[step.0].recursive);
        let Some(mut members) = members.collect::<Option<Vec<_>>>() else { return false };
        rotate_to_min_by_key(&mut members, |member| member.0);
        let definitions: Vec<_> = members.iter().map(|(_, it)| it.definition).collect();
        !members[0].1.is_silenced
            && !members.iter().all(|(_, it)| it.is_endless)
            && !self.baselined.contains(&definitions[..])
    }

    /// The loop is the path from `start` on.
    fn print(&mut self, start: usize, out: &mut dyn Write) -> io::Result<()> {
        self.lines += 1;
        let names: Vec<_> = self.path.iter().map(|step| self.functions[step.0].name).collect();
        let chain = if start == 0 { "-".to_owned() } else { names[..=start].join(" -> ") };
        let calls = names[start..].join(" -> ");
        writeln!(out, "Recursion found: {calls} -> {}\t[chain: {chain}]", names[start])
    }
}

#[cfg(test)]
mod tests {
    use super::Report;
    use crate::diagnostic::Options;
    use crate::source::{Language, Role, SourceFile};

    #[test]
    fn the_steps_have_a_limit() {
        let text = "a() { if (0) a() } b() { a() } c() { b() }".to_owned();
        let sources =
            vec![SourceFile::new("a".into(), Ok(text), Language::Kirpitch, Role::Checked)];
        let options = Options { with_walk: true, ..Options::default() };
        let analysis = crate::workspace::analyze(&sources, &options);
        let last_line = |most_steps| {
            let (report, mut out) =
                (Report { sources: &sources, analysis: &analysis, baselined: 0 }, Vec::new());
            super::write_within(most_steps, report, &mut out).unwrap();
            String::from_utf8(out).unwrap().lines().last().unwrap().to_owned()
        };
        assert!(last_line(8).starts_with("The walk stopped at its limit, after 2 lines."));
        assert!(last_line(9).ends_with("[chain: c/0 -> b/0 -> a/0]"));
    }
}
