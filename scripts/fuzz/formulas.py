"""Random incremental scripts.

Polynomials with independent random coefficients almost never meet the degenerate cases in which
solvers go wrong. So a boundary script first fixes a triangular system of *anchors*, and builds its
atoms from those: many atoms then vanish, touch or lose their degree at the anchors' common roots.
"""

from collections.abc import Callable
from random import Random

from common.smtlib import Script, combine, declare, numeral

CHECKS = 8
_SWITCHES = ("p", "q", "r")
_RELATIONS = ("<", "<=", "<=", "=", "=", ">=", ">=", ">", "distinct")
# The last is far below what a double can tell from zero beside 1.
_NUDGES = ("0.5", "0.001", "0.000000000000000000000001")


class _Boundary:
    def __init__(self, random: Random, variables: list[str]) -> None:
        self.random = random
        self.variables = variables
        self.anchors: list[str] = []
        earlier: list[str] = []
        for variable in random.sample(variables, len(variables)):
            self.anchors.append(self.anchor(variable, earlier))
            earlier.append(variable)

    def constant(self) -> str:
        return numeral(self.random.choice((-3, -2, -1, -1, 1, 1, 2, 3)))

    def linear(self, variables: list[str]) -> str:
        if not variables or self.random.random() < 0.3:
            return self.constant()
        term = f"(* {self.constant()} {self.random.choice(variables)})"
        return term if self.random.random() < 0.4 else f"(+ {term} {self.constant()})"

    def anchor(self, v: str, earlier: list[str]) -> str:
        """Fixes `v`, to a rational or an algebraic value, once the earlier variables are fixed."""
        other = self.linear(earlier)
        match self.random.randrange(10):
            case 0 | 1:
                return f"(- (* {v} {v}) {self.random.choice((1, 2, 2, 3))})"
            case 2:
                return f"(- (* {v} {v}) {other})"
            case 3:
                return f"(- (* {v} {v} {v}) {self.random.choice((v, '0'))} {self.constant()})"
            case 4:
                return f"(- (* {v} {other}) {self.constant()})"
            case 5:
                return v
            case _:
                return f"(- {v} {other})"

    def term(self) -> str:
        """Zero, or degenerate, at the roots of the anchors."""
        pick = self.random.choice
        a, b = pick(self.anchors), pick(self.anchors)
        v, w = pick(self.variables), pick(self.variables)
        line = self.linear(self.variables)
        match self.random.randrange(16):
            case 0:  # a leading coefficient that vanishes
                return f"(+ (* {a} {v} {v}) (* {line} {v}) {self.constant()})"
            case 1:
                return f"(+ (* {a} {v}) {line})"
            case 2:  # a multiple root
                return f"(* {a} {a} {line})"
            case 3:  # roots shared with other atoms
                return f"(* {a} {b})"
            case 4:  # nullified: every coefficient in v vanishes at once
                return f"(+ (* {a} {v}) {b})"
            case 5:
                return f"(+ (* {a} {v} {v}) (* {b} {w}))"
            case 6:  # tangent to b = 0
                return f"({pick('+-')} {b} (* {a} {a}))"
            case 7:  # an isolated zero
                return f"(+ (* {a} {a}) (* {b} {b}))"
            case 8:  # a circle, which small lines touch
                return f"(- (+ (* {v} {v}) (* {w} {w})) {pick('1245')})"
            case 9:  # a divisor that can be zero
                return f"(- (/ {pick((b, line, '1'))} {a}) {self.linear([w])})"
            case 10:
                return f"(ite (< {v} {line}) {a} (- {b}))"
            case 11:
                return f"(- {v} {line})"
            case 12:
                return f"(+ {a} (* {self.constant()} {b}))"
            case _:
                return a

    def atom(self) -> str:
        pick = self.random.choice
        bound = "0"
        if self.random.random() < 0.15:
            bound = pick(("{}", "(- {})")).format(pick(_NUDGES))
        return f"({pick(_RELATIONS)} {self.term()} {bound})"

    def formula(self) -> str:
        if self.random.random() < 0.15:
            return f"(= {self.random.choice(self.anchors)} 0)"
        return _connect(self.random, self.atom)

    def quantified(self) -> str:
        """Binds one or two variables, which shadow the constants of the same name."""
        body = f"({self.random.choice(('and', 'or', '=>'))} {self.atom()} {self.formula()})"
        for variable in self.random.sample(self.variables, self.random.randint(1, 2)):
            body = f"({self.random.choice(('forall', 'exists'))} (({variable} Real)) {body})"
        return body


def _connect(random: Random, atom: Callable[[], str]) -> str:
    match random.randrange(14):
        case 0 | 1:
            return f"(or {atom()} {atom()})"
        case 2:
            return f"({random.choice(('and', 'xor', '=', '=>'))} {atom()} {atom()})"
        case 3:
            return f"(=> {random.choice(_SWITCHES)} {atom()})"
        case 4:
            return f"(ite {random.choice(_SWITCHES)} {atom()} (not {atom()}))"
        case _:
            return atom()


def _script(random: Random, logic: str, variables: list[str], formula: Callable[[], str]) -> Script:
    script = [f"(set-logic {logic})", *declare(variables), *declare(_SWITCHES, "Bool")]
    script += [f"(assert {formula()})" for _ in range(random.randint(0, 2))]
    depth = 0
    for _ in range(CHECKS):
        # Deep stacks are mostly unsat and shallow ones sat, so hover between them.
        while depth and random.random() < 0.2 * depth:
            script.append("(pop 1)")
            depth -= 1
        script.append("(push 1)")
        depth += 1
        script += [f"(assert {formula()})" for _ in range(random.randint(1, 2))]
        if random.random() < 0.25:
            chosen = random.sample(_SWITCHES, random.randint(1, 3))
            literals = " ".join(random.choice((p, p, f"(not {p})")) for p in chosen)
            script.append(f"(check-sat-assuming ({literals}))")
        else:
            script.append("(check-sat)")
    return script


def boundary(random: Random) -> Script:
    variables = list("xyzw"[: random.choice((1, 2, 2, 2, 3, 3, 3, 4))])
    return _script(random, "QF_NRA", variables, _Boundary(random, variables).formula)


def quantified(random: Random) -> Script:
    variables = list("xyz"[: random.randint(2, 3)])
    maker = _Boundary(random, variables)

    def formula() -> str:
        # z3, the only judge here, does not treat a zero divisor under a quantifier as a function.
        while "(/ " in (text := maker.quantified() if random.random() < 0.5 else maker.formula()):
            pass
        return text

    return _script(random, "NRA", variables, formula)


def wide(random: Random) -> Script:
    """Up to eight variables in bounds, linear equations and a few products, under more connectives.

    This is the work of preprocessing, the simplex, linearisation and the SAT core.
    """
    variables = [f"x{index}" for index in range(random.randint(4, 8))]
    products = [" ".join(random.choices(variables, k=2)) for _ in range(random.randint(0, 4))]

    def number() -> str:
        return numeral(random.randint(-3, 3))

    def atom() -> str:
        monomials = random.sample(variables + products, random.choice((1, 1, 2, 2, 3)))
        terms = (f"(* {numeral(random.choice((-2, -1, 1, 1, 3)))} {it})" for it in monomials)
        return f"({random.choice(_RELATIONS)} {combine('+', terms)} {number()})"

    def clause() -> str:
        return combine("or", (_connect(random, atom) for _ in range(random.choice((1, 2, 2)))))

    def formula() -> str:
        return combine("and", (clause() for _ in range(random.randint(2, 7))))

    return _script(random, "QF_NRA", variables, formula)


def small(random: Random) -> Script:
    """Sparse polynomials in three variables, of total degree up to 6, with no planted structure."""
    variables = list("xyz")

    def monomial(degree: int) -> str:
        coefficient = numeral(random.choice((-1, 1)) * random.randint(1, 5))
        return combine("*", [coefficient, *random.choices(variables, k=random.randint(1, degree))])

    def atom() -> str:
        degree = random.randint(1, 6)
        polynomial = combine("+", (monomial(degree) for _ in range(random.randint(1, 4))))
        return f"({random.choice(_RELATIONS)} {polynomial} {numeral(random.randint(-5, 5))})"

    return _script(random, "QF_NRA", variables, lambda: _connect(random, atom))
