//! The program around a session: flags, input, signals and the exit status.

mod caret;
mod dialects;
mod flags;
mod formulas;
mod input;
mod memory;
mod monitor;
mod prompt;
mod status;

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::time::{Duration, Instant};
use std::{env, fmt, fs, thread};

use clap::CommandFactory;
use flags::Flags;
pub use memory::Allocator;
use monitor::Monitor;
use status::{Status, tell};
use vsmt::Options;
use vsmt::smtlib::{self, Ending, OnError, Session};

/// A stack of the usual size would count against a limit on address space.
const TIMER_STACK: usize = 1 << 16;

/// The Python package runs this too, with the arguments of its script.
pub fn main(arguments: impl Iterator<Item = OsString>) -> ! {
    memory::prefer_huge_pages();
    let arguments = dialects::translate(arguments);
    let mut flags = Flags::read(arguments);
    let limits =
        [flags.memory.filter(|&megabytes| megabytes > 0), memory::limit_for_address_space()];
    flags.memory = limits.into_iter().flatten().min().or(flags.memory);
    if env::var_os("RUST_LOG").is_some() {
        env_logger::init();
    }
    if let Some(limit) = flags.total_timeout.filter(|limit| !limit.is_zero()) {
        let timer = thread::Builder::new().stack_size(TIMER_STACK).spawn(move || end_after(limit));
        if let Err(cause) = timer {
            refuse(format!("cannot keep the limit on the whole run: {cause}"));
        }
    }
    // A client that never reads standard error must not be blocked by a report there.
    panic::set_hook(Box::new(|panic| log::error!("{panic}")));
    guarded(&mut io::stdout(), || match run(&flags) {
        Ok(status) => status,
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Status::Done,
        Err(cause) => {
            tell(&format!("vsmt: cannot write a reply: {cause}"));
            Status::BadInput
        }
    })
    .exit()
}

/// Turns a panic into an error reply.
fn guarded(output: &mut impl Write, work: impl FnOnce() -> Status) -> Status {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref().copied()).unwrap_or("a panic");
        let message = format!("internal error: {cause}; RUST_LOG=error shows where");
        output.write_all(smtlib::error_reply(&message).as_bytes()).ok();
        Status::Bug
    })
}

/// This is a thread of its own, since the limit also holds while the input is awaited.
fn end_after(limit: Duration) {
    thread::sleep(limit);
    let mut output = io::stdout().lock();
    output.write_all(b"timeout\n").ok();
    Status::Done.exit()
}

/// Ends the process as any other bad flag does.
fn refuse(cause: impl fmt::Display) -> ! {
    Flags::command().error(clap::error::ErrorKind::InvalidValue, cause).exit()
}

fn run(flags: &Flags) -> io::Result<Status> {
    if let Some(text) = flags.document()? {
        return io::stdout().write_all(&text).map(|()| Status::Done);
    }
    let started = Instant::now();
    let file = flags.file.as_deref().filter(|&path| path != Path::new("-"));
    let at_terminal = io::stdout().is_terminal() && io::stderr().is_terminal();
    let monitor = Monitor::new(file.is_some(), at_terminal);
    let mut options = Options::default();
    options.cancel = Some(monitor.cancel.clone());
    options.precision = flags.precision;
    options.gap = Some(monitor.gap.clone());
    let mut session = Session::new(options, io::stdout());
    for (keyword, value) in flags.script_options() {
        if let Err(cause) = session.set_default(&keyword, &value) {
            refuse(cause);
        }
    }
    if let Some(path) = &flags.dump_lemmas {
        session.dump_lemmas(create("--dump-lemmas", path, &[file]));
    }
    if let Some(path) = &flags.certificate {
        session.write_certificates(create(
            "--certificate",
            path,
            &[file, flags.dump_lemmas.as_deref()],
        ));
    }
    let others = [file, flags.dump_lemmas.as_deref(), flags.certificate.as_deref()];
    let mut picture = flags.plot.as_deref().map(|path| create("--plot", path, &others));
    session.observe(|event| monitor.notice(event));

    let room = session.solver().options().memory_limit;
    let source = |session: &mut Session, name: &str, input: io::Result<input::Input>, on_error| {
        let input = input.and_then(|input| match flags.infix {
            true => Ok((true, input)),
            false => formulas::recognise(input, file.is_some_and(Path::is_file)),
        });
        match input {
            Ok((true, input)) => formulas::run_input(session, &monitor, name, input, on_error),
            other => run_input(session, name, other.map(|it| it.1), on_error),
        }
    };
    let mut ending = match file {
        Some(path) => {
            monitor.progress().source = at_terminal.then(|| caret::Source::File(path.to_owned()));
            source(&mut session, &path.to_string_lossy(), input::open(path, room), OnError::Stop)
        }
        None if !flags.eval.is_empty() => formulas::run_each(&mut session, &monitor, &flags.eval),
        None if at_terminal && io::stdin().is_terminal() => {
            prompt::converse(&mut session, &monitor, flags.infix)
        }
        None => {
            let input = input::decode(Box::new(io::stdin().lock()), room);
            source(&mut session, "<stdin>", input, OnError::Continue)
        }
    };
    if let (Some(output), Ok(Ending::EndOfInput | Ending::Exit)) = (&mut picture, &ending)
        && !formulas::plot(&mut session, output)
    {
        ending = Ok(Ending::Error);
    }
    if flags.smtlib_stats {
        session.run("--smtlib-stats", &b"(get-info :all-statistics)"[..], OnError::Continue)?;
    }
    if flags.stats {
        for (name, count) in session.solver().statistics() {
            tell(&format!("{name:<24}{count:>14}"));
        }
        tell(&format!("{:<24}{:>14.3}", "seconds", started.elapsed().as_secs_f64()));
    }
    std::mem::forget(session);

    let progress = monitor.progress();
    if progress.has_internal_error {
        return Ok(Status::Bug);
    }
    if ending? == Ending::Error {
        return Ok(Status::BadInput);
    }
    if let Some(path) = file.filter(|_| !progress.has_queried) {
        tell(&format!("vsmt: {} has no (check-sat), so nothing was solved", path.display()));
    }
    Ok(Status::Done)
}

fn run_input(
    session: &mut Session,
    name: &str,
    input: io::Result<input::Input>,
    on_error: OnError,
) -> io::Result<Ending> {
    match input {
        Ok(input) => session.run(name, input, on_error),
        Err(cause) => {
            let reply = smtlib::error_reply(&format!("{name}: cannot read it: {cause}"));
            io::stdout().write_all(reply.as_bytes()).map(|()| Ending::Error)
        }
    }
}

#[test]
fn a_panic_becomes_an_error_reply_and_its_own_status() {
    let mut output = Vec::new();
    assert_eq!(guarded(&mut output, || panic!("a \"broken\" {}", "rule")), Status::Bug);
    assert!(output.starts_with(b"(error \"internal error: a 'broken' rule;"));
}

/// The file that a flag writes to, which must be none of those `in_use`.
fn create(flag: &str, path: &Path, in_use: &[Option<&Path>]) -> fs::File {
    let resolved = |path| fs::canonicalize(path).ok();
    for &other in in_use.iter().flatten() {
        if resolved(other).is_some_and(|other| Some(other) == resolved(path)) {
            refuse(format!("{flag} would overwrite {}", other.display()));
        }
    }
    fs::File::create(path)
        .unwrap_or_else(|cause| refuse(format!("cannot write to {}: {cause}", path.display())))
}
