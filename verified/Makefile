# Check the proofs, and build dqrat-verified. It needs Coq 8.16 and ocamlfind.
# Everything else that is made goes to build/.

COQC = coqc -noglob -Q build Dqrat
OCAMLOPT = ocamlfind ocamlopt -inline 200 -w -a
# A line of `Print Assumptions` that starts an entry must name one of Coq's primitives or their axioms.
ALLOWED = ^(Axioms:| |(PrimInt63|Uint63|PArray)\.)

all: dqrat-verified build/Examples.vo

dqrat-verified: build/assumptions.txt primitives.ml lines.ml main.ml memory.c
	cp primitives.ml lines.ml main.ml memory.c build/
	cd build && $(OCAMLOPT) -c primitives.ml && \
	  $(OCAMLOPT) -open Primitives -o ../$@ primitives.cmx extracted.mli extracted.ml \
	    lines.ml main.ml memory.c

build/assumptions.txt: Extract.v build/Soundness.vo
	@# Only Extract.v may change the extraction, and no file may assume anything under any name.
	@! grep -nE '\b(Extract|Extraction|Axioms?|Parameters?|Admitted|Unset)\b' $(filter-out Extract.v,$(wildcard *.v))
	cp Extract.v build/ && cd build && coqc -noglob -Q . Dqrat Extract.v > printed.txt
	@echo "The theorem assumes:" && grep -v '^ ' build/printed.txt | cut -d ' ' -f 1 | tail -n +2 | xargs
	@grep -q '^Axioms:' build/printed.txt && ! grep -Ev '$(ALLOWED)' build/printed.txt
	mv build/printed.txt $@

build/%.vo: %.v
	@mkdir -p build
	$(COQC) $< -o $@

build/Examples.vo: build/Specification.vo
build/Tables.vo build/Ranks.vo: build/Basics.vo
build/ClauseSets.vo: build/Tables.vo
build/Prefix.vo: build/Tables.vo build/Ranks.vo
build/Reader.vo: build/Prefix.vo build/Specification.vo
build/Denotation.vo: build/Reader.vo
build/Calculus.vo: build/Prefix.vo
build/Rules.vo: build/Calculus.vo
build/Chains.vo: build/Rules.vo
build/Checker.vo: build/Chains.vo build/ClauseSets.vo
build/Soundness.vo: build/Checker.vo build/Denotation.vo

clean:
	rm -rf build dqrat-verified

.PHONY: all clean
.DELETE_ON_ERROR:
