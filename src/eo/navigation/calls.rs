//! The call hierarchy. In EO, naming an object is calling it, with or without arguments.

use std::collections::BTreeMap;

use super::index::{Reference, Target};
use super::{Navigation, SymbolId};
use crate::source::Span;

/// For each caller or callee, where the calls are written. They are in the caller's file.
pub type CallSites = BTreeMap<SymbolId, Vec<Span>>;

impl Navigation {
    pub fn incoming_calls(&self, callee: SymbolId) -> CallSites {
        let calls = self.uses(callee).filter(|(_, reference)| !reference.is_qualifier);
        grouped(calls.map(|(file, call)| (SymbolId { file, index: call.caller }, call.name)))
    }

    /// A call on `self` leads to each redefinition too.
    pub fn outgoing_calls(&self, caller: SymbolId) -> CallSites {
        let SymbolId { file, .. } = caller;
        let is_made_by_caller =
            |call: &&Reference| !call.is_qualifier && call.caller == caller.index;
        let calls = self.files[file.index()].references.iter().filter(is_made_by_caller);
        grouped(calls.flat_map(|call| {
            let mut callees = self.definitions(file, call);
            if let Target::OnSelf { owner, .. } = call.target {
                callees.append(&mut self.in_decorators(owner, self.text(file, call.name)));
            }
            callees.into_iter().filter(|&it| self[it].is_routine).map(|it| (it, call.name))
        }))
    }
}

fn grouped(calls: impl Iterator<Item = (SymbolId, Span)>) -> CallSites {
    let mut sites = CallSites::new();
    for (symbol, site) in super::sorted(calls) {
        sites.entry(symbol).or_default().push(site);
    }
    sites
}
