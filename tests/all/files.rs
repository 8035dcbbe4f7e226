//! Files as people save them give the clean file's result.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::support::{run, run_file};

const SCRIPT: &str = "; Größe\n(set-info :source |café\nau lait|)\n(declare-const |é| Real)\n\
    (assert (= (* 2 |é|) 3))\n(check-sat)\n(get-model)\n(echo \"à\nb\")\n";
const REPLIES: &str = "sat\n(\n  (define-fun |é| () Real (/ 3.0 2.0))\n)\n\"à\nb\"\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

#[test]
fn every_form_gives_the_same_replies() {
    let (marked, spaced) = (format!("\u{feff}{SCRIPT}"), SCRIPT.replace(' ', "\u{a0}"));
    let (front, back) = SCRIPT.as_bytes().split_at(70);
    let skippable_frame = b"\x50\x2a\x4d\x18\x02\0\0\0ab".to_vec();
    for (form, bytes) in [
        ("clean", SCRIPT.into()),
        ("bom", marked.clone().into_bytes()),
        ("crlf", SCRIPT.replace('\n', "\r\n").into()),
        ("no-last-newline", SCRIPT.trim_end().into()),
        ("latin1", latin1(SCRIPT)),
        ("nbsp", spaced.clone().into()),
        ("latin1-nbsp", latin1(&spaced)),
        ("utf16le", utf16(&marked, u16::to_le_bytes)),
        ("utf16be", utf16(&marked, u16::to_be_bytes)),
        ("utf16-unmarked", utf16(SCRIPT, u16::to_le_bytes)),
        ("utf16-pairs", utf16(&format!(";{}\n{SCRIPT}", "𝔸".repeat(9_000)), u16::to_le_bytes)),
        ("gz", gzip(SCRIPT.as_bytes())),
        ("gz-members", [gzip(front), gzip(back)].concat()),
        ("gz-utf16", gzip(&utf16(&marked, u16::to_le_bytes))),
        ("zst", zstd(SCRIPT.as_bytes())),
        ("zst-frames", [skippable_frame, zstd(front), zstd(back)].concat()),
    ] {
        for result in [run_file(&format!("form-{form}"), &bytes), run(&[], &bytes)] {
            assert_eq!(
                (result.status, &*result.stdout, &*result.stderr),
                (0, REPLIES, ""),
                "{form}"
            );
        }
    }
}

#[test]
fn a_damaged_file_gets_no_answer() {
    let script = b"(assert (< 1 2)) (check-sat)";
    let cut = |bytes: Vec<u8>| bytes[..bytes.len() - 3].to_vec();
    let wrong_checksum = |mut bytes: Vec<u8>, from_end: usize| {
        let at = bytes.len() - from_end;
        bytes[at] ^= 1;
        bytes
    };
    for (form, bytes) in [
        ("gz-cut", cut(gzip(script))),
        ("zst-cut", cut(zstd(script))),
        ("gz-checksum", wrong_checksum(gzip(script), 6)),
        ("zst-checksum", wrong_checksum(zstd(script), 1)),
        ("utf16", cut(utf16("(assert true) (check-sat)", u16::to_le_bytes))),
        (
            "utf32",
            "\u{feff}(check-sat)".chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
        ),
        ("zip", b"PK\x03\x04 (check-sat)".to_vec()),
    ] {
        let result = run_file(&format!("damaged-{form}"), bytes);
        assert!(result.status == 1 && result.stdout.starts_with("(error"), "{form}: {result:?}");
    }
}
