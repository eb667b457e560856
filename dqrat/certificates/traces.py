"""The Q-resolution traces of DepQBF, as text or binary, and of Qute."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from dqrat.certificates.certificate import Certificate
from dqrat.errors import InputError, require_verified
from dqrat.formula.loading import Loaded
from dqrat.io.formats.qrp import Trace
from dqrat.io.formats.qute import NamedTraceScanner, is_named_trace
from dqrat.io.head import Head
from dqrat.io.proof import Proof
from dqrat.io.records.binary import BinaryScanner
from dqrat.io.records.text import TextScanner
from dqrat.io.records.writer import Writer
from dqrat.result import Verdict

if TYPE_CHECKING:
    from dqrat.resolution.dag import Dag
    from dqrat.resolution.traces.driver import CheckedTrace
    from dqrat.strategy.strategy import Strategy
    from dqrat.translation.to_iqr.writing import IqrWriter

DEPQBF = (
    "DepQBF 5.01 needs --trace --dep-man=simple --traditional-qcdcl --no-qbce-dynamic; "
    "6.03 also needs --no-trivial-falsity --no-trivial-truth --no-dynamic-nenofex"
)
QUTE = "under --model-generation off, Qute's terms have variables of its own; leave that out"
OTHER_FORMULA = "the trace seems to be of another formula"


class TraceCertificate(Certificate):
    title, flags, is_qute = "a trace", ("--scheme",), False

    @staticmethod
    def open(head: Head, formula: Loaded) -> Proof:
        return Proof(head, TextScanner(head.name, "step", b"ae", b"pr", False))

    def check(self) -> Verdict:
        from dqrat.resolution.traces.rules import STEPS

        return self.verified(STEPS).verdict

    def write_dqrat(self, writer: Writer, deleting: bool) -> Verdict:
        from dqrat.resolution.traces.rules import CHAINS
        from dqrat.translation.traces import convert_trace

        convert_trace(self.inputs, checked := self.verified(CHAINS), writer, deleting)
        return checked.verdict

    def derivation(self, output: IqrWriter | None) -> tuple[Verdict, Dag]:
        from dqrat.resolution.traces.rules import CHAINS
        from dqrat.translation.traces import trace_derivation

        checked = self.verified(CHAINS)
        return checked.verdict, trace_derivation(self.inputs, checked, output)

    def strategy(self) -> tuple[Verdict, Strategy]:
        from dqrat.resolution.traces.rules import RESOLUTIONS
        from dqrat.strategy.extraction.traces import strategy_of_trace

        checked = self.verified(RESOLUTIONS)
        return checked.verdict, strategy_of_trace(checked, self.inputs.formula, self.inputs.monitor)

    def verified(self, recording: int) -> CheckedTrace:
        from dqrat.resolution.traces.driver import check_trace

        trace = Trace(self.inputs.proof.name, self.is_qute)
        for buffer in self.inputs.proof.buffers():
            trace.read(buffer)
            if trace.result is not None:
                break
        if len(trace) == 0 and not self.is_qute:
            raise InputError(self.inputs.proof.name, None, f"the trace has no steps ({DEPQBF})")
        verdict = (checked := check_trace(self.inputs, trace, recording)).verdict
        if verdict.evidence is not None:
            advice = self.step_advice(checked.checker.terms, verdict.evidence)
            verdict = verdict._replace(advice=advice)
        require_verified(verdict)
        return checked

    def step_advice(self, terms: bool, evidence: dict[str, Any]) -> list[str]:
        formula, premises = self.inputs.formula, evidence["premises"]
        step, names = evidence["step"]["id"], evidence["step"]["literals"]
        if formula.circuit is not None:
            is_tautology = not set(names).isdisjoint(f"-{name}" for name in names)
            return [] if premises or is_tautology else [OTHER_FORMULA]
        has_undeclared = not all(formula.prefix.quantifier(abs(name)) for name in names)
        if self.is_qute:
            if terms and has_undeclared:
                return [QUTE]
            return [OTHER_FORMULA] if has_undeclared or not (terms or premises) else []
        # DepQBF repeats the formula's header, and gives its clauses the first ids.
        header = re.search(rb"(?m)^p b?qrp (\d{1,18}) (\d{1,18})", self.inputs.proof.head.start)
        differs = header is not None and (int(header[1]), int(header[2])) != formula.header[:2]
        if has_undeclared or differs or (not (terms or premises) and step <= formula.clauses):
            return [OTHER_FORMULA]
        return [DEPQBF] if formula.is_qdimacs else []


class Qrp(TraceCertificate):
    name, suffixes = "qrp", (".qrp",)

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        return re.match(rb"p\s+qrp", head.first_line) is not None

    @staticmethod
    def advice(formula: Loaded) -> list[str]:
        suits_depqbf = formula.is_qdimacs and formula.prefix.has_universals()
        return [f"if this was to be a trace: {DEPQBF}"] if suits_depqbf else []


class BinaryQrp(TraceCertificate):
    name, suffixes = "bqrp", (".bqrp",)

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        return head.starts_with(b"p bqrp")

    @staticmethod
    def open(head: Head, formula: Loaded) -> Proof:
        return Proof(head, BinaryScanner(head.name, True), binary=True)


class Qute(TraceCertificate):
    name, suffixes, is_qute = "qute", (".qute",), True

    @staticmethod
    def recognises(head: Head, formula: Loaded) -> bool:
        """Qute writes no header. After the prefix, its first step has an id, a kind and two 0s."""
        if formula.circuit is not None:
            return is_named_trace(head.lines())
        opening = re.match(rb"[ae]\s+(\d{1,10})\s", head.first_line + b" ")
        if opening is None or (int(opening[1]) and not formula.prefix.quantifier(int(opening[1]))):
            return False
        steps = (line for line in head.lines() if not re.fullmatch(rb"[ae][\s\d]+", line))
        return re.fullmatch(rb"\d+\s+[01]\s+(-?[1-9]\d*\s+)*0\s+0", next(steps, b"")) is not None

    @staticmethod
    def open(head: Head, formula: Loaded) -> Proof:
        if (circuit := formula.circuit) is None:
            return TraceCertificate.open(head, formula)
        return Proof(head, NamedTraceScanner(head.name, circuit.symbols.names, circuit.variables))
