//! One HTML page that explores the findings and the graph, and loads nothing.
//!
//! Odin writes only data into it. The script draws what the reader chooses.

mod excerpt;
mod findings;
mod pack;
mod tables;

use std::io::{self, Write};

use serde::Serialize;

use super::Drawing;
use crate::base::workers;
use crate::report::Report;
use findings::Findings;
use pack::pack;
use tables::{FileBlock, Tables};

const MARKUP: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");

/// Each comes after those that it imports. They end up in one scope.
const MODULES: [&str; 14] = [
    include_str!("script/unpack.js"),
    include_str!("script/data.js"),
    include_str!("script/dom.js"),
    include_str!("script/address.js"),
    include_str!("script/search.js"),
    include_str!("script/links.js"),
    include_str!("script/source.js"),
    include_str!("script/picture.js"),
    include_str!("script/loop.js"),
    include_str!("script/neighbours.js"),
    include_str!("script/neighbourhood.js"),
    include_str!("script/views.js"),
    include_str!("script/sidebar.js"),
    include_str!("script/main.js"),
];

/// Each string is [packed](pack()).
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    report: String,
    blocks: Vec<FileBlock>,
    edges: Vec<String>,
    files_per_block: usize,
    longest_excerpt: u32,
}

pub fn write(report: Report, drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
    let data = workers::run(|| {
        let tables = Tables::new(drawing, &report.analysis.structure.packages);
        let findings = Findings::new(report, &tables);
        io::Result::Ok(Data {
            report: pack(&findings)?,
            blocks: tables.file_blocks(&findings.quoted_lines())?,
            edges: tables.edge_blocks()?,
            files_per_block: tables::FILES_PER_BLOCK,
            longest_excerpt: excerpt::LONGEST,
        })
    })?;
    let (head, body) = MARKUP.split_at(MARKUP.find("<body>").unwrap_or_default());
    write!(out, "{head}<style>\n{STYLE}</style>\n{body}")?;
    write!(out, "<script id=\"data\" type=\"application/json\">")?;
    serde_json::to_writer(&mut *out, &data)?;
    writeln!(out, "</script>\n<script type=\"module\">")?;
    MODULES.iter().try_for_each(|module| write_without_imports(module, out))?;
    writeln!(out, "</script>")
}

fn write_without_imports(module: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut parts = module.split("\nimport ");
    write!(out, "{}", parts.next().unwrap_or_default())?;
    parts.filter_map(|part| part.split_once(';')).try_for_each(|(_, rest)| write!(out, "{rest}"))
}
