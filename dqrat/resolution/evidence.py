"""The evidence against a resolution step: its clause and its premises."""

from typing import Any

from dqrat.formula.symbols import Symbols

MOST_PREMISES = 10  # in a message


def inference_evidence(
    step: int, literals: list[int], premises: list[tuple[int, list[int] | None]], symbols: Symbols
) -> tuple[list[str], dict[str, Any]]:
    """The lines for a message, and the same as data. A premise that is missing has no literals."""
    lines = [f"step {step}: ({symbols.spell(literals)})"]
    for id, stated in premises[:MOST_PREMISES]:
        lines.append(
            f"premise {id}: " + ("missing" if stated is None else f"({symbols.spell(stated)})")
        )
    if len(premises) > MOST_PREMISES:
        lines.append(f"... {len(premises) - MOST_PREMISES} more premises")
    return lines, {
        "step": {"kind": "inference", "id": step, "literals": symbols.each(literals)},
        "premises": [
            {"id": id, "literals": stated and symbols.each(stated)} for id, stated in premises
        ],
    }
