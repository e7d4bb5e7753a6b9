//! EO analysis through the library. A test is a program with its findings marked in it.

mod advice;
mod agreement;
mod arguments;
mod brute_force;
mod check;
mod conditions;
mod decoratees;
mod evaluator;
mod files;
mod fragile;
mod fragile_state;
mod fragile_witnesses;
mod growth;
mod infinite;
mod inputs;
mod invariance;
mod limits;
mod loops;
mod names;
mod proofs;
mod releases;
mod runaway;
mod undefined;
