(** What the reader returns represents the DQBF that the bytes denote. *)

From Coq Require Import Ascii.
From Dqrat Require Import Specification Basics Ranks Prefix Reader.

Definition number (l : literal) : Z := if is_positive l then φ (var l) else (- φ (var l))%Z.
Definition nonzero (l : literal) := (0 < φ (var l))%Z.

(** The list has the numbers of the variables in [P]. *)
Definition enumerates (numbers : list Z) (P : int -> Prop) :=
  forall z, In z numbers <-> exists v, z = φ v /\ P v.

Record same_prefix p f := {
  is_well_formed : well_formed p;
  same_universals : enumerates (universals f) (fun u => is_universal p u = true);
  same_sets : forall x, is_universal p x = false -> enumerates (dependencies f (φ x)) (reads p x);
  all_known : forall x, In (φ x) (map fst (existentials f)) -> is_new p x = false;
}.

Record represents g f := {
  same_prefixes : same_prefix (its_prefix g) f;
  same_matrix : matrix f = map (map number) (rev (clauses g));
  known_literals : forall c l, In c (clauses g) -> In l c ->
                               nonzero l /\ is_new (its_prefix g) (var l) = false;
}.

Lemma enumerates_in numbers P v : enumerates numbers P -> In (φ v) numbers <-> P v.
Proof. intros L. rewrite (L _). split; [now intros (? & <-%to_Z_inj & ?)|eauto]. Qed.

Lemma is_in_spec numbers z : is_in numbers z = true <-> In z numbers.
Proof.
  unfold is_in. rewrite existsb_exists. split; [now intros (? & ? & ->%Z.eqb_eq)|].
  eauto using Z.eqb_refl.
Qed.

Lemma is_in_universals p f v : same_prefix p f -> is_in (universals f) (φ v) = is_universal p v.
Proof.
  intros S. apply eq_iff_eq_true. rewrite is_in_spec.
  apply enumerates_in with (1 := same_universals _ _ S).
Qed.

(** * Numbers *)

Lemma digit_spec c : digit c <? 10 = true -> φ (digit c) = (Z.of_N (N_of_ascii c) - 48)%Z.
Proof. destruct c as [[] [] [] [] [] [] [] []]; vm_compute; easy. Qed.

Lemma read_decimal_spec digits : forall v w, read_decimal v digits = Some w ->
  (φ v < 10 ^ 18)%Z -> decimal (φ v) digits = Some (φ w) /\ (φ w < 10 ^ 18)%Z.
Proof.
  induction digits as [|c rest IH]; cbn [read_decimal decimal]; intros v w H B;
    [injection H as <-; auto|].
  destruct (_ && _) eqn:T in H; [|discriminate]. change (Z.of_N (N_of_ascii "0")) with 48%Z.
  rewrite <- digit_spec by lia. replace (_ && _) with true by lia.
  replace (10 * φ v + φ (digit c))%Z with (φ (10 * v + digit c)) by lia. apply IH; [assumption|lia].
Qed.

Lemma literal_of v (negative : bool) : (φ v < 10 ^ 18)%Z ->
  let l := if negative then 2 * v + 1 else 2 * v in
  φ (var l) = φ v /\ is_positive l = negb negative /\ (l =? 0) = negb negative && (v =? 0).
Proof.
  intros B l. assert (L : (φ l = 2 * φ v + if negative then 1 else 0)%Z)
    by (subst l; destruct negative; lia).
  clearbody l. generalize (literal_parts l). destruct negative, (is_positive l); cbn [negb]; lia.
Qed.

Lemma read_literal_spec word l : read_literal word = Some l ->
  integer word = Some (number l) /\ if l =? 0 then number l = 0%Z else nonzero l.
Proof.
  unfold read_literal, integer, number, nonzero.
  destruct (_ =? _)%char, (read_decimal _ _) as [v|] eqn:R; try discriminate; cbn [and_then];
    (apply read_decimal_spec in R as [R B]; [|reflexivity]); change (φ 0) with 0%Z in R; rewrite R;
      clear R.
  - destruct (v =? 0) eqn:Z; [discriminate|]. assert (Q : (0 < φ v)%Z) by lia.
    intros H. replace l with (2 * v + 1) by congruence.
    destruct (literal_of v true B) as (-> & -> & ->). clear - Q. now destruct (φ v).
  - intros H. replace l with (2 * v) by congruence. clear H.
    destruct (literal_of v false B) as (-> & -> & ->). cbn [negb andb]. split; [reflexivity|].
    destruct (v =? 0) eqn:?; lia.
Qed.

(** * Statements *)

Lemma no_dependencies f z : ~ In z (map fst (existentials f)) -> dependencies f z = [].
Proof.
  unfold dependencies. destruct (find _ _) as [e|] eqn:F; [|easy].
  apply find_some in F as [? <-%Z.eqb_eq]. intros []. now apply in_map.
Qed.

Lemma same_prefix_adds p q v universal set f f' :
  same_prefix p f -> adds p q v universal set -> is_new p v = true ->
  universals f' = universals f ++ (if universal then [φ v] else []) ->
  (forall z, In z (map fst (existentials f')) -> z = φ v \/ In z (map fst (existentials f))) ->
  (forall z, z <> φ v -> dependencies f' z = dependencies f z) ->
  (universal = false -> enumerates (dependencies f' (φ v)) set) ->
  same_prefix q f'.
Proof.
  intros [_ U S K] H N%new_spec EU EE EO EV. pose proof (adds_others H) as O.
  destruct H as [W _ _ R Q T I]. split; [easy|..].
  - intros z. rewrite EU, in_app_iff, (U z). split.
    + intros [(u & -> & ?)|X].
      * exists u. destruct (O u) as (_ & ? & _); intuition congruence.
      * exists v. destruct universal; cbn in X; intuition.
    + intros (u & -> & X). destruct (eqs u v) as [->|Y]; [rewrite <- T, X; auto using in_eq|].
      left. exists u. destruct (O u Y) as (_ & ? & _). intuition congruence.
  - intros x X z. destruct (eqs x v) as [->|Y].
    + setoid_rewrite I. apply EV. congruence.
    + rewrite EO by now intros ?%to_Z_inj. setoid_rewrite (R x _ Y).
      apply S. destruct (O x Y) as (_ & ? & _). congruence.
  - intros x X. destruct (eqs x v) as [->|Y]; [easy|]. destruct (O x Y) as (-> & _).
    destruct (EE _ X) as [?%to_Z_inj|]; [easy|auto].
Qed.

Lemma fresh_spec p f l : same_prefix p f -> nonzero l -> is_positive l = true ->
  is_new p (var l) = true ->
  number l = φ (var l) /\ is_fresh f (φ (var l)) = true.
Proof.
  intros S Z P N. unfold number, is_fresh, nonzero in *. rewrite P, (is_in_universals p) by easy.
  destruct (new_spec _ _ N) as [-> _]. generalize (all_known _ _ S (var l)). rewrite <- is_in_spec.
  lia.
Qed.

Lemma find_app {X} (test : X -> bool) a b :
  find test (a ++ b) = match find test a with None => find test b | x => x end.
Proof. induction a; cbn; [|destruct (test _)]; auto. Qed.

Lemma add_existential_spec p q l set numbers f :
  same_prefix p f -> adds p q (var l) false set -> nonzero l -> is_positive l = true ->
  is_new p (var l) = true -> enumerates numbers set -> incl numbers (universals f) ->
  exists f', add_existential numbers (number l) f = Some f' /\ same_prefix q f'
             /\ matrix f' = matrix f /\ universals f' = universals f.
Proof.
  intros S H Z P N L I. unfold add_existential. destruct (fresh_spec p f l) as [-> ->]; auto.
  rewrite (proj2 (forallb_forall _ _)) by (intros; now apply is_in_spec, I).
  eexists. split; [reflexivity|]. split; [|easy].
  eapply same_prefix_adds; eauto; unfold dependencies; cbn [universals existentials].
  - now rewrite app_nil_r.
  - intros z. rewrite map_app, in_app_iff. cbn [map fst In]. intuition.
  - intros z X. rewrite find_app. destruct (find _ (existentials f)); [easy|].
    cbn [find fst]. now replace (_ =? z)%Z with false by lia.
  - intros _. rewrite find_app. destruct (find _ (existentials f)) as [e|] eqn:F.
    + apply find_some in F as [F%(in_map fst) X%Z.eqb_eq]. rewrite X in F.
      apply (all_known _ _ S) in F. congruence.
    + cbn [find fst]. now rewrite Z.eqb_refl.
Qed.

Lemma universals_spec ls : forall p q f, steps declare_universal p ls = Ok q ->
  same_prefix p f -> Forall nonzero ls ->
  exists f', add_each add_universal (map number ls) f = Some f' /\ same_prefix q f'
  /\ matrix f' = matrix f.
Proof.
  induction ls as [|l ls IH]; cbn [steps map add_each]; intros p q f H S Z; succeeded H; [eauto|].
  inversion Z; subst. edestruct declare_universal_spec as (? & ? & ?); [eassumption|apply S|].
  unfold add_universal at 1. destruct (fresh_spec p f l) as [-> ->]; auto. cbn [and_then].
  apply (IH _ _ (Build_dqbf _ _ (matrix f)) H); [|easy]. eapply same_prefix_adds; eauto. easy.
Qed.

Lemma existentials_spec ls : forall p q f,
  steps (declare_existential true (first_ranks (count p))) p ls = Ok q ->
  same_prefix p f -> Forall nonzero ls ->
  exists f', add_each (add_existential (universals f)) (map number ls) f = Some f'
             /\ same_prefix q f' /\ matrix f' = matrix f.
Proof.
  induction ls as [|l ls IH]; cbn [steps map add_each]; intros p q f H S Z; succeeded H; [eauto|].
  inversion Z; subst. assert (C : forall r, contains (first_ranks (count p)) r = (r <? count p))
    by (intros; unfold first_ranks; destruct (count p =? 0) eqn:?; cbn [contains]; lia).
  edestruct declare_existential_spec as (? & ? & ? & N & _);
    [eassumption|apply S|intros r; now rewrite C|].
  edestruct (add_existential_spec p) with (numbers := universals f) as (f' & -> & ? & <- & <-);
    eauto using incl_refl.
  - intros z. rewrite (same_universals _ _ S z). unfold member. setoid_rewrite C.
    pose proof (ranks_bounded p (is_well_formed _ _ S)) as B. clear - B. firstorder.
  - rewrite <- N in H. eapply IH; eauto.
Qed.

Lemma declare_if_free_spec f c : forall p, same_prefix p f ->
  let q := fold_left declare_if_free c p in
  same_prefix q f /\ forall v, is_new p v = false \/ In v (map var c) -> is_new q v = false.
Proof.
  induction c as [|l c IH]; intros p S; cbn [fold_left map In]; [tauto|].
  unfold declare_if_free at 2 4.
  destruct (is_new p (var l)) eqn:N.
  2: { destruct (IH p S). split; [easy|]. intros v [|[<-|]]; auto. }
  assert (H : adds p (with_existential p (var l) true []) (var l) false (member p []))
    by (apply with_existential_adds; [apply S|now apply new_spec|easy]).
  destruct (IH (with_existential p (var l) true [])) as [? K].
  - eapply same_prefix_adds; eauto using app_nil_r. intros _ z.
    rewrite no_dependencies by (intros ?%(all_known _ _ S); congruence).
    split; [easy|now intros (? & _ & _ & ?)].
  - split; [easy|]. intros v X. apply K. destruct (eqs v (var l)) as [->|Y]; [left; apply H|].
    destruct (adds_others H v Y) as (-> & _). intuition congruence.
Qed.

Lemma take_statement_spec k ls g g' f : take_statement k ls g = Ok g' -> represents g f ->
  Forall nonzero ls -> exists f', add_statement k (map number ls) f = Some f' /\ represents g' f'.
Proof.
  destruct g as [p cs]. unfold take_statement, add_statement. intros H [S M K] Z.
  cbn [its_prefix clauses] in *.
  assert (P : forall q o, (exists f', o = Some f' /\ same_prefix q f' /\ matrix f' = []) ->
                          exists f', o = Some f' /\ represents (Build_formula q []) f')
    by (intros q o (f' & ? & ? & ?); now exists f').
  destruct k; succeeded H; try (cbn [rev map] in M; rewrite M; apply P; rewrite <- M).
  - eexists. split; [reflexivity|]. destruct (declare_if_free_spec f ls p S) as [[] N].
    split; cbn [its_prefix clauses matrix rev]; [now split|now rewrite map_app, M|].
    rewrite Forall_forall in Z. intros c l [<-|X] I; [auto using in_map|]. destruct (K c l X I).
    auto.
  - eauto using universals_spec.
  - eauto using existentials_spec.
  - inversion Z; subst. edestruct declare_with_spec as (? & ? & U & ?); [eassumption|apply S|].
    assert (N : map number l = map (fun k => φ (var k)) l)
      by (apply map_ext_in; intros k [X _]%U; unfold number; now rewrite X).
    edestruct (add_existential_spec p) with (numbers := map number l) as (f' & ? & ? & ? & _);
      eauto; rewrite N.
    + intros z. rewrite <- (map_map var), in_map_iff. split; intros (v & ? & ?); eauto.
    + intros z (k & <- & [_ ?]%U)%in_map_iff. apply S. eauto.
Qed.

(** * Words and bytes *)

(** [whole rest] is the file's denotation, if [rest] are the unread words. *)
Definition agrees (ph : phase) (whole : list (list ascii) -> option dqbf) :=
  match ph with
  | Header words => forall rest, whole rest = of_words (rev words ++ rest)
  | Body k ls g => exists f, represents g f /\ Forall nonzero ls /\
                     forall rest, whole rest = statements k (map number (rev ls)) rest f
  end.

Lemma nothing_represented : represents (Build_formula (no_variables tt) []) (Build_dqbf [] [] []).
Proof.
  split; try easy. split; cbn [its_prefix]; try easy; [apply no_variables_well_formed|..].
  - split; [easy|]. intros (v & _ & ?). destruct (new_spec _ _ (no_variables_new v)). congruence.
  - intros x _ z. split; [easy|]. intros (v & _ & X).
    now apply (new_spec _ _ (no_variables_new x)) in X.
Qed.

Lemma take_word_spec ph word ph' whole : take_word ph word = Ok ph' -> agrees ph whole ->
  agrees ph' (fun rest => whole (word :: rest)).
Proof.
  unfold take_word. intros H G. destruct ph as [ws|k ls g].
  - succeeded H; try (intros rest; rewrite G; cbn [rev]; now rewrite <- ?app_assoc).
    { destruct (is_line_end word) eqn:X; intros rest; rewrite G; [|easy].
      destruct rest as [|? [|? [|? [|]]]]; cbn [rev app of_words]; now rewrite ?X. }
    eexists. split; [apply nothing_represented|]. split; [easy|]. intros rest. rewrite G.
    cbn [rev app of_words].
    apply read_decimal_spec in Heqo as [X _], Heqo0 as [Y _]; try reflexivity.
    change (φ 0) with 0%Z in *. now rewrite Heqb, Heqb0, X, Y.
  - destruct G as (f & R & Z & G). destruct (is_line_end word) eqn:V.
    { succeeded H. exists f. do 2 (split; [easy|]). intros. rewrite G. cbn [statements].
      now rewrite V. }
    destruct (letter word) eqn:L.
    { succeeded H. exists f. do 2 (split; [easy|]). intros. rewrite G. cbn [statements].
      now rewrite V, L. }
    destruct (read_literal word) as [l|] eqn:N; [|easy]. apply read_literal_spec in N as [N X].
    succeeded H.
    + rewrite reverse_rev in *.
      edestruct take_statement_spec as (f' & T & ?); eauto using Forall_rev.
      exists f'. do 2 (split; [easy|]). intros. rewrite G. cbn [statements].
      now rewrite V, L, N, X, T.
    + exists f. split; [easy|]. split; [auto|]. intros. rewrite G. cbn [statements rev].
      rewrite V, L, N, map_app.
      cbn [map]. assert (number l <> 0%Z)
        by (unfold number, nonzero in *; destruct (is_positive l); lia).
      now destruct (number l).
Qed.

Lemma end_word_spec ph word ph' whole : end_word ph word = Ok ph' -> agrees ph whole ->
  agrees ph' (fun rest => whole (cons_word (rev word) rest)).
Proof.
  destruct word as [|c word]; [now intros [= <-]|]. cbn [end_word]. rewrite reverse_rev. cbn [rev].
  destruct (rev word); apply take_word_spec.
Qed.

Lemma feed_spec bytes : forall r r' g whole, steps feed r bytes = Ok r' -> finish r' = Ok g ->
  agrees (its_phase r) whole ->
  exists f, whole (words (its_place r) (rev (its_word r)) bytes) = Some f /\ represents g f.
Proof.
  induction bytes as [|c bytes IH]; cbn [steps words]; intros r r' g whole H F G.
  - inversion H; subst. unfold finish in F. succeeded F.
    edestruct (end_word_spec _ _ _ _ Heqr G) as (f & ? & _ & X). exists f. now rewrite X.
  - destruct (feed r c) as [next|] eqn:N; [|easy]. unfold feed in N.
    replace (filter is_newline [c]) with (rev (filter is_newline [c]))
      by (cbn; now destruct (is_newline c)).
    succeeded N; try exact (IH _ _ _ whole H F G);
      exact (IH _ _ _ _ H F (end_word_spec _ _ _ _ Heqr1 (end_word_spec _ _ _ _ Heqr0 G))).
Qed.

Theorem reader_agrees bytes r g : steps feed new_reader bytes = Ok r -> finish r = Ok g ->
  exists f, denotation bytes = Some f /\ represents g f.
Proof. intros H F. now apply (feed_spec bytes _ _ _ of_words H F). Qed.
