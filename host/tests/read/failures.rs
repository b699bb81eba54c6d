//! Errors as data, progress and cancellation.

use crate::*;
use bbc::{
    Cancel, Cancelled,
    read::{ErrorKind, Setting, Source},
};
use std::{
    io::{self, Read},
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

#[test]
fn errors_and_warnings_have_a_kind_a_line_and_remedies_but_no_flags() {
    for (file, kind, line, setting) in [
        (
            "a x 1\na y 0\nb x -1\n",
            ErrorKind::NotSigns,
            Some(2),
            Some(Setting::Zero),
        ),
        (
            "a x 1\na y 1\nb x\n",
            ErrorKind::BadRow,
            Some(3),
            Some(Setting::SkipBadRows),
        ),
        (
            "1,-1,0\n-1,1,1\n",
            ErrorKind::Ambiguous,
            Some(1),
            Some(Setting::Format),
        ),
        ("<html>\n", ErrorKind::Unsupported, None, None),
        ("\n", ErrorKind::NoEdges, None, None),
    ] {
        let error = read::from_reader(file.as_bytes(), &Options::default()).unwrap_err();
        let mut changes = error.remedies().iter().flat_map(|remedy| &remedy.changes);
        let first = changes.next().map(|change| change.setting);
        assert_eq!((error.kind(), error.line(), first), (kind, line, setting));
        assert!(!error.to_string().contains("--"), "{error}");
    }
    let (_, summary) = read("b x 1\n#rust x 1\n", &Options::default()).unwrap();
    let warning = &summary.messages()[0];
    assert_eq!(
        (warning.line, &warning.remedies[0].changes[0].argument),
        (Some(2), &Argument::Switch(false))
    );
    assert!(
        summary.warnings[0].contains("`comments = false`"),
        "{summary:?}"
    );
}

struct EndlessRows;

impl Read for EndlessRows {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let row = b"1 2\n".iter().cycle();
        buffer
            .iter_mut()
            .zip(row)
            .for_each(|(byte, next)| *byte = *next);
        buffer.last_mut().into_iter().for_each(|last| *last = b'\n');
        Ok(buffer.len())
    }
}

#[test]
fn a_stream_tells_its_bytes_and_can_be_cancelled() {
    let (cancel, seen) = (Cancel::new(), AtomicU64::new(0));
    let on_bytes = |bytes| {
        if seen.fetch_max(bytes, Relaxed) > 3_000_000 {
            cancel.cancel();
        }
    };
    let options = with(|options| options.skip_bad_rows = true);
    let source = Source::stream(EndlessRows).counting_bytes(&on_bytes);
    let outcome = cancel.run(&|_| {}, |progress| {
        read::from_source(source, &options, progress)
    });
    assert_eq!(outcome.err(), Some(Cancelled));
    assert!(seen.into_inner() > 3_000_000);
}

#[cfg(target_os = "linux")]
#[test]
fn a_pipe_that_stays_silent_can_be_cancelled() {
    use std::os::fd::AsRawFd;
    let ((pipe, _writer), cancel) = (io::pipe().unwrap(), Cancel::new());
    let path = format!("/proc/self/fd/{}", pipe.as_raw_fd());
    let outcome = cancel.run(&|_| cancel.cancel(), |progress| {
        read::from_path(&path, &Options::default(), progress)
    });
    assert_eq!(outcome.err(), Some(Cancelled));
}

#[test]
fn a_large_file_reads_as_its_bytes_do() {
    let text: String = (0..300_000u64)
        .map(|row| format!("{} {} {}\n", row * row % 50_021, row % 977, row % 2))
        .collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("edges");
    let missing = read::from_path(&path, &Options::default(), &|_| {}).unwrap_err();
    assert_eq!(missing.io_kind(), Some(std::io::ErrorKind::NotFound));
    assert!(missing.to_string().starts_with(path.to_str().unwrap()));

    std::fs::write(&path, &text).unwrap();
    let shares = std::sync::Mutex::new(Vec::new());
    let from_file = read::from_path(&path, &Options::default(), &|share| {
        shares.lock().unwrap().push(share)
    });
    assert!(from_file.unwrap() == read(&text, &Options::default()).unwrap());
    let shares = shares.into_inner().unwrap();
    assert!(
        shares.len() > 2
            && shares.iter().any(|share| (0.1..0.6).contains(share))
            && shares.last() == Some(&1.0),
        "{shares:?}"
    );
}
