(** Sets of clauses, in which the order and the repeats of literals do not matter. *)

From Coq Require Import Mergesort Orders Permutation.
From Dqrat Require Import Basics Tables.

Module Order <: TotalLeBool.
  Definition t := int.
  Definition leb := Uint63.leb.
  Lemma leb_total a b : leb a b = true \/ leb b a = true.
  Proof. unfold leb. lia. Qed.
End Order.
Module Sorting := Sort Order.

Fixpoint without_repeats (sorted : clause) : clause :=
  match sorted with
  | k :: (l :: _) as rest => if k =? l then without_repeats rest else k :: without_repeats rest
  | _ => sorted
  end.

(** A clause's hash, and its literals in order. *)
Definition canonical (c : clause) : int * clause :=
  let sorted := without_repeats (Sorting.sort c) in
  (fold_left (fun hash l => let h :=
    (hash + l) * 2685821657736338717 in h lxor (h >> 32)) sorted 0, sorted).

Lemma canonical_spec c l : In l (snd (canonical c)) <-> In l c.
Proof.
  cbn [canonical snd]. rewrite (Sorting.Permuted_sort c) at 2.
  induction (Sorting.sort c) as [|k [|j rest] IH]; [easy..|].
  change (In l (if k =? j then without_repeats (j :: rest) else k :: without_repeats (j :: rest))
          <-> In l (k :: j :: rest)).
  destruct (eqbP k j) as [->%to_Z_inj|]; cbn [In] in *; tauto.
Qed.

Fixpoint equal (a b : clause) : bool :=
  match a, b with
  | [], [] => true
  | k :: a, l :: b => (k =? l) && equal a b
  | _, _ => false
  end.

Lemma equal_spec a : forall b, equal a b = true -> a = b.
Proof.
  induction a; intros []; cbn [equal]; try easy. intros [->%eqb_correct ?]%andb_prop. f_equal. auto.
Qed.

Definition clause_set := table (list clause).

Definition same_hash (set : clause_set) hash :=
  match get set hash with Some cs => cs | None => [] end.
Definition has_clause set (c : int * clause) : bool :=
  existsb (equal (snd c)) (same_hash set (fst c)).
Definition add_clause set (c : int * clause) : clause_set :=
  if has_clause set c then set else put set (fst c) (snd c :: same_hash set (fst c)).

Definition all_in set (P : clause -> Prop) := forall c, has_clause set c = true -> P (snd c).

Lemma all_in_empty P : all_in (empty tt) P.
Proof. intros c. unfold has_clause, same_hash. now rewrite get_empty. Qed.

Lemma all_in_add set (P : clause -> Prop) c :
  all_in set P -> P (snd c) -> all_in (add_clause set c) P.
Proof.
  unfold add_clause. intros H ?. destruct (has_clause set c); [easy|]. intros d.
  unfold has_clause, same_hash at 1. rewrite get_put.
  destruct (eqbP (fst d) (fst c)) as [<-%to_Z_inj|]; [|apply H].
  intros [->%equal_spec|]%orb_prop; auto.
Qed.

#[global] Opaque canonical has_clause add_clause.
