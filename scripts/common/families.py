"""Families of problems that grow with one number, and whose answers are known."""

from collections.abc import Callable, Iterator
from itertools import combinations

from common.smtlib import Script, combine, declare

_KISSING_NUMBERS = {2: 6, 3: 12, 4: 24}


def _problem(body: Script, satisfiable: bool) -> Script:
    status = "sat" if satisfiable else "unsat"
    return ["(set-logic QF_NRA)", f"(set-info :status {status})", *body, "(check-sat)", "(exit)"]


def _sum_of_squares(terms: list[str]) -> str:
    return combine("+", (f"(* {term} {term})" for term in terms))


def kissing(spheres: int, dimension: int) -> Script:
    """That many unit spheres touch a central one and do not overlap."""
    centres = [[f"x{i}_{axis}" for axis in range(dimension)] for i in range(spheres)]
    body = declare(name for centre in centres for name in centre)
    body += [f"(assert (= {_sum_of_squares(centre)} 4))" for centre in centres]
    for first, second in combinations(centres, 2):
        offsets = [f"(- {a} {b})" for a, b in zip(first, second, strict=True)]
        body.append(f"(assert (>= {_sum_of_squares(offsets)} 4))")
    return _problem(body, spheres <= _KISSING_NUMBERS[dimension])


def hong(variables: int) -> Script:
    """Hong's problem: a point inside the unit ball whose coordinates multiply to more than 1."""
    names = [f"x{i}" for i in range(variables)]
    body = [f"(assert (< {_sum_of_squares(names)} 1))", f"(assert (> {combine('*', names)} 1))"]
    return _problem(declare(names) + body, satisfiable=False)


def tank_steps(depth: int) -> Iterator[tuple[Script, str]]:
    """For each step of a controlled tank, what defines it, and the claim that it overflows.

    At level h the outflow is between sqrt(h) and sqrt(2h), and a pump of uncertain strength runs
    while h < 4. One step takes such a level to at most h - sqrt(h)/2 + 3, which is below 6, and
    lowers any other. So the tank never reaches 6.
    """
    for step in range(depth + 1):
        level, flow, pump = f"level{step}", f"flow{step}", f"pump{step}"
        commands = declare([level, flow, pump])
        if step == 0:
            commands.append(f"(assert (<= 1 {level} 2))")
        else:
            change = f"(- pump{step - 1} (* 0.5 flow{step - 1}))"
            commands.append(f"(assert (= {level} (+ level{step - 1} {change})))")
        commands += [
            f"(assert (and (>= {flow} 0) (<= {level} (* {flow} {flow}) (* 2 {level}))))",
            f"(assert (ite (< {level} 4) (<= 1 {pump} 3) (= {pump} 0)))",
        ]
        yield commands, f"(>= {level} 6)"


def tank(depth: int) -> Script:
    """A bounded model check: the tank overflows within that many steps."""
    steps = list(tank_steps(depth))
    body = [command for commands, _ in steps for command in commands]
    body.append(f"(assert {combine('or', (overflow for _, overflow in steps))})")
    return _problem(body, satisfiable=False)


FAMILIES: dict[str, Callable[[int], Script]] = {
    "hong": hong,
    "kissing2": lambda spheres: kissing(spheres, 2),
    "kissing3": lambda spheres: kissing(spheres, 3),
    "kissing4": lambda spheres: kissing(spheres, 4),
    "tank": tank,
}
