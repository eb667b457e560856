"""Bugs for `planted_bugs` in the lanes: in each mask, and in what a window takes to be live."""

PROPAGATION = {
    "lane-keeps-old-values": ("is_false[literal] &= active", "pass"),
    "lane-of-all-lemmas": ("is_false[literal] |= alone", "is_false[literal] |= alone | active"),
    "padding-is-unassigned": ("is_false[2 * v] = ~NO_LANES", "pass"),
    "live-before-its-step": ("return self.from_lemma[first] & ~", "return ~"),
    "live-at-its-own-step": ("self.from_lemma[first] &", "self.from_lemma[max(first - 1, 0)] &"),
    "live-after-deletion": (" & ~self.from_lemma[min(end, self.started)]", ""),
    "live-one-lemma-too-long": ("min(end, self.started)", "min(end, self.started - 1) + 1"),
    "mask-keeps-old-lanes": ("~NO_LANES if i < self.oldest else NO_LANES", "from_lemma[i]"),
    "mask-lacks-later-lemmas": ("later |= from_lemma[i]", "later = from_lemma[i]"),
    "short-is-always-live": ("&= active & self.live_in(clause.first, clause.end)", "&= active"),
    "short-in-ended-lanes": ("all_but_one &= active & self", "all_but_one &= self"),
    "short-with-one-false": ("(a & b | c & (a | b))", "(a & b | c)"),
    "short-assigns-false": ("x, all_but_one & ~a)", "x, all_but_one)"),
    "short-conflicts-early": ("all_but_one & a & b & c", "all_but_one & a & b"),
    "short-conflicts-unmasked": ("|= all_but_one & a & b & c", "|= active & a & b & c"),
    "long-is-always-live": (
        "one = active & self.live_in(clause.first, clause.end)",
        "one = active",
    ),
    "head-skips-a-literal": ("for k in range(HEAD):", "for k in range(HEAD - 1):"),
    "head-is-all-false": ("all_false &= false_in(is_false, clause.head[k])", "pass"),
    "rest-is-all-false": ("all_false &= false_in(is_false, offset)", "pass"),
    "rest-is-all-but-one": ("all_but_one & false_in(is_false, offset) | all_false", "all_but_one"),
    "head-loses-a-literal": (
        "literals[k], literals[i], offset",
        "literals[i], literals[k], offset",
    ),
    "unit-is-a-conflict": ("self.conflicting |= all_false", "self.conflicting |= all_but_one"),
    "fixpoint-is-a-conflict": (
        "self.active &= self.moved",
        "self.conflicting |= self.active & ~self.moved\n        self.active &= self.moved",
    ),
}
WINDOW = {
    "given-is-negated": ("= SATISFIED, FALSE", "= FALSE, SATISFIED"),
    "given-outlives-window": ("self.renamed.assign(", "self.renamed.resize("),
    "verdict-outlives-window": ("self.is_implied.clear()", "pass"),
    "new-clause-is-old": (".first = self.lemmas.size()", ".first = 0"),
    "deleted-twice-lives-on": (
        "min(entry.end, cast(cython.int, self.lemmas.size()))",
        "self.lemmas.size()",
    ),
}
AHEAD = {
    "assumption-is-given": (
        "self.kernel.top_value(literal)",
        "self.kernel.propagator.values[literal]",
    ),
    "ahead-keeps-premise": (
        "self.remove_staged()\n            self.added.unstage",
        "self.added.unstage",
    ),
    "ahead-reduces-another": ("self.added.staged[0]", "self.added.staged.back()"),
    "new-variables-are-one": (
        "self.added.stage(2 * v + (name < 0))",
        "self.added.stage(2 * min(v, self.kernel.prefix.variables.size()) + (name < 0))",
    ),
    "copy-lives-for-ever": ("self.end_entry(place)", "pass"),
    "new-clause-outlives-deletion": (
        "self.end_entry(self.added_places[slot.ref // HEADER])",
        "pass",
    ),
    "one-copy-too-many": ("self.deleted_copies[ref] < self", "self.deleted_copies[ref] <= self"),
}
BUGS = {
    name: (f"checking/lanes/{module}", *bug)
    for module, bugs in (("propagation", PROPAGATION), ("window", WINDOW), ("ahead", AHEAD))
    for name, bug in bugs.items()
}
BUGS["window-outlives-unit"] = ("checking/replay", "self.window_end = 0", "pass")
BUGS["verdict-of-next-step"] = (
    "checking/replay",
    "self.window_start = self.position",
    "self.window_start = self.position - (self.window.is_implied.size() > 1)",
)
