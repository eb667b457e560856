"""A strategy as an AIGER file."""

import os
from itertools import chain

from dqrat.formula.symbols import NO_SYMBOLS, Symbols
from dqrat.io.streams.output import Output, Writable, format_suffix
from dqrat.io.streams.targets import takes_text
from dqrat.strategy.strategy import Strategy


def wants_text(target: Writable) -> bool:
    """Whether an output gets ASCII AIGER: standard output, `.aag`, and text files."""
    if target == "-" or format_suffix(target) == ".aag":
        return True
    return (
        not isinstance(target, str | os.PathLike)
        and hasattr(target, "write")
        and takes_text(target)
    )


def write_aiger(
    strategy: Strategy,
    output: Output,
    ascii: bool,
    layout: str = "plain",
    symbols: Symbols = NO_SYMBOLS,
) -> None:
    """The layout `caqe` adds the output `result`. `qbfcert` gives each output a gate of its own,
    and in ASCII names the variables by their literals, not by symbols.
    """
    each = strategy.monitor.each
    inputs = [2 * i for i in range(1, len(strategy.inputs) + 1)]
    outputs = list(strategy.outputs.values())
    ports = {"i": symbols.each(strategy.inputs), "o": symbols.each(strategy.outputs)}
    gates, count = strategy.gates(), len(strategy.aig)
    largest = len(inputs) + count
    if layout == "caqe":
        outputs.append(int(strategy.skolem))
        ports["o"].append("result")
    elif layout == "qbfcert":
        own = {v: 2 * node for node, v in enumerate(strategy.outputs, largest + 1)}
        gates = chain(gates, ((own[v], max(k, 1), min(k, 1)) for v, k in strategy.outputs.items()))
        outputs = list(own.values())
        largest, count = largest + len(own), count + len(own)
    has_symbols = not (ascii and layout == "qbfcert")
    if not has_symbols:
        last = max([0, *strategy.inputs, *strategy.outputs])
        largest = last + len(strategy.aig)
        names = [0, *strategy.inputs, *range(last + 1, largest + 1), *strategy.outputs]
        inputs, outputs = [2 * v for v in strategy.inputs], [2 * v for v in strategy.outputs]
        gates = (
            (2 * names[g // 2], 2 * names[a // 2] + a % 2, 2 * names[b // 2] + b % 2)
            for g, a, b in gates
        )
    lines = [f"{'aag' if ascii else 'aig'} {largest} {len(inputs)} 0 {len(outputs)} {count}"]
    lines += map(str, each([*(inputs if ascii else ()), *outputs]))
    data = bytearray("".join(f"{line}\n" for line in lines).encode())
    for gate, a, b in gates:
        if ascii:
            data += f"{gate} {a} {b}\n".encode()
            continue
        for delta in (gate - a, a - b):
            while delta > 127:
                data.append(delta & 127 | 128)
                delta >>= 7
            data.append(delta)
    for kind, labels in ports.items() if has_symbols else ():
        data += "".join(f"{kind}{i} {label}\n" for i, label in enumerate(each(labels))).encode()
    output.write(bytes(data))
