(** The theorem: if the checker answers, the bytes denote a DQBF that has this answer. *)

From Coq Require Import Ascii.
From Dqrat Require Import Specification Basics Tables Prefix Reader Denotation Calculus ClauseSets
  Checker.

(** main.ml computes this as the bytes and the lines come, and stops at the first complete state. *)
Definition check (bytes : list ascii) (claim : bool) (proof : list line) : option bool :=
  match (do r <- steps feed new_reader bytes;
         do g <- finish r;
         steps step (start (its_prefix g) (clauses g) claim) proof)
  with
  | Ok s => if is_complete s then Some claim else None
  | Fault _ _ => None
  end.

Lemma satisfies_spec g f c (a : assignment) (b : int -> bool) :
  represents g f -> In c (clauses g) ->
  (forall v, is_new (its_prefix g) v = false -> a (φ v) = b v) ->
  satisfies a (map number c) <-> exists l, In l c /\ value b l = true.
Proof.
  intros R C H. assert (V : forall l, In l c ->
    a (Z.abs (number l)) = (0 <? number l)%Z <-> value b l = true).
  { intros l [Z N]%(known_literals _ _ R c _ C). unfold value, number, nonzero in *.
    rewrite <- H by easy.
    destruct (is_positive l); rewrite ?Z.abs_opp, Z.abs_eq by lia; destruct (a _); cbn [Bool.eqb];
      lia. }
  split.
  - intros (z & (l & <- & I)%in_map_iff & ?). exists l. now rewrite <- V.
  - intros (l & I & ?). exists (number l). rewrite V; auto using in_map.
Qed.

Lemma refutation_sound g f proof s : represents g f ->
  steps step (start (its_prefix g) (clauses g) false) proof = Ok s -> goals (its_progress s) = [] ->
    ~ is_true f.
Proof.
  intros R H G (skolem & L & T). pose proof R as [S M K]. set (first := start _ _ _) in *.
  set (F := fun s v => values_under f skolem (fun z => s (of_Z z)) (φ v)).
  apply (steps_keep _ _ (step_spec first)) in H as [F' I].
  { destruct (goals_hold _ _ _ I) as [_ O]. rewrite G in O.
    destruct (O _ (in_eq _ _)) as [[]|[_ X]%holds_canonical].
    now destruct (X (fun _ => true)) as (? & [] & _). }
  exists F. apply start_spec; [apply S|..].
  - enough (legal (its_prefix g) F) as [] by now split. unfold F, values_under. split.
    + intros a u U. now rewrite (is_in_universals _ _ _ S), U, of_to_Z.
    + intros v a b X. rewrite (is_in_universals _ _ _ S). destruct (is_universal _ v) eqn:U.
      * rewrite of_to_Z. apply X, universal_reads; [apply S|easy..].
      * apply L. intros z (u & -> & ?)%(same_sets _ _ S v U). rewrite of_to_Z. auto.
  - intros _. apply Forall_forall. intros c C. split.
    + intros l [_ N]%(K c _ C). revert N. unfold is_new, is_declared. cbn [start variables entries].
      now destruct (get _ _) as [[|[]]|].
    + intros a. apply (satisfies_spec g f c (values_under f skolem (fun z => a (of_Z z)))); auto.
      apply T. rewrite M. apply in_map. now rewrite <- in_rev.
Qed.

Lemma all_are_goals p matrix c : In c matrix ->
  tautological c \/ In (canonical c) (goals (its_progress (start p matrix true))).
Proof.
  cbn [start its_progress goals]. induction matrix as [|d matrix IH] using rev_ind; [easy|].
  rewrite in_app_iff, fold_left_app. cbn [fold_left In]. generalize (is_tautology_spec d).
  destruct (is_tautology d); cbn [In]; intuition (subst; auto).
Qed.

Lemma truth_sound g f proof s : represents g f ->
  steps step (start (its_prefix g) (clauses g) true) proof = Ok s -> goals (its_progress s) = [] ->
    is_true f.
Proof.
  intros R H G. pose proof R as [S M _]. set (p := its_prefix g) in *.
  set (first := start _ _ _) in *.
  apply (steps_keep _ _ (step_spec first)) in H as [F [_ [_ K] L _ _ _ [_ O]]].
  2: { exists (fun s v => is_universal p v && s v). apply start_spec; [apply S| |easy].
       enough (legal p (fun s v => is_universal p v && s v)) as [] by now split.
       split; [now intros a u ->|]. intros v a b X. destruct (is_universal p v) eqn:U; [|easy].
       apply X, universal_reads; [apply S|easy..]. }
  (* The functions of the formula's existentials are those of the last model. *)
  exists (fun z a => let x := of_Z z in
            (z =? φ x)%Z && negb (is_new p x) && negb (is_universal p x) && F (fun u => a (φ u)) x).
  split.
  - intros z a b X. cbv zeta. set (x := of_Z z). destruct (Z.eqb_spec z (φ x)) as [Z|]; [|easy].
    destruct (is_new p x) eqn:N; [easy|]. destruct (is_universal p x) eqn:U; [easy|].
    apply L. intros u ?%(K x N). apply X. rewrite Z. apply (same_sets _ _ S x U). eauto.
  - intros a. rewrite M. intros ? (c & <- & C%in_rev)%in_map_iff.
    apply (satisfies_spec g f c _ (F (fun u => a (φ u)))); auto.
    + fold p. intros v N. unfold values_under.
      rewrite (is_in_universals _ _ _ S), of_to_Z, Z.eqb_refl, N.
      destruct (is_universal p v) eqn:U; [|easy]. rewrite (keeps_universals _ _ L); [easy|].
      now destruct (K v N) as (_ & -> & _).
    + rewrite G in O. destruct (all_are_goals p _ _ C) as [|[[]|X]%O]; [now apply tautology_true|].
      apply -> holds_canonical in X. apply X.
Qed.

Theorem soundness : forall (bytes : list ascii) (claim : bool) (proof : list line) (verdict : bool),
  check bytes claim proof = Some verdict ->
  exists f, denotation bytes = Some f /\ if verdict then is_true f else ~ is_true f.
Proof.
  unfold check. intros bytes claim proof verdict H.
  destruct (steps feed _ _) as [r|] eqn:B; [|easy]. destruct (finish r) as [g|] eqn:F; [|easy].
  destruct (steps step _ _) as [s|] eqn:P; [|easy].
  destruct (reader_agrees _ _ _ B F) as (f & ? & ?). exists f. split; [easy|].
  unfold is_complete in H. destruct (goals _) eqn:G; inversion H; subst.
  destruct verdict; eauto using truth_sound, refutation_sound.
Qed.
