//! A loop's steps in words.

use crate::base::printable::{shell_word, shortened};
use crate::diagnostic::{Finding, LoopKind, Step};
use crate::source::Location;

const LONGEST_NAME: usize = 60;

/// The steps that a report shows of a chain.
pub struct Narration {
    /// Each call with its sentence: `1. shape.area calls square.side`.
    pub steps: Vec<(Location, String)>,
    /// A sentence on the steps that are left out, if any are.
    pub omission: Option<String>,
}

/// Describes at most `most` steps. Of a longer chain it keeps both ends, where the loop closes.
pub fn narrate(finding: &Finding, most: usize) -> Narration {
    let chain = &finding.chain;
    let verb = match finding.loop_kind {
        LoopKind::Calls | LoopKind::ObjectCalls | LoopKind::FunctionCalls => "calls",
        LoopKind::Needs | LoopKind::Enters => "needs",
        LoopKind::Decorates => "decorates",
    };
    let has_one_holder = chain.iter().all(|step| step.defined_in == chain[0].defined_in);
    let name = |step: &Step| {
        let name = if has_one_holder { step.name.clone() } else { step.path() };
        shortened(&name, LONGEST_NAME).into_owned()
    };
    let sentence = |at: usize| match chain.len() {
        _ if finding.loop_kind == LoopKind::Enters => "this never returns".to_owned(),
        1 => format!("{} {verb} itself", name(&chain[at])),
        count => {
            format!("{}. {} {verb} {}", at + 1, name(&chain[at]), name(&chain[(at + 1) % count]))
        }
    };
    let omitted = most / 2..most / 2 + chain.len().saturating_sub(most);
    let shown = (0..chain.len()).filter(|at| !omitted.contains(at));
    Narration {
        steps: shown.map(|at| (chain[at].call, sentence(at))).collect(),
        omission: (!omitted.is_empty()).then(|| {
            let (count, left_out) = (chain.len(), omitted.len());
            format!("Not shown: {left_out} of the loop's {count} steps. `--format json` lists all.")
        }),
    }
}

/// A sentence on the objects that inherit the loop, if any do.
pub fn heirs(finding: &Finding) -> Option<String> {
    const NAMED: usize = 5;
    let quoted = |heir: &String| format!("\"{}\"", shortened(heir, LONGEST_NAME));
    let named: Vec<_> = finding.inherited_by.iter().take(NAMED).map(quoted).collect();
    let more = match finding.inherited_by.len() - named.len() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    (!named.is_empty()).then(|| format!("The loop is inherited by {}{more}.", named.join(", ")))
}

/// How to replay the finding, if it has a witness.
pub fn witness(finding: &Finding) -> Option<String> {
    witness_command(finding).map(|command| format!("To see it, run: {command}"))
}

/// The shell command that evaluates the witness.
pub fn witness_command(finding: &Finding) -> Option<String> {
    let arguments = &finding.witness.as_ref()?.replay;
    let words: Vec<_> = arguments.iter().map(|argument| shell_word(argument)).collect();
    (!words.is_empty()).then(|| format!("odin {}", words.join(" ")))
}
