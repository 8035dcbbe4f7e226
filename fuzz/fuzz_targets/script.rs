//! Runs any bytes as a script. Nothing may panic or fail the solver's own checks, and the replies
//! must not depend on the pieces in which the bytes arrive.

#![no_main]

use std::io::{self, Read};

use vsmt::Options;
use vsmt::smtlib::{Event, OnError, Session};

/// Parts of the options that write files, lift the limit on work, or make a run unrepeatable.
const AVOIDED: [&str; 6] = ["channel", "limit", "timeout", "memory", "threads", "statistics"];

struct ByteByByte<'a>(&'a [u8]);

impl Read for ByteByByte<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

fn replies(input: impl Read) -> Vec<u8> {
    let (mut options, mut output) = (Options::default(), Vec::new());
    options.work_limit = Some(50_000);
    let mut session = Session::new(options, &mut output);
    session.observe(|event| assert!(!matches!(event, Event::Error { internal: true, .. })));
    session.run("fuzz", input, OnError::Continue).expect("a vector takes any reply");
    drop(session);
    output
}

libfuzzer_sys::fuzz_target!(|script: &[u8]| {
    let text = String::from_utf8_lossy(script);
    if !AVOIDED.iter().any(|word| text.contains(word)) {
        assert_eq!(replies(script), replies(ByteByByte(script)));
    }
});
