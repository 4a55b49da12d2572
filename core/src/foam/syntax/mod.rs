//! The syntax that all OpenFOAM files share.

mod arithmetic;
mod dictionary;
mod directives;
mod items;
mod lists;
mod macros;
mod parser;
mod scanner;
#[cfg(test)]
mod tests;

pub(crate) use dictionary::{Dictionary, Entry};
pub(crate) use directives::included_path;
pub(crate) use items::{Items, Kind, Numbers};
pub(crate) use parser::read_list;
pub(super) use parser::{parse_body, parse_header};
pub(super) use scanner::Scanner;
