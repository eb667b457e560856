"""Run an LRAT file through its checker, and put the outcome into words."""

from dqrat.checking.inputs import Inputs
from dqrat.errors import InputError, InvalidStepError
from dqrat.resolution.evidence import MOST_PREMISES, inference_evidence
from dqrat.resolution.lrat.reading import LratReader
from dqrat.resolution.lrat.rules import LratChecker
from dqrat.resolution.lrat.writing import LratTranslator
from dqrat.result import Verdict, counted, spell


def check_lrat(inputs: Inputs, translator: LratTranslator | None = None) -> Verdict:
    formula, proof, monitor, on_step = *inputs[:3], inputs.listeners.on_step
    if formula.prefix.has_universals():
        raise InputError(proof.name, None, "LRAT is for SAT, and the formula has universals")
    step = LratReader(proof.name, proof.binary, formula.clauses)
    checker = LratChecker(inputs, step, translator)
    if on_step is not None:
        checker.on_step = lambda rule: on_step(f"{describe(inputs, step, rule)}: {rule}")
    try:
        with monitor.tracking(lambda: step.line):
            for chunk in proof.head.stream():
                monitor.pulse(proof.source.position)
                step.feed(chunk)
                checker.run()
            step.feed(None)
            checker.run()
    except InvalidStepError as error:
        return rejection(inputs, checker, step, str(error))
    lemmas, steps = counted(checker.by_ata + checker.by_rat, "lemma"), counts(checker)
    if not checker.has_empty_clause():
        reason = f"all steps are right ({lemmas}), but no empty clause is live at the end"
        return Verdict("incomplete", reason, steps=steps)
    reason = f"after {lemmas}, the empty clause is live"
    return Verdict("verified", reason, steps=steps, answer="false", calculus="LRAT")


def counts(checker: LratChecker) -> dict[str, int]:
    return {"ATA": checker.by_ata, "RAT": checker.by_rat, "Del": checker.deletions}


def describe(inputs: Inputs, step: LratReader, rule: str) -> str:
    lemma = f"{step.id} {spell([*inputs.formula.symbols.each(step.names), 0])}"
    start = "d" if rule == "Del" else lemma
    return f"{inputs.proof.place(step.line)}: {start} {spell([*step.hints, 0])}"


def rejection(inputs: Inputs, checker: LratChecker, step: LratReader, why: str) -> Verdict:
    """The evidence has the chain up to where it fails, and the message its last premises."""
    symbols, hints = inputs.formula.symbols, step.hints[checker.first_hint : checker.last_hint]
    premises = [(id, checker.literals_of(id)) for id in inputs.monitor.each(hints)]
    evidence = inference_evidence(step.id, step.names, premises, symbols)[1]
    title, *shown = inference_evidence(step.id, step.names, premises[-MOST_PREMISES:], symbols)[0]
    details = [why, title]
    if checker.candidate:
        evidence["candidate"] = symbols.each(checker.literals_of(checker.candidate) or [])
        details.append(f"candidate {checker.candidate}: ({spell(evidence['candidate'])})")
    if (earlier := len(premises) - MOST_PREMISES) > 0:
        details.append(f"... {counted(earlier, 'earlier premise')}")
    details += shown
    last = premises[-1][1] if premises else None
    if len(open_literals := [k for k in last or () if not checker.is_false_now(k)]) > 1:
        details.append(f"these literals of it are not false: {symbols.spell(open_literals)}")
    reason, steps = inputs.proof.invalid_at(step.line), counts(checker)
    return Verdict("invalid", reason, details, line=step.line, steps=steps, evidence=evidence)
