"""LRAT: a refutation of a formula without universals, in which each lemma lists its premises."""

from __future__ import annotations

import re
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from dqrat.certificates.certificate import Certificate
from dqrat.errors import require_verified
from dqrat.formula.loading import Loaded
from dqrat.io.head import Head
from dqrat.io.proof import Proof
from dqrat.io.records.buffer import Buffer
from dqrat.io.records.writer import Writer
from dqrat.io.streams.source import CHUNK
from dqrat.result import Verdict

if TYPE_CHECKING:
    from dqrat.translation.to_iqr.writing import IqrWriter

SAMPLE = 10  # steps that recognition looks at
LEMMA_LINE = rb"(\d{1,18})\s+(?:-?[1-9]\d*\s+)*+0\s+(?:-?[1-9]\d*\s+)*+0"
DRAT_LINE = rb"([adeu]\s+)?(?:-?[1-9]\d*\s+)*+0"


class Lrat(Certificate):
    name, title, suffixes, flags = "lrat", "LRAT", (".lrat",), ("-U", "-I", "-i")

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        return is_binary_lrat(head, formula) if head.binary else is_text_lrat(head, formula)

    @staticmethod
    def open(head: Head, formula: Loaded) -> Proof:
        return Proof(head, binary=head.binary)

    def check(self) -> Verdict:
        from dqrat.resolution.lrat.driver import check_lrat

        return check_lrat(self.inputs)

    def write_dqrat(self, writer: Writer, deleting: bool) -> Verdict:
        """The deletions stay in any case, since a RAT step may need them."""
        from dqrat.resolution.lrat.driver import check_lrat
        from dqrat.resolution.lrat.writing import LratTranslator

        return check_lrat(self.inputs, LratTranslator(writer))

    def write_iqr(self, output: IqrWriter) -> Verdict:
        """Write each lemma as a chain while it is checked, so that an auditor can keep pace.

        A RAT step has no chain. The whole proof is then translated anew, from its steps in DRAT.
        """
        from dqrat.io.records.binary import BinaryScanner
        from dqrat.io.records.scanning import buffers
        from dqrat.io.streams.scratch import ScratchOutput, scratch_file
        from dqrat.resolution.lrat.driver import check_lrat
        from dqrat.resolution.lrat.writing import LratTranslator

        if output.plain:
            return super().write_iqr(output)
        monitor, steps = self.inputs.monitor, Buffer()
        with scratch_file() as file:
            with ScratchOutput(file) as scratch, Writer(scratch, binary=True) as drat:
                translator = LratTranslator(drat, output.writer, output.deleting)
                verdict = require_verified(check_lrat(self.inputs, translator))
            if translator.has_all_chains:
                return verdict
            file.seek(0)
            for buffer in buffers(BinaryScanner(""), iter(partial(file.read, CHUNK), b"")):
                monitor.check()
                steps.extend(buffer)
        from dqrat.translation.to_iqr.driver import derivation_of_steps

        output.last_id = translator.last_id
        output.write(derivation_of_steps(self.inputs, steps, False, output))
        return verdict


def is_text_lrat(head: Head, formula: Loaded) -> bool:
    """Whether the first lines have a deletion of LRAT, or are all lemmas with new ids.

    Such a lemma also reads as two lemmas of DRAT, so one other line decides for DRAT.
    """
    has_lemma, all_fit = False, True
    for line in islice(head.lines(), SAMPLE):
        if re.match(rb"\d+\s+d\s", line):
            return True
        if lemma := re.fullmatch(LEMMA_LINE, line.partition(b"\r")[0]):
            has_lemma = True
            all_fit &= int(lemma[1]) > formula.clauses
        elif not has_lemma:
            return False
        elif re.fullmatch(DRAT_LINE, line):
            all_fit = False
    return has_lemma and all_fit


def is_binary_lrat(head: Head, formula: Loaded) -> bool:
    """Whether, within the first steps, a lemma with a new id is followed by a list of hints.

    The list is known by its first byte, with which no step of DRAT starts.
    """
    start = lemma_id = 0  # the id as it is coded: doubled or not
    lookahead = head.lookahead + 10 * formula.clauses  # the first step may delete every clause
    for _ in range(SAMPLE):
        searched = start
        while (end := head.data.find(0, searched)) < 0:
            if (searched := len(head.data)) > lookahead or not head.read_more(patient=False):
                return False
        if head.data[start] not in b"adueA":  # a hint is doubled, and less than the lemma's id
            return first_code(head.data[start:end]) < 2 * lemma_id
        lemma_id = first_code(head.data[start + 1 : end]) if head.data[start] == ord("a") else 0
        if head.data[start] == ord("a") and lemma_id <= formula.clauses:
            return False
        start = end + 1
    return False


def first_code(data: bytearray) -> int:
    """The first number in binary data, of seven bits in each byte."""
    code = re.match(rb"[\x80-\xff]{0,9}.?", data, re.DOTALL)
    return sum((byte & 127) << 7 * i for i, byte in enumerate(code[0] if code else b""))
