//! The command line.

use std::ffi::OsString;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

use clap::{CommandFactory, Parser};

const EXAMPLES: &str = "\
Examples:
  vsmt problem.smt2                 Solve a file
  vsmt --model --timeout 10 p.smt2  Print a model too, and give up after 10 s
  vsmt                              Type commands at a prompt, or pipe them in
  vsmt -e 'exists x. x^2 = a'       Eliminate quantifiers, in infix notation
  vsmt -in -smt2                    Stand in for z3 under a verification tool

The usual flags of z3 (-in -smt2 -T:S -t:MS -memory:MB -st KEY=VALUE) and of cvc5 (--incremental
--lang=smt2 --produce-models --tlimit=MS --tlimit-per=MS) are understood too.
RUST_LOG=debug writes a log to standard error.

Exit status: 0 the script was run, 1 bad input, 2 bad flags, 3 a bug in vsmt.";

/// An exact SMT-LIB solver for nonlinear real arithmetic
#[derive(Parser, Debug, Default, PartialEq)]
#[command(name = "vsmt", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Flags {
    /// An SMT-LIB script, plain or packed by gzip or zstd; standard input if it is '-' or left out
    pub file: Option<PathBuf>,

    /// Answer a formula in infix notation, such as 'exists x. x^2 = a', in place of a script
    #[arg(
        long,
        short,
        value_name = "FORMULA",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    pub eval: Vec<String>,

    /// Read the input as formulas in infix notation, however it begins
    #[arg(long)]
    pub infix: bool,

    /// Draw the region of the last formula, which must have two parameters
    #[arg(long, value_name = "FILE.svg")]
    pub plot: Option<PathBuf>,

    /// The decision procedure [default: auto]
    #[arg(long, value_parser = ["auto", "vs", "dpllt", "mcsat"])]
    pub engine: Option<String>,

    /// The most threads that a check may use [default: 1]
    #[arg(long, value_name = "N")]
    pub threads: Option<u32>,

    /// Seed the search's pseudo-random choices
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,

    /// Answer 'unknown' once a check has taken this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Print 'timeout' and exit once the whole run has taken this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub total_timeout: Option<Duration>,

    /// Answer 'unknown' once the process holds this much memory
    #[arg(long, value_name = "MB")]
    pub memory: Option<u64>,

    /// Print a model after each 'sat'
    #[arg(long)]
    pub model: bool,

    /// Allow the answer 'delta-sat', for a point at which each comparison is off by at most this
    #[arg(long, value_name = "DELTA", value_parser = positive)]
    pub precision: Option<f64>,

    /// How to print irrational values [default: interval]
    #[arg(long, value_name = "FORMAT", value_parser = ["interval", "ordering", "root-obj", "decimal"])]
    pub algebraic_format: Option<String>,

    /// Shrink unsat cores until no member can be left out
    #[arg(long)]
    pub minimal_cores: bool,

    /// Write a certificate of each unsat and optimum, for vsmt-check to verify
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,

    /// Have an independent SAT solver confirm the Boolean part of each refutation
    #[arg(long)]
    pub check_unsat: bool,

    /// As --check-unsat, and write the arithmetic lemmas to a script for another solver to audit
    #[arg(long, value_name = "FILE")]
    pub dump_lemmas: Option<PathBuf>,

    /// Set any option of 'set-option' before the script starts
    #[arg(long, short, value_name = "KEY=VALUE", value_parser = assignment)]
    pub option: Vec<(String, String)>,

    /// Write counts and the time taken to standard error at the end
    #[arg(long)]
    pub stats: bool,

    /// Write the counts to standard output at the end, as 'get-info :all-statistics' does
    #[arg(long)]
    pub smtlib_stats: bool,

    /// Print the version, and that of the z3 whose dialect is understood, and exit
    #[arg(long)]
    pub version_as_z3: bool,

    /// Print completions for a shell, and exit
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,

    /// Print the manual page in roff, and exit
    #[arg(long)]
    pub man: bool,
}

impl Flags {
    /// Ends the process if they are bad. A lone file goes without the parser, which would take a
    /// tenth of the time of a small problem.
    pub fn read(arguments: Vec<OsString>) -> Flags {
        match &arguments[..] {
            [file] if file.as_encoded_bytes().first().is_some_and(|&first| first != b'-') => {
                Flags { file: Some(file.into()), ..Flags::default() }
            }
            _ => Flags::parse_from(["vsmt".into()].into_iter().chain(arguments)),
        }
    }

    /// The completions, the manual page or the versions, if one of them is asked for.
    pub fn document(&self) -> io::Result<Option<Vec<u8>>> {
        let mut text = Vec::new();
        match self.completions {
            Some(shell) => clap_complete::generate(shell, &mut Flags::command(), "vsmt", &mut text),
            None if self.man => clap_mangen::Man::new(Flags::command()).render(&mut text)?,
            // Why3 picks a driver by the words and the number on the second line.
            None if self.version_as_z3 => {
                let own = Flags::command().render_version();
                text = format!("{own}It reads the dialect of Z3 version 4.8.12\n").into_bytes();
            }
            None => return Ok(None),
        }
        Ok(Some(text))
    }

    /// The SMT-LIB options that the flags stand for. A later one overrides an earlier one.
    pub fn script_options(&self) -> Vec<(String, String)> {
        let text = |count: Option<u64>| count.map(|count| count.to_string());
        let flag = |is_set: bool| is_set.then(|| "true".to_owned());
        let milliseconds = self.timeout.map(|timeout| timeout.as_nanos().div_ceil(1_000_000));
        let named = [
            (":engine", self.engine.clone()),
            (":threads", text(self.threads.map(u64::from))),
            (":random-seed", text(self.seed)),
            (":timeout", text(milliseconds.map(|count| count.try_into().unwrap_or(0)))),
            (":memory", text(self.memory)),
            (":dump-models", flag(self.model)),
            (":algebraic-format", self.algebraic_format.clone()),
            (":minimal-unsat-cores", flag(self.minimal_cores)),
            (":check-unsat", flag(self.check_unsat)),
        ];
        let named = named.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?)));
        self.option.iter().cloned().chain(named).collect()
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|count| Duration::try_from_secs_f64(count).ok());
    duration.ok_or("expected a number of seconds, such as 10 or 0.5")
}

fn positive(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("expected a positive number, such as 0.001")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("expected KEY=VALUE")?;
    Ok((format!(":{}", key.trim_start_matches(':')), value.to_owned()))
}

#[test]
fn a_lone_file_is_read_as_the_parser_reads_it() {
    assert_eq!(Flags::read(vec!["a.smt2".into()]), Flags::parse_from(["vsmt", "a.smt2"]));
}
