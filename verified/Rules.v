(** The test of each rule. Its lemma shows that it implies the rule as Calculus.v states it. *)

From Dqrat Require Import Basics Tables Ranks Prefix Calculus.

Definition existential_set p (l : literal) : ranks :=
  if is_universal p (var l) then [] else set_of p (var l).

Definition reduce p (premise c : clause) : result unit :=
  let given := literals_of premise in
  let kept := literals_of c in
  require forallb (has given) c otherwise "the clause has a literal that its premises do not give";
  let needed := union_of (existential_set p) premise in
  each (fun l =>
    if has kept l then Ok tt else
    require is_universal p (var l) otherwise "Red: % is not universal" of l;
    require negb (has given (negation l)) otherwise "Red: both % and ~ are there" of l;
    require negb (contains needed (rank p (var l)))
      otherwise "Red: a literal needs %" of var l << 1;
    Ok tt) premise.

Lemma reduce_spec p premise c t : reduce p premise c = Ok t -> Red p premise c.
Proof.
  unfold reduce. intros H. succeeded H. split.
  - intros l I. apply has_spec. eapply forallb_forall; eassumption.
  - intros l I N. apply (each_spec _ _ _ H) in I. rewrite <- has_spec in N |- *.
    destruct (has (literals_of c) l); [easy|]. succeeded I. split; [easy|]. split; [congruence|].
    intros k K U [_ R]. assert (contains (union_of (existential_set p) premise) (rank p (var l)) =
      true); [|congruence].
    apply union_of_spec. exists k. unfold existential_set. now rewrite U.
Qed.

Definition without (l : literal) (c : clause) : clause := filter (fun k => negb (k =? l)) c.

Definition resolve (a b : clause) : result clause :=
  let in_b := literals_of b in
  let clashing := filter (fun k => has in_b (negation k)) a in
  let pivot := hd 0 clashing in
  require existsb (eqb pivot) clashing otherwise "Res: exactly one variable must clash";
  require forallb (fun k => var k =? var pivot) clashing
    otherwise "Res: exactly one variable must clash";
  Ok (without pivot a ++ without (negation pivot) b).

Lemma resolve_spec a b c : resolve a b = Ok c -> Res a b c.
Proof.
  unfold resolve. intros H. succeeded H. set (clashing := filter _ a) in *. exists (hd 0 clashing).
  assert (C : forall k, In k clashing <-> In k a /\ In (negation k) b)
    by (intros; unfold clashing; now rewrite filter_In, has_spec).
  apply existsb_exists in Heqb0 as (k & I & <-%eqb_correct). rewrite forallb_forall in Heqb1.
  apply C in I. do 2 (split; [tauto|]). split.
  - intros k ? ?. apply eqb_correct, Heqb1, C. auto.
  - intros k. unfold without. now rewrite in_app_iff, !filter_In, !negb_true_iff, !eqb_false_spec.
Qed.

(** * Chains. The false literals are marked in a table, which is empty between two chains. *)

Definition is_false (marks : table unit) (l : literal) : bool :=
  if get marks l then true else false.

Fixpoint skip_false marks (c : clause) : clause :=
  match c with [] => [] | l :: rest => if is_false marks l then skip_false marks rest else c end.

(** [trail] lists the marked literals. Returns the table without them. *)
Definition unmark (marks : table unit) (trail : list literal) := fold_left drop trail marks.

(** [literals] gives a premise's clause. Only one is made at a time, which saves memory. *)
Fixpoint propagate {X} (literals : X -> clause) marks (trail : list literal) (premises : list X)
  : result (table unit) :=
  match premises with
  | [] => Fault "the chain does not end in a false clause" 0
  | [c] =>
      require forallb (is_false marks) (literals c)
        otherwise "the chain does not end in a false clause";
      Ok (unmark marks trail)
  | c :: later =>
      match skip_false marks (literals c) with
      | [] => Fault "a premise before the last is not unit" 0
      | l :: rest =>
          require forallb (fun k => is_false marks k || (k =? l)) rest
            otherwise "a premise before the last is not unit";
          require negb (is_false marks (negation l)) otherwise "a premise is already true";
          propagate literals (put marks (negation l) tt) (negation l :: trail) later
      end
  end.

Definition chain {X} (literals : X -> clause) p marks premises (c : clause) : result (table unit) :=
  require forallb (fun l => is_declared p (var l)) c otherwise "a variable is not declared";
  let marks := fold_left (fun marks l => put marks l tt) c marks in
  if existsb (fun l => is_false marks (negation l)) c then Ok (unmark marks c)
  else propagate literals marks c premises.

Definition marked marks (trail : list literal) := forall l, is_false marks l = true <-> In l trail.

Lemma marked_put marks trail l : marked marks trail -> marked (put marks l tt) (l :: trail).
Proof.
  intros M k. cbn [In]. rewrite <- (M k). unfold is_false. rewrite get_put.
  destruct (eqbP k l) as [?%to_Z_inj|]; intuition congruence.
Qed.

Lemma unmark_spec marks trail : marked marks trail -> marked (unmark marks trail) [].
Proof.
  intros M l. split; [|easy]. generalize (proj1 (M l)). clear M. revert marks.
  induction trail as [|k trail IH]; intros marks M; [easy|]. apply IH.
  unfold is_false in *. rewrite get_drop. destruct (eqbP l k); [easy|].
  intros [|]%M; congruence.
Qed.

Lemma skip_false_spec marks c : forall l rest, skip_false marks c = l :: rest ->
  In l c /\ is_false marks l = false /\ forall k, In k c ->
    is_false marks k = true \/ In k (l :: rest).
Proof.
  induction c as [|j c IH]; intros l rest H; [easy|]. cbn [skip_false] in H.
  destruct (is_false marks j) eqn:?.
  - destruct (IH _ _ H) as (? & ? & ?). repeat split; auto using in_cons. intros k [<-|]; auto.
  - inversion H; subst. auto using in_eq.
Qed.

Lemma propagate_spec {X} (literals : X -> clause) premises : forall marks trail after,
  propagate literals marks trail premises = Ok after -> marked marks trail ->
  Propagates trail (map literals premises) /\ marked after [].
Proof.
  induction premises as [|c later IH]; intros marks trail after H M; [easy|].
  cbn [propagate] in H. destruct later.
  - succeeded H. split; [|now apply unmark_spec].
    constructor. intros l I. apply M. eapply forallb_forall; eassumption.
  - destruct (skip_false marks _) as [|k rest] eqn:S; [easy|].
    destruct (forallb _ rest) eqn:R; [|easy]. destruct (negb _) eqn:N; [|easy].
    apply negb_true_iff in N.
    apply IH in H as []; auto using marked_put. apply skip_false_spec in S as (? & ? & C).
    split; [|easy]. apply Unit with k; rewrite <- ?(M _); try congruence; auto.
    rewrite forallb_forall in R. intros j [?%M|[|[?%M|?%eqb_correct]%R%orb_prop]]%C; cbn; auto.
Qed.

Lemma chain_spec {X} (literals : X -> clause) p marks premises c after :
  chain literals p marks premises c = Ok after -> marked marks [] ->
  Chain p (map literals premises) c /\ marked after [].
Proof.
  unfold chain. intros H E. set (full := fold_left _ c marks) in *.
  assert (M : marked full c).
  { clear H. subst full. induction c as [|l c IH] using rev_ind; [easy|]. intros k.
    rewrite fold_left_app, in_app_iff, (marked_put _ _ l IH k). cbn. tauto. }
  destruct (forallb _ c) eqn:D; [|easy]. rewrite forallb_forall in D. unfold Chain.
  succeeded H; [|apply propagate_spec in H as []; auto].
  apply existsb_exists in Heqb as (l & ? & ?%M). unfold tautological. eauto 7 using unmark_spec.
Qed.

(** * New variables *)

Definition extend p (n a b : literal) (alpha : list literal) : result prefix :=
  require negb (is_tautology alpha) otherwise "IndExt: the condition contradicts itself";
  require is_declared p (var a) otherwise "% is not declared" of var a << 1;
  require is_declared p (var b) otherwise "% is not declared" of var b << 1;
  do fixed <- set_of_universals p alpha;
  declare_existential false (minus (union (set_of p (var a)) (set_of p (var b))) fixed) p n.

Lemma extend_spec p n a b alpha q :
  extend p n a b alpha = Ok q -> well_formed p -> IndExt p q n a b alpha.
Proof.
  unfold extend. intros H W. succeeded H. edestruct set_of_universals_spec as (U & _ & M); eauto.
  apply declare_existential_spec in H as (? & ? & A & _ & ?); [|easy|].
  - repeat split; auto; [rewrite <- is_tautology_spec; congruence|].
    eexists. split; [exact A|]. unfold reads, member. intros u R N. rewrite <- M in N.
    split; [tauto|]. apply minus_spec; [rewrite union_spec, orb_true_iff; tauto|].
    apply not_true_is_false. unfold member in N. tauto.
  - intros r C%minus_spec. rewrite union_spec in C.
    apply orb_prop in C as [C|C]; eapply sets_bounded; eauto.
Qed.

Definition define p (x l : literal) : result prefix :=
  require is_positive x otherwise "% is no existential that awaits its definition" of x;
  require negb (is_new p (var x)) otherwise "% is no existential that awaits its definition" of x;
  require negb (is_declared p (var x))
    otherwise "% is no existential that awaits its definition" of x;
  require is_declared p (var l) otherwise "% is not declared" of var l << 1;
  require is_subset (set_of p (var l)) (set_of p (var x))
    otherwise "the variable may not read %" of l;
  Ok (with_existential p (var x) false (set_of p (var x))).

Lemma define_spec p x l q : define p x l = Ok q -> well_formed p -> Skolem p q x l.
Proof.
  unfold define. intros H W. succeeded H. do 3 (split; [easy|]).
  split; [apply with_existential_declared|]. split; [easy|]. split.
  - intros u []. split; [easy|]. eapply is_subset_spec; eassumption.
  - apply with_existential_adds; [easy| |apply W].
    apply not_true_is_false. intros ?%universal_declared. congruence.
Qed.
