"""The kinds of step and of record. Each is the byte that starts it in a binary proof.

The values are in `kinds.pxd`, from which both compiled and plain modules get them.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    LEMMA: int
    DELETE: int
    REDUCE: int
    EXISTENTIAL: int
    UNIVERSALS: int
    EXTENSION_LINE: int
    CHAIN_LINE: int
    SKOLEM_LINE: int
    CLAUSE: int
    DEPENDENCIES: int
    GATE_LINE: int
