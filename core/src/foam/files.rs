//! Finds and unpacks the files of a case, any of which may be gzipped.

use crate::error::{Origin, Result};
use crate::text;
use flate2::read::MultiGzDecoder;
use std::io::Read;
use std::path::{Path, PathBuf};

/// A gzipped file may unpack to this many bytes, plus `MOST_RATIO` times its own size.
const FREE_BYTES: u64 = 256 << 20;
const MOST_RATIO: u64 = 50;

/// The file at `path`, or its gzipped twin.
pub(crate) fn find(path: &Path) -> Option<PathBuf> {
    let mut packed = path.as_os_str().to_owned();
    packed.push(".gz");
    [path.to_owned(), packed.into()].into_iter().find(|path| path.is_file())
}

/// The path and the bytes of a file that must exist.
pub(super) fn load(path: &Path, named_by: &Origin) -> Result<(PathBuf, Vec<u8>)> {
    let path = find(path).unwrap_or_else(|| path.to_owned());
    let bytes = text::read_bytes(&path, named_by)?;
    Ok((path, bytes))
}

/// Undoes gzip and the wide Unicode encodings. Other bytes stay, since they may be binary numbers.
pub(super) fn unpack(mut bytes: Vec<u8>, path: &Path) -> Result<Vec<u8>> {
    if bytes.starts_with(&[0x1f, 0x8b]) {
        let (most, mut plain) = (FREE_BYTES + MOST_RATIO * bytes.len() as u64, Vec::new());
        let refuse = |problem: String| Origin::file(path).error(problem, "unpack it with `gunzip`");
        let outcome = MultiGzDecoder::new(&bytes[..]).take(most + 1).read_to_end(&mut plain);
        outcome.map_err(|error| refuse(format!("the gzipped file is damaged: {error}")))?;
        if plain.len() as u64 > most {
            return Err(refuse(format!("the file unpacks to more than {most} bytes")));
        }
        bytes = plain;
    }
    Ok(match bytes[..] {
        [0xfe | 0xff | 0, ..] | [_, 0, ..] => text::decode(&bytes, path)?.into_bytes(),
        _ => bytes,
    })
}
