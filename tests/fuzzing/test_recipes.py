"""What the manual tells the author of a tool to write is accepted."""

import random
import re
import subprocess
from collections import Counter
from itertools import islice

import pytest

import dqrat
from dqrat.fuzzing.generation import random_cases
from tests.dqbf import Dqbf, steps_text
from tests.fuzzing.recipes import RECIPES, Preprocessor
from tests.support import ROOT, binary, lines, needs, stream


def test_each_recipe_of_the_manual_is_implemented():
    section = (ROOT / "docs/writing-proofs.md").read_text().split("### Recipes")[1]
    assert re.findall(r"(?m)^\| (.*?) \|", section)[2:] == list(RECIPES)


@pytest.mark.parametrize("name", RECIPES)
def test_a_recipe_keeps_both_answers(name, scaled):
    logged = Counter(true=0, false=0)
    for number, (case, answer) in enumerate(islice(random_cases("dqbf", 1, True), 4000)):
        preprocessor = Preprocessor(Dqbf.parse(case.text.decode()))
        preprocessor.run(random.Random(number).sample(list(RECIPES.values())[:-1], number % 3), 1)
        before = len(preprocessor.log)
        preprocessor.run([RECIPES[name]], 2)
        if len(preprocessor.log) == before:
            continue
        files = case.text, steps_text(preprocessor.log), preprocessor.reduced()
        result = dqrat.check_log(*map(stream, files), strict=True)
        assert result and result.answer in (None, answer), (result.message, files)
        logged[answer] += 1
        if min(logged.values()) >= scaled(64):
            return
    pytest.fail(f"the recipe applied too seldom: {logged}")


PROGRAM = r"""
#include "dqrat.h"
int main(int count, char **words) {
    dqrat_log log = {stdout, count > 1 && words[1][0] ? DQRAT_BINARY : DQRAT_TEXT};
    int clause[] = {1, -64, 2147483647, -2147483647}, inputs[] = {1, 64};
    dqrat_add(log, 0, clause, 4);
    dqrat_add(log, -64, clause, 2);
    dqrat_delete(log, 0, clause, 2);
    dqrat_delete(log, -64, clause, 3);
    dqrat_reduce(log, 1, clause, 2);
    dqrat_forall(log, 63);
    dqrat_exists(log, 9000, inputs, 2);
    dqrat_remove(log, 9000, 1);
    dqrat_add(log, 0, NULL, 0);
    return ferror(stdout);
}
"""
STEPS = "1 -64 2147483647 -2147483647; -64 1; d 1 -64; d -64 1 2147483647; u 1 -64; a 63"
STEPS = lines(STEPS + "; e 9000 1 64; e 9000 -1;")


@needs("g++")
@pytest.mark.parametrize("language", [["c", "-std=c99"], ["c++", "-std=c++11"]], ids=["c", "c++"])
def test_the_header_for_c(language, tmp_path):
    flags = ["-Wall", "-Wextra", "-Wconversion", "-pedantic", "-Werror", "-I", ROOT / "examples"]
    program = tmp_path / "program"
    command = ["gcc", "-x", *language, *flags, "-", "-o", program]
    subprocess.run(command, input=PROGRAM, text=True, check=True)
    assert subprocess.check_output([program], text=True) == STEPS
    assert subprocess.check_output([program, "binary"]) == binary(STEPS)
