"""Small traces, random QBFs, and the whole way from a trace to a strategy and to DQRAT."""

from contextlib import ExitStack
from itertools import product

from dqrat.certificates.checking import Request, open_certificate
from dqrat.checking.inputs import RuleSet
from dqrat.families import FAMILIES
from dqrat.io.records.writer import Writer
from dqrat.io.streams.output import Output
from dqrat.resolution.traces.rules import RESOLUTIONS
from dqrat.runtime.monitor import Monitor
from dqrat.strategy.aiger.writing import write_aiger
from dqrat.strategy.extraction.traces import strategy_of_trace
from dqrat.strategy.validation.judging import Win, judge
from dqrat.translation.traces import convert_trace, write_by_strategy
from tests.dqbf import Dqbf, numbers, parse_steps, sample, signed, steps_text
from tests.support import check_raw, lines, stream

DEPQBF = ["depqbf", "--dep-man=simple", "--traditional-qcdcl", "--no-qbce-dynamic"]


def qrp(steps, result="UNSAT"):
    return f"p qrp 0 0\n{lines(steps)}r {result}\n"


MERGING = "e 1; a 2; e 3; 1 2 3; -1 -2 3; -3"


MERGE = "1 1 2 3 0; 2 -1 -2 3 0; 3 -3 0; 4 2 -2 3 0 1 2; 5 0 4 3"


TRUE = "a 1; e 2; 1 2; -1 -2"


def random_qbf(rng, size):
    variables, blocks = rng.sample(range(1, size + 1), size), rng.randint(2, 6)
    qbf = Dqbf([], {}, [])
    prefix = []
    for block in range(blocks):
        members = variables[size * block // blocks : size * (block + 1) // blocks]
        if (blocks - block) % 2:
            qbf.dependencies.update({x: list(qbf.universals) for x in members})
        else:
            qbf.universals.extend(members := members[: max(1, 2 * len(members) // 3)])
        prefix.append(["e" if (blocks - block) % 2 else "a", *members])
    for _ in range(int(len(qbf.dependencies) * rng.uniform(1.5, 5))):
        chosen = sample(rng, list(qbf.dependencies), rng.choice([2, 2, 3, 3]))
        qbf.clauses.append(signed(rng, chosen + sample(rng, qbf.universals, rng.choice([1, 1, 2]))))
    return qbf, f"p cnf {size} {len(qbf.clauses)}\n" + numbers(prefix + qbf.clauses)


def disturbed_family(rng, largest):
    """Random formulas seldom need a merge. These do, and a change may make them true."""
    name = rng.choice(["kbkf", "equality", "qparity", "bridged-ts-lqparity"])
    FAMILIES[name](rng.randint(2, largest), Monitor()).formula.write(out := stream(""))
    rows = parse_steps(out.getvalue().decode())
    variables = [v for letter, block in rows if letter for v in block]
    clauses = [clause for letter, clause in rows if not letter and rng.random() > 0.02]
    clauses += [signed(rng, rng.sample(variables, 4)) for _ in range(rng.randint(0, 2))]
    rng.shuffle(clauses)
    prefix = steps_text(row for row in rows if row[0])
    text = f"p cnf {len(variables)} {len(clauses)}\n{prefix}{numbers(clauses)}"
    return Dqbf.parse(text), text


def wins(aiger, qbf, skolem):
    """Play a text AIGER strategy against every opponent, without the product's help."""
    rows = aiger.splitlines()
    _, inputs, _, outputs, gates = map(int, rows[0].split()[1:])
    symbols = [int(row.split()[1]) for row in rows[1 + inputs + outputs + gates :]]
    for bits in product((0, 1), repeat=inputs):
        nodes = [0, *bits]
        for row in rows[1 + inputs + outputs :][:gates]:
            nodes.append(all(nodes[k // 2] ^ k & 1 for k in map(int, row.split()[1:])))
        moves = [nodes[k // 2] ^ k & 1 for k in map(int, rows[1 + inputs :][:outputs])]
        true = {v if bit else -v for v, bit in zip(symbols, [*bits, *moves], strict=True)}
        if all(true.intersection(clause) for clause in qbf.clauses) != skolem:
            return False
    return True


def certify(qbf, text, trace, scheme="pure", by_strategy=False):
    """Check a trace, validate its strategy, and have the kernel verify its conversion."""
    request = Request(stream(text), stream(trace), RuleSet(scheme))
    with ExitStack() as stack:
        certificate = open_certificate(request, Monitor(), stack, keep=True)
        loaded, checked = certificate.inputs, certificate.verified(RESOLUTIONS)
        strategy = strategy_of_trace(checked, loaded.formula, Monitor())
        assert isinstance(judge(strategy, loaded.formula), Win)
        if len(strategy.inputs) <= 8:
            write_aiger(strategy, Output(aiger := stream("")), ascii=True)
            assert wins(aiger.getvalue().decode(), qbf, strategy.skolem)
    if not strategy.skolem:
        with Writer(proof := stream("")) as writer:
            if by_strategy:
                write_by_strategy(loaded, checked, writer, deleting=True)
            else:
                convert_trace(loaded, checked, writer, deleting=True)
        result = check_raw(text, proof.getvalue())
        assert (result.status, result.warnings) == ("verified", ()), result.message
    return checked.verdict.render()
