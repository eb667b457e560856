"""Have the SAT solver refute a game's clauses, or find a model. Nothing here is trusted."""

from __future__ import annotations

from functools import reduce
from typing import TYPE_CHECKING, Any

from dqrat.strategy.aig import Aig
from dqrat.strategy.encoding import Encoder, signed
from dqrat.strategy.validation.game import Game
from dqrat.strategy.validation.shared_gates import shared_gates
from dqrat.strategy.validation.structure import StructuralProver

if TYPE_CHECKING:
    from dqrat.formula.loading import Loaded
    from dqrat.runtime.children import Report
    from dqrat.sat.refutation import ProofLog

Model = list[int]
SMALL = 1 << 20  # below this product of open clauses and gates, ask only clause by clause
FEW_CONFLICTS = 2  # below this average for each clause, ask only clause by clause
JOINT_CALL_DELAY = 16  # propagations for each gate before the first call for all clauses


class HerbrandProver:
    def __init__(self, game: Game) -> None:
        self.game = game

    def prove(self, solver: Any, log: ProofLog, report: Report) -> Model | None:
        lemmas = list(shared_gates(self.game))
        log.add(lemmas)
        for clause in self.game.clauses():
            solver.add_clause(clause)
        for clause in lemmas:
            solver.add_clause(clause)
        return solver.get_model() if solver.solve() else None


class SkolemProver:
    """Asks the SAT solver whether each clause can be false, with functions for the existentials.

    That suits functions that copy the formula's gates. But decision lists make the solver go
    through the same cases for each clause. So it spends half its work on asking about all the
    clauses at once, for which `game` gets further gates.
    """

    def __init__(self, game: Game, formula: Loaded) -> None:
        self.game = game
        structure = StructuralProver(game.strategy.aig, game.size)
        self.evident, self.open = list[int](), list[int]()  # the numbers of clauses
        for number, clause in game.each(game.matrix.items()):
            (self.evident if structure.is_evident(self.image(clause)) else self.open).append(number)
        self.holds: dict[int, int] = {}  # by open clause: the literal that says that it is true
        self.all_hold: int | None = None
        if len(self.open) * len(game.strategy.aig) >= SMALL:
            self.game = Game(game.strategy._replace(aig=self.with_matrix()), formula)

    def image(self, clause: list[int]) -> list[int]:
        """A clause in the graph's literals. A universal that is no input comes after the gates."""
        moves, numbers = self.game.moves, self.game.numbers
        return [moves.get(abs(k), 2 * numbers[abs(k)] - 2) ^ (k < 0) for k in clause]

    def with_matrix(self) -> Aig:
        circuit = self.game.strategy.aig
        aig, nodes = Aig(circuit.inputs), 1 + circuit.inputs + len(circuit)
        aig.instantiate(circuit, [2 * node for node in range(1, circuit.inputs + 1)], 0)
        for number in self.game.each(self.open):
            # The opponent can make the universals false that no function reads.
            literals = (k for k in self.image(self.game.matrix[number]) if k // 2 < nodes)
            self.holds[number] = reduce(aig.disjunction, literals, 0)
        tree = [1, *self.holds.values()]
        for i in self.game.each(range(len(tree) - 1)):
            tree.append(aig.conjunction(tree[2 * i], tree[2 * i + 1]))
        self.all_hold = tree[-1]
        return aig

    def prove(self, solver: Any, log: ProofLog, report: Report) -> Model | None:
        # Turn off variable elimination and substitution: between calls, CaDiCaL restores their
        # clauses without logging it.
        solver.configure({"elim": 0, "decompose": 0})
        game, conflicts = self.game, 64
        self.encoder = Encoder(game.strategy.aig, lambda node: signed(2 * node), solver.add_clause)
        log.add([-game.selector(number)] for number in self.evident)
        joint_work = JOINT_CALL_DELAY * len(game.strategy.aig) // 2
        for done, number in enumerate(self.open):
            if done % 64 == 0:
                report(len(self.evident) + done)
            before = work_of(solver)
            # Asking about all clauses at once helps only if the single calls meet conflicts.
            needs_search = solver.accum_stats()["conflicts"] >= FEW_CONFLICTS * done
            if self.all_hold is not None and needs_search and before >= 2 * joint_work:
                solver.conf_budget(conflicts)
                is_lost = solver.solve_limited([-self.encoder.encode(self.all_hold)])
                if is_lost:
                    true = set(solver.get_model())
                    false = (n for n, k in self.holds.items() if signed(k) not in true)
                    return self.ask(next(false), solver, log)
                if is_lost is not None:
                    log.add([[signed(self.all_hold)]])
                    log.add([-game.selector(number)] for number in self.open[done:])
                    break
                joint_work, conflicts = joint_work + work_of(solver) - before, 2 * conflicts
            if (model := self.ask(number, solver, log)) is not None:
                return model
        log.add([[-game.guard]])
        return None

    def ask(self, number: int, solver: Any, log: ProofLog) -> Model | None:
        """Return a model that falsifies clause `number`, or else log that the clause holds."""
        literals = self.image(self.game.matrix[number])
        if solver.solve([-self.encoder.encode(k) for k in literals]):
            model: Model = solver.get_model()
            return model
        lemma = [-k for k in solver.get_core()]
        log.add([lemma, [-self.game.selector(number)]])
        solver.add_clause(lemma)
        return None


def work_of(solver: Any) -> int:
    return int(solver.accum_stats()["propagations"])
