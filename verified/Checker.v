(** The checker's state, its steps, and the invariant that they keep. *)

From Dqrat Require Import Basics Tables Prefix Calculus Rules Chains ClauseSets.

Inductive line :=
| Inference (id : int) (c : clause) (premises : list int)
| ChainLine (id : int) (c : clause) (premises : list int)
| Extension (id : int) (n a b : literal) (alpha : list literal)
| SkolemLine (id : int) (x l : literal)
| Deletion (ids : list int)
| Universals (us : list literal)
| ExistentialLine (x : literal) (us : list literal).

(** What is to be derived: the empty clause, or else the formula's clauses. *)
Record progress := {
  goals : list (int * clause);  (* those that remain; the first is not derived yet *)
  met : clause_set;
}.

Record state := {
  variables : prefix;
  axioms : clause_set;  (* the formula's clauses *)
  live : table packed;
  last_id : int;
  marks : chain_marks;
  its_progress : progress;
}.

Definition with_variables s p :=
  Build_state p (axioms s) (live s) (last_id s) (marks s) (its_progress s).
Definition with_marks s m :=
  Build_state (variables s) (axioms s) (live s) (last_id s) m (its_progress s).
Definition with_live s t :=
  Build_state (variables s) (axioms s) t (last_id s) (marks s) (its_progress s).

Fixpoint still_open (met : clause_set) (goals : list (int * clause)) :=
  match goals with
  | [] => []
  | g :: rest => if has_clause met g then still_open met rest else goals
  end.

Definition note_met (a : progress) (c : int * clause) : progress :=
  let met := add_clause (met a) c in Build_progress (still_open met (goals a)) met.

Definition progress_after s (c : packed) : progress :=
  if for_truth (variables s)
  then let c := canonical (unpack c) in
       if has_clause (axioms s) c then note_met (its_progress s) c else its_progress s
  else match c with
       | End => note_met (its_progress s) (canonical (unpack c))
       | _ => its_progress s
       end.

(** The clauses get the ids from [id] on. *)
Fixpoint add s (id : int) (cs : list packed) : result state :=
  match cs with
  | [] => Ok s
  | c :: rest =>
      require last_id s <? id otherwise "ids must be positive and increase";
      let live := put (live s) id c in
      add (Build_state (variables s) (axioms s) live id (marks s) (progress_after s c))
          (id + 1) rest
  end.

(** [found] has the earlier premises, the last one first. *)
Fixpoint look_up (live : table packed) (found : list packed) ids : result (list packed) :=
  match ids with
  | [] => Ok (reverse found)
  | id :: rest => match get live id with
                  | Some c => look_up live (c :: found) rest
                  | None => Fault "clause % is not live" (id << 1)
                  end
  end.

Definition is_live (live : table packed) id : bool := if get live id then true else false.

Definition delete (live : table packed) (id : int) : result (table packed) :=
  require is_live live id otherwise "clause % is not live" of id << 1;
  Ok (drop live id).

(** Ax, Red, or Res and then Red, by the number of premises. *)
Definition infer s (premises : list packed) (c : clause) : result unit :=
  match premises with
  | [] =>
      require negb (for_truth (variables s)) otherwise "Ax: the clause is no axiom";
      require has_clause (axioms s) (canonical c) otherwise "Ax: the clause is no axiom";
      Ok tt
  | [premise] => reduce (variables s) (unpack premise) c
  | [a; b] => do resolvent <- resolve (unpack a) (unpack b); reduce (variables s) resolvent c
  | _ => Fault "Res: more than two premises" 0
  end.

(** The clauses of [extension_clauses]. They share the memory of their condition. *)
Definition packed_extension (n a b : literal) (alpha : list literal) : list packed :=
  let unless := pack (map negation alpha) in
  [Four n a a a unless; Four n b b b unless;
   Four (negation n) (negation a) (negation b) (negation b) unless].

Definition step s (l : line) : result state :=
  let p := variables s in
  match l with
  | Inference id c ids =>
      do premises <- look_up (live s) [] ids;
      do _ <- infer s premises c;
      add s id [pack c]
  | ChainLine id c ids =>
      do premises <- look_up (live s) [] ids;
      do m <- test_chain p (marks s) premises c;
      add (with_marks s m) id [pack c]
  | Extension id n a b alpha =>
      do q <- extend p n a b alpha; add (with_variables s q) id (packed_extension n a b alpha)
  | SkolemLine id x l =>
      do q <- define p x l; add (with_variables s q) id (map pack (skolem_clauses x l))
  | Deletion ids => do t <- steps delete (live s) ids; Ok (with_live s t)
  | Universals us =>
      steps (fun s u => do q <- declare_universal (variables s) u; Ok (with_variables s q)) s us
  | ExistentialLine x us => do q <- declare_with false p x us; Ok (with_variables s q)
  end.

Definition start (p : prefix) (matrix : list clause) (truth : bool) : state :=
  let wanted := fold_left (fun goals c => if is_tautology c then goals else canonical c :: goals) in
  {| variables := Build_prefix (entries p) (count p) truth;
     axioms := fold_left (fun set c => add_clause set (canonical c)) matrix (empty tt);
     live := empty tt; last_id := 0; marks := no_marks tt;
     its_progress :=
       Build_progress (if truth then wanted matrix [] else [canonical []]) (empty tt) |}.

Definition is_complete s : bool := match goals (its_progress s) with [] => true | _ => false end.

(** * The invariant: all clauses at hand hold in one model. [first] is the state at the start. *)

Definition goals_sound first (P : clause -> Prop) (a : progress) :=
  all_in (met a) P /\ forall g, In g (goals (its_progress first)) -> In g (goals a) \/ P (snd g).

Record invariant first s (F : model) := {
  prefix_fine : well_formed (variables s);
  prefix_kept : keeps (variables first) (variables s);
  model_legal : legal (variables s) F;
  marks_empty : unmarked (marks s);
  live_hold : forall id c, get (live s) id = Some c ->
    holds (variables s) F (unpack c) /\ id <=? last_id s = true;
  axioms_hold : for_truth (variables s) = false -> all_in (axioms s) (holds (variables s) F);
  goals_hold : goals_sound first (holds (variables s) F) (its_progress s);
}.

Lemma holds_canonical p F c : holds p F (snd (canonical c)) <-> holds p F c.
Proof. unfold holds, all_declared. now setoid_rewrite canonical_spec. Qed.

Lemma holds_packed p F c q :
  (forall l, occurs l q <-> In l c) -> holds p F c -> holds p F (unpack q).
Proof. intros H. unfold holds, all_declared. setoid_rewrite unpack_spec. now setoid_rewrite H. Qed.

Lemma hold_packed p F cs :
  Forall (holds p F) cs -> Forall (fun c => holds p F (unpack c)) (map pack cs).
Proof. rewrite Forall_map. apply Forall_impl. intros c. apply holds_packed, pack_spec. Qed.

Lemma packed_extension_spec p F n a b alpha :
  Forall (holds p F) (extension_clauses n a b alpha) ->
  Forall (fun c => holds p F (unpack c)) (packed_extension n a b alpha).
Proof.
  unfold extension_clauses, packed_extension. rewrite !Forall_cons_iff. intros (A & B & C & _).
  split; [revert A|split; [revert B|split; [revert C|easy]]]; apply holds_packed; intros l;
    cbn [occurs In]; rewrite pack_spec; tauto.
Qed.

Lemma note_met_spec first (P : clause -> Prop) a c :
  goals_sound first P a -> P (snd c) -> goals_sound first P (note_met a c).
Proof.
  intros [M0 G] C. pose proof (all_in_add _ _ c M0 C) as M. split; [easy|]. cbn [note_met goals].
  intros g [I|]%G; [|auto]. clear G. induction (goals a) as [|h rest IH]; [easy|]. cbn [still_open].
  destruct (has_clause _ h) eqn:?; [destruct I as [<-|]|]; auto.
Qed.

Lemma add_spec first F cs : forall s id t, add s id cs = Ok t ->
  invariant first s F -> Forall (fun c => holds (variables s) F (unpack c)) cs ->
  invariant first t F.
Proof.
  induction cs as [|c cs IH]; cbn [add]; intros s id t H I C; succeeded H; [easy|].
  inversion C; subst. apply IH in H; auto. destruct I as [? ? ? ? L ? ?].
  split; cbn [variables live last_id its_progress]; auto.
  - intros j d. rewrite get_put.
    destruct (j =? id) eqn:?; [intros [= <-]|intros []%L]; (split; [easy|lia]).
  - assert (holds (variables s) F (snd (canonical (unpack c)))) by now apply holds_canonical.
    unfold progress_after. destruct (for_truth _); [destruct (has_clause _ _)|destruct c];
      auto using note_met_spec.
Qed.

Lemma with_variables_spec first s F q G :
  invariant first s F -> continues (variables s) F q G -> invariant first (with_variables s q) G.
Proof.
  intros [_ ? _ ? L A [M O]] (? & K & ? & H).
  split; cbn [with_variables variables]; eauto using keeps_trans.
  - intros id c []%L. auto.
  - destruct K as [-> _]. intros T c ?%(A T). auto.
  - split; [intros c ?%M|intros g []%O]; auto.
Qed.

Lemma look_up_spec first s F ids cs : look_up (live s) [] ids = Ok cs ->
  invariant first s F -> Forall (holds (variables s) F) (map unpack cs).
Proof.
  intros H I. apply Forall_map. revert H.
  generalize (Forall_nil (fun c => holds (variables s) F (unpack c))). generalize (@nil packed).
  induction ids as [|id ids IH]; cbn [look_up]; intros found P H; succeeded H.
  - rewrite reverse_rev. now apply Forall_rev.
  - apply IH in H; [easy|]. constructor; [eapply (live_hold _ _ _ I)|]; eassumption.
Qed.

Lemma delete_spec t id u : delete t id = Ok u ->
  is_live t id = true /\ forall j c, get u j = Some c -> get t j = Some c.
Proof.
  unfold delete. intros H. succeeded H. split; [easy|]. intros j c. rewrite get_drop.
  now destruct (j =? id).
Qed.

Lemma infer_spec first s F premises c t : infer s premises c = Ok t ->
  invariant first s F -> Forall (holds (variables s) F) (map unpack premises) ->
  holds (variables s) F c.
Proof.
  unfold infer. intros H I P. pose proof (model_legal _ _ _ I). rewrite Forall_forall in P.
  succeeded H; cbn [map] in P.
  - now apply holds_canonical, (axioms_hold _ _ _ I).
  - eauto using red_sound, reduce_spec, in_eq.
  - eapply red_sound, res_sound; eauto using reduce_spec, resolve_spec, in_eq, in_cons.
Qed.

Lemma step_spec first s l t : step s l = Ok t ->
  (exists F, invariant first s F) -> exists F, invariant first t F.
Proof.
  intros H [F I]. pose proof I as [W _ L M _ _ _]. destruct l; cbn [step] in H; succeeded H.
  - exists F. eapply add_spec; [eassumption..|].
    apply (hold_packed _ _ [c]). eauto using infer_spec, look_up_spec.
  - edestruct test_chain_spec; eauto. exists F. eapply add_spec; [eassumption|now destruct I|].
    cbn [variables with_marks]. apply (hold_packed _ _ [c]). eauto using chain_sound, look_up_spec.
  - edestruct extension_sound as (G & ? & ?);
      eauto using extend_spec, add_spec, with_variables_spec, packed_extension_spec.
  - edestruct skolem_sound as (G & ? & ?);
      eauto using define_spec, add_spec, with_variables_spec, hold_packed.
  - set (P := fun t => forall j c, get t j = Some c -> get (live s) j = Some c).
    assert (X : P value); [|exists F; unfold P in X; destruct I; split; auto].
    refine (steps_keep delete P _ _ _ _ Heqr _); unfold P; [intros ? ? ? []%delete_spec|]; auto.
  - apply (steps_keep _ (fun s => exists F, invariant first s F)) in H; eauto. clear.
    intros s u t H [F I].
    succeeded H. edestruct declare_universal_spec as (_ & ? & ?);
      [eassumption|apply (prefix_fine _ _ _ I)|].
    edestruct weakening_sound; eauto using with_variables_spec, model_legal.
  - edestruct declare_with_spec as (_ & ? & _ & ?); eauto.
    edestruct weakening_sound; eauto using with_variables_spec. easy.
Qed.

Lemma start_spec p matrix truth F : let s := start p matrix truth in
  well_formed p -> legal (variables s) F ->
  (truth = false -> Forall (holds (variables s) F) matrix) -> invariant s s F.
Proof.
  intros s [] L A. split; auto using keeps_refl; cbn [s start marks live axioms].
  - now split.
  - apply no_marks_unmarked.
  - intros ? ?. now rewrite get_empty.
  - intros H%A. revert H. generalize (variables s). clear. intros q. induction matrix using rev_ind.
    + intros. apply all_in_empty.
    + intros [? ?%Forall_inv]%Forall_app. rewrite fold_left_app.
      apply all_in_add; [|apply holds_canonical]; auto.
  - split; [apply all_in_empty|auto].
Qed.
