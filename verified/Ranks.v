(** Dependency sets. Universals are ranked in the order of their declaration, and a set is a list of
    runs of ranks. So each set of a QBF is one run.

    The operations keep the runs sorted, but soundness does not need that. Unsorted runs could
    only make the checker refuse a valid proof. *)

From Dqrat Require Import Basics.

Definition ranks := list (int * int).  (* each run is from its first number to below its second *)

Fixpoint contains (s : ranks) (r : int) : bool :=
  match s with
  | [] => false
  | (low, high) :: rest => (low <=? r) && (r <? high) || contains rest r
  end.

(** The run from [low] to [high] minus [b]. [continue] takes the rest of [b] from the later runs. *)
Fixpoint cut (low high : int) (b : ranks) (continue : ranks -> ranks) : ranks :=
  match b with
  | [] => (low, high) :: continue b
  | (l, h) :: rest =>
      if high <=? l then (low, high) :: continue b
      else if h <=? low then cut low high rest continue
      else let after := if h <? high then cut h high rest continue else continue b in
           if low <? l then (low, l) :: after else after
  end.

Fixpoint minus (a b : ranks) : ranks :=
  match a, b with
  | [], _ | _, [] => a
  | (low, high) :: rest, _ => cut low high b (minus rest)
  end.

Definition is_subset (a b : ranks) : bool := match minus a b with [] => true | _ => false end.

Fixpoint merge (a b : ranks) : ranks :=
  match a with
  | [] => b
  | x :: a' =>
      (fix with_a b := match b with
                       | [] => a
                       | y :: b' => if fst x <=? fst y then x :: merge a' b else y :: with_a b'
                       end) b
  end.

(** The run from [low] to [high], and then [s]. Runs that touch are joined. *)
Fixpoint join (low high : int) (s : ranks) : ranks :=
  match s with
  | [] => [(low, high)]
  | (l, h) :: rest =>
      if (low <=? l) && (l <=? high) then join low (if h <=? high then high else h) rest
      else (low, high) :: join l h rest
  end.

(** Where it can, it returns an operand, so that many gates share one set. *)
Definition union (a b : ranks) : ranks :=
  if is_subset a b then b else if is_subset b a then a
  else match merge a b with [] => [] | (low, high) :: rest => join low high rest end.

(** As in a binary counter, the i-th place is empty or holds the union of 2^i sets. *)
Fixpoint carry (s : ranks) (places : list ranks) : list ranks :=
  match s, places with
  | [], _ => places
  | _, [] => [s]
  | _, [] :: higher => s :: higher
  | _, t :: higher => [] :: carry (union s t) higher
  end.

Definition union_of {X} (set : X -> ranks) (items : list X) : ranks :=
  fold_right union [] (fold_left (fun places x => carry (set x) places) items []).

Lemma cut_spec r (continue : ranks -> ranks) (later : bool) :
  (forall b, contains (continue b) r = true -> later = true) ->
  (forall b, later = true -> contains b r = false -> contains (continue b) r = true) ->
  forall b low high, let whole := (low <=? r) && (r <? high) || later in
  (contains (cut low high b continue) r = true -> whole = true) /\
  (whole = true -> contains b r = false -> contains (cut low high b continue) r = true).
Proof.
  intros U L. induction b as [|[l h] b IH]; intros low high; cbn [cut].
  - specialize (U []); specialize (L []). cbn [contains] in *. lia.
  - specialize (U ((l, h) :: b)); specialize (L ((l, h) :: b)).
    destruct (high <=? l) eqn:?; [cbn [contains] in *; lia|].
    destruct (h <=? low) eqn:?; [specialize (IH low high); cbn [contains] in *; lia|].
    specialize (IH h high). destruct (h <? high) eqn:?, (low <? l) eqn:?; cbn [contains] in *; lia.
Qed.

Lemma minus_spec r a : forall b,
  (contains (minus a b) r = true -> contains a r = true) /\
  (contains a r = true -> contains b r = false -> contains (minus a b) r = true).
Proof.
  induction a as [|[low high] a IH]; intros [|y b]; try easy.
  apply (cut_spec r (minus a) (contains a r)); apply IH.
Qed.

Lemma is_subset_spec a b r : is_subset a b = true -> contains a r = true -> contains b r = true.
Proof.
  unfold is_subset. generalize (minus_spec r a b). destruct (minus a b); [|easy].
  cbn [contains]. destruct (contains b r); intuition.
Qed.

Lemma merge_spec r a : forall b, contains (merge a b) r = contains a r || contains b r.
Proof.
  induction a as [|[l h] a IH]; [easy|].
  induction b as [|[l' h'] b IHb]; [now rewrite orb_false_r|].
  cbn [merge fst] in *. destruct (l <=? l'); cbn [contains] in *.
  - rewrite IH. cbn [contains]. now rewrite !orb_assoc.
  - rewrite IHb. now destruct (_ && _), (_ && _), (contains a r).
Qed.

Lemma join_spec r s : forall low high, contains (join low high s) r = contains ((low, high) :: s) r.
Proof.
  induction s as [|[l h] s IH]; intros; [easy|]. cbn [join].
  destruct (_ && _) eqn:?; cbn [contains]; rewrite IH; [|easy].
  destruct (h <=? high) eqn:?; cbn [contains]; lia.
Qed.

Lemma union_spec a b r : contains (union a b) r = contains a r || contains b r.
Proof.
  unfold union. generalize (is_subset_spec a b r) (is_subset_spec b a r).
  destruct (is_subset a b); [lia|]. destruct (is_subset b a); [lia|]. intros _ _.
  rewrite <- merge_spec. destruct (merge a b) as [|[]]; auto using join_spec.
Qed.

Lemma carry_spec r places : forall s,
  contains (fold_right union [] (carry s places)) r
  = contains s r || contains (fold_right union [] places) r.
Proof.
  induction places as [|[|y t] places IH]; intros [|x s]; try easy; cbn [carry fold_right];
    rewrite ?union_spec, ?IH, ?union_spec; cbn [contains orb]; auto using orb_assoc.
Qed.

Lemma union_of_spec {X} (set : X -> ranks) items r :
  contains (union_of set items) r = true <-> exists x, In x items /\ contains (set x) r = true.
Proof.
  rewrite <- (existsb_exists (fun x => contains (set x) r)). apply eq_iff_eq_true. unfold union_of.
  induction items as [|x items IH] using rev_ind; [easy|].
  rewrite fold_left_app, existsb_app. cbn [fold_left existsb].
  now rewrite carry_spec, IH, orb_false_r, orb_comm.
Qed.

#[global] Opaque minus is_subset union union_of.
