(** The prefix: its variables, their dependency sets, and how a variable is declared. *)

From Dqrat Require Import Basics Tables Ranks.

(** A variable without an entry is _new_, and any other is _known_. A known variable is _declared_,
    except that in a proof of truth the formula's existentials wait for their "s" lines. *)
Inductive entry := Universal (rank : int) | Existential (from_formula : bool) (set : ranks).

Record prefix := { entries : table entry; count : int (* of the universals *); for_truth : bool }.

Definition is_new p v := if get (entries p) v then false else true.

Definition is_universal p v :=
  match get (entries p) v with Some (Universal _) => true | _ => false end.

Definition is_declared p v :=
  match get (entries p) v with
  | None => false
  | Some (Existential true _) => negb (for_truth p)
  | Some _ => true
  end.

Definition rank p u := match get (entries p) u with Some (Universal r) => r | _ => 0 end.

(** D(v), where D(u) = {u} for a universal. *)
Definition set_of p v : ranks :=
  match get (entries p) v with
  | Some (Universal r) => [(r, r + 1)]
  | Some (Existential _ set) => set
  | None => []
  end.

Definition with_existential p x from_formula set :=
  {| entries := put (entries p) x (Existential from_formula set); count := count p; for_truth :=
    for_truth p |}.

Definition declare_universal p (u : literal) : result prefix :=
  require is_positive u otherwise "% is no new variable" of u;
  require is_new p (var u) otherwise "% is no new variable" of u;
  require count p <? count p + 1 otherwise "too many universals";
  Ok {| entries := put (entries p) (var u) (Universal (count p));
        count := count p + 1; for_truth := for_truth p |}.

Definition declare_existential from_formula set p (x : literal) : result prefix :=
  require is_positive x otherwise "% is no new variable" of x;
  require is_new p (var x) otherwise "% is no new variable" of x;
  Ok (with_existential p (var x) from_formula set).

(** The set of the literals' variables. *)
Definition set_of_universals p (literals : list literal) : result ranks :=
  require forallb (fun l => is_universal p (var l)) literals
    otherwise "expected declared universals";
  Ok (union_of (fun l => set_of p (var l)) literals).

(** A variable and the universals that it depends on, as on a formula's "d" line. *)
Definition declare_with from_formula p (x : literal) (universals : list literal) : result prefix :=
  require forallb is_positive universals otherwise "expected declared universals";
  do set <- set_of_universals p universals;
  declare_existential from_formula set p x.

(** * What the prefix means *)

Definition member p (set : ranks) u := is_universal p u = true /\ contains set (rank p u) = true.
Definition reads p v u := member p (set_of p v) u.
Definition bounded p (set : ranks) := forall r, contains set r = true -> r <? count p = true.

Record well_formed p := {
  ranks_bounded : forall u, is_universal p u = true -> rank p u <? count p = true;
  ranks_differ : forall u v, is_universal p u = true -> is_universal p v = true ->
                             rank p u = rank p v -> u = v;
  sets_bounded : forall v, bounded p (set_of p v);
}.

(** [q] is [p] with [v] added or declared, which depends on the universals in [D]. *)
Record adds p q v (universal : bool) (D : int -> Prop) := {
  still_well_formed : well_formed q;
  same_mode : for_truth q = for_truth p;
  same_entries : forall w, w <> v -> get (entries q) w = get (entries p) w;
  same_reads : forall w u, w <> v -> reads q w u <-> reads p w u;
  now_known : is_new q v = false;
  its_kind : is_universal q v = universal;
  its_reads : forall u, reads q v u <-> D u;
}.

Lemma adds_others {p q v universal D} : adds p q v universal D -> forall w, w <> v ->
  is_new q w = is_new p w /\ is_universal q w = is_universal p w
  /\ is_declared q w = is_declared p w.
Proof. intros [_ M E _ _ _ _] w N. unfold is_new, is_universal, is_declared. now rewrite M, E. Qed.

Lemma new_spec p v : is_new p v = true ->
  is_universal p v = false /\ is_declared p v = false /\ forall u, ~ reads p v u.
Proof.
  unfold is_new, is_declared, reads, member, set_of. unfold is_universal at 1.
  destruct (get (entries p) v); now intuition.
Qed.

Lemma universal_declared p u : is_universal p u = true -> is_declared p u = true.
Proof. unfold is_universal, is_declared. now destruct (get _ _) as [[]|]. Qed.

Lemma universal_reads p v u : well_formed p -> is_universal p v = true -> reads p v u <-> u = v.
Proof.
  intros W V. pose proof (ranks_bounded p W v V) as B. unfold reads, member.
  replace (set_of p v) with [(rank p v, rank p v + 1)]
    by (revert V; unfold is_universal, rank, set_of; now destruct (get _ _) as [[]|]).
  cbn [contains]. split.
  - intros [U C]. apply (ranks_differ p W); auto. lia.
  - intros ->. split; [auto|lia].
Qed.

Ltac look_up :=
  unfold is_new, is_declared, is_universal, rank, set_of;
    cbn [entries count for_truth with_existential];
  rewrite ?get_put.

Lemma with_existential_adds p x g set :
  well_formed p -> is_universal p x = false -> bounded p set ->
  adds p (with_existential p x g set) x false (member p set).
Proof.
  intros W X B. set (q := with_existential p x g set).
  assert (U : forall u, is_universal q u = is_universal p u /\ rank q u = rank p u).
  { intros u. revert X. unfold q. look_up. destruct (eqbP u x) as [->%to_Z_inj|]; [|easy].
    now destruct (get _ _) as [[]|]. }
  assert (S : forall v, set_of q v = if v =? x then set else set_of p v)
    by (intros; unfold q; look_up; now destruct (_ =? _)).
  assert (M : forall s u, member q s u <-> member p s u)
    by (intros; unfold member; now destruct (U u) as [-> ->]).
  split; try easy.
  - split.
    + intros u. destruct (U u) as [-> ->]. apply W.
    + intros u v. destruct (U u) as [-> ->], (U v) as [-> ->]. apply W.
    + intros v. rewrite S. destruct (_ =? _); [exact B|apply W].
  - intros w N. unfold q. look_up. now rewrite eqb_false_complete.
  - intros w u N. unfold reads. now rewrite M, S, eqb_false_complete.
  - unfold q. look_up. now rewrite Uint63.eqb_refl.
  - now destruct (U x) as [-> _].
  - intros u. unfold reads. now rewrite M, S, Uint63.eqb_refl.
Qed.

Lemma with_existential_declared p x set : is_declared (with_existential p x false set) x = true.
Proof. look_up. now rewrite Uint63.eqb_refl. Qed.

Lemma declare_universal_spec p l q : declare_universal p l = Ok q -> well_formed p ->
  is_positive l = true /\ is_new p (var l) = true /\ adds p q (var l) true (eq (var l)).
Proof.
  unfold declare_universal. intros H W. succeeded H. do 2 (split; [easy|]).
  set (v := var l) in *. set (q := {| entries := _ |}). destruct (new_spec p v) as (V & _); [easy|].
  assert (U : forall u, is_universal q u = (u =? v) || is_universal p u)
    by (intros; unfold q; look_up; now destruct (_ =? _)).
  assert (R : forall u, rank q u = if u =? v then count p else rank p u)
    by (intros; unfold q; look_up; now destruct (_ =? _)).
  assert (S : forall w, set_of q w = if w =? v then [(count p, count p + 1)] else set_of p w)
    by (intros; unfold q; look_up; now destruct (_ =? _)).
  assert (Q : well_formed q).
  { split; unfold bounded; cbn [count q].
    - intros u. rewrite U, R. generalize (ranks_bounded p W u). destruct (u =? v); lia.
    - intros u w. rewrite !U, !R.
      generalize (ranks_bounded p W u) (ranks_bounded p W w) (ranks_differ p W u w).
      destruct (u =? v) eqn:?, (w =? v) eqn:?; lia.
    - intros w r. rewrite S. generalize (sets_bounded p W w r).
      destruct (w =? v); cbn [contains]; lia. }
  assert (is_universal q v = true) by now rewrite U, Uint63.eqb_refl.
  split; try easy.
  - intros w N. unfold q. look_up. now rewrite eqb_false_complete.
  - intros w u N. unfold reads, member. rewrite U, R, S, (eqb_false_complete w) by easy.
    generalize (sets_bounded p W w (count p)). destruct (eqbP u v) as [->%to_Z_inj|]; [lia|easy].
  - unfold q. look_up. now rewrite Uint63.eqb_refl.
  - intros u. now rewrite universal_reads.
Qed.

Lemma declare_existential_spec g set p l q :
  declare_existential g set p l = Ok q -> well_formed p -> bounded p set ->
  is_positive l = true /\ is_new p (var l) = true /\ adds p q (var l) false (member p set)
  /\ count q = count p /\ (g = false -> is_declared q (var l) = true).
Proof.
  unfold declare_existential. intros H W B. succeeded H. do 2 (split; [easy|]). split.
  - apply with_existential_adds; auto. now apply new_spec.
  - split; [easy|]. intros ->. apply with_existential_declared.
Qed.

Lemma member_union_of {X} p (set : X -> ranks) items u :
  member p (union_of set items) u <-> exists x, In x items /\ member p (set x) u.
Proof. unfold member. rewrite union_of_spec. firstorder. Qed.

Lemma set_of_universals_spec p ls set : set_of_universals p ls = Ok set -> well_formed p ->
  (forall l, In l ls -> is_universal p (var l) = true) /\ bounded p set
  /\ forall u, member p set u <-> In u (map var ls).
Proof.
  unfold set_of_universals. intros H W. succeeded H.
  assert (U : forall l, In l ls -> is_universal p (var l) = true)
    by now apply (forallb_forall (fun l => is_universal p (var l))).
  split; [easy|]. split.
  - intros r (l & _ & C)%union_of_spec. eapply sets_bounded; eauto.
  - intros u. rewrite member_union_of, in_map_iff. split; intros (l & A & B); exists l.
    + split; [symmetry; apply (universal_reads p)|]; auto.
    + split; [|apply (universal_reads p)]; auto.
Qed.

Lemma declare_with_spec g p x us q : declare_with g p x us = Ok q -> well_formed p ->
  is_positive x = true /\ is_new p (var x) = true
  /\ (forall l, In l us -> is_positive l = true /\ is_universal p (var l) = true)
  /\ adds p q (var x) false (fun u => In u (map var us)).
Proof.
  unfold declare_with. intros H W. succeeded H.
  edestruct set_of_universals_spec as (U & B & M); eauto.
  edestruct declare_existential_spec as (? & ? & [] & _); eauto. do 2 (split; [easy|]). split.
  - intros l I. split; auto. now apply (forallb_forall is_positive us).
  - split; auto. intros. now rewrite <- M.
Qed.

Definition no_variables (_ : unit) := {| entries := empty tt; count := 0; for_truth := false |}.

Lemma no_variables_new v : is_new (no_variables tt) v = true.
Proof. unfold no_variables. look_up. now rewrite get_empty. Qed.

Lemma no_variables_well_formed : well_formed (no_variables tt).
Proof. split; unfold no_variables, bounded; intros u; look_up; now rewrite get_empty. Qed.
