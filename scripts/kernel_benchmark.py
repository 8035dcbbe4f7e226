#!/usr/bin/env python3
"""Compare the algebra kernel with python-flint, on the polynomials of real runs.

Runs vsmt on SMT-LIB files with the kernel's trace on, samples the distinct calls evenly across
operations and operand sizes, and replays them in python-flint (`pip install python-flint`).
Fails if a result differs, or if an operation takes more than three times as long in geometric mean.

vsmt is timed once, inside the run. python-flint gets the best of three, less the cost of a call
from Python, and its univariate type wherever that applies.
"""

import argparse
import os
import random
import re
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import flint

ALLOWED_RATIO = 3.0
COSTLY_NANOSECONDS = 100_000
# Gcds are logged in a run of their own, so that no other time includes their logging.
LOG_FILTERS = ("kernel=trace,kernel::gcd=off", "kernel::gcd=trace")
LINE = re.compile(r"kernel::([a-z-]+); (\d+); (.*); (.*)\n")


@dataclass(frozen=True)
class Call:
    """One line of the trace."""

    operation: str
    nanoseconds: int
    operands: str
    result: str


def trace(vsmt: str, engine: str, path: str, log_filter: str, seconds: float) -> Iterator[Call]:
    """Yield the kernel calls of one run."""
    command = ["timeout", str(seconds), vsmt, "--engine", engine, path]
    with subprocess.Popen(
        command,
        env=os.environ | {"RUST_LOG": log_filter},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        for line in process.stderr or ():
            if match := LINE.search(line):
                operation, nanoseconds, operands, result = match.groups()
                yield Call(operation, int(nanoseconds), operands, result)


def sample(calls: Iterable[Call], size: int) -> list[Call]:
    """Keep `size` distinct calls for each operation and each fourfold range of operand length."""
    generator = random.Random(0)
    seen: defaultdict[tuple[str, int], set[int]] = defaultdict(set)
    kept: defaultdict[tuple[str, int], list[Call]] = defaultdict(list)
    for call in calls:
        group = (call.operation, len(call.operands).bit_length() // 2)
        if hash(call.operands) in seen[group]:
            continue
        seen[group].add(hash(call.operands))
        if len(kept[group]) < size:
            kept[group].append(call)
        elif (place := generator.randrange(len(seen[group]))) < size:
            kept[group][place] = call
    return [call for group in kept.values() for call in group]


def parse(text: str, names: list[str]) -> Any:
    """Read a polynomial of the trace, such as `3*x1^2*x0^1 + -1`."""
    terms = {}
    for term in text.split(" + "):
        coefficient, *powers = term.split("*")
        exponents = dict(power.split("^") for power in powers)
        terms[tuple(int(exponents.get(name, 0)) for name in names)] = int(coefficient)
    if len(names) > 1:
        return flint.fmpz_mpoly_ctx.get(tuple(names), "lex").from_dict(terms)
    return flint.fmpz_poly([terms.get((degree,), 0) for degree in range(max(terms)[0] + 1)])


def primitive(poly: Any) -> Any:
    """Divide by the content, which keeps the sign."""
    if isinstance(poly, flint.fmpz):
        return (poly > 0) - (poly < 0)
    return poly if poly == 0 else poly / abs(poly.content())


def same_up_to_constant(left: Any, right: Any) -> bool:
    """Whether each is a rational multiple of the other."""
    return primitive(left) in (primitive(right), -primitive(right))


def same_factors(ours: list[tuple[Any, int]], theirs: list[tuple[Any, int]]) -> bool:
    """Whether the factors match one to one, with their multiplicities."""
    return len(ours) == len(theirs) and all(
        any(count == other_count and same_up_to_constant(factor, other) for factor, count in ours)
        for other, other_count in theirs
    )


def by_multiplicity(factors: list[tuple[Any, int]]) -> list[tuple[Any, int]]:
    """Multiply the factors of each multiplicity, which makes a square-free decomposition unique."""
    products: dict[int, Any] = {}
    for factor, count in factors:
        products[count] = factor * products.get(count, 1)
    return [(product, count) for count, product in products.items()]


def best_time(function: Callable[..., Any], arguments: list[Any]) -> tuple[int, Any]:
    """Return the least time of three runs in nanoseconds, and the result."""
    times = []
    for _ in range(3):
        start = time.perf_counter_ns()
        result = function(*arguments)
        times.append(time.perf_counter_ns() - start)
        if times[-1] > 10**8:
            break
    return min(times), result


def factor_over_rationals(poly: Any, method: str) -> tuple[int, Any]:
    """Time a factorisation that python-flint cannot sort over the integers without overflow."""
    context = poly.context()
    rational = flint.fmpq_mpoly_ctx.get(context.names(), "lex").from_dict(poly.to_dict())
    nanoseconds, (unit, factors) = best_time(getattr(rational, method), [])
    terms = (({key: value.p for key, value in factor.terms()}, count) for factor, count in factors)
    return nanoseconds, (unit, [(context.from_dict(factor), count) for factor, count in terms])


def replay(call: Call) -> tuple[int, bool]:
    """Return python-flint's time in nanoseconds, and whether its result is the same."""
    names = sorted(set(re.findall(r"x\d+", call.operands)), key=lambda name: -int(name[1:]))
    names = names or ["x0"]
    texts = call.operands.split(", ")
    eliminated = [texts.pop()] if call.operation in ("resultant", "discriminant") else []
    first, *others = (parse(text, names) for text in texts)
    method = getattr(first, call.operation.replace("square-free", "factor_squarefree"))
    try:
        nanoseconds, theirs = best_time(method, others + (eliminated if len(names) > 1 else []))
    except OverflowError:
        nanoseconds, theirs = factor_over_rationals(first, method.__name__)
    nanoseconds = max(nanoseconds - best_time(first.is_zero, [])[0], 1)

    if call.operation in ("factor", "square-free"):
        powers = (power.split(" @ ") for power in call.result.split(", ") if power)
        ours = [(parse(factor, names), int(count)) for factor, count in powers]
        if call.operation == "factor":
            return nanoseconds, same_factors(ours, theirs[1])
        return nanoseconds, same_factors(by_multiplicity(ours), by_multiplicity(theirs[1]))
    result = parse(call.result, names)
    if call.operation == "gcd":
        return nanoseconds, same_up_to_constant(result, theirs)
    if call.operation == "discriminant":
        # python-flint gives zero for a constant, where the kernel gives one.
        constant = f"{eliminated[0]}^" not in texts[0]
        return nanoseconds, constant or primitive(result) == primitive(theirs)
    return nanoseconds, result == theirs


def report(calls: list[Call]) -> bool:
    """Print a table of time ratios, and return whether the kernel passes."""
    times: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
    passed = bool(calls)
    for call in calls:
        nanoseconds, same = replay(call)
        times[call.operation].append((max(call.nanoseconds, 1), nanoseconds))
        if not same:
            passed = False
            print(f"different results: {call.operation} of {call.operands}")
    print("Time of vsmt over time of python-flint. Costly: either takes 0.1 ms or more.")
    print(f"{'operation':14}{'calls':>7}{'geomean':>9}{'costly':>8}{'geomean':>9}{'total':>8}")
    for operation, pairs in sorted(times.items()):
        mean = statistics.geometric_mean(ours / theirs for ours, theirs in pairs)
        costly = [pair[0] / pair[1] for pair in pairs if max(pair) >= COSTLY_NANOSECONDS]
        costly_mean = f"{statistics.geometric_mean(costly):.2f}" if costly else "-"
        total = sum(pair[0] for pair in pairs) / sum(pair[1] for pair in pairs)
        print(f"{operation:14}{len(pairs):7}{mean:9.2f}{len(costly):8}{costly_mean:>9}{total:8.2f}")
        passed &= mean <= ALLOWED_RATIO
    return passed


def main() -> int:
    """Run the benchmark, and return the exit code."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", help="SMT-LIB files")
    parser.add_argument("--vsmt", default="target/release/vsmt", help="the binary to run")
    parser.add_argument("--engines", default="dpllt,mcsat", help="separated by commas")
    parser.add_argument("--seconds", type=float, default=2, help="time limit of each run")
    parser.add_argument("--sample", type=int, default=50, help="calls per operation and size")
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    calls = (
        call
        for path in options.files
        for engine in options.engines.split(",")
        for log_filter in LOG_FILTERS
        for call in trace(options.vsmt, engine, path, log_filter, options.seconds)
    )
    return 0 if report(sample(calls, options.sample)) else 1


if __name__ == "__main__":
    sys.exit(main())
