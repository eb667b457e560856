(** The rules of IndExtQURes, as formats/iqr.md states them, and why each is sound. *)

From Dqrat Require Import Basics Ranks Prefix.

Definition all_declared p (c : clause) := forall l, In l c -> is_declared p (var l) = true.

(** Red: [c] is the premise without some universal literals. *)
Definition Red p (premise c : clause) :=
  incl c premise /\
  forall l, In l premise -> ~ In l c ->
    is_universal p (var l) = true /\ ~ In (negation l) premise /\
    forall k, In k premise -> is_universal p (var k) = false -> ~ reads p (var k) (var l).

(** Res: exactly one variable clashes. *)
Definition Res (a b resolvent : clause) := exists pivot,
  In pivot a /\ In (negation pivot) b /\
  (forall k, In k a -> In (negation k) b -> var k = var pivot) /\
  forall k, In k resolvent <-> In k a /\ k <> pivot \/ In k b /\ k <> negation pivot.

(** With the literals of the first list false, each premise in turn is unit, and the last is
    false. *)
Inductive Propagates : list literal -> list clause -> Prop :=
| Conflict falsified c : incl c falsified -> Propagates falsified [c]
| Unit falsified c l rest :
    In l c -> ~ In l falsified -> ~ In (negation l) falsified -> incl c (l :: falsified) ->
    Propagates (negation l :: falsified) rest -> Propagates falsified (c :: rest).

Definition Chain p (premises : list clause) (c : clause) :=
  all_declared p c /\ (tautological c \/ Propagates c premises).

(** IndExt: where all of [alpha] holds, the new [n] is NAND([a], [b]). *)
Definition IndExt p q (n a b : literal) (alpha : list literal) :=
  is_positive n = true /\ is_new p (var n) = true /\ is_declared q (var n) = true /\
  is_declared p (var a) = true /\ is_declared p (var b) = true /\
  (forall l, In l alpha -> is_universal p (var l) = true) /\ ~ tautological alpha /\
  exists D, adds p q (var n) false D /\
    forall u, reads p (var a) u \/ reads p (var b) u -> ~ In u (map var alpha) -> D u.

Definition extension_clauses (n a b : literal) (alpha : list literal) : list clause :=
  let unless := map negation alpha in
  [n :: a :: unless; n :: b :: unless; negation n :: negation a :: negation b :: unless].

(** An "s" line: the formula's existential [x] is the literal [l]. *)
Definition Skolem p q (x l : literal) :=
  is_positive x = true /\ is_new p (var x) = false /\ is_declared p (var x) = false /\
  is_declared q (var x) = true /\ is_declared p (var l) = true /\
  (forall u, reads p (var l) u -> reads p (var x) u) /\ adds p q (var x) false (reads p (var x)).

Definition skolem_clauses (x l : literal) : list clause := [[x; negation l]; [negation x; l]].

(** * Models *)

(** From the values of the universals to the values of all variables. *)
Definition model := (int -> bool) -> int -> bool.

Record legal p (F : model) := {
  keeps_universals : forall s u, is_universal p u = true -> F s u = s u;
  reads_only_its_set : forall v s t, (forall u, reads p v u -> s u = t u) -> F s v = F t v;
}.

Definition holds p (F : model) (c : clause) :=
  all_declared p c /\ forall s, exists l, In l c /\ value (F s) l = true.

(** A variable that is known stays so, with its kind and its dependency set. *)
Definition keeps p q := for_truth q = for_truth p /\ forall v, is_new p v = false ->
  is_new q v = false /\ is_universal q v = is_universal p v
  /\ forall u, reads q v u <-> reads p v u.

Lemma keeps_refl p : keeps p p.
Proof. now split. Qed.

Lemma keeps_trans p q r : keeps p q -> keeps q r -> keeps p r.
Proof.
  intros [? A] [? B]. split; [congruence|]. intros v (N & ? & R)%A. destruct (B v N) as (? & ? & S).
  do 2 (split; [congruence|]). intros. now rewrite S, R.
Qed.

(** The model [G] of [q] continues the model [F] of [p]. *)
Definition continues p F q G :=
  well_formed q /\ keeps p q /\ legal q G /\ forall c, holds p F c -> holds q G c.

Definition update (F : model) v (function : (int -> bool) -> bool) : model :=
  fun s w => if w =? v then function s else F s w.

Lemma value_update p F v g s l : is_declared p v = false -> is_declared p (var l) = true ->
  value (update F v g s) l = value (F s) l.
Proof. intros. unfold value, update. now rewrite eqb_false_complete by congruence. Qed.

Lemma value_updated F g s l : is_positive l = true -> value (update F (var l) g s) l = g s.
Proof. intros P. unfold value, update. rewrite Uint63.eqb_refl, P. now destruct (g s). Qed.

Lemma stays_declared {p q v universal D} w : adds p q v universal D ->
  is_declared p v = false -> is_declared p w = true -> is_declared q w = true.
Proof. intros A ? ?. destruct (adds_others A w) as (_ & _ & ?); congruence. Qed.

Lemma update_continues p q v universal D F g :
  adds p q v universal D -> is_declared p v = false -> legal p F ->
  (is_new p v = false -> is_universal p v = universal /\ forall u, D u <-> reads p v u) ->
  (forall s t, (forall u, D u -> s u = t u) -> g s = g t) ->
  (universal = true -> forall s, g s = s v) ->
  continues p F q (update F v g).
Proof.
  intros A V L K R U. pose proof (adds_others A) as O. pose proof A as [W M _ S N T I].
  split; [easy|]. split; [|split].
  - split; [easy|]. intros w X. destruct (eqs w v) as [->|Y].
    + destruct (K X) as [? J]. do 2 (split; [congruence|]). intros. now rewrite I, J.
    + destruct (O w Y) as (? & ? & _). do 2 (split; [congruence|]). auto.
  - unfold update. split.
    + intros s u X. destruct (eqbP u v) as [->%to_Z_inj|]; [apply U; congruence|].
      apply L. destruct (O u) as (_ & ? & _); congruence.
    + intros w s t X. destruct (eqbP w v) as [->%to_Z_inj|].
      * apply R. intros u ?%I. auto.
      * apply L. intros u ?. apply X, S; congruence.
  - intros c [X H]. split; [intros l ?; eapply stays_declared; eauto|].
    intros s. destruct (H s) as (l & ? & ?). exists l. rewrite (value_update p); auto.
Qed.

Lemma weakening_sound p q v universal D F :
  adds p q v universal D -> is_new p v = true -> (universal = true -> D v) -> legal p F ->
  exists G, continues p F q G.
Proof.
  intros A N U L. exists (update F v (fun s => universal && s v)).
  eapply update_continues; eauto; [now apply new_spec|congruence| |now intros ->].
  intros s t H. destruct universal; cbn; auto.
Qed.

(** [s], changed so that the literals are true. *)
Definition force (literals : list literal) (s : int -> bool) : int -> bool :=
  fun u => match find (fun l => var l =? u) literals with Some l => is_positive l | None => s u end.

Lemma force_cases ls u :
  (exists l, In l ls /\ var l = u /\ forall s, force ls s u = is_positive l)
  \/ ~ In u (map var ls) /\ forall s, force ls s u = s u.
Proof.
  unfold force. destruct (find _ ls) as [l|] eqn:E.
  - apply find_some in E as [? ?%eqb_correct]. eauto.
  - right. split; [|easy]. intros (l & <- & I)%in_map_iff.
    apply (find_none _ _ E) in I. now rewrite Uint63.eqb_refl in I.
Qed.

Lemma red_sound p F premise c : legal p F -> Red p premise c -> holds p F premise -> holds p F c.
Proof.
  intros L [I R] [D H]. split; [intros l ?; auto|]. intros s.
  (* Make the removed literals false. No literal that is left notices. *)
  set (gone := map negation (filter (fun l => if in_dec eqs l c then false else true) premise)).
  assert (G : forall l, In l gone <-> In (negation l) premise /\ ~ In (negation l) c).
  { intros l. unfold gone. rewrite in_map_iff. setoid_rewrite filter_In. split.
    - intros (k & <- & ? & ?). rewrite negation_negation. now destruct (in_dec _ _ _).
    - intros []. exists (negation l). rewrite negation_negation. now destruct (in_dec _ _ _). }
  assert (S : forall k l, In k premise -> In l gone -> var k = var l -> k = negation l).
  { intros k l ? [X Y]%G [->|]%same_var; [|easy].
    destruct (R _ X Y) as (_ & N & _). now rewrite negation_negation in N. }
  destruct (H (force gone s)) as (k & K & V). exists k. unfold value in *.
  destruct (is_universal p (var k)) eqn:U.
  - rewrite (keeps_universals p F L) in * by easy.
    destruct (force_cases gone (var k)) as [(l & X & Y & E)|[N E]]; rewrite E in V.
    + rewrite (S k l), is_positive_negation in V by auto. now destruct (is_positive l).
    + split; [|easy]. destruct (in_dec eqs k c); [easy|]. destruct N.
      rewrite <- var_negation. apply in_map, G. now rewrite negation_negation.
  - split; [destruct (in_dec eqs k c) as [|N]; [easy|]; destruct (R k K N); congruence|].
    rewrite <- V. f_equal. apply L. intros u X.
    destruct (force_cases gone u) as [(l & [Y Z]%G & <- & _)|[_ ->]]; [|easy].
    destruct (R _ Y Z) as (_ & _ & N). rewrite var_negation in N. now destruct (N k).
Qed.

Lemma res_sound p F a b c : Res a b c -> holds p F a -> holds p F b -> holds p F c.
Proof.
  intros (pivot & _ & _ & _ & C) [? A] [? B]. split; [intros l [[]|[]]%C; auto|].
  intros s. destruct (A s) as (k & ? & K), (B s) as (l & ? & V).
  destruct (eqs k pivot) as [->|]; [exists l|exists k]; rewrite C; split; auto.
  right. split; [easy|]. intros ->. now rewrite value_negation, K in V.
Qed.

Lemma tautology_true a c : tautological c -> exists l, In l c /\ value a l = true.
Proof.
  intros (l & ? & ?). destruct (value a l) eqn:V; [eauto|].
  exists (negation l). now rewrite value_negation, V.
Qed.

Lemma chain_sound p F premises c : Chain p premises c -> Forall (holds p F) premises -> holds p F c.
Proof.
  intros [D [T|P]] H; (split; [easy|]); intros s; [now apply tautology_true|]. clear D.
  induction P as [? ? I|? ? ? ? _ _ _ I _ IH]; inversion H as [|? ? [_ C] R]; subst;
    destruct (C s) as (k & K%I & V); [eauto|].
  destruct K as [<-|]; [|eauto]. destruct (IH R) as (j & [<-|] & J); [|eauto].
  now rewrite value_negation, V in J.
Qed.

Lemma extension_sound p q n a b alpha F : IndExt p q n a b alpha -> legal p F ->
  exists G, continues p F q G /\ Forall (holds q G) (extension_clauses n a b alpha).
Proof.
  intros (P & N & Q & A & B & U & _ & D & H & R) L. destruct (new_spec _ _ N) as (_ & V & _).
  set (g s := negb (value (F (force alpha s)) a && value (F (force alpha s)) b)).
  exists (update F (var n) g). split.
  { eapply update_continues; eauto; try congruence. intros s t X. unfold g, value.
    do 3 f_equal; apply L; intros u ?;
      (destruct (force_cases alpha u) as [(l & _ & _ & E)|[? E]]; rewrite !E; auto). }
  set (G := update F (var n) g).
  assert (C : forall s, (exists l, In l (map negation alpha) /\ value (G s) l = true)
                        \/ value (G s) n = negb (value (G s) a && value (G s) b)).
  { intros s. unfold G. destruct (existsb (fun l => negb (value (F s) l)) alpha) eqn:E.
    - left. apply existsb_exists in E as (l & I & ?). exists (negation l).
      split; [now apply in_map|].
      rewrite value_negation, (value_update p); auto using universal_declared.
    - right. rewrite value_updated, !(value_update p) by easy.
      assert (S : forall v, F (force alpha s) v = F s v); [|unfold g, value; now rewrite !S].
      intros v. apply L. intros u _.
      destruct (force_cases alpha u) as [(l & I & <- & ->)|[_ ->]]; [|easy].
      destruct (value (F s) l) eqn:X.
      + apply eqb_prop in X. now rewrite <- X, (keeps_universals p F L) by auto.
      + rewrite (proj2 (existsb_exists _ _)) in E; [easy|]. exists l. now rewrite X. }
  assert (K : forall w, is_declared p w = true -> is_declared q w = true)
    by (intros; eapply stays_declared; eauto).
  assert (all_declared q (map negation alpha))
    by (intros ? (l & <- & ?)%in_map_iff; rewrite var_negation; auto using universal_declared).
  repeat apply Forall_cons; try apply Forall_nil; split.
  1, 3, 5: intros l I; repeat destruct I as [<-|I]; rewrite ?var_negation; auto.
  all: intros s; destruct (C s) as [(l & ? & ?)|E]; [exists l; cbn [In]; tauto|].
  all: apply existsb_exists; cbn [existsb]; rewrite ?value_negation, E;
    now destruct (value (G s) a), (value (G s) b).
Qed.

Lemma skolem_sound p q x l F : Skolem p q x l -> legal p F ->
  exists G, continues p F q G /\ Forall (holds q G) (skolem_clauses x l).
Proof.
  intros (P & _ & V & Q & D & R & A) L. exists (update F (var x) (fun s => value (F s) l)). split.
  - eapply update_continues; eauto; try easy.
    + intros _. split; [|easy]. apply not_true_is_false. intros ?%universal_declared. congruence.
    + intros s t X. unfold value. f_equal. apply L. auto.
  - pose proof (stays_declared _ A V D). repeat apply Forall_cons; try apply Forall_nil; split.
    1, 3: intros k I; repeat destruct I as [<-|I]; now rewrite ?var_negation.
    all: intros s; apply existsb_exists; cbn [existsb];
      rewrite ?value_negation, value_updated, (value_update p) by easy; now destruct (value _ l).
Qed.
