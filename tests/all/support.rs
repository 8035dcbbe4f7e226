//! Ways to run scripts, in this process and in the program.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};

use vsmt::Options;
use vsmt::smtlib::{OnError, Session};

pub const VSMT: &str = env!("CARGO_BIN_EXE_vsmt");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The replies that a client on standard input gets.
pub fn replies(script: impl AsRef<[u8]>) -> String {
    let mut output = Vec::new();
    let mut session = Session::new(Options::default(), &mut output);
    session.run("in", script.as_ref(), OnError::Continue).unwrap();
    drop(session);
    String::from_utf8(output).unwrap()
}

/// Compares replies word by word, whatever their layout.
#[track_caller]
pub fn expect(script: &str, expected: &str) {
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    assert_eq!(words(&replies(script)), words(expected), "for {script}");
}

#[derive(Debug, PartialEq)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(VSMT);
    command.args(arguments).env_remove("RUST_LOG").current_dir(env!("CARGO_TARGET_TMPDIR"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub fn finish(mut command: Command, input: impl AsRef<[u8]>) -> Run {
    let mut child = command.spawn().unwrap();
    // The program may end without reading it all.
    child.stdin.take().unwrap().write_all(input.as_ref()).ok();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let status = output.status.code().expect("no signal ends the program");
    Run { status, stdout: text(output.stdout), stderr: text(output.stderr) }
}

pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    finish(command(arguments), input)
}

/// A path in the directory that the program runs in.
pub fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

pub fn run_file(name: &str, contents: impl AsRef<[u8]>) -> Run {
    fs::write(scratch(name), contents).unwrap();
    run(&[name], "")
}

/// The files with an extension under a directory of the checkout, in order.
pub fn files(directory: &str, extension: &str) -> Vec<PathBuf> {
    let (mut pending, mut found) = (vec![Path::new(ROOT).join(directory)], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|it| it == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// The program, with its input held open.
pub struct Dialogue {
    pub child: Child,
    pub output: BufReader<ChildStdout>,
}

impl Dialogue {
    pub fn start(arguments: &[&str]) -> Dialogue {
        let mut child = command(arguments).spawn().unwrap();
        Dialogue { output: BufReader::new(child.stdout.take().unwrap()), child }
    }

    pub fn say(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    pub fn ask(&mut self, text: &str) -> String {
        self.say(text);
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line.trim_end().to_owned()
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

/// Declares and asserts that 15 pigeons sit in 14 holes, which takes resolution exponential time.
pub fn pigeons() -> String {
    let mut script = String::new();
    for pigeon in 0..15 {
        let mut seats = String::new();
        for hole in 0..14 {
            script += &format!("(declare-const p{pigeon}_{hole} Bool)");
            seats += &format!(" p{pigeon}_{hole}");
            for other in 0..pigeon {
                script += &format!("(assert (not (and p{pigeon}_{hole} p{other}_{hole})))");
            }
        }
        script += &format!("(assert (or{seats}))");
    }
    script
}

/// A seeded generator (xorshift).
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 16) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
