"""The few inputs of a graph whose values suffice to make some of its literals true."""

import cython
from cython import cast, declare
from cython.cimports.dqrat.solving.learning.justification import place
from cython.cimports.dqrat.strategy.aig import ONE, Aig
from cython.cimports.libcpp.vector import vector

CHANGE_COST = 1000  # the cost of an input that differs from the expected value; any other costs 1


@cython.locals(aig=Aig)
def justification(aig: Aig, goals: list[int], values: list[int], expected: list[int]) -> bytes:
    """For each input, whether its value in `values` is needed to make the goals true.

    No gate may read an input beyond `values`. It picks few inputs, above all few not as `expected`.
    """
    used, first = declare(cython.int, len(values)), declare(cython.int, 2 * len(values) + 2)
    costs = declare(vector[cython.float])  # by literal: of justifying it; -1 if it is false
    costs.resize(first + 2 * aig.gates.size(), -1)
    costs[ONE] = 0
    given, current = declare(vector[cython.int], values), declare(vector[cython.int], expected)
    change_cost = declare(cython.float, CHANGE_COST)
    for i in range(used):
        costs[2 * i + 3 - given[i]] = 1 if given[i] == current.at(i) else change_cost
    for i in range(aig.gates.size()):
        a = place(aig.gates[i].first, aig.inputs, used)
        b = place(aig.gates[i].second, aig.inputs, used)
        if costs[a] >= 0 and costs[b] >= 0:
            costs[first + 2 * i] = costs[a] + costs[b]
        else:
            is_first = declare(cython.bint, costs[b] >= 0 or 0 <= costs[a ^ 1] < costs[b ^ 1])
            costs[first + 2 * i + 1] = costs[a ^ 1] if is_first else costs[b ^ 1]
    is_needed, goal = declare(vector[cython.char]), declare(cython.int)  # by node
    is_needed.resize(costs.size() // 2)
    for goal in goals:
        is_needed[place(goal, aig.inputs, used) // 2] = True
    for node in range(cast(cython.int, is_needed.size()) - 1, used, -1):
        if is_needed[node]:
            a = place(aig.gates[node - used - 1].first, aig.inputs, used)
            b = place(aig.gates[node - used - 1].second, aig.inputs, used)
            if costs[2 * node] >= 0:
                is_needed[a // 2] = is_needed[b // 2] = True
            else:
                is_needed[(b if costs[b ^ 1] == costs[2 * node + 1] else a) // 2] = True
    return is_needed.data()[1 : used + 1]
