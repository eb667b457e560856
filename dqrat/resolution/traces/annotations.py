"""The annotations of merged literals, and the reductions that they allow.

A merged u* stands for u or for -u, as the pivots of its merges decide. Those pivots are its
*annotation* (Beyersdorff and Blinkhorn). A reduction respects the annotations if no pivot in them
depends on the reduced variable. LQU(D)-Res demands that. LD-Q(D)-Res does not, but most proofs do
it anyway.
"""

from collections.abc import Iterator
from typing import TypeVar

from dqrat.errors import InvalidStepError
from dqrat.resolution.traces.rules import TraceChecker
from dqrat.runtime.monitor import Monitor

T = TypeVar("T")


class AnnotationError(InvalidStepError):
    def __init__(self, node: int, message: str) -> None:
        super().__init__(message)
        self.node = node


def premises(checker: TraceChecker, table: dict[int, T], i: int, *nodes: int) -> list[T]:
    """The entries of a node's premises. The table forgets those that no later node needs."""
    entries = [table[node] for node in nodes if node >= 0]
    for node in set(nodes):
        if node >= 0 and checker.dag.last_use(node) == i:
            del table[node]
    return entries


def reduction_orders(checker: TraceChecker, monitor: Monitor) -> Iterator[list[int]]:
    """For each node, yield its reduced variables in an order that respects the annotations."""
    table: dict[int, tuple[set[int], dict[int, frozenset[int]]]] = {}
    for i in range(len(checker.dag)):
        monitor.pulse()
        first, second, pivot, reduced, clause = checker.dag.node(i)
        annotations: dict[int, frozenset[int]] = {}
        sides = premises(checker, table, i, first, second)
        for _, side in sides:
            annotations |= {u: pivots | annotations.get(u, pivots) for u, pivots in side.items()}
        if pivot:
            for u in {abs(k) for k in sides[0][0] if -k in sides[1][0]} - {abs(pivot)}:
                annotations[u] = annotations.get(u, frozenset()) | {abs(pivot)}
        order: list[int] = []
        waiting = list(dict.fromkeys(map(abs, reduced)))
        while waiting:
            pivots = frozenset().union(*annotations.values())
            blockers = {u: [x for x in pivots if checker.forbids_reduction(x, u)] for u in waiting}
            free = [u for u in waiting if not blockers[u]]
            if not free:
                kept, x = checker.formula.symbols.each([waiting[0], min(blockers[waiting[0]])])
                cause = f"the pivot {x} of a merged literal depends on it"
                raise AnnotationError(i, f"Red: {kept} cannot be reduced: {cause}")
            for u in free:
                annotations.pop(u, None)
            order, waiting = order + free, [u for u in waiting if blockers[u]]
        table[i] = set(clause), annotations
        yield order
