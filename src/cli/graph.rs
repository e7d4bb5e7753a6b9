//! `odin graph`: export objects, decoration and calls.

use std::path::{Path, PathBuf};

use clap::ValueEnum;

use super::analysis_args::{self, AnalysisArgs};
use super::output::{self, Destination};
use super::{Error, Status, graphviz};
use crate::export::{self, Drawing};
use crate::report::Report;
use crate::workspace::{FailOn, Settings};

const EXAMPLES: &str = "\
Examples:
  odin graph src -o program.html            A page to explore in a browser
  odin graph src -o program.svg             Draw everything
  odin graph --cycles-only -o loops.png     Draw only the loops (PNG needs Graphviz)
  odin graph --focus cart --format mermaid  One object's family, for Markdown";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The graph's format [default: dot, or what the extension of --output says]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write the graph to this file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Only the reported loops and the objects they involve
    #[arg(long)]
    cycles_only: bool,
    /// Only this object, its decoratees and its decorators
    #[arg(long, value_name = "OBJECT")]
    focus: Option<String>,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Dot,
    #[value(alias = "mmd")]
    Mermaid,
    Json,
    Svg,
    Png,
    #[value(alias = "htm")]
    Html,
}

impl Args {
    /// Points out an extension that asks for something else than was written.
    fn hint_at_format(&self) -> Option<String> {
        let path = self.output.as_deref()?;
        let (extension, name) = (path.extension()?.to_str()?, path.display());
        match (self.format, output::format_of(path)) {
            (None, None) if !["gv", "txt"].contains(&extension) => Some(format!(
                "hint: \"{name}\" is written as DOT, since Odin has no format of that name. \
                 For a picture, name an .svg or a .png file."
            )),
            (Some(written), Some(named)) => output::hint_at_format(path, written, named),
            _ => None,
        }
    }
}

pub fn run(args: Args) -> Result<Status, Error> {
    let settings = Settings::find(Path::new("."))?;
    let mut workspace = args.analysis.workspace(&settings)?;
    workspace.options.with_structure = true;
    workspace.baseline = None;
    let run = analysis_args::run_once(&workspace)?;
    let output = args.output.as_deref();
    let inputs = analysis_args::inputs(&run, &settings).chain(settings.baseline.as_deref());
    output::refuse_clashes(output.as_slice(), inputs)?;
    let report = run.report();
    report.bad_input().for_each(output::say);

    let format = args.format.or_else(|| output::format_of(output?)).unwrap_or(Format::Dot);
    let mut drawing = match (format, &args.focus) {
        (Format::Html, None) => Drawing::for_page(&run.sources, &run.analysis),
        _ => Drawing::new(&run.sources, &run.analysis),
    };
    if let Some(name) = &args.focus {
        drawing.focus(name)?;
    }
    if args.cycles_only {
        drawing.keep_loops();
    }
    write(report, &drawing, format, Destination::new(output))?;
    args.hint_at_format().into_iter().for_each(output::say);
    Ok(Status::of(&run.analysis.findings, FailOn::Never))
}

fn write(
    report: Report,
    drawing: &Drawing,
    format: Format,
    destination: Destination,
) -> Result<(), Error> {
    let bytes = match format {
        Format::Mermaid => {
            let mut chart = Vec::new();
            export::mermaid::write(drawing, &mut chart).map_err(Error::StandardOutput)?;
            if let Some(excess) = export::mermaid::excess(drawing, &chart) {
                output::say(format_args!(
                    "hint: {excess}. Narrow it with --cycles-only or --focus."
                ));
            }
            chart
        }
        Format::Json => return destination.write(|out| export::json::write(drawing, out)),
        Format::Html => return destination.write(|out| export::html::write(report, drawing, out)),
        Format::Dot => export::dot::render(drawing),
        Format::Svg => match graphviz::draw(drawing, "svg") {
            // Graphviz comes first, because it draws loops that share steps more clearly.
            Err(Error::NoGraphviz) => export::svg::render(drawing).map_err(Error::Layout)?,
            drawn => drawn?,
        },
        Format::Png if destination.is_terminal() => return Err(Error::PictureOnTerminal),
        Format::Png => graphviz::draw(drawing, "png")?,
    };
    destination.write(|out| out.write_all(&bytes))
}
