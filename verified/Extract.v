(** Extract the checker to OCaml, and print what its theorem assumes. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlNativeString ExtrOCamlInt63.
From Coq Require PArray.
From Dqrat Require Reader Chains Checker Soundness.

(** primitives.ml implements Parray and Uint63. *)
Extract Constant PArray.array "'a" => "'a Parray.t".
Extract Inlined Constant PArray.make => "Parray.make".
Extract Inlined Constant PArray.get => "Parray.get".
Extract Inlined Constant PArray.set => "Parray.set".
Extract Inlined Constant PArray.length => "Parray.length".
Extract Inlined Constant Chains.get_int => "Parray.get_int".
Extract Inlined Constant Chains.set_int => "Parray.set_int".
(** The library's own directive would compare bytes by OCaml's slow generic equality. *)
Extract Inlined Constant Ascii.eqb => "Char.equal".

Extraction "extracted.ml"
  Reader.new_reader Reader.feed Reader.finish Checker.start Checker.step Checker.is_complete.

Print Assumptions Soundness.soundness.
