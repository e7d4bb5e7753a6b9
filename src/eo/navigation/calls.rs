//! The call hierarchy. In EO, naming an object is calling it, with or without arguments.

use std::collections::BTreeMap;

use super::index::{Reference, Target};
use super::{Navigation, SymbolId, SymbolKind};
use crate::source::{FileId, Span};

/// For each caller or callee, where the calls are written. They are in the caller's file.
pub type CallSites = BTreeMap<SymbolId, Vec<Span>>;

impl Navigation {
    /// Whether `symbol` can stand in a call hierarchy.
    pub fn is_callable(&self, symbol: SymbolId) -> bool {
        matches!(self[symbol].kind, SymbolKind::Object | SymbolKind::Method | SymbolKind::Test)
    }

    pub fn incoming_calls(&self, callee: SymbolId) -> CallSites {
        let calls = self.uses(callee).filter(|(_, reference)| !reference.is_qualifier);
        grouped(calls.map(|(file, call)| (self.caller(file, call), call.name)))
    }

    /// A call on `self` leads to each redefinition too.
    pub fn outgoing_calls(&self, caller: SymbolId) -> CallSites {
        let SymbolId { file, .. } = caller;
        let is_made_by_caller = |call: &&Reference| {
            let mut scopes = self.scopes(SymbolId { file, index: call.holder });
            !call.is_qualifier
                && scopes.find(|&it| it == caller || self.is_routine(it)) == Some(caller)
        };
        let calls = self.files[file.index()].references.iter().filter(is_made_by_caller);
        grouped(calls.flat_map(|call| {
            let mut callees = self.definitions(file, call);
            if let Target::OnSelf { owner, .. } = call.target {
                callees.append(&mut self.in_decorators(owner, self.text(file, call.name)));
            }
            callees.into_iter().filter(|&it| self.is_callable(it)).map(|it| (it, call.name))
        }))
    }

    /// The routine around `call`, or else the nearest named object, or else the file.
    fn caller(&self, file: FileId, call: &Reference) -> SymbolId {
        let holder = SymbolId { file, index: call.holder };
        let is_listed = |&it: &SymbolId| self[it].is_named() || self[it].kind == SymbolKind::File;
        let routine = self.scopes(holder).find(|&it| self.is_routine(it));
        routine.or_else(|| self.scopes(holder).find(is_listed)).unwrap_or(holder)
    }

    /// Whether the calls of the plain objects inside `symbol` are its own: it is a test, or a named
    /// object that takes arguments.
    fn is_routine(&self, symbol: SymbolId) -> bool {
        let has_voids =
            self.members(symbol).next().is_some_and(|it| self[it].kind == SymbolKind::Void);
        self[symbol].is_named() && (has_voids || self[symbol].kind == SymbolKind::Test)
    }
}

fn grouped(calls: impl Iterator<Item = (SymbolId, Span)>) -> CallSites {
    let mut sites = CallSites::new();
    for (symbol, site) in super::sorted(calls) {
        sites.entry(symbol).or_default().push(site);
    }
    sites
}
