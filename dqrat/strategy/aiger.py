"""A strategy as an AIGER file."""

from __future__ import annotations

import os

from dqrat.io.output import Output, Writable, format_suffix
from dqrat.io.targets import takes_text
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


def write_aiger(strategy: Strategy, output: Output, ascii: bool) -> None:
    inputs, gates, each = len(strategy.inputs), len(strategy.aig), strategy.monitor.each
    lines = [
        f"{'aag' if ascii else 'aig'} {inputs + gates} {inputs} 0 {len(strategy.outputs)} {gates}"
    ]
    lines += [str(2 * i + 2) for i in each(range(inputs if ascii else 0))]
    lines += map(str, each(strategy.outputs.values()))
    data = bytearray("".join(f"{line}\n" for line in lines).encode())
    for gate, a, b in strategy.gates():
        if ascii:
            data += f"{gate} {a} {b}\n".encode()
            continue
        for delta in (gate - a, a - b):
            while delta > 127:
                data.append(delta & 127 | 128)
                delta >>= 7
            data.append(delta)
    for kind, names in (("i", strategy.inputs), ("o", list(strategy.outputs))):
        data += "".join(f"{kind}{i} {name}\n" for i, name in enumerate(each(names))).encode()
    output.write(bytes(data))
