"""Rule names and the evidence against an invalid step, in the user's numbers or names."""

from functools import cache
from typing import Any

from cython import cast
from cython.cimports.dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE, UNIVERSALS
from cython.cimports.dqrat.kernel.paths import OPPOSITE, SAME, Link
from cython.cimports.dqrat.kernel.rules import Outcome
from cython.cimports.dqrat.kernel.satisfaction import Satisfaction
from cython.cimports.dqrat.kernel.steps import Kernel
from cython.cimports.dqrat.kernel.types import NONE, PURE, Flag, Lit, Ref, var
from cython.cimports.libc.limits import LLONG_MAX

from dqrat.formula.symbols import NO_SYMBOLS, Symbols
from dqrat.result import spell

NO_CONFLICT = "unit propagation on its negation meets no conflict"
MOST_LINKS = 40
KINDS = {
    LEMMA: "lemma",
    DELETE: "deletion",
    REDUCE: "reduction",
    UNIVERSALS: "universals",
    EXISTENTIAL: "existential",
}
DELETIONS = Outcome.DEL, Outcome.DEL_UNIT, Outcome.DEL_IGNORED, Outcome.DEL_ABSENT
SATISFACTION_RULES = {
    Outcome.ATA: "ATA",
    Outcome.DQRAT_EXISTS: "DQRAT-exists",
    Outcome.DEL_ABSENT: "Del",
    Outcome.STRENGTHENING: "Strengthen",
    Outcome.BPM: "BPM",
}


def spell_step(kind: int, names: list[int], symbols: Symbols = NO_SYMBOLS) -> str:
    letter = "" if kind == LEMMA else "a " if kind == UNIVERSALS else chr(kind) + " "
    return f"{letter}{symbols.spell(names)} 0" if names else f"{letter}0"


def shorten(lines: list[str]) -> list[str]:
    if len(lines) <= MOST_LINKS:
        return lines
    half = MOST_LINKS // 2
    return [*lines[:half], f"  ... {len(lines) - MOST_LINKS} more clauses", *lines[-half:]]


def rests_on_propagation(fault: int) -> bool:
    """Whether more live clauses could mend the step."""
    return fault in (
        Outcome.NOT_IMPLIED,
        Outcome.NOT_DQRAT_EXISTS,
        Outcome.PREMISE_NOT_IMPLIED,
        Outcome.PIVOT_IN_BOTH_SIGNS,
        Outcome.NOT_REDUCIBLE,
    )


def is_fault_of_form(fault: int) -> bool:
    """Whether the step is refused even where it is taken on trust."""
    return not rests_on_propagation(fault) and fault != Outcome.DEPENDENT


@cache
def rule_names(scheme: int) -> dict[int, str]:
    pure = scheme == PURE
    return {
        Outcome.ATA: "ATA",
        Outcome.ATA_REDUCTION: "ATA",
        Outcome.DQRAT_EXISTS: "DQRAT-exists",
        **dict.fromkeys(DELETIONS, "Del"),
        Outcome.UR: "UR",
        Outcome.LOC_PURE_RED: "Loc-pure-Red" if pure else "EUR",
        Outcome.DQRAT_FORALL: "DQRAT-forall",
        Outcome.MIXED_RED: "Mixed-Red",
        Outcome.BPM: "BPM",
        Outcome.REMOVAL: "D-pure" if pure else "D-rrs",
    }


class Explainer:
    def __init__(self, kernel: Kernel, symbols: Symbols = NO_SYMBOLS) -> None:
        self.kernel, self.symbols = kernel, symbols
        self.rule_names = rule_names(self.kernel.paths.scheme)
        if self.kernel.rules.presence is not None:
            self.rule_names = SATISFACTION_RULES
        self.involved: set[int] = set()  # the variables that the evidence has shown
        self.data: dict[str, Any] = {}  # the evidence, for scripts
        self.budget = 0

    def describe(self, outcome: int) -> str:
        notes = {Outcome.DEL_IGNORED: " (ignored)", Outcome.DEL_ABSENT: " (not live)"}
        return self.rule_names[outcome] + notes.get(outcome, "")

    def tally(self, counts: list[int]) -> dict[str, int]:
        steps: dict[str, int] = {}
        for outcome, name in self.rule_names.items():
            steps[name] = steps.get(name, 0) + counts[outcome]
        return steps

    def is_refuted(self) -> bool:
        return self.kernel.is_refuted()

    def has_live_clause(self) -> bool:
        """Tautologies do not count."""
        for ref in self.kernel.store.live():
            if not self.kernel.store.clause(ref).flags & Flag.TAUTOLOGY:
                return True
        return False

    def live_example(self) -> str:
        """The clause that keeps a satisfaction proof from being complete."""
        return self.clause(cast(Satisfaction, self.kernel).unsatisfied())

    def refutation(self) -> str:
        if self.kernel.units.conflict != NONE:
            return "unit propagation meets a conflict"
        literal = self.symbol(self.kernel.units.forced)
        return f"unit propagation forces the universal literal {literal}"

    def evidence(self, fault: int, kind: int, names: list[int]) -> list[str]:
        """Why the step that the kernel has just refused is invalid."""
        of = self.symbols.of
        culprit, variable = of(self.kernel.culprit), of(abs(self.kernel.culprit))
        pivot = of(names[0]) if names else None
        self.data["step"] = {"kind": KINDS[kind], "literals": self.symbols.each(names)}
        faults_of_form = {
            Outcome.NO_PIVOT: f"the '{chr(kind)}' step names no variable",
            Outcome.UNDECLARED: f"variable {variable} is not declared",
            Outcome.NOT_POSITIVE: f"BPM: {culprit} is negative, where a variable is to be declared",
            Outcome.NOT_NEW: f"BPM: variable {culprit} is already declared",
            Outcome.NOT_EXISTENTIAL: f"BPM: {culprit} is universal, so it has no dependency set",
        }
        if fault in faults_of_form:
            return [faults_of_form[fault]]
        self.involved.update(map(abs, names))
        if fault == Outcome.NOT_IMPLIED:
            lines = [f"ATA: the clause is not implied: {NO_CONFLICT}"]
            if self.kernel.rules.ata_only:
                lines.append("DQRAT-exists: not tried, because of -U")
            elif names:
                lines.append(f"DQRAT-exists: the pivot {pivot} is universal")
        elif fault == Outcome.NOT_DQRAT_EXISTS:
            lines = [f"ATA: the clause is not implied: {NO_CONFLICT}"]
            lines += [f"DQRAT-exists: fails on the pivot {pivot}", *self.resolvent(names)]
        elif fault == Outcome.PIVOT_NOT_UNIVERSAL:
            lines = [f"the pivot {pivot} is existential; only a universal can be reduced"]
        elif fault == Outcome.PREMISE_NOT_IMPLIED:
            lines = [f"the clause is not live, and not implied: {NO_CONFLICT}"]
        elif fault == Outcome.PIVOT_IN_BOTH_SIGNS:
            lines = [
                f"UR: the clause has both {pivot} and {of(-names[0])}",
                f"ATA: the reduced clause is not implied: {NO_CONFLICT}",
            ]
        elif fault == Outcome.MAY_NOT_GROW:
            lines = [
                f"{culprit} would add to the dependencies of {pivot}, {self.why_held(names[0])}"
            ]
        elif fault == Outcome.NOT_REDUCIBLE:
            lines = self.reduction_evidence(names)
        elif fault == Outcome.DEPENDENT:
            title = f"{self.rule_names[Outcome.REMOVAL]}: {pivot} depends on {variable}"
            lines = [title, *self.dependency_paths(-self.kernel.culprit, names[0])]
        else:
            raise ValueError("unknown fault")
        return lines + self.guesses()

    def why_held(self, name: int) -> str:
        """Why a variable's set may not grow in a satisfaction proof."""
        if self.kernel.prefix.find(name) < self.kernel.rules.first_extension:
            return "which is a variable of the formula"
        return "which an earlier deletion by DQRAT-exists has used as an outer variable"

    def other_pivot(self, fault: int, names: list[int], budget: int) -> int:
        """A literal on which the refused lemma meets DQRAT∃, or 0.

        Call `evidence` first, since this replaces the kernel's last candidate. The search ends when
        the budget, in ticks, is spent. `self.budget` is what is left.
        """
        self.budget = budget
        if (
            fault not in (Outcome.NOT_IMPLIED, Outcome.NOT_DQRAT_EXISTS)
            or self.kernel.rules.ata_only
        ):
            return 0
        for name in names[1:]:
            if self.budget <= 0:
                break
            pivot = self.kernel.prefix.literal(name)
            if not self.kernel.prefix.is_universal(var(pivot)) and self.holds_on(pivot):
                return name
        return 0

    def holds_on(self, pivot: Lit) -> bool:
        for candidate in self.kernel.store.index().with_literal(pivot ^ 1):
            ticks = self.kernel.propagator.ticks
            implied = self.kernel.rules.resolvent_implied(candidate, pivot)
            self.budget -= self.kernel.propagator.ticks - ticks
            self.budget -= self.kernel.store.clause(candidate).size
            if not implied or self.budget <= 0:
                return False
        return True

    def symbol(self, literal: Lit) -> int | str:
        return self.symbols.of(self.kernel.prefix.name(literal))

    def literals(self, ref: Ref) -> list[int | str]:
        names = self.kernel.store.names(ref, self.kernel.prefix)
        self.involved.update(map(abs, names))
        return self.symbols.each(sorted(names, key=abs))  # propagation has shuffled them

    def clause(self, ref: Ref) -> str:
        return f"({spell(self.literals(ref))})"

    def resolvent(self, clause: list[int]) -> list[str]:
        symbols, candidate = self.symbols, self.kernel.rules.candidate
        outer = sorted([self.kernel.prefix.name(k) for k in self.kernel.rules.outer], key=abs)
        self.data |= {"candidate": self.literals(candidate), "outer": symbols.each(outer)}
        resolvent = symbols.spell(dict.fromkeys(clause + outer))
        return [
            f"  candidate clause: {self.clause(candidate)}",
            f"  its outer literals: {symbols.spell(outer) or 'none'}",
            f"  the outer resolvent ({resolvent}) is not implied",
        ]

    def reduction_evidence(self, names: list[int]) -> list[str]:
        pivot = names[0]
        rest = [name for name in names if name != pivot]
        path: list[tuple[int, int]] = []
        for end in self.kernel.paths.ends:
            if end.ref == self.kernel.rules.candidate:
                path = self.links_to(end)
        blocking, negation = self.symbol(path[0][1]), self.symbols.of(-pivot)
        clauses = [self.literals(ref) for ref, _ in path]
        self.data["paths"] = [{"from": blocking, "to": negation, "clauses": clauses}]
        return [
            f"UR: blocked by {blocking}, which depends on {self.symbols.of(abs(pivot))}",
            f"ATA: the reduced clause is not implied: {NO_CONFLICT}",
            f"{self.rule_names[Outcome.LOC_PURE_RED]}: a path leads from {blocking} to {negation}",
            *shorten([f"  by {self.symbol(by)} to {self.clause(ref)}" for ref, by in path]),
            "DQRAT-forall and Mixed-Red: fail on the path's last clause",
            *self.resolvent(rest),
        ]

    def links_to(self, end: Link) -> list[tuple[int, int]]:
        """The last walk's path to a clause: each clause, with the literal that led to it."""
        path = []
        while end.parent >= 0:
            parent = self.kernel.paths.links[end.parent]
            path.append((end.ref, parent.literal))
            end = parent
        return path[::-1]

    def path_from(self, universal: Lit, literal: Lit) -> list[str]:
        """The resolution path from a universal literal to an existential one, if there is one."""
        paths = self.kernel.paths
        paths.walk_back(literal, var(universal), OPPOSITE if universal & 1 else SAME, LLONG_MAX)
        for end in paths.ends:
            if end.literal == universal:
                lines, by, path = [], "from", self.links_to(end)[::-1]
                ends = {"from": self.symbol(universal), "to": self.symbol(literal)}
                clauses = [self.literals(ref) for ref, _ in path]
                self.data["paths"].append({**ends, "clauses": clauses})
                for ref, reached in path:
                    lines.append(f"  {by} {self.clause(ref)}")
                    by = f"by {self.symbol(reached ^ 1)} to"
                title = f"path from {self.symbol(universal)} to {self.symbol(literal)}:"
                return [title, *shorten(lines)]
        return []

    def dependency_paths(self, u: int, x: int) -> list[str]:
        """The two paths that make x depend on u, or nothing."""
        universal, existential = self.kernel.prefix.literal(u), self.kernel.prefix.literal(x)
        for sign in range(2):
            self.data["paths"] = []
            first = self.path_from(universal, existential ^ sign)
            second = self.path_from(universal ^ 1, existential ^ sign ^ 1)
            if first and second:
                return first + second
        self.data["paths"] = []
        return []

    def connection(self, u: int, x: int) -> list[str]:
        """D^std: a chain of clauses from u to x, whatever the signs, or nothing."""
        universal, existential = self.kernel.prefix.literal(u), self.kernel.prefix.literal(x)
        self.data["paths"] = []
        return self.path_from(universal, existential) or self.path_from(universal ^ 1, existential)

    def guesses(self) -> list[str]:
        prefix = self.kernel.prefix
        guessed = [x for x in sorted(self.involved) if prefix.is_guessed(x)]
        if not guessed or prefix.universals.empty():
            return []
        lines = [
            f"note: variable {x} has no 'e' line; its dependencies were guessed as "
            f"{{{self.symbols.spell(prefix.dependency_names(x))}}}"
            for x in guessed[:10]
        ]
        return [*lines, f"hint: if that is wrong, declare it first: e {guessed[0]} UNIVERSALS 0"]
