"""Families that grow one dimension of the input: the clause, the prefix, the trail or the proof.

Each takes a size n, and returns the formula's lines and the proof's. A line is a list of words
without its closing 0. The input's size is linear in n, so the cost should be too.
"""

from collections.abc import Iterable

Lines = list[list]
Task = tuple[Lines, Lines]

HOLE = 10**7  # the variables from here on are not in use otherwise
SQUARE = [[a * HOLE, b * (HOLE + 1)] for a in (1, -1) for b in (1, -1)]  # refuted by [HOLE]
QRP, IQR, UNSAT, SAT = ["p qrp 0 0"], ["p iqr"], ["r UNSAT"], ["r SAT"]


def upto(n: int, first: int = 1) -> list[int]:
    return list(range(first, first + n))


def negated(variables: Iterable[int]) -> list[int]:
    return [-v for v in variables]


def chain(n: int, first: int = 1) -> Lines:
    return [[-v, v + 1] for v in upto(n - 1, first)]


def guarded(literal: int) -> Lines:
    """The square, in force only where a literal is true."""
    return [[-literal, *clause] for clause in SQUARE]


def long_lemma(n: int) -> Task:
    half = [[*upto(n), sign * (n + 1)] for sign in (1, -1)]
    return half + SQUARE, [upto(n), ["d", *half[0]], [HOLE]]


def lemma_chain(n: int) -> Task:
    """Each lemma needs the one before."""
    proof = [step for v in upto(n - 2, 3) for step in ([-1, v], ["d", -1, v - 1])]
    return [*chain(n), [1, n], *guarded(n)], [*proof, [n], [HOLE]]


def units_replace_reasons(n: int) -> Task:
    proof = [[v] for v in upto(n - 1, 2)] + [["d", *clause] for clause in chain(n)]
    return [[1], *chain(n), *guarded(n)], [*proof, [HOLE]]


def deleted_reasons(n: int) -> Task:
    return [[1], *chain(n), *guarded(n)], [*(["d", *clause] for clause in chain(n)), [HOLE]]


def deleted_equivalences(n: int) -> Task:
    both = [clause for a, b in chain(n) for clause in ([a, b], [-a, -b])]
    return [[1], *both, *guarded(n)], [*(["d", *clause] for clause in both), [HOLE]]


def many_supports(n: int) -> Task:
    """One literal with n dependents loses n reasons in turn."""
    supports = [[-v, n + 1] for v in upto(n)]
    formula = [[v] for v in upto(n)] + supports + chain(n, n + 1) + guarded(2 * n)
    return formula, [*(["d", *clause] for clause in reversed(supports[1:])), [HOLE]]


def wide_gate(n: int) -> Task:
    gate = n + 1
    definition = [[-gate, *upto(n)], *([gate, -v] for v in upto(n))]
    return [upto(n), *SQUARE], [*definition, [HOLE]]


def gate_chain(n: int) -> Task:
    """Each gate reads the one before and one more universal, and has no `e` step."""
    proof = []
    for u in upto(n - 1, 2):
        gate, before = n + u, n + u - 1 if u > 2 else 1
        proof += [[gate, -before, -u], [-gate, before], [-gate, u]]
    return [["a", *upto(n)], *SQUARE], [*proof, [HOLE]]


def many_levels(n: int) -> Task:
    """n reductions by DQRAT∀, each on a level of its own."""
    prefix, clauses, proof = [], [], []
    for x in range(1, 3 * n, 3):
        prefix += [["e", x], ["a", x + 1], ["e", x + 2]]
        clauses += [[x + 1, x, x + 2], [-x - 1, -x, -x - 2]]
        proof.append(["u", x + 1, x, x + 2])
    return prefix + clauses + SQUARE, [*proof, [HOLE]]


def one_signed(n: int) -> Lines:
    """∀ n universals ∃ a chain, each link of which has a universal of its own."""
    links = [[u, -(n + u - 1), n + u] for u in upto(n - 1, 2)]
    return [["a", *upto(n)], ["e", *upto(n, n + 1)], [1, n + 1], *links, [-2 * n]]


def local_reductions(n: int) -> Task:
    links = [[u, n + u, 2 * n + u] for u in upto(n)]
    formula = [["a", *upto(n)], ["e", *upto(2 * n, n + 1)], *links, *SQUARE]
    return formula, [*(["u", *link] for link in links), [HOLE]]


def removals_of_one_universal(n: int) -> Task:
    links = [clause for a, b in chain(n, 2) for clause in ([1, a, b], [1, -a, -b])]
    formula = [["a", 1], ["e", *upto(n, 2)], *links, *SQUARE]
    return formula, [*(["e", x, -1] for x in upto(n, 2)), [HOLE]]


def removals_of_many_universals(n: int) -> Task:
    formula = [*one_signed(n)[:-1], *SQUARE]
    return formula, [*(["e", n + u, -u] for u in upto(n)), [HOLE]]


def removals_from_one_set(n: int) -> Task:
    formula = [["a", *upto(n)], ["e", n + 1, n + 2], [n + 1, n + 2], *SQUARE]
    return formula, [["e", n + 1, *negated(upto(n))], [HOLE]]


def declarations(n: int) -> Task:
    proof = [step for u in upto(n) for step in (["a", u], ["e", n + u + 1, n + u, u])]
    return SQUARE, [["e", n + 1], *proof, [HOLE]]


def resolution_chain(n: int) -> tuple[Lines, Lines]:
    """A formula, and its refutation as numbered steps, which IndExtQURes and QRP share."""
    clauses = [[1], *chain(n), [-n]]
    steps = [[i, *clause, 0] for i, clause in enumerate(clauses, 1)]
    for v in upto(n, 2):
        steps.append([n + v, *([v] if v <= n else []), 0, 1 if v == 2 else n + v - 1, v])
    return clauses, steps


def iqr_resolutions(n: int) -> Task:
    clauses, steps = resolution_chain(n)
    return clauses, [IQR, *steps]


def iqr_long_reduction(n: int) -> Task:
    clause = upto(2 * n)
    formula = [["e", *upto(n)], ["a", *upto(n, n + 1)], clause, [HOLE], [-HOLE]]
    steps = [[1, *clause, 0], [2, *upto(n), 0, 1], [3, HOLE, 0], [4, -HOLE, 0], [5, 0, 3, 4]]
    return formula, [IQR, *steps]


def iqr_gate_chain(n: int) -> Task:
    gates = [["x", 3 * u, n + u, n + u - 1 if u > 2 else 1, u] for u in upto(n - 1, 2)]
    end = [[4 * n, HOLE, 0], [4 * n + 1, -HOLE, 0], [4 * n + 2, 0, 4 * n, 4 * n + 1]]
    return [["a", *upto(n)], [HOLE], [-HOLE]], [IQR, *gates, *end]


def trace_resolutions(n: int) -> Task:
    clauses, steps = resolution_chain(n)
    return clauses, [QRP, *steps, UNSAT]


def long_terms(n: int) -> Task:
    copies = upto(n, 2)
    formula = [["a", 1], ["e", *copies], *([s, -s * x] for x in copies for s in (1, -1))]
    steps = [[1, 1, *copies, 0], [2, 1, 0, 1], [3, -1, *negated(copies), 0], [4, -1, 0, 3]]
    return formula, [QRP, *steps, [5, 0, 2, 4], SAT]


def many_terms(n: int) -> Task:
    """n short terms, each of which satisfies n clauses."""
    formula = [["a", *upto(n)], ["e", n + 1], *([u, n + 1] for u in upto(n))]
    steps = [[u, u, *([1 - u] if u > 1 else []), n + 1, 0] for u in upto(n)]
    steps += [[n + 1, -n, n + 1, 0], [n + 2, 0, *reversed(upto(n + 1))]]
    return formula, [QRP, *steps, SAT]


def qute_chain(n: int) -> Task:
    """One step resolves a long clause with n units, while n universals wait to be reduced."""
    prefix = [["a", *upto(n, n + 1)], ["e", *upto(n)]]
    clauses = [upto(2 * n), *([-x] for x in upto(n))]
    steps = [[i, 0, *clause, 0] for i, clause in enumerate(clauses, 1)]
    return prefix + clauses, [*prefix, *steps, [n + 2, 0, 0, *upto(n + 1)]]


def trace_under_rrs(n: int) -> Task:
    formula = one_signed(n)
    steps = [[i, *clause, 0] for i, clause in enumerate(formula[2:], 1)]
    steps.append([n + 2, n + 1, 0, 1])
    steps += [[n + 1 + u, *([n + u] if u <= n else []), 0, n + u, u] for u in upto(n, 2)]
    return formula, [QRP, *steps, UNSAT]


def separate_sets(n: int) -> Task:
    sets = [["d", n + u, u] for u in upto(n)]
    return [["a", *upto(n)], *sets, *([s * u, s * (n + u)] for u in upto(n) for s in (1, -1))], []


def copies_deleted(n: int) -> Task:
    """Each existential copies the one before and one more universal, which then is in no clause."""
    prefix = [line for u in upto(n) for line in (["a", u], ["e", n + u])]
    gates = [[[-n - u, n + u - 1], [-n - u, u], [n + u, 1 - n - u, -u]] for u in upto(n - 1, 2)]
    deletions = [["d", *clause] for gate in reversed(gates) for clause in gate]
    return prefix + [clause for gate in gates for clause in gate], deletions


def wide_gate_deleted(n: int) -> Task:
    gate = n + 1
    definition = [*([gate, -v] for v in upto(n)), [-gate, *upto(n)]]
    return [upto(n)], [*definition, *(["d", *clause] for clause in [*definition, upto(n)])]


def declared(task: Task, variables: list[int]) -> Task:
    """The same, with the proof's variables already in the formula's prefix."""
    formula, proof = task
    at = sum(isinstance(line[0], str) for line in formula)
    return [*formula[:at], ["e", *variables], *formula[at:]], proof


def wide_gate_declared(n: int) -> Task:
    gate = n + 1
    definition = [*([-gate, v] for v in upto(n)), [gate, *negated(upto(n))]]
    return declared(([upto(n), *SQUARE], [*definition, [HOLE]]), [gate])


def gate_chain_declared(n: int) -> Task:
    formula, proof = gate_chain(n)
    gates = [proof[i : i + 3] for i in range(0, len(proof) - 1, 3)]
    steps = [step for long, *short in gates for step in (*short, long)]
    return declared((formula, [*steps, [HOLE]]), upto(n, n + 1))


def own_gates_deleted(n: int) -> Task:
    """The deletion of each gate holds the one before. At the end, a gate gains a dependency."""
    _, (*steps, _) = gate_chain(n)
    gates = [steps[i : i + 3] for i in range(0, len(steps), 3)]
    deletions = [["d", *clause] for gate in reversed(gates) for clause in gate]
    return [["a", *upto(n)], [HOLE]], [*steps, *deletions, ["e", 2 * n, 1], ["d", HOLE]]


def scattered(task: Task, n: int) -> Task:
    """The same, with an unused universal after each of the first n, so that each is a run."""
    (_, *formula), proof = task
    return [["a", *(v for u in upto(n) for v in (u, HOLE // 2 + u))], *formula], proof


def scattered_gate_chain(n: int) -> Task:
    return scattered(gate_chain(n), n)


def scattered_removals(n: int) -> Task:
    return scattered(removals_from_one_set(n), n)


def one_scattered_set(n: int) -> Task:
    """n gates read two variables that have the same n runs, but for one universal."""
    a, b, gates = n + 1, n + 2, upto(n, n + 3)
    formula = [["a"], ["d", a, *upto(n)], ["d", b, *upto(n - 1)], *SQUARE]
    proof = [step for g in gates for step in ([g, -a, -b], [-g, a], [-g, b])]
    return scattered((formula, [*proof, [HOLE]]), n)


def definitions_kept(n: int) -> Task:
    """An existential is copied under n assignments in no order, and no definition is deleted."""
    universals, x, proof = upto(24), 25, []
    for i, copy in enumerate(range(26, 26 + 2 * n, 2)):
        condition = [u if i * 2654435761 >> u & 1 else -u for u in universals]
        instance, selector = copy if condition[0] > 0 else -copy, copy + 1
        proof += [["e", copy, x], [copy, -x, *condition], [-copy, x, *condition]]
        proof += [["e", copy, *negated(universals)], ["e", selector], [-selector, instance]]
        proof += [[selector, *condition]]
    return [["a", *universals], ["e", x], [1, x], [-1, -x], *SQUARE], [*proof, [HOLE]]


def freed_gates(n: int, k: int = 1, both_signs: bool = True) -> Task:
    """A chain of n gates loses k universals that it does not read, and a reduction needs that."""
    universals, gates = upto(k), upto(n, k + 1)
    a, b, second = HOLE - 1, HOLE - 2, negated(universals) if both_signs else universals
    starts = [[*universals, gates[0], a], [*second, gates[0], -a]]
    links = [[-x, x + 1, b] for x in gates[:-1]] + [[-gates[-1], b]]
    formula = [["a", *universals], ["e", *gates], *starts, *links, *guarded(b)]
    proof = [["e", x, -u] for u in universals for x in gates]
    proof += [["u", *start[i:]] for start in starts for i in range(k)]
    return formula, [*proof, [b], [HOLE]]


def copied_gates(n: int) -> Task:
    return freed_gates(n, 1, False)


def gates_freed_of_many(n: int) -> Task:
    return freed_gates(n, 40)


def selected_instances(n: int) -> Task:
    """One selector implies n instances, and one reduction makes it true."""
    xs, selector = upto(n, 2), n + 2
    formula = [["a", 1], *([1, x] for x in xs), [*negated(xs), HOLE - 1], *guarded(HOLE - 1)]
    proof = [["e", selector], *([-selector, x] for x in xs), [selector, 1], ["u", 1, selector]]
    return formula, [*proof, [HOLE]]


CHECK, BACKWARD, TRIM = "check F P", "check F P --backward", "check F P -l OUT"
KEEP, JOBS = "check F P --keep-units", "check F P -j 2"
CONVERT, EXTRACT = "convert F P -o OUT", "extract F P -o OUT"
AUDIT = f"{CHECK} --audit"
SATISFY, PROVE = f"{CHECK} -S", f"{CONVERT} -S --to iqr"

# what grows: the family, the smaller n, and the commands
FAMILIES = {
    "ATA, the clause": (long_lemma, 100_000, [CHECK, BACKWARD]),
    "ATA, the proof": (lemma_chain, 50_000, [CHECK, JOBS, TRIM]),
    "units that replace reasons, the trail": (units_replace_reasons, 50_000, [CHECK, TRIM]),
    "deleted reasons, the trail": (deleted_reasons, 50_000, [KEEP, f"{KEEP} --backward"]),
    "deleted equivalences, the trail": (deleted_equivalences, 50_000, [KEEP]),
    "reasons of one literal, the trail": (many_supports, 50_000, [CHECK, KEEP, BACKWARD]),
    "DQRAT∃, the clause": (wide_gate, 50_000, [CHECK, BACKWARD]),
    "DQRAT∃ with guessed sets, the prefix": (gate_chain, 25_000, [CHECK, BACKWARD]),
    "DQRAT∀, the prefix": (many_levels, 25_000, [CHECK, BACKWARD]),
    "Loc∀pure-Red, the prefix": (local_reductions, 25_000, [CHECK, BACKWARD]),
    "removals of one universal, the proof": (removals_of_one_universal, 50_000, [CHECK]),
    "removals of many universals, the prefix": (removals_of_many_universals, 25_000, [CHECK]),
    "removals from one set, the step": (removals_from_one_set, 100_000, [CHECK, BACKWARD]),
    "BPM, the prefix": (declarations, 50_000, [CHECK, BACKWARD]),
    "satisfaction, the prefix": (copies_deleted, 25_000, [SATISFY, PROVE, f"{EXTRACT} -S"]),
    "satisfaction, the clause": (wide_gate_deleted, 50_000, [SATISFY]),
    "satisfaction, the proof's own gates": (own_gates_deleted, 25_000, [SATISFY, PROVE]),
    "DQRAT∃ on the formula's variable, the gate": (wide_gate_declared, 50_000, [CHECK]),
    "DQRAT∃ on the formula's variables, the circuit": (gate_chain_declared, 25_000, [CHECK]),
    "sets of many runs, the circuit": (scattered_gate_chain, 25_000, [CHECK, BACKWARD]),
    "sets of many runs, the removals": (scattered_removals, 50_000, [CHECK, BACKWARD]),
    "sets of many runs, the users": (one_scattered_set, 25_000, [CHECK, BACKWARD]),
    "expansion, the definitions that stay": (definitions_kept, 20_000, [CHECK]),
    "expansion, the instances of one selector": (selected_instances, 20_000, [AUDIT]),
    "removals that share a copy, the circuit": (copied_gates, 20_000, [AUDIT]),
    "removals from gates, the circuit": (freed_gates, 20_000, [AUDIT]),
    "removals of 40 universals from gates, the circuit": (gates_freed_of_many, 5000, [AUDIT]),
    "IndExtQURes Res, the proof": (iqr_resolutions, 50_000, [CHECK, CONVERT]),
    "IndExtQURes Red, the clause": (iqr_long_reduction, 50_000, [CHECK]),
    "IndExt, the prefix": (iqr_gate_chain, 50_000, [CHECK, CONVERT]),
    "trace, the proof": (trace_resolutions, 50_000, [CHECK, CONVERT, EXTRACT]),
    "term trace, the term": (long_terms, 50_000, [CHECK, EXTRACT]),
    "term trace, the axioms": (many_terms, 50_000, [CHECK]),
    "Qute's trace, the chain": (qute_chain, 50_000, [CHECK]),
    "trace under D^rrs, the prefix": (trace_under_rrs, 25_000, [CHECK, CONVERT]),
    "dependency schemes, the prefix": (separate_sets, 25_000, ["deps F -o OUT"]),
}


def text(lines: Lines) -> str:
    return "".join(
        f"{line[0]}\n" if line in (QRP, IQR, UNSAT, SAT) else " ".join(map(str, [*line, "0\n"]))
        for line in lines
    )


def files(task: Task) -> tuple[str, str]:
    """The texts of a task's formula and proof."""
    formula, proof = task
    clauses = sum(isinstance(line[0], int) for line in formula)
    return f"p cnf {HOLE + 1} {clauses}\n{text(formula)}", text(proof)
