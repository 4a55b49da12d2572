//! The one place that reads a user's file and turns it into text.

use crate::error::{Error, Origin, Result};
use crate::memory;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// No file may be larger. A mesh of the most cells allowed fits.
const MOST_BYTES: u64 = 1 << 34;
const SAVE_AS_UTF8: &str = "save the file as UTF-8 text";

/// The whole of a file. One that cannot be read is blamed on the place that names it.
pub(crate) fn read_bytes(path: &Path, named_by: &Origin) -> Result<Vec<u8>> {
    read_at_most(path, named_by, MOST_BYTES)
}

/// The decoded text of a file of at most `most_bytes`.
pub(crate) fn read_text(path: &Path, named_by: &Origin, most_bytes: u64) -> Result<String> {
    decode(&read_at_most(path, named_by, most_bytes)?, path)
}

fn read_at_most(path: &Path, named_by: &Origin, most_bytes: u64) -> Result<Vec<u8>> {
    let refuse = |cause: &str, remedy: &str| {
        named_by.error(format!("cannot read `{}`: {cause}", path.display()), remedy)
    };
    let unreadable = |error: io::Error| match error.kind() {
        ErrorKind::NotFound => refuse(
            "there is no such file",
            "check the path; one in a case file is relative to that file",
        ),
        _ => refuse(&error.to_string(), "check the path and the file's permissions"),
    };
    let too_large = || {
        let cause = format!("it is larger than the limit of {most_bytes} bytes");
        refuse(&cause, "check that this is the right file, or make it smaller")
    };
    #[cfg(fuzzing)]
    if !crate::fuzzing::may_read(path) {
        return Err(unreadable(ErrorKind::NotFound.into()));
    }
    // Asked before opening, since a pipe would block and a device might never end.
    let metadata = path.metadata().map_err(unreadable)?;
    if !metadata.is_file() {
        let cause = if metadata.is_dir() { "it is a folder" } else { "it is not a plain file" };
        return Err(refuse(cause, "give the path of a file"));
    }
    if metadata.len() > most_bytes {
        return Err(too_large());
    }
    memory::check(metadata.len() as f64, &format!("reading `{}`", path.display()), named_by)?;
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let mut file = File::open(path).map_err(unreadable)?.take(most_bytes.saturating_add(1));
    file.read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > most_bytes { Err(too_large()) } else { Ok(bytes) }
}

/// Text in UTF-8, UTF-16 or UTF-32, without its byte-order mark and with `\n` ending its lines.
pub(crate) fn decode(bytes: &[u8], path: &Path) -> Result<String> {
    // Without a mark, the zeros around a first character in ASCII give the encoding away.
    let decoded = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => from_utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => from_utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => from_utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => from_utf16(bytes, u16::from_be_bytes),
        _ => from_utf8(bytes),
    };
    let text = decoded.map_err(|(before, cause)| blame_end_of(&before, path, &cause))?;
    if let Some(zero) = text.find('\0') {
        return Err(blame_end_of(&text[..zero], path, "this is not text: it holds a zero byte"));
    }
    Ok(normalised(text))
}

/// The text, or the part before a fault and the fault's cause.
type Decoded = Result<String, (String, String)>;

fn from_utf8(bytes: &[u8]) -> Decoded {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
        let (before, rest) = bytes.split_at(error.valid_up_to());
        let cause = format!(
            "byte 0x{:02X} is not UTF-8: the file is binary, or in a legacy code page such as \
             Windows-1252",
            rest[0]
        );
        (String::from_utf8_lossy(before).into_owned(), cause)
    })
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    let characters = char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok);
    gather(characters, rest, "UTF-16")
}

fn from_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (units, rest) = bytes.as_chunks();
    gather(units.iter().copied().map(unit).map(char::from_u32), rest, "UTF-32")
}

fn gather(characters: impl Iterator<Item = Option<char>>, rest: &[u8], encoding: &str) -> Decoded {
    let mut text = String::new();
    for character in characters.chain(rest.first().map(|_| None)) {
        let Some(character) = character else {
            return Err((text, format!("the file starts as {encoding} but is broken here")));
        };
        text.push(character);
    }
    Ok(text)
}

fn blame_end_of(before: &str, path: &Path, cause: &str) -> Error {
    let line = normalised(before.to_owned()).matches('\n').count() + 1;
    Origin::file(path).at_line(line).error(cause, SAVE_AS_UTF8)
}

fn normalised(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Result<String, String> {
        decode(bytes, Path::new("a.txt")).map_err(|error| error.to_string())
    }

    #[test]
    fn every_unicode_form_gives_the_same_text() {
        for text in ["a: é\r\nb: 𝜏\rc\n", "\u{feff}a: é\nb: 𝜏\nc\n"] {
            let forms: [Vec<u8>; 5] = [
                text.into(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
                text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
            ];
            for bytes in forms {
                assert_eq!(decoded(&bytes).unwrap(), "a: é\nb: 𝜏\nc\n");
            }
        }
    }

    #[test]
    fn what_is_not_text_is_refused_at_its_line() {
        assert!(decoded(b"a\r\nb\r20 \xb0C").unwrap_err().starts_with("a.txt:3: byte 0xB0"));
        assert!(decoded(b"a\0\n\0b").unwrap_err().starts_with("a.txt:2: the file starts as"));
        assert!(decoded(b"ab\nc\0").unwrap_err().starts_with("a.txt:2: this is not text"));
    }

    #[test]
    fn a_file_that_cannot_be_read_says_why() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.txt");
        let cause = |path: &Path| read_text(path, &Origin::default(), 4).unwrap_err().to_string();
        assert!(cause(&path).contains("no such file"));
        assert!(cause(folder.path()).contains("folder"));
        std::fs::write(&path, "12345").unwrap();
        assert!(cause(&path).contains("limit of 4 bytes"));
        assert_eq!(read_text(&path, &Origin::default(), 5).unwrap(), "12345");
    }
}
