//! Compression, encodings, and files that are not text.

use crate::*;
use std::io::Write;

const FILE: &str = "who,what,sign\nZoë,tea,1\nZoë,thé,-1\n";
const EDGES: &str = "Zoë+tea Zoë-thé";

pub fn compressed(name: &str, text: &[u8]) -> Vec<u8> {
    fn written<W: Write>(mut encoder: W, text: &[u8]) -> W {
        encoder.write_all(text).unwrap();
        encoder
    }
    let fast_xz = lzma_rust2::XzOptions::with_preset(0);
    match name {
        "gzip" => written(
            flate2::write::GzEncoder::new(Vec::new(), Default::default()),
            text,
        )
        .finish()
        .unwrap(),
        "bzip2" => written(
            bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast()),
            text,
        )
        .finish()
        .unwrap(),
        "xz" => written(
            lzma_rust2::XzWriter::new(Vec::new(), fast_xz).unwrap(),
            text,
        )
        .finish()
        .unwrap(),
        "zstd" => {
            ruzstd::encoding::compress_to_vec(text, ruzstd::encoding::CompressionLevel::Fastest)
        }
        _ => text.to_vec(),
    }
}

const COMPRESSIONS: [&str; 4] = ["gzip", "bzip2", "xz", "zstd"];

#[test]
fn every_member_of_an_archive_is_read() {
    for name in COMPRESSIONS {
        let (first, second) = FILE.as_bytes().split_at(25);
        let archive = [compressed(name, first), compressed(name, second)].concat();
        assert_eq!(
            assert_reads(archive, &Options::default(), EDGES).compression,
            Some(name)
        );
    }
    let skippable_frame = b"\x50\x2a\x4d\x18\x02\0\0\0hi";
    assert_reads(
        [skippable_frame, &*compressed("zstd", FILE.as_bytes())].concat(),
        &Options::default(),
        EDGES,
    );
}

#[test]
fn a_truncated_or_damaged_archive_is_never_read_in_part() {
    let skipping = with(|options| options.skip_bad_rows = true);
    for name in COMPRESSIONS {
        let archive = compressed(name, FILE.as_bytes());
        for length in 10..archive.len() {
            assert_fails(&archive[..length], &skipping, &[name, "truncated"]);
        }
        for place in 10..archive.len() {
            let mut damaged = archive.clone();
            damaged[place] ^= 2;
            if let Ok((graph, _)) = read(damaged, &skipping) {
                assert_eq!(edges_of(&graph), EDGES, "{name} with byte {place} changed");
            }
        }
        let long: String = (0..20_000).map(|row| format!("{row} 1 1\n")).collect();
        let archive = compressed(name, long.as_bytes());
        assert_fails(
            &archive[..archive.len() - 5],
            &skipping,
            &[name, "truncated"],
        );
    }
}

#[test]
fn encodings_are_detected() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{FILE}");
        assert_reads(&text, &Options::default(), EDGES);
        for (name, bytes) in [
            ("UTF-16LE", u16::to_le_bytes as fn(_) -> _),
            ("UTF-16BE", u16::to_be_bytes),
        ] {
            let file: Vec<u8> = text.encode_utf16().flat_map(bytes).collect();
            assert_eq!(
                assert_reads(&file, &Options::default(), EDGES).encoding,
                name
            );
            assert_reads(compressed("gzip", &file), &Options::default(), EDGES);
            assert_fails(
                &file[..file.len() - 1],
                &Options::default(),
                &["line 3:", "not valid UTF-16"],
            );
        }
    }
    let latin1: Vec<u8> = FILE.chars().map(|character| character as u8).collect();
    assert_eq!(
        assert_warns(&latin1, &Options::default(), EDGES, &["Latin-1"]).encoding,
        "windows-1252"
    );
    let mixed = [&latin1, "Zoë,gin,1\n".as_bytes()].concat();
    assert_warns(
        mixed,
        &Options::default(),
        &format!("Zoë+gin {EDGES}"),
        &["line 2:"],
    );
}

#[test]
fn a_named_encoding_is_obeyed() {
    let named = |label: &str| with(|options| options.encoding = Some(label.parse().unwrap()));
    // The second byte of this character is a backslash in ASCII.
    assert_reads(b"\"\x95\x5c\",x,1\n", &named("shift_jis"), "表+x");
    assert_reads(b"Zo\xeb,x,1\n", &named("latin-1"), "Zoë+x");
    assert_fails(
        b"a,x,1\nZo\xeb,x,1\n",
        &named("utf-8"),
        &["line 2:", "not valid UTF-8", "--encoding"],
    );
}

#[test]
fn other_kinds_of_file_are_named() {
    for (file, kind) in [
        (&b"7z\xbc\xaf\x27\x1c\0\x04"[..], "7-Zip"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "spreadsheet"),
        (
            &compressed("xz", &compressed("gzip", b"1 1\n")),
            "gzip archive inside another",
        ),
        (b"%PDF-1.7\n1 0 obj\n", "PDF"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0", "binary file"),
        (b"<!DOCTYPE html>\n<p>Not found", "HTML"),
        (b"{\"nodes\": [],\n\"links\": []}\n", "JSON"),
        (b"version https://git-lfs.example/spec/v1\n", "Git LFS"),
    ] {
        assert_fails(file, &Options::default(), &[kind]);
    }
    assert_reads("PAR1 x 1\n", &Options::default(), "PAR1+x");
    assert_reads("BZh9 x 1\n", &Options::default(), "BZh9+x");
}
