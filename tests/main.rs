//! Whole-product tests: they run the real binary and read what it writes.

mod cli;
mod support;
