"""Crafted false formulas, each with a refutation of polynomial size."""

from dqrat.families.chsh import Chsh
from dqrat.families.equality import Equality
from dqrat.families.family import Family
from dqrat.families.kbkf import Kbkf
from dqrat.families.parity import BridgedTsLqParity, QParity, TsLqParity

FAMILIES: dict[str, type[Family]] = {
    "qparity": QParity,
    "ts-lqparity": TsLqParity,
    "bridged-ts-lqparity": BridgedTsLqParity,
    "kbkf": Kbkf,
    "equality": Equality,
    "chsh": Chsh,
}
