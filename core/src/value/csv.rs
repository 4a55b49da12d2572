//! Reads a table from CSV, as spreadsheets, loggers and people write it.

use super::{Table, excerpt};
use crate::error::{Error, Located, Origin, Result};
use std::ops::Range;
use std::path::Path;

/// In order of preference; a space stands for any run of blanks.
const SEPARATORS: [u8; 4] = *b";\t ,";
/// The data must begin within this many rows.
const MOST_HEAD_ROWS: usize = 1000;

struct Row {
    line: usize,
    cells: Vec<String>,
}

impl Table {
    /// `picked` gives columns by heading or by number; if it is empty, all are taken.
    pub fn parse(text: &str, path: &Path, picked: &[Located<String>]) -> Result<Self> {
        let file = Origin::file(path);
        let score = |&separator: &u8| {
            let head = rows(text, separator).take(MOST_HEAD_ROWS);
            head.filter(|row| row.is_numeric(separator)).count()
        };
        let separator = SEPARATORS.into_iter().rev().max_by_key(score).filter(|s| score(s) > 0);
        let Some(separator) = separator else {
            return Err(file.error(
                "no row holds a time and a value",
                "write rows of plain numbers, the time first, separated by commas or semicolons",
            ));
        };
        let mut rows = rows(text, separator).peekable();
        let head: Vec<_> = std::iter::from_fn(|| rows.next_if(|row| !row.starts_data())).collect();
        let first = rows.peek().expect("a numeric row starts the data");
        let Range { start: time, end } = first.span();
        if end == time + 1 {
            return Err(file.at_line(first.line).error(
                "the first row of numbers lacks its time or its value",
                "complete the row, or remove it",
            ));
        }
        let mut columns = Vec::new();
        let mut width = end;
        for name in picked {
            let (index, heading) = column(name, &head, time..end)?;
            columns.push(index);
            width = heading.map_or(width, |row| row.cells.len());
        }
        if picked.is_empty() {
            columns.extend(time + 1..end);
        }
        // Only where commas separate can a cell too many shift those that were picked.
        let is_strict = picked.is_empty() || separator == b',';

        let mut table = Self { times: Vec::new(), values: Vec::new() };
        let mut marks = Marks::default();
        for row in rows.filter(|row| !row.is_comment()) {
            let blame =
                |problem: String, remedy| file.clone().at_line(row.line).error(problem, remedy);
            let mut outside = (0..time).chain(width..row.cells.len()).filter(|_| is_strict);
            if let Some(extra) = outside.find(|&i| number(row.cell(i)).is_some()) {
                return Err(blame(
                    format!("the row has a number in column {}, unlike those above", extra + 1),
                    "give every row the same columns; with decimal commas, separate them by `;`",
                ));
            }
            let now = marks.read(&row, time, &file)?;
            if let Some(before) = table.times.last().filter(|&&before| now <= before) {
                return Err(blame(
                    format!("the time {now:?} does not come after {before:?}"),
                    "sort the rows by rising time; for a jump, use two times close together",
                ));
            }
            table.times.push(now);
            for &column in &columns {
                table.values.push(marks.read(&row, column, &file)?);
            }
        }
        marks.check(separator, &file)?;
        Ok(table)
    }
}

/// The rows that are not empty.
fn rows(text: &str, separator: u8) -> impl Iterator<Item = Row> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(separator);
    // Text in memory, with rows of any length, cannot fail to be read.
    let records = reader.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    let row = move |record: csv::StringRecord| {
        // A record's position is that of the empty lines before it.
        let (byte, line) = record.position().map_or((0, 1), |at| (at.byte(), at.line()));
        let skipped = text.as_bytes()[byte as usize..].iter().take_while(|&&b| b == b'\n').count();
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').to_owned());
        let mut cells: Vec<_> =
            cells.filter(|cell| separator != b' ' || !cell.is_empty()).collect();
        if cells.first().is_some_and(|first| first == "#") && cells.len() > 1 && separator == b' ' {
            // A heading that is a comment must still line up with its column.
            let heading = cells.remove(1);
            cells[0] += &heading;
        }
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        Row { line: line as usize + skipped, cells }
    };
    records.map(row).filter(|row| !row.cells.is_empty())
}

impl Row {
    fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    /// The columns from its first entry to its last number. Words after that are remarks.
    fn span(&self) -> Range<usize> {
        let start = self.cells.iter().take_while(|cell| cell.is_empty()).count();
        let last = self.cells.iter().rposition(|cell| number(cell).is_some());
        start..last.filter(|&last| last > start).map_or(self.cells.len(), |last| last + 1)
    }

    fn is_comment(&self) -> bool {
        self.filled().next().is_some_and(|first| first.starts_with('#'))
    }

    /// Whether it reads as a time and values. Words may follow, unless blanks alone set them off.
    fn is_numeric(&self, separator: u8) -> bool {
        let mut numeric = self.filled().map(|cell| number(cell).is_some());
        let later = numeric.next().map_or(0, usize::from) * numeric.filter(|&is| is).count();
        later > 0 && (separator != b' ' || later + 1 == self.cells.len())
    }

    /// A first row of data that is damaged must not pass for a heading.
    fn starts_data(&self) -> bool {
        let looks_numeric = |cell: &str| {
            let unsigned = cell.trim_start_matches(['-', '+', '−', '.']);
            unsigned.starts_with(|c: char| c.is_ascii_digit())
        };
        let mut cells = self.filled();
        let Some(first) = cells.next() else { return false };
        number(first).is_some() || looks_numeric(first) && cells.any(looks_numeric)
    }
}

/// A column's index, and the row that heads it if it was picked by name.
fn column<'a>(
    name: &Located<String>,
    head: &'a [Row],
    span: Range<usize>,
) -> Result<(usize, Option<&'a Row>)> {
    let (origin, name) = (&name.origin, name.value.as_str());
    let headings = |row: &'a Row| row.cells.iter().enumerate().skip(span.start + 1);
    for row in head.iter().rev() {
        let mut found = headings(row).filter(|(_, heading)| *heading == name);
        match (found.next(), found.next()) {
            (Some((index, _)), None) => return Ok((index, Some(row))),
            (Some(_), Some(_)) => {
                let problem = format!("two columns are headed `{}`", excerpt(name));
                return Err(origin.error(problem, "pick one by number; the time is column 1"));
            }
            _ => {}
        }
    }
    match (name.parse(), head.iter().rev().max_by_key(|row| row.cells.len())) {
        (Ok(number), _) if (2..=span.len()).contains(&number) => {
            Ok((span.start + number - 1, None))
        }
        (Err(_), Some(row)) if headings(row).len() > 0 => {
            let known = headings(row).map(|(_, heading)| excerpt(heading));
            Err(origin.unknown("column", &excerpt(name), known))
        }
        _ => Err(origin.error(
            format!("the table has no column of values `{}`", excerpt(name)),
            format!("give a number from 2 to {}; the time is column 1", span.len()),
        )),
    }
}

/// With a decimal point or comma.
fn number(cell: &str) -> Option<f64> {
    let plain = cell.replace(',', ".").replace('−', "-");
    let is_cut_off = cell.starts_with(',') || cell.ends_with(',');
    plain.parse().ok().filter(|value: &f64| value.is_finite() && !is_cut_off)
}

/// The first number of each kind that bears on what a comma means, with its line.
#[derive(Default)]
struct Marks {
    point: Option<(usize, String)>,
    /// As in 0,5.
    decimal_comma: Option<(usize, String)>,
    /// As in 1,500.
    doubtful_comma: Option<(usize, String)>,
}

impl Marks {
    fn read(&mut self, row: &Row, column: usize, file: &Origin) -> Result<f64> {
        let cell = row.cell(column);
        let Some(value) = number(cell) else {
            let found =
                if cell.is_empty() { "nothing".into() } else { format!("`{}`", excerpt(cell)) };
            return Err(file.clone().at_line(row.line).error(
                format!("column {} holds {found}, not a number", column + 1),
                "write a plain number with no unit or thousands separator, or remove the row",
            ));
        };
        let groups = |(whole, rest): (&str, &str)| {
            let is_digits = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
            is_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
        };
        let kind = match cell.trim_start_matches(['-', '+', '−']).split_once(',').map(groups) {
            Some(true) => &mut self.doubtful_comma,
            Some(false) => &mut self.decimal_comma,
            None if cell.contains('.') => &mut self.point,
            None => return Ok(value),
        };
        kind.get_or_insert_with(|| (row.line, excerpt(cell)));
        Ok(value)
    }

    fn check(self, separator: u8, file: &Origin) -> Result<()> {
        let refuse = |line, problem: String| -> Error {
            let remedy = "save the table with decimal points and no thousands separators";
            file.clone().at_line(line).error(problem, remedy)
        };
        match (self.point, self.decimal_comma, self.doubtful_comma) {
            (Some((a, point)), Some((b, comma)), _) | (Some((a, point)), _, Some((b, comma))) => {
                Err(refuse(a.max(b), format!("the table mixes `{point}` with `{comma}`")))
            }
            (None, None, Some((line, comma))) if separator != b';' => {
                Err(refuse(line, format!("the comma in `{comma}` may mark decimals or thousands")))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn parse(text: &str, picked: &[&str]) -> Result<Table> {
        let name = |name: &&str| Located { value: name.to_string(), origin: Origin::default() };
        Table::parse(text, Path::new("load.csv"), &picked.iter().map(name).collect::<Vec<_>>())
    }

    #[test]
    fn values_are_linear_between_rows_and_held_beyond() {
        let table = parse("0,1,10\n2,3,30\n3,0,0", &[]).unwrap();
        for (time, expected) in
            [(-1.0, [1.0, 10.0]), (0.5, [1.5, 15.0]), (2.0, [3.0, 30.0]), (9.0, [0.0; 2])]
        {
            let mut out = [f64::NAN; 2];
            table.evaluate(time, &mut out);
            assert_eq!(out, expected);
        }
    }

    #[test]
    fn every_way_of_saving_gives_the_same_table() {
        let clean = Table { times: vec![0.0, 0.5], values: vec![1.5, -2.0] };
        for text in [
            "0,1.5\n0.5,-2",
            "time,load\n0, 1.5\n0.5, -2\n",
            "2024 pump test, run 3\n\ntime,load\ns,Pa\n\n0,1.5\n,\n5e-1,−2\n\n",
            "sep=;\nZeit;Last\n0;1,5\n0,5;-2\n;\n",
            "time\tload\n0\t1,5\t\n0,5\t-2\t\n",
            "\"time\n(s)\",\"load, total\"\n\"0\",\"1,5\"\n\"0,5\",\"-2\"\n",
            "# time load\n  0     1.5\n# later\n  0.5  -2\n",
            "0 1,5\n0,5 -2\n",
            ",Title,\n,time,load\n,0,1.5\n,0.5,-2\n",
            "time,load,note\n0,1.5,start\n0.5,-2,\n",
        ] {
            assert_eq!(parse(text, &[]).unwrap_or_else(|error| panic!("{text}\n{error}")), clean);
        }
    }

    #[test]
    fn columns_are_picked_by_heading_or_number() {
        let text = "Test\ntime;note;a;b\ns;;N;N\n0;start;1;2\n1;;3;4\n";
        assert_eq!(parse(text, &["b", "3"]).unwrap().values, [2.0, 1.0, 4.0, 3.0]);
        assert_eq!(parse("# t a b\n0 1 2\n", &["a"]).unwrap().values, [1.0]);
        assert_eq!(parse("Test, first\n0,1,2\n", &["3"]).unwrap().values, [2.0]);
    }

    #[test]
    fn a_doubtful_table_is_refused_at_its_line() {
        for (text, picked, words) in [
            ("t,p\n0,1\n\n\n0,2\n", &[][..], "load.csv:5: the time 0.0 does not come after"),
            ("t,p\n0,\n1,2\n", &[], "load.csv:2: the first row"),
            ("t,p\n0 s,1 Pa\n1,2\n", &[], "load.csv:2: column 1 holds `0 s`"),
            ("t,p\n0,n/a\n1,2\n", &[], "load.csv:2: column 2 holds `n/a`"),
            ("t,a,b\n0,,1\n1,2,3\n", &[], "load.csv:2: column 2 holds nothing"),
            ("0,1\n1,nan\n", &[], "load.csv:2: column 2 holds `nan`"),
            ("0,1\n0,5,2\n", &[], "load.csv:2: the row has a number in column 3"),
            ("t,p\n0,0,1,5\n1,0,2,5\n", &["p"], "load.csv:2: the row has a number in column 3"),
            ("0;1.500\n0,5;2\n", &[], "load.csv:2: the table mixes"),
            ("0,\"1,500\"\n", &[], "decimals or thousands"),
            ("time,load\n0,1\n", &["lod"], "did you mean `load`"),
            ("0,1\n", &["1"], "the time is column 1"),
            ("t,a,a\n0,1,2\n", &["a"], "two columns"),
            ("time,load\n", &[], "no row holds"),
        ] {
            let message = parse(text, picked).unwrap_err().to_string();
            assert!(message.contains(words), "no `{words}` in: {message}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 5000,
            rng_seed: RngSeed::Fixed(3),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_text_is_refused_or_gives_a_sound_table(
            text in "[0-3,;.\"#\t\n aé-]{0,20}",
            picked in prop::sample::select(vec![&[][..], &["a"], &["2"]]),
        ) {
            if let Ok(table) = parse(&text, picked) {
                prop_assert!(table.width() > 0 && table.times.is_sorted_by(|a, b| a < b));
                prop_assert_eq!(table.values.len(), table.width() * table.times.len());
            }
        }
    }
}
