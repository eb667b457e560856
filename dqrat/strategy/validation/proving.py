"""Have the SAT solver refute a game's clauses, or find a model. Nothing here is trusted."""

from typing import Any

from dqrat.runtime.children import Report
from dqrat.sat.refutation import ProofLog
from dqrat.strategy.encoding import Encoder, signed
from dqrat.strategy.validation.game import Game
from dqrat.strategy.validation.structure import StructuralProver


def find_loss(game: Game, solver: Any, report: Report) -> list[int] | None:
    """A model in which the strategy loses; or None, and then the solver's proof is complete."""
    if game.strategy.skolem:
        return falsify_a_clause(game, solver, report)
    for clause in game.clauses():
        solver.add_clause(clause)
    return solver.get_model() if solver.solve() else None


def falsify_a_clause(game: Game, solver: Any, report: Report) -> list[int] | None:
    """Ask whether each clause can be false, once each existential is replaced by its function."""
    # Turn off variable elimination and substitution: between calls, CaDiCaL restores their
    # clauses without logging it.
    solver.configure({"elim": 0, "decompose": 0})
    aig, log = game.strategy.aig, ProofLog(solver)
    structure, evident, questions = StructuralProver(aig, game.size), [], {}
    for number, clause in game.each(game.matrix.items()):
        # A universal with the game's number n is the graph's node n - 1, with the literal 2n - 2.
        literals = [game.moves.get(abs(k), 2 * game.numbers[abs(k)] - 2) ^ (k < 0) for k in clause]
        if structure.is_evident(literals):
            evident.append(number)
        else:
            questions[number] = literals
    encoder = Encoder(aig, lambda node: signed(2 * node), solver.add_clause)
    log.add([-game.selector(number)] for number in evident)
    for done, (number, literals) in enumerate(questions.items()):
        if done % 64 == 0:
            report(len(evident) + done)
        if solver.solve([-encoder.encode(k) for k in literals]):
            return list(solver.get_model())
        lemma = [-k for k in solver.get_core()]
        log.add([lemma, [-game.selector(number)]])
        solver.add_clause(lemma)
    log.add([[-game.guard]])
    return None
