"""SMT-LIB text as trees and as scripts. Nothing here recurses: benchmarks nest thousands deep."""

import re
from collections.abc import Iterable, Iterator

Tree = str | list["Tree"]
# One command a string, spaced as `show` spaces it.
Script = list[str]

ANSWERS = ("sat", "unsat")
_OPAQUE = r';[^\n]*|\|[^|]*\||(?:"[^"]*")+'
_TOKEN = re.compile(rf'{_OPAQUE}|[()]|[^\s()|";]+')
_STATUS = re.compile(rf"{_OPAQUE}|\(\s*set-info\s+:status\s+(\w+)\s*\)|\(\s*(check-sat)")


def parse(text: str) -> list[Tree]:
    stack: list[list[Tree]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(":
            stack.append([])
        elif token == ")":
            if len(stack) == 1:
                raise ValueError("a parenthesis closes that was never opened")
            closed = stack.pop()
            stack[-1].append(closed)
        elif token[0] != ";":
            stack[-1].append(token)
    if len(stack) > 1:
        raise ValueError("a parenthesis is never closed")
    return stack[0]


def show(tree: Tree) -> str:
    parts: list[str] = []
    pending = [tree]
    while pending:
        item = pending.pop()
        if parts and parts[-1] != "(" and item != ")":
            parts.append(" ")
        if isinstance(item, str):
            parts.append(item)
        else:
            parts.append("(")
            pending += [")", *reversed(item)]
    return "".join(parts)


def lists(tree: Tree) -> Iterator[list[Tree]]:
    """Every list in the tree, parents first. The caller may change the list it is given."""
    pending = [tree]
    while pending:
        item = pending.pop()
        if isinstance(item, list):
            yield item
            pending += item


def hide_status(text: str) -> tuple[str, str]:
    """The text without its `:status` commands, and the status of its first check."""
    status, checked = "unknown", False

    def visit(match: re.Match[str]) -> str:
        nonlocal status, checked
        checked = checked or bool(match[2])
        if match[1] and not checked:
            status = match[1]
        return "" if match[1] else match[0]

    return _STATUS.sub(visit, text), status


def is_check(command: str) -> bool:
    return command.startswith("(check-sat")


def assumptions(check: str) -> Script:
    """The assumptions of a check, as assertions."""
    if check == "(check-sat)":
        return []
    return [f"(assert {show(literal)})" for literal in parse(check)[0][1]]


def queries(script: Script) -> Iterator[Script]:
    """For each check, the declarations, definitions and assertions that are in force."""
    active: Script = []
    marks: list[int] = []
    for command in script:
        if command == "(push 1)":
            marks.append(len(active))
        elif command == "(pop 1)":
            del active[marks.pop() if marks else 0 :]
        elif is_check(command):
            yield active + assumptions(command)
        elif command.startswith(("(declare-", "(define-", "(assert ")):
            active.append(command)


def numeral(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def combine(operator: str, operands: Iterable[str]) -> str:
    """Applies an associative operator to one operand or more."""
    terms = list(operands)
    return terms[0] if len(terms) == 1 else f"({operator} {' '.join(terms)})"


def declare(names: Iterable[str], sort: str = "Real") -> Script:
    return [f"(declare-fun {name} () {sort})" for name in names]
