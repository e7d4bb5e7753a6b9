//! How much work each search may do.
//!
//! Budgets count steps, so the output is the same on any machine. None shrinks as the program
//! grows, and one that runs out proves nothing. Where that can hide a finding, a notice says so.

/// A number of steps that grows with the size of what is searched.
#[derive(Clone, Copy)]
pub struct Budget {
    base: usize,
    per_item: usize,
}

impl Budget {
    const fn new(base: usize, per_item: usize) -> Self {
        Self { base, per_item }
    }

    pub const fn for_size(self, items: usize) -> usize {
        self.base + self.per_item * items
    }
}

// Running one entry, in steps of the machine.

/// A run that an entry starts with. Nearly all end far sooner.
pub const RUN: u64 = 8_000;
/// All the choices of inputs for one entry. The plainest come first, and find most loops.
pub const INPUTS: u64 = 400_000;
/// The same beside a checked runtime, where nearly every object is an entry.
pub const INPUTS_IN_RUNTIME: u64 = 40_000;
/// The same for a helper, whose loops count only if they hold for every input.
pub const INPUTS_OF_HELPER: u64 = 10_000;
/// The first run of an entry that [`RUN`] was too short for.
pub const LONG_RUN: u64 = 1_500_000;
/// Once the long runs into one recursion have taken this many, only its tests are still run.
pub const LONG_RUNS_OF_RECURSION: u64 = 40_000_000;
/// A run without shortcuts that confirms a loop.
pub const CONFIRMATION: u64 = 300_000;
/// The least for one round of proofs.
pub const PROOF: u64 = 3_000;
/// A round may take as long as so many trips of the run did, or half of the run if that is less.
pub const TRIPS_OF_PROOF: u64 = 32;
/// A proof about every input.
pub const GENERAL_PROOF: u64 = 20_000;
/// The bytes that one run may hold. A vector that grows takes up to twice that for a moment.
pub const MEMORY: usize = 256 << 20;

/// The bytes that a proof may take on top of those.
pub const MEMORY_OF_PROOF: usize = 32 << 20;
/// The bytes of a program's output that `odin eval` shows.
pub const PRINTED: usize = 1 << 20;

// Probing one definition of the runtime against the atom that may stand in for it.

pub const PROBE: u64 = 400_000;
/// After so many steps, its other probes use the other shortcuts.
pub const UNAIDED_PROBES: u64 = 20_000;

// Running one method for the fragile-base rules.

pub const TRIAL: u64 = 20_000;
/// All the arguments that are tried for it.
pub const TRIALS: u64 = 300_000;

// Tracing. Past these a call counts as made, so they leave more loops reported and hide none.

/// One method, by its nodes.
pub const TRACE: Budget = Budget::new(50_000, 200);
/// An attribute or an argument that makes no call, for a verdict. Past it the value counts as unknown.
pub const TRACE_OF_VALUE: u64 = 8_000;
/// One function, for a verdict. Nearly all that finish take a tenth of it.
pub const TRACE_OF_FUNCTION: u64 = 60_000;
/// All the methods of one recursion, for its verdict.
pub const TRACES_OF_RECURSION: u64 = 1_000_000;
/// An expression that is taken out of its method.
pub const TRACE_OF_EXPRESSION: u64 = 2_000;
/// The bounds that are worked out for the functions of one file, by their routes.
pub const INVARIANTS: Budget = Budget::new(20_000, 50);
/// Ranking functions for one recursion, by its routes.
pub const RANKING: Budget = Budget::new(20_000, 20);

// The searches below serve a whole group at once, so they grow with it.

/// Lookups that the resolver remembers, by nodes. Many names through a long chain are quadratic.
pub const LOOKUPS: Budget = Budget::new(100_000, 2);
/// The resolver's attempts at names that rest on each other, by how many there are.
pub const CYCLIC_ATTEMPTS: Budget = Budget::new(100_000, 8);
/// Objects that flow from one place to the next, by nodes.
pub const FLOWS: Budget = Budget::new(5_000_000, 100);
/// Following each application's own arguments, by nodes.
pub const INSTANCES: Budget = Budget::new(200_000, 8);
/// Calls of methods that are followed and traced, by calls.
pub const METHOD_CALLS: Budget = Budget::new(3_000_000, 20);
/// The calls that each object may still follow once [`METHOD_CALLS`] is spent.
pub const METHOD_CALLS_OF_OBJECT: usize = 100;
/// Steps of the loops between objects, by calls.
pub const LOOPS_BETWEEN_OBJECTS: Budget = Budget::new(100_000, 4);
/// Heirs that are tried as `self` on those loops, by formations.
pub const HEIRS_TRIED: Budget = Budget::new(10_000, 4);
/// Heirs that findings list, by objects.
pub const HEIRS_LISTED: Budget = Budget::new(1_000_000, 2);
