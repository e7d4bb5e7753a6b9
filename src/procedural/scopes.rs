//! Nested scopes in one table, so that a look-up costs the same at any depth.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Scopes<K, V> {
    /// The definitions of all open scopes, the innermost last.
    bindings: Vec<Binding<K, V>>,
    /// Where each open scope but the outermost starts in `bindings`.
    starts: Vec<usize>,
    visible: FxHashMap<K, usize>,
}

struct Binding<K, V> {
    key: K,
    value: V,
    hides: Option<usize>,
}

impl<K, V> Default for Scopes<K, V> {
    fn default() -> Self {
        Self { bindings: Vec::new(), starts: Vec::new(), visible: FxHashMap::default() }
    }
}

impl<K: Clone + Eq + Hash, V: Copy> Scopes<K, V> {
    pub fn open(&mut self) {
        self.starts.push(self.bindings.len());
    }

    pub fn close(&mut self) {
        let start = self.starts.pop().unwrap_or(0);
        for Binding { key, hides, .. } in self.bindings.drain(start..) {
            match hides {
                Some(outer) => self.visible.insert(key, outer),
                None => self.visible.remove(&key),
            };
        }
    }

    /// If the innermost scope has `key` already, that definition holds and is returned.
    pub fn define(&mut self, key: K, value: V) -> Option<V> {
        let hides = self.visible.get(&key).copied();
        if let Some(first) = hides.filter(|first| first >= self.starts.last().unwrap_or(&0)) {
            return Some(self.bindings[first].value);
        }
        self.visible.insert(key.clone(), self.bindings.len());
        self.bindings.push(Binding { key, value, hides });
        None
    }

    pub fn get(&self, key: &K) -> Option<V> {
        self.visible.get(key).map(|&index| self.bindings[index].value)
    }

    /// The number of definitions in the open scopes, hidden ones too.
    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    /// What the open scopes define, the latest first.
    pub fn keys(&self) -> impl Iterator<Item = K> {
        self.bindings.iter().rev().map(|binding| binding.key.clone())
    }
}
