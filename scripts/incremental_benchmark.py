#!/usr/bin/env python3
"""Times incremental use over a pipe, beside z3 and Yices, and prints a Markdown table. Linux only.

The workloads are a bounded model check, steps on a shared base with and without scopes, many small
push, assert, check, pop rounds, and the peak memory of rounds that each declare a fresh constant.
Every answer is known and is checked.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from pathlib import Path
from random import Random

from common.families import tank_steps
from common.programs import locate
from common.session import Session
from common.smtlib import declare

SOLVERS = {
    "vsmt": ["vsmt"],
    "vs": ["vsmt", "--engine", "vs"],
    "z3": ["z3", "-in"],
    "yices": ["yices-smt2", "--incremental"],
}
CHECKS_PER_BATCH = 500

# Commands that end in a check, and its answer.
Workload = Iterator[tuple[str, str]]


def model_check(depth: int) -> Workload:
    prefix = "(set-logic QF_NRA)"
    for commands, overflow in tank_steps(depth):
        yield f"{prefix}{''.join(commands)}(push 1)(assert {overflow})(check-sat)(pop 1)", "unsat"
        # As a model checker does, keep what has been proved.
        prefix = f"(assert (not {overflow}))"


def rounds(count: int, fresh: bool) -> Workload:
    """Cuts a quarter disc of radius 10 with hyperbolas and lines that may or may not meet it."""
    random = Random(0)
    prefix = "(set-logic QF_NRA)" + "".join(declare("xy"))
    prefix += "(assert (and (> x 0) (> y 0) (<= (+ (* x x) (* y y)) 100)))"
    for index in range(count):
        bound = random.randint(1, 10_000)
        # The greatest value of either term on the disc is 5000.
        term = random.choice(("(* 100 x y)", "(+ (* 300 x) (* 400 y))"))
        claim = f"(assert (> {term} {bound}))"
        if fresh:
            claim = f"(declare-fun c{index} () Real)(assert (< {bound} c{index} {term}))"
        yield f"{prefix}(push 1){claim}(check-sat)(pop 1)", "sat" if bound < 5000 else "unsat"
        prefix = ""


def steps(count: int, afresh: bool) -> Workload:
    """Bounds a variable of a chain of bilinear equations, a step at a time."""
    random, links = Random(0), 12
    names = [f"x{index}" for index in range(links)]
    base = "(set-logic QF_NRA)" + "".join(declare([*names, "y"]))
    base += "(assert (and (> x0 1) (> y 1) (< (+ (* x0 x0) (* y y)) 50)))"
    for before, name in pairwise(names):
        base += f"(assert (= {name} (+ {before} (* x0 y))))"
    for step in range(count):
        index, bound = random.randrange(1, links), random.randint(1, 24)
        # Link k exceeds k + 1, and comes as near to that as one likes.
        check = f"(assert (< x{index} {bound}))(check-sat)"
        request = f"(reset){base}{check}" if afresh else f"(push 1){check}(pop 1)"
        yield (request if step else base + request), "sat" if bound > index + 1 else "unsat"


def measure(command: list[str], workload: Workload, limit: float, memory: bool) -> str:
    """A cell of the table: CPU time or peak memory, or why there is none."""
    with Session(*command) as session:
        done = 0
        while batch := list(islice(workload, CHECKS_PER_BATCH)):
            exchange = session.ask([request for request, _ in batch], limit, since_start=True)
            for reply, (_, answer) in zip(exchange.replies, batch, strict=False):
                if reply != answer:
                    return f"{'unknown' if reply == 'unknown' else 'WRONG'} at check {done + 1}"
                done += 1
            if exchange.ending == "died":
                return f"CRASH at check {done + 1}"
            if exchange.ending == "timeout":
                return f"over {limit:g} s ({done:,} checks)"
        if not memory:
            return f"{session.cpu_seconds():.2f} s"
        status = Path(f"/proc/{session.process.pid}/status").read_text()
        (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", status)
        return f"{int(kilobytes) / 1024:.1f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--solvers", nargs="+", choices=SOLVERS, default=list(SOLVERS), help="default: all")
    add("--depth", type=int, default=30, help="of the model check (default: %(default)s)")
    add("--rounds", type=int, default=10_000, help="memory also at 10 times (default: %(default)s)")
    add("--timeout", type=float, default=120, help="CPU seconds a cell (default: %(default)s)")
    options = parser.parse_args()
    commands = [[locate(SOLVERS[name][0]), *SOLVERS[name][1:]] for name in options.solvers]
    depth, few, many = options.depth, options.rounds, 10 * options.rounds
    table: list[tuple[str, Callable[[], Workload], bool]] = [
        (f"Model check to depth {depth}, CPU time", lambda: model_check(depth), False),
        ("1,000 steps on a shared base, CPU time", lambda: steps(1_000, afresh=False), False),
        ("The same, each after a reset, CPU time", lambda: steps(1_000, afresh=True), False),
        (f"{few:,} rounds, CPU time", lambda: rounds(few, fresh=False), False),
        (f"{few:,} rounds, fresh constants, peak memory", lambda: rounds(few, fresh=True), True),
        (f"{many:,} rounds, fresh constants, peak memory", lambda: rounds(many, fresh=True), True),
    ]
    print(f"| Workload | {' | '.join(options.solvers)} |\n|---|{'---|' * len(commands)}")
    failed = False
    for title, workload, memory in table:
        cells = [measure(command, workload(), options.timeout, memory) for command in commands]
        failed |= any(cell.startswith(("WRONG", "CRASH")) for cell in cells)
        print(f"| {title} | {' | '.join(cells)} |", flush=True)
    sys.exit(1 if failed else 0)


if __name__ == "__main__":
    main()
