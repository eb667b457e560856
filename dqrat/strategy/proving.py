"""Have the SAT solver refute a game's clauses, or find a model. Nothing here is trusted."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from dqrat.sat.refutation import ProofLog
from dqrat.strategy.game import Game, definition, signed
from dqrat.strategy.hashing import shared_gates
from dqrat.strategy.structure import Inspector

if TYPE_CHECKING:
    from dqrat.sat.processes import Report

Model = list[int]


def prove_herbrand(game: Game, solver: Any, log: ProofLog, report: Report) -> Model | None:
    lemmas = list(shared_gates(game))
    log.add(lemmas)
    for clause in game.clauses():
        solver.add_clause(clause)
    for clause in lemmas:
        solver.add_clause(clause)
    return solver.get_model() if solver.solve() else None


def prove_skolem(game: Game, solver: Any, log: ProofLog, report: Report) -> Model | None:
    """Ask clause by clause, with each existential replaced by its function."""
    # These two take clauses away and bring them back for a later question, unseen by the proof.
    solver.configure({"elim": 0, "decompose": 0})
    image = {v: 2 * (number - 1) for v, number in game.numbers.items()} | game.moves
    image |= {-v: literal ^ 1 for v, literal in image.items()}
    inspector, evident, questions = Inspector(game.strategy.aig, game.size), [], []
    for number, clause in game.matrix.items():
        literals = [image[k] for k in clause]
        if inspector.is_evident(literals):
            evident.append([-game.selector(number)])
        else:
            questions.append((number, literals))
    log.add(evident)
    known: set[int] = set()
    for done, (number, literals) in enumerate(questions, len(evident)):
        if done % 64 == 0:
            report(done)
        load_cones(game, literals, known, solver)
        if solver.solve([-signed(k) for k in literals]):
            model: Model = solver.get_model()
            return model
        lemma = [-k for k in solver.get_core()]
        log.add([lemma, [-game.selector(number)]])
        solver.add_clause(lemma)
    log.add([[-game.guard]])
    return None


def load_cones(game: Game, literals: list[int], known: set[int], solver: Any) -> None:
    """Give the solver those gates below the literals that it lacks."""
    aig, stack = game.strategy.aig, [k // 2 for k in literals]
    while stack:
        node = stack.pop()
        if node in known:
            continue
        known.add(node)
        if node == 0:
            solver.add_clause([-1])
        elif aig.inputs < node <= aig.inputs + len(aig):
            first, second = aig.gate(node)
            for clause in definition(2 * node, first, second):
                solver.add_clause(clause)
            stack += (first // 2, second // 2)
