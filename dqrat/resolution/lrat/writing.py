"""Write the steps of LRAT as DRAT, and as the chains of IndExtQURes. This is not trusted."""

# mypy: disable-error-code="attr-defined,has-type,union-attr", no-warn-return-any
from cython import pointer
from cython.cimports.dqrat.io.records.writer import Writer
from cython.cimports.dqrat.kernel.kinds import CHAIN_LINE, DELETE, LEMMA
from cython.cimports.dqrat.kernel.types import Lit
from cython.cimports.dqrat.resolution.lrat.clauses import LratClause
from cython.cimports.dqrat.resolution.lrat.writing import LratPremise
from cython.cimports.dqrat.resolution.resolvent import Resolvent
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libcpp.vector import vector


class LratTranslator:
    """Both outputs end with the first empty clause. Only with `deleting` does `iqr` get `d` lines.

    A lemma by RAT, or with a new variable, cannot be written as a chain. `iqr` then gets no more
    lines, and `has_all_chains` is false.
    """

    last_id: int
    has_all_chains: bool

    def __init__(self, drat: Writer, iqr: Writer | None = None, deleting: bool = True) -> None:
        self.drat, self.iqr, self.deleting = drat, iqr, deleting
        self.has_all_chains, self.literals = iqr is not None, Resolvent()

    def add(
        self, lemma: pointer[vector[Lit]], chain: pointer[vector[LratPremise]], is_rat: bool
    ) -> int:
        """Returns the lemma's id in IndExtQURes, if it has one."""
        if self.is_refuted:
            return 0
        self.drat.clause(LEMMA, self.prefix, lemma.data(), lemma.size())
        self.is_refuted = lemma.empty()
        if is_rat or self.prefix.variables.size() > self.formula_variables:
            self.has_all_chains = False
        if not self.has_all_chains:
            return 0
        self.literals.clear(self.formula_variables)
        for literal in lemma[0]:
            self.literals.add(literal)
            if self.literals.has(literal ^ 1):
                chain.clear()  # a tautology has no premises
        for premise in chain[0]:
            if premise.translated_id == 0:
                self.write_axiom(premise)
        if self.spent.size() >= 32:
            self.iqr.write(DELETE, self.spent)
            self.spent.clear()
        self.start_line(CHAIN_LINE, self.literals.literals.data(), self.literals.literals.size())
        for premise in chain[0]:
            self.iqr.number(premise.translated_id)
        self.iqr.end()
        return self.last_id

    def conclude_with(self, empty_clause: pointer[LratClause]) -> int:
        """The formula has the empty clause, so no step is needed."""
        if self.has_all_chains and not self.is_refuted:
            self.write_axiom(empty_clause)
        self.is_refuted = True
        return 0

    def start_line(self, kind: int, literals: pointer[Lit], size: int) -> int:
        if self.last_id == 0:
            self.iqr.line("p iqr")
        elif self.last_id == INT_MAX:
            raise OverflowError
        self.last_id += 1
        self.iqr.begin(kind)
        self.iqr.number(self.last_id)
        for literal in literals[:size]:
            self.iqr.number(self.prefix.name(literal))
        return self.iqr.number(0)

    def write_axiom(self, clause: pointer[LratClause]) -> int:
        self.start_line(LEMMA, clause.literals, clause.size)
        clause.translated_id = self.last_id
        return self.iqr.end()

    def delete(self, clause: pointer[LratClause]) -> int:
        if self.is_refuted:
            return 0
        if self.deleting and self.has_all_chains and clause.translated_id != 0:
            self.spent.push_back(clause.translated_id)
        return self.drat.clause(DELETE, self.prefix, clause.literals, clause.size)
