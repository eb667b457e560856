"""Whether a strategy is legal and wins, judged without the proof that it came from.

docs/trust.md lists the code that the verdict rests on. The SAT solver is not part of it: it only
supplies a proof, which the kernel checks, or a play, which is replayed here.
"""

from collections.abc import Container
from typing import Any, NamedTuple

from dqrat.checking.inputs import Listeners
from dqrat.errors import Error
from dqrat.formula.loading import Loaded
from dqrat.formula.matrix import unsatisfied_clause
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.kernel.kinds import CLAUSE
from dqrat.runtime.children import Report, race
from dqrat.sat.refutation import confirm, proof_of, proving_solver
from dqrat.strategy.gates import with_gates
from dqrat.strategy.strategy import Strategy
from dqrat.strategy.validation.game import Game
from dqrat.strategy.validation.legality import Legality
from dqrat.strategy.validation.proving import find_loss


class Objection(NamedTuple):
    """What is wrong with a strategy, in words and as data."""

    message: str
    evidence: dict[str, Any]
    function: int | None = None  # the variable whose function reads too much


class Win(NamedTuple):
    """A strategy that is proved to win. Unless it is constant, the kernel has refuted the game."""

    game: Game
    steps: dict[str, int]  # of the refutation, by rule
    proof: Buffer  # the trimmed refutation, if it was asked for


def judge(strategy: Strategy, formula: Loaded, keep_proof: bool = False) -> Win | Objection:
    monitor, strategy = strategy.monitor, with_gates(strategy, formula)
    # `with_gates` computes each gate from its operands, so only the output needs checking. A proof
    # that is kept must derive the gates' clauses too, which can take quadratic time.
    game = Game(strategy, formula, only_output=strategy.skolem and not keep_proof)
    if (violation := Legality(strategy, formula.prefix).violation()) is not None:
        variable, read = formula.symbols.each(violation)
        why = "is not in its dependency set" if strategy.skolem else "is to its right"
        message = f"the function of {variable} reads {read}, which {why}"
        return Objection(message, {"function": variable, "input": read}, violation[0])
    # Constants can be evaluated. But a proof that is kept must also derive the gates' clauses.
    has_gate_clauses = formula.circuit is not None and keep_proof
    if strategy.skolem and not has_gate_clauses and max(game.moves.values(), default=0) <= 1:
        return judge_constants(game)
    total, unit = (len(game.matrix), " clauses") if strategy.skolem else (None, "")
    monitor.begin("validating", total, unit)
    outcome = race([lambda report: decide(game, keep_proof, report)], monitor)
    assert outcome is not None
    return outcome if isinstance(outcome, Objection) else Win(game, *outcome)


def judge_constants(game: Game) -> Win | Objection:
    """Constant Skolem functions, such as a model, need no solver: they must satisfy each clause."""
    true = {v if value else -v for v, value in game.moves.items()}
    if (circuit := game.formula.circuit) is None:
        clause = unsatisfied_clause(game.formula.prefix, game.formula.store, true)
    else:
        clause = None if circuit.output in true else [circuit.output]
    if clause is not None:
        return lost_play(game, {game.numbers[-k] for k in clause if k < 0})
    return Win(game, {}, Buffer())


def decide(
    game: Game, keep_proof: bool, report: Report
) -> Objection | tuple[dict[str, int], Buffer]:
    """Find a lost play, or else have the kernel check the solver's proof that there is none."""
    with proving_solver([]) as solver:
        if (model := find_loss(game, solver, report)) is not None:
            return lost_play(game, set(model))
        writer = Writer(formula := Buffer())
        writer.line("p cnf 0 0")  # the counts are not known yet, and the reader needs none
        for clause in game.clauses():
            writer.write(CLAUSE, clause)
        trimmed = Buffer()
        listeners = Listeners(lemmas=Writer(trimmed) if keep_proof else None)
        return dict(confirm(formula, proof_of(solver), listeners).steps), trimmed


def lost_play(game: Game, model: set[int]) -> Objection:
    """Play the strategy against the opponent's moves in a model."""
    strategy = game.strategy
    moves = [v if game.numbers[v] in model else -v for v in game.opponents]
    values = [False, *(game.numbers[v] in model for v in strategy.inputs)]
    for _, a, b in strategy.gates():
        values.append(values[a // 2] != a & 1 and values[b // 2] != b & 1)
    replies = [v if values[k // 2] != k & 1 else -v for v, k in game.moves.items()]
    true = {*moves, *replies}
    number = next((n for n, clause in game.matrix.items() if true.isdisjoint(clause)), None)
    if (number is not None) != strategy.skolem:
        raise Error("the SAT solver's model is no losing play; please report this strategy")
    circuit, symbols = game.formula.circuit, game.formula.symbols
    if circuit is not None:  # gates are no moves
        moves, replies = only(circuit.variables, moves, replies)
    evidence: dict[str, Any] = {"play": symbols.each(moves), "replies": symbols.each(replies)}
    if number is not None:
        evidence |= {"clause": symbols.each(game.matrix[number]), "clause_number": number}
    if circuit is not None:
        outcome = f"the output is {'false' if strategy.skolem else 'true'}"
    elif number is None:
        outcome = "every clause is true"
    else:
        outcome = f"clause {number} ({symbols.spell(game.matrix[number])}) is false"
        moves, replies = only(involved_in(game, game.matrix[number]), moves, replies)
    opening = f"it loses against {symbols.spell(moves)}" if moves else "it loses against any play"
    given = [k for k in replies if abs(k) in strategy.outputs]
    absent = [-k for k in replies if abs(k) not in strategy.outputs]
    facts = [f"it replies {symbols.spell(given)}"] * bool(given)
    facts += [f"it has no output for {symbols.spell(absent)}, which counts as false"] * bool(absent)
    return Objection(f"{opening}: {', and '.join([*facts, outcome])}", evidence)


def only(variables: Container[int], *sides: list[int]) -> list[list[int]]:
    return [[k for k in side if abs(k) in variables] for side in sides]


def involved_in(game: Game, clause: list[int]) -> set[int]:
    """A clause's variables, and the inputs that their functions read."""
    variables = set(map(abs, clause))
    nodes = {game.moves[v] // 2 for v in variables if v in game.moves}
    for gate, a, b in reversed(list(game.strategy.gates())):
        if gate // 2 in nodes:
            nodes |= {a // 2, b // 2}
    return variables | {v for node, v in enumerate(game.strategy.inputs, 1) if node in nodes}
