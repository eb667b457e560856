"""Proofs in IndExtQURes: refutations, and proofs of truth."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, cast

from dqrat.certificates.certificate import Certificate
from dqrat.errors import require_verified
from dqrat.formula.loading import Loaded
from dqrat.io.head import Head
from dqrat.io.proof import Proof
from dqrat.io.records.text import TextScanner
from dqrat.io.records.writer import Writer
from dqrat.result import Verdict

if TYPE_CHECKING:
    from dqrat.resolution.dag import Dag
    from dqrat.translation.to_iqr.writing import IqrWriter


class Iqr(Certificate):
    name, title, suffixes = "iqr", "IndExtQURes", (".iqr",)

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        return re.match(rb"p\s+iqr", head.first_line) is not None

    @staticmethod
    def open(head: Head, formula: Loaded) -> Proof:
        return Proof(head, TextScanner(head.name, "line", b"adersx", b"p", False))

    def check(self) -> Verdict:
        from dqrat.resolution.iqr.driver import check_iqr, new_checker

        return check_iqr(self.inputs, new_checker(self.inputs, recording=False))

    def write_dqrat(self, writer: Writer, deleting: bool) -> Verdict:
        from dqrat.translation.to_dqrat.resolution import translate_iqr

        if self.inputs.proof.head.first_line.split()[2:3] != [b"true"]:
            return translate_iqr(self.inputs, writer, deleting)
        from dqrat.translation.to_dqrat.strategies import write_strategy

        verdict, strategy = self.strategy()
        write_strategy(strategy, self.inputs.formula, writer, deleting)
        return verdict

    def derivation(self, output: IqrWriter | None) -> tuple[Verdict, Dag]:
        from dqrat.resolution.iqr.driver import check_iqr, new_checker
        from dqrat.translation.to_iqr.restating import restated

        checker = new_checker(self.inputs, recording=True)
        verdict = require_verified(check_iqr(self.inputs, checker))
        if output is not None and output.plain and not checker.proves_truth:
            return verdict, restated(checker.dag, self.inputs.monitor)
        return verdict, cast("Dag", checker.dag)
