//! Rows of CSV text.

use std::fmt::Write;

pub fn header(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let cells: Vec<String> = names.into_iter().map(|name| as_text(name.as_ref())).collect();
    cells.join(",") + "\n"
}

/// Each number has the fewest digits that read back as the same bits.
pub(crate) fn push_row(text: &mut String, numbers: impl IntoIterator<Item = f64>) {
    for (column, number) in numbers.into_iter().enumerate() {
        // Writing to a string cannot fail.
        let _ = write!(text, "{}{number:?}", if column == 0 { "" } else { "," });
    }
    text.push('\n');
}

/// One cell, which a spreadsheet will not take for a formula.
fn as_text(name: &str) -> String {
    let guard = if name.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    if name.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{guard}{}\"", name.replace('"', "\"\""))
    } else {
        format!("{guard}{name}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_back_exactly() {
        let numbers = [0.1 + 0.2, -0.0, 5e-324, f64::MAX, 1.0 / 3.0, -1e-7, 1e22];
        let mut text = String::new();
        push_row(&mut text, numbers);
        let read = text.trim_end().split(',').map(|cell| cell.parse::<f64>().unwrap().to_bits());
        assert!(read.eq(numbers.map(f64::to_bits)), "{text}");
    }

    #[test]
    fn names_stay_text() {
        assert_eq!(header(["a.x", "=1+1", "b,\"c\""]), "a.x,'=1+1,\"b,\"\"c\"\"\"\n");
    }
}
