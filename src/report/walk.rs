//! Recursion in the procedural languages, as the original Toyl analyzer prints it.
//!
//! The walk starts from each function that no earlier walk reached, follows every call, and prints
//! a line whenever it meets a function that is on its path already.

use std::io::{self, Write};
use std::ops::ControlFlow;

use petgraph::graph::NodeIndex;
use petgraph::visit::{Dfs, Reversed};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Report;
use crate::finding::Finding;
use crate::graph::{CallGraph, Structure, components};
use crate::language::Language;
use crate::source::{Location, Sources};

/// The number of paths can grow exponentially.
const MOST_LINES: usize = 10_000;

/// Each call followed and each name printed is a step. This bounds a walk whose lines are huge.
const MOST_STEPS: usize = 5_000_000;

/// Whether `finding` is a loop that the walk shows.
pub fn covers(finding: &Finding, sources: &Sources) -> bool {
    !finding.chain.is_empty() && sources[finding.location.file].language != Language::Eo
}

pub fn write(report: Report, out: &mut dyn Write) -> io::Result<()> {
    let loops = report.analysis.findings.iter().filter(|it| covers(it, report.sources));
    let reported: FxHashSet<_> = loops.map(|finding| finding.chain[0].definition).collect();
    if reported.is_empty() {
        return Ok(());
    }
    let functions = functions(&report.analysis.structure, &reported);
    let mut walk = Walk::new(&functions);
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
    /// Whether its loops are reported: not silenced, in a baseline, or in a file with errors.
    is_reported: bool,
}

fn functions<'a>(structure: &'a Structure, reported: &FxHashSet<Location>) -> Vec<Function<'a>> {
    let mut graph = CallGraph::new();
    let by_definition: FxHashMap<_, _> = structure
        .functions
        .iter()
        .map(|it| (it.definition, graph.add_node(it.definition)))
        .collect();
    for call in &structure.calls {
        if let Some((&caller, &callee)) =
            by_definition.get(&call.caller).zip(by_definition.get(&call.callee))
        {
            graph.add_edge(caller, callee, ());
        }
    }
    let mut functions: Vec<_> = structure
        .functions
        .iter()
        .map(|it| Function { name: &it.name, ..Function::default() })
        .collect();
    let mut leads_to_a_loop = Dfs::empty(Reversed(&graph));
    for group in components(&graph, |_| true) {
        let members = || group.iter().map(|call| graph.raw_edges()[call.index()].source());
        if members().any(|member| reported.contains(&graph[member])) {
            members().for_each(|member: NodeIndex| functions[member.index()].is_reported = true);
            leads_to_a_loop.stack.extend(members());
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

struct Walk<'a> {
    functions: &'a [Function<'a>],
    /// The functions that were entered, each with the number of its calls that were followed.
    path: Vec<(usize, usize)>,
    position_on_path: Vec<Option<usize>>,
    reached: Vec<bool>,
    lines: usize,
    steps: usize,
}

impl<'a> Walk<'a> {
    fn new(functions: &'a [Function]) -> Self {
        let (position_on_path, reached) =
            (vec![None; functions.len()], vec![false; functions.len()]);
        Self { functions, path: Vec::new(), position_on_path, reached, lines: 0, steps: 0 }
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
            if self.lines == MOST_LINES || self.steps > MOST_STEPS {
                return Ok(ControlFlow::Break(()));
            }
            *followed += 1;
            self.steps += 1;
            match self.position_on_path[callee] {
                Some(position) if self.functions[callee].is_reported => {
                    self.print(position, out)?
                }
                Some(_) => {}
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

    /// The loop is the path from `start` on.
    fn print(&mut self, start: usize, out: &mut dyn Write) -> io::Result<()> {
        self.lines += 1;
        self.steps += self.path.len();
        let names: Vec<_> = self.path.iter().map(|step| self.functions[step.0].name).collect();
        let chain = if start == 0 { "-".to_owned() } else { names[..=start].join(" -> ") };
        let calls = names[start..].join(" -> ");
        writeln!(out, "Recursion found: {calls} -> {}\t[chain: {chain}]", names[start])
    }
}
