//! What a picture says about itself: the kinds of arrows that it has, why its loops exist, and
//! what was cut.

use std::collections::BTreeSet;

use super::drawing::{Drawing, Edge, EdgeKind};
use super::palette;
use crate::base::printable::shortened;
use crate::report::Place;

/// The most remarks of one kind.
const SHOWN: usize = 3;

pub struct Key {
    /// The arrow, drawn in characters.
    pub sample: &'static str,
    pub colour: &'static str,
    pub meaning: &'static str,
}

impl Drawing<'_> {
    pub(super) fn keys(&self) -> Vec<Key> {
        let has = |test: fn(&Edge) -> bool| self.edges.iter().any(test);
        let keys = [
            (has(|it| it.is_on_loop), "━━▶", palette::LOOP, "step of a loop"),
            (has(|it| !it.is_on_loop && it.kind == EdgeKind::Call), "──▸", palette::MUTED, "calls"),
            (has(|it| it.kind == EdgeKind::Decorates), "╌╌▷", palette::DECORATION, "decorates"),
            (has(|it| !it.for_objects.is_empty()), "for x", palette::TEXT, "only when self is x"),
        ];
        let used = keys.into_iter().filter(|key| key.0);
        used.map(|(_, sample, colour, meaning)| Key { sample, colour, meaning }).collect()
    }

    /// Lines to stand below the keys.
    pub(super) fn remarks(&self) -> Vec<String> {
        let notices = self.notices.iter().take(SHOWN).map(|notice| {
            let line = format!("{}: {}", Place::of(notice.location, self.sources), notice.message);
            shortened(&line, 400).into_owned()
        });
        let mut remarks: Vec<_> = self.causes().into_iter().chain(notices).collect();
        if self.notices.len() > SHOWN {
            remarks.push(format!("`odin analyze` lists all {} notices.", self.notices.len()));
        }
        if self.size() == 0 {
            remarks.push("There is nothing to draw.".to_owned());
        }
        remarks
    }

    /// A sentence on each redefinition that closes a loop, unless they are too many to read.
    fn causes(&self) -> Vec<String> {
        let closing =
            self.edges.iter().filter(|edge| edge.is_on_loop && !edge.for_objects.is_empty());
        let causes = closing.filter_map(|edge| {
            let (caller, callee) = (&self.nodes[edge.from], &self.nodes[edge.to]);
            let holder = &self.nodes[callee.parent?].path;
            Some(format!(
                "{holder} redefines {}, so the call in {} lands there.",
                callee.name, caller.path
            ))
        });
        let causes = BTreeSet::from_iter(causes);
        if causes.len() <= SHOWN { Vec::from_iter(causes) } else { Vec::new() }
    }
}
