"""Run `dqrat refute` on a folder of DQBF benchmarks, and write the table for the docs.

    python benchmarks/refute.py FOLDER [--limit SECONDS]

The folder has an `answers.tsv`, with the columns `instance` and `answer`: true, false or disputed.
"""

import argparse
import csv
import json
import re
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import median

import report
from workloads import DQRAT


def family(instance: str) -> str:
    if ".cnf" in instance:
        return "encoded SAT"
    match = re.match(r"tentrup_pec|[a-z]+", instance)
    return {"tentrup": "tentrup synthesis"}.get(match[0], match[0].replace("_", " "))


def summary(runs: list[dict]) -> list[str]:
    def share(answer, status):
        relevant = [run for run in runs if run["expected"] == answer]
        return f"{sum(run['status'] == status for run in relevant)} of {len(relevant)}"

    def spread(key, scale=1.0):
        values = [run[key] / scale for run in runs if run["status"] == "verified"]
        return f"{median(values):.2f} / {max(values):.2f}" if values else "-"

    return [
        *(share(answer, "verified") for answer in ("false", "disputed", "true")),
        share("true", "uncertified"),
        spread("output_bytes", 1e6),
        spread("search_seconds"),
        spread("check_seconds"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", default="20")
    arguments, families = parser.parse_args(), defaultdict(list)
    with open(arguments.folder / "answers.tsv") as file, tempfile.TemporaryDirectory() as scratch:
        for row in csv.DictReader(file, delimiter="\t"):
            path = next(arguments.folder.glob(row["instance"] + "*"))
            command = [
                *DQRAT,
                "refute",
                path,
                "-o",
                f"{scratch}/proof",
                "-t",
                arguments.limit,
                "--json",
            ]
            run = json.loads(subprocess.run(command, capture_output=True).stdout)
            run |= {
                "expected": row["answer"],
                "instance": row["instance"].removesuffix(".dqdimacs"),
            }
            families[family(row["instance"])].append(run)
            print(run["instance"], run["expected"], run["status"], file=sys.stderr, flush=True)
    families["all"] = [run for runs in families.values() for run in runs]
    head = ["family", "false: refuted", "disputed: refuted", "true: refuted", "true: found true"]
    head += ["proof, MB", "search, s", "check, s"]
    words = {"verified": "false, with a checked proof", "uncertified": "true, not certified"}
    disputed = [
        [f"`{run['instance']}`", words.get(run["status"], "no answer")]
        for run in families["all"]
        if run["expected"] == "disputed"
    ]
    tables = report.table(head, [[name, *summary(runs)] for name, runs in families.items()])
    tables += "\n" + report.table(["disputed instance", "our answer"], disputed)
    report.insert(Path(__file__).parent.parent / "docs/benchmarks.md", "refute", tables)


if __name__ == "__main__":
    main()
