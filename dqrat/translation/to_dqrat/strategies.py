"""A winning strategy to DQRAT: a refutation from Herbrand functions, and a satisfaction proof from
Skolem functions. Both define the gates as new variables, and use the SAT solver's checked lemmas.
"""

from collections import Counter
from collections.abc import Iterable

from dqrat.errors import Error
from dqrat.formula.loading import Loaded
from dqrat.formula.matrix import all_clauses
from dqrat.io.records.scanning import steps_in
from dqrat.io.records.writer import Writer
from dqrat.kernel.kinds import DELETE, EXISTENTIAL, LEMMA, REDUCE
from dqrat.sat.refutation import Steps
from dqrat.strategy.encoding import definition, signed
from dqrat.strategy.strategy import Strategy
from dqrat.strategy.validation.judging import Objection, Win, judge


def write_strategy(
    strategy: Strategy, formula: Loaded, writer: Writer, deleting: bool = True
) -> None:
    """Translate a strategy that was extracted from a verified proof."""
    outcome = judge(strategy, formula, keep_proof=True)
    if isinstance(outcome, Objection):
        raise Error(f"the extracted strategy is wrong; please report it: {outcome.message}")
    write_win(outcome, formula, writer, deleting)


def write_win(win: Win, formula: Loaded, writer: Writer, deleting: bool) -> None:
    translator = StrategyTranslator(win, formula, writer)
    translator.define_gates()
    if win.game.strategy.skolem:
        translator.write_satisfaction_proof(formula, deleting)
    else:
        translator.write_refutation(deleting)


class StrategyTranslator:
    def __init__(self, win: Win, formula: Loaded, writer: Writer) -> None:
        self.game, self.proof, self.writer = win.game, win.proof, writer
        self.fresh, self.each = formula.fresh_names(), win.game.each
        self.game.strategy.monitor.begin("translating", None, "")
        taken = {number: v for v, number in self.game.numbers.items()}
        names = [taken.get(n) or next(self.fresh) for n in self.each(range(1, self.game.size + 1))]
        self.names = [0, *names, *(-name for name in reversed(names))]  # by the game's literal

    def named(self, clause: Iterable[int]) -> list[int]:
        return [self.names[k] for k in clause]

    def define(self, clauses: Iterable[list[int]]) -> None:
        """Add a new variable. The first clause has it, and then all the variables that it reads."""
        for i, clause in enumerate(clauses):
            if i == 0:
                self.writer.write(EXISTENTIAL, map(abs, clause))
            self.writer.write(LEMMA, clause)

    def define_gates(self) -> None:
        self.define([self.named([-1])])
        for gate in self.game.strategy.gates():
            self.define(map(self.named, definition(*map(signed, gate))))

    def freeze_gates(self) -> None:
        """Freeze all gates' dependency sets, by one DQRAT∃ deletion that has them all as outer.

        Otherwise each gate's deletion would freeze its operands, and the checker would have to
        propagate through the whole circuit to see that the deleted clause is not implied.
        """
        first = 2 + len(self.game.strategy.inputs)
        gates = self.named([1, *range(first, first + len(self.game.strategy.aig))])
        pivot, other = next(self.fresh), next(self.fresh)
        self.writer.write(EXISTENTIAL, [other])
        self.writer.write(EXISTENTIAL, [pivot, *gates])
        for kind in (LEMMA, DELETE):
            self.writer.write(kind, [pivot, -other])
            self.writer.write(kind, [-pivot, other, *gates])

    def lemmas(self, deleting: bool) -> Steps:
        """The steps of the game's refutation, without the deletions of its given clauses."""
        steps, live = [], Counter[frozenset[int]]()
        for kind, clause in steps_in(self.proof):
            key = frozenset(clause)
            if kind == LEMMA or (kind == DELETE and deleting and live[key] > 0):
                live[key] += 1 if kind == LEMMA else -1
                steps.append((kind, clause))
        return steps

    def write_refutation(self, deleting: bool) -> None:
        """The variable `follows[i]` says that the first i universals follow the strategy.

        The strategy wins, so the lemmas refute the last of these. Then the last universal differs
        from its function, or the previous `follows` is false. Reducing both signs of the universal
        refutes that one too, and so on back to `follows[0]`, which is true.
        """
        write, follows = self.writer.write, [self.names[-1]]
        moves = [(u, self.names[signed(k)]) for u, k in self.game.moves.items()]
        for u, f in self.each(moves):
            before, now = follows[-1], next(self.fresh)
            agree = [[now, -before, sign * u, sign * f] for sign in (1, -1)]
            self.define([*agree, [-now, before], [-now, u, -f], [-now, -u, f]])
            follows.append(now)
        for kind, clause in self.each(self.lemmas(deleting)):
            write(kind, [*self.named(clause), -follows[-1]])
        write(LEMMA, [-follows[-1]])
        for (u, f), before in self.each(reversed(list(zip(moves, follows, strict=False)))):
            for sign in (1, -1):
                write(LEMMA, [sign * u, sign * f, -before])
                write(REDUCE, [sign * u, sign * f, -before])
            write(LEMMA, [-before])

    def write_satisfaction_proof(self, formula: Loaded, deleting: bool) -> None:
        """Write a satisfaction proof: the lemmas' derivation of the formula's clauses, reversed.

        After the clauses and the lemmas, the definitions are deleted as blocked clauses.
        """
        game, write = self.game, self.writer.write
        self.freeze_gates()
        for link in game.links():
            write(LEMMA, self.named(link))
        clauses = all_clauses(formula) if formula.repeats else []
        for number in self.each(formula.repeats):
            write(DELETE, clauses[number - 1])
        # Where the proof shows that a selector is false, derive that selector's clause instead.
        pending = {-game.selector(number): clause for number, clause in game.matrix.items()}
        derivation, live = [], Counter[tuple[int, ...]]()
        for kind, clause in self.each(self.lemmas(deleting)):
            if clause and max(map(abs, clause)) <= game.size:
                names = sorted(self.named(clause))
                live[tuple(names)] += 1 if kind == LEMMA else -1
                derivation.append((kind, names))
            elif kind == LEMMA and len(clause) == 1 and clause[0] in pending:
                derivation.append((LEMMA, pending.pop(clause[0])))
        for lemma in self.each(live.elements()):
            write(LEMMA, lemma)
        for clause in self.each(pending.values()):  # these hold by units, so they needed no lemma
            write(DELETE, clause)
        for kind, clause in self.each(reversed(derivation)):
            write(DELETE if kind == LEMMA else LEMMA, clause)
        for clause in self.each(reversed([*game.circuit(), *game.links()])):
            write(DELETE, self.named(clause))
