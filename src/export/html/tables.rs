//! Files, nodes and edges as rows, in blocks that are packed in parallel.

use std::io;

use rayon::prelude::*;
use serde::Serialize;

use super::excerpt::Excerpts;
use super::findings::QuotedLines;
use super::pack::pack;
use crate::export::Drawing;
use crate::export::drawing::{Edge, NodeId, NodeKind};
use crate::source::{FileId, Location, Role, SourceFile};

pub const FILES_PER_BLOCK: usize = 64;
const EDGES_PER_BLOCK: usize = 8192;

pub struct Tables<'a> {
    drawing: &'a Drawing<'a>,
    /// The shown nodes in the order of the source. The page knows a node by its index here.
    nodes: Vec<(Location, NodeId)>,
    /// That index for each [`NodeId`].
    rows: Vec<Option<usize>>,
    /// Parallel to the sources. Empty for a file without one.
    packages: Vec<&'a str>,
}

/// The excerpts are apart, because the script unpacks only those that it shows.
#[derive(Serialize)]
pub struct FileBlock {
    /// The name and the package of each.
    files: String,
    nodes: String,
    excerpts: String,
}

/// Name, kind, parent, file, first line, last line, whether it is on a loop, and origin.
type NodeRow<'a> = (&'a str, &'static str, Option<usize>, usize, u32, u32, bool, &'static str);

/// From, to, kind, whether it is on a loop, and the objects for which it lands there.
type EdgeRow = (usize, usize, &'static str, bool, Vec<usize>);

impl<'a> Tables<'a> {
    pub fn new(drawing: &'a Drawing, declared: &'a [(FileId, String)]) -> Self {
        let mut nodes: Vec<_> = drawing.shown().map(|(id, node)| (node.definition, id)).collect();
        nodes.par_sort();
        let mut rows = vec![None; drawing.nodes.len()];
        for (row, (_, id)) in nodes.iter().enumerate() {
            rows[id.index()] = Some(row);
        }
        let mut packages = vec![""; drawing.sources.len()];
        for (file, package) in declared {
            packages[file.index()] = package;
        }
        Self { drawing, nodes, rows, packages }
    }

    pub fn row_of(&self, definition: Location) -> Option<usize> {
        self.nodes.binary_search_by_key(&definition, |&(location, _)| location).ok()
    }

    pub fn file_blocks(&self, quoted: &QuotedLines) -> io::Result<Vec<FileBlock>> {
        let blocks = self.drawing.sources.par_chunks(FILES_PER_BLOCK).enumerate();
        blocks.map(|(at, files)| self.file_block(at * FILES_PER_BLOCK, files, quoted)).collect()
    }

    pub fn edge_blocks(&self) -> io::Result<Vec<String>> {
        let rows = |edges: &[Edge]| Vec::from_iter(edges.iter().filter_map(|it| self.edge_row(it)));
        self.drawing.edges.par_chunks(EDGES_PER_BLOCK).map(|edges| pack(&rows(edges))).collect()
    }

    fn file_block(
        &self,
        first: usize,
        files: &[SourceFile],
        quoted: &QuotedLines,
    ) -> io::Result<FileBlock> {
        let start = self.nodes.partition_point(|(location, _)| location.file.index() < first);
        let mut pending = self.nodes[start..].iter().peekable();
        let (mut nodes, mut texts) = (Vec::new(), Vec::new());
        for (index, file) in (first..).zip(files) {
            let mut excerpts = Excerpts::of(&file.text);
            while let Some(&(_, id)) = pending.next_if(|(at, _)| at.file.index() == index) {
                nodes.push(self.node_row(id, &mut excerpts));
            }
            quoted.get(&index).into_iter().flatten().for_each(|it| excerpts.keep(it.clone()));
            texts.push((file.role != Role::Library).then(|| excerpts.text()));
        }
        let files = files.iter().map(SourceFile::name).zip(&self.packages[first..]);
        Ok(FileBlock {
            files: pack(&Vec::from_iter(files))?,
            nodes: pack(&nodes)?,
            excerpts: pack(&texts)?,
        })
    }

    fn node_row(&self, id: NodeId, excerpts: &mut Excerpts) -> NodeRow<'a> {
        let node = &self.drawing.nodes[id];
        let kind = match node.kind {
            NodeKind::Object => "object",
            NodeKind::Function => "function",
            NodeKind::Redefinition => "redefinition",
        };
        let Location { file, span } = node.definition;
        let line = self.drawing.sources[file].position(span.start).line;
        let last_line = excerpts.keep_definition(line);
        let parent = node.parent.and_then(|parent| self.row(parent));
        (
            &node.name,
            kind,
            parent,
            file.index(),
            line,
            last_line,
            node.is_on_loop,
            node.origin.name(),
        )
    }

    fn edge_row(&self, edge: &Edge) -> Option<EdgeRow> {
        let objects = edge.for_objects.iter().filter_map(|&object| self.row(object)).collect();
        Some((self.row(edge.from)?, self.row(edge.to)?, edge.kind.name(), edge.is_on_loop, objects))
    }

    fn row(&self, id: NodeId) -> Option<usize> {
        self.rows[id.index()]
    }
}
