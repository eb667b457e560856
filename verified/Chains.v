(** A quick test of chains, on which long proofs spend most of their time. Where it gives up,
    [chain] of Rules.v decides, so every error message comes from there. *)

From Coq Require Import PArray.
From Dqrat Require Import Basics Tables Prefix Calculus Rules.

(** * Clauses in groups of four literals. Most premises fit in one group, so the processor seldom
    mispredicts their end. Repeats fill a group up. [One] saves memory on unit clauses. *)

Inductive packed :=
| End
| One (a : literal) (rest : packed)
| Four (a b c d : literal) (rest : packed).

Fixpoint pack_onto (rest : packed) (reversed : clause) : packed :=
  match reversed with
  | [] => rest
  | [a] => One a rest
  | [b; a] => Four a b b b rest
  | [c; b; a] => Four a b c c rest
  | d :: c :: b :: a :: earlier => pack_onto (Four a b c d rest) earlier
  end.

Definition cons_unless_repeat (l : literal) (c : clause) : clause :=
  match c with k :: _ => if l =? k then c else l :: c | [] => [l] end.

Fixpoint unpack_after (reversed : clause) (p : packed) : clause :=
  match p with
  | End => reverse reversed
  | One a rest => unpack_after (a :: reversed) rest
  | Four a b c d rest =>
      unpack_after (cons_unless_repeat d (cons_unless_repeat c (b :: a :: reversed))) rest
  end.

(** These keep the order of the literals, which decides the fault that a rule names. They need no
    stack, however long a clause is. *)
Definition pack (c : clause) := pack_onto End (reverse c).
Definition unpack (p : packed) := unpack_after [] p.

Fixpoint occurs (l : literal) (p : packed) : Prop :=
  match p with
  | End => False
  | One a rest => a = l \/ occurs l rest
  | Four a b c d rest => In l [a; b; c; d] \/ occurs l rest
  end.

Lemma unpack_spec p l : In l (unpack p) <-> occurs l p.
Proof.
  assert (C : forall k c, In l (cons_unless_repeat k c) <-> k = l \/ In l c).
  { intros k [|j c]; [easy|]. cbn [cons_unless_repeat].
    destruct (eqbP k j) as [->%to_Z_inj|]; cbn [In]; tauto. }
  enough (H : forall c, In l (unpack_after c p) <-> occurs l p \/ In l c)
    by (unfold unpack; rewrite H; cbn [In]; tauto).
  induction p; intros; cbn [unpack_after occurs];
    rewrite ?IHp, ?C, ?reverse_rev, <- ?in_rev; cbn [In]; tauto.
Qed.

Lemma pack_spec c l : occurs l (pack c) <-> In l c.
Proof.
  enough (H : forall c p, occurs l (pack_onto p c) <-> In l c \/ occurs l p)
    by (unfold pack; rewrite H, reverse_rev, <- in_rev; cbn [occurs]; tauto).
  clear c. fix IH 1. intros [|a [|b [|c [|d rest]]]] p; cbn [pack_onto];
    [..|rewrite (IH rest)]; clear IH; cbn [occurs In]; tauto.
Qed.

(** * Stamps. Each chain has a number, its stamp. A literal is false if its place in an array holds
    that stamp. So the next chain finds no literal false, and nothing has to be undone. *)

(** These are extracted to OCaml's accesses for arrays of integers, which are the fast ones. *)
Definition get_int (a : array int) (i : int) : int := a.[i].
Definition set_int (a : array int) (i item : int) : array int := a.[i <- item].

Definition stamped (stamps : array int) (stamp : int) (falsified : list literal) :=
  stamp <? 1 << 62 = true /\
  forall l, stamps.[l] <=? stamp = true /\ (stamps.[l] = stamp <-> In l falsified).

Lemma stamped_set stamps stamp falsified l : l <? PArray.length stamps = true ->
  stamped stamps stamp falsified -> stamped (set_int stamps l stamp) stamp (l :: falsified).
Proof.
  intros L [B S]. split; [easy|]. intros k. unfold set_int. cbn [In]. destruct (eqs l k) as [<-|].
  - rewrite get_set_same by easy. split; [lia|tauto].
  - rewrite get_set_other by easy. specialize (S k). tauto.
Qed.

Lemma has_stamp {stamps stamp falsified} l : stamped stamps stamp falsified ->
  get_int stamps l =? stamp = true <-> In l falsified.
Proof. intros [_ S]. rewrite eqb_spec. apply S. Qed.

(** 0 if the literal is false, and else all ones. It is the sign of a difference. *)
Definition unless_false stamps (stamp : int) (l : literal) : int :=
  0 - ((get_int stamps l - stamp) >> 62).

Lemma unless_false_spec {stamps stamp falsified} l : stamped stamps stamp falsified ->
  In l falsified /\ unless_false stamps stamp l = 0 \/
  ~ In l falsified /\ unless_false stamps stamp l = max_int.
Proof.
  intros [B S]. destruct (S l) as [L <-]. unfold unless_false, get_int.
  change (1 << 62) with 4611686018427387904 in B.
  generalize dependent stamps.[l]. clear S. intros x L.
  assert (E : (φ ((x - stamp) >> 62) = φ (x - stamp) / 4611686018427387904)%Z) by apply lsr_spec.
  generalize dependent ((x - stamp) >> 62). intros sign E.
  destruct (eqs x stamp) as [X|X]; [left; replace sign with 0|right; replace sign with 1];
    try easy; lia.
Qed.

(** * What is left of a premise without its false literals *)

Inductive remainder := Nothing | Only (l : literal) | Unknown.

Definition complement (bits : int) := bits lxor max_int.

(** [ones] collects the bits that are 1 in a literal that is not false, and [zeros] those that are
    0. If each bit is in exactly one of them, there is such a literal, and all of them are equal.
    The proof needs no test of the indices, but one beyond the array would stop the program. *)
Fixpoint scan stamps (stamp ones zeros : int) (premise : packed) : remainder :=
  match premise with
  | End =>
      if ones lxor zeros =? max_int then Only ones
      else if ones lor zeros =? 0 then Nothing else Unknown
  | One a rest =>
      if a <? PArray.length stamps then
        let m := unless_false stamps stamp a in
        scan stamps stamp (ones lor (m land a)) (zeros lor (m land complement a)) rest
      else Unknown
  | Four a b c d rest =>
      if a lor b lor c lor d <? PArray.length stamps then
        let ma := unless_false stamps stamp a in let mb := unless_false stamps stamp b in
        let mc := unless_false stamps stamp c in let md := unless_false stamps stamp d in
        scan stamps stamp
          (ones lor (ma land a) lor (mb land b) lor (mc land c) lor (md land d))
          (zeros lor (ma land complement a) lor (mb land complement b)
                 lor (mc land complement c) lor (md land complement d))
          rest
      else Unknown
  end.

Definition collects (left : literal -> Prop) (ones zeros : int) :=
  (ones = 0 /\ zeros = 0 \/ exists l, left l) /\
  forall l i, left l -> (bit l i = true -> bit ones i = true) /\
                        (bit (complement l) i = true -> bit zeros i = true).

Lemma bit_in_max_int x i : bit x i = true -> bit max_int i = true.
Proof.
  destruct (digits <=? i) eqn:I; [now rewrite bit_M|]. intros _. rewrite bitE.
  apply (Z.ones_spec_low 63). unfold digits in I. lia.
Qed.

Lemma collects_next {stamps stamp falsified} l seen ones zeros :
  stamped stamps stamp falsified -> let m := unless_false stamps stamp l in
  collects (fun k => In k seen /\ ~ In k falsified) ones zeros ->
  collects (fun k => In k (l :: seen) /\ ~ In k falsified)
    (ones lor (m land l)) (zeros lor (m land complement l)).
Proof.
  intros S m [E C]. subst m. destruct (unless_false_spec l S) as [[F ->]|[F ->]].
  - rewrite !land0, !lor0_r. split.
    + destruct E as [|(k & ? & ?)]; eauto using in_cons.
    + intros k i [[<-|] ?]; [easy|auto].
  - split; [eauto using in_eq|]. intros k i [K ?]. rewrite !lor_spec, !land_spec, !orb_true_iff.
    destruct K as [<-|]; [|destruct (C k i); tauto].
    split; intros B; right; rewrite B, andb_true_r; exact (bit_in_max_int _ _ B).
Qed.

Lemma collects_only left ones zeros : collects left ones zeros -> ones lxor zeros = max_int ->
  left ones /\ forall l, left l -> l = ones.
Proof.
  intros [E C] X. assert (U : forall l, left l -> l = ones).
  { intros l L. apply bit_ext. intros i. destruct (C l i L) as [O Z]. unfold complement in Z.
    generalize (bit_in_max_int ones i). rewrite <- X, !lxor_spec in *.
    destruct (bit l i), (bit ones i), (bit zeros i); cbn in *; intuition congruence. }
  split; [|easy]. destruct E as [[-> ->]|[l L]]; [|now rewrite <- (U l)].
  now apply eqb_complete in X.
Qed.

Lemma collects_nothing left ones zeros l :
  collects left ones zeros -> ones lor zeros = 0 -> ~ left l.
Proof.
  intros [_ C] X [O Z]%(C l 0). generalize (bit_0 0). rewrite <- X at 1.
  unfold complement in Z. rewrite lxor_spec in Z. change (bit max_int 0) with true in Z.
  rewrite lor_spec. destruct (bit l 0); [rewrite O|rewrite Z, orb_true_r]; easy.
Qed.

Lemma scan_spec {stamps stamp falsified} premise : stamped stamps stamp falsified ->
  match scan stamps stamp 0 0 premise with
  | Nothing => incl (unpack premise) falsified
  | Only l => In l (unpack premise) /\ ~ In l falsified /\ incl (unpack premise) (l :: falsified)
  | Unknown => True
  end.
Proof.
  intros S. set (whole := unpack premise).
  assert (W : forall k, In k whole <-> In k [] \/ occurs k premise)
    by (intros; unfold whole; rewrite unpack_spec; cbn [In]; tauto).
  assert (C : collects (fun k => In k [] /\ ~ In k falsified) 0 0) by (split; [auto|easy]).
  clearbody whole. revert W C. generalize (@nil int) as seen. generalize 0 at 1 3 as ones.
  generalize 0 as zeros.
  induction premise as [|a rest IH|a b c d rest IH]; intros zeros ones seen W C;
    cbn [scan occurs] in *.
  - destruct (_ =? max_int) eqn:X; [|destruct (_ =? 0) eqn:Y; [|easy]].
    + destruct (collects_only _ _ _ C (eqb_correct _ _ X)) as [[] U].
      rewrite W. repeat split; auto. intros k [|[]]%W.
      destruct (in_dec eqs k falsified); [now right|left; symmetry; auto].
    + intros k [|[]]%W. destruct (in_dec eqs k falsified); [easy|].
      now destruct (collects_nothing _ _ _ k C (eqb_correct _ _ Y)).
  - destruct (_ <? _); [|easy]. apply IH with (a :: seen); [|now apply collects_next].
    intros k. rewrite W. cbn [In]. tauto.
  - destruct (_ <? _); [|easy]. apply IH with (d :: c :: b :: a :: seen).
    + intros k. rewrite W. cbn [In]. tauto.
    + now repeat apply (collects_next _ _ _ _ S).
Qed.

(** * The quick test. It returns the stamps, and whether it confirms the chain. *)

Notation "'require' condition 'otherwise' 'give_up' stamps ; rest" :=
  (if condition then rest else (stamps, false))
  (at level 200, condition at level 100, stamps at level 0, rest at level 200).

Fixpoint follow stamps (stamp : int) (premises : list packed) : array int * bool :=
  match premises with
  | [] => (stamps, false)
  | premise :: later =>
      match scan stamps stamp 0 0 premise with
      | Only l =>
          let k := negation l in
          require k <? PArray.length stamps otherwise give_up stamps;
          require negb (get_int stamps k =? stamp) otherwise give_up stamps;
          follow (set_int stamps k stamp) stamp later
      | Nothing => (stamps, match later with [] => true | _ => false end)
      | Unknown => (stamps, false)
      end
  end.

(** Make the clause false, and then follow the premises. A tautology needs none of them. *)
Fixpoint refute p stamps (stamp : int) (c : clause) (premises : list packed) : array int * bool :=
  match c with
  | [] => follow stamps stamp premises
  | l :: rest =>
      require is_declared p (var l) otherwise give_up stamps;
      require l <? PArray.length stamps otherwise give_up stamps;
      if get_int stamps (negation l) =? stamp
      then (stamps, forallb (fun k => is_declared p (var k)) rest)
      else refute p (set_int stamps l stamp) stamp rest premises
  end.

Definition at_most (stamps : array int) (stamp : int) := forall l, stamps.[l] <=? stamp = true.

Lemma stamped_at_most stamps stamp falsified :
  stamped stamps stamp falsified -> at_most stamps stamp.
Proof. intros [_ S] l. apply S. Qed.

Lemma follow_spec stamp premises : forall stamps falsified after confirmed,
  follow stamps stamp premises = (after, confirmed) -> stamped stamps stamp falsified ->
  at_most after stamp /\ (confirmed = true -> Propagates falsified (map unpack premises)).
Proof.
  induction premises as [|premise later IH]; cbn [follow map]; intros ? ? ? ? H S;
    pose proof (stamped_at_most _ _ _ S); [now inversion H; subst|].
  generalize (scan_spec premise S). destruct (scan _ _ _ _ _) as [|l|]; intros R.
  - inversion H; subst. split; [easy|]. destruct later; [now constructor|easy].
  - destruct (_ <? _) eqn:L; [destruct (_ =? _) eqn:T|]; try now inversion H; subst.
    eapply IH in H as []; [|eauto using stamped_set]. split; [easy|]. intros.
    apply Unit with l; try tauto. rewrite <- (has_stamp _ S). congruence.
  - now inversion H; subst.
Qed.

Lemma refute_spec p stamp premises whole c : forall stamps seen after confirmed,
  refute p stamps stamp c premises = (after, confirmed) -> stamped stamps stamp seen ->
  all_declared p seen -> (forall l, In l whole <-> In l seen \/ In l c) ->
  at_most after stamp /\ (confirmed = true -> Chain p (map unpack premises) whole).
Proof.
  induction c as [|l rest IH]; cbn [refute In]; intros ? ? ? ? H S D W.
  - apply follow_spec with (falsified := whole) in H as [].
    + split; [easy|]. split; [intros l [|[]]%W|]; auto.
    + split; [apply S|]. intros l. rewrite W. generalize (proj2 S l). tauto.
  - pose proof (stamped_at_most _ _ _ S).
    destruct (is_declared p _) eqn:?; [destruct (_ <? _) eqn:?|]; try now inversion H; subst.
    destruct (_ =? _) eqn:T.
    + inversion H; subst. split; [easy|]. rewrite forallb_forall. apply (has_stamp _ S) in T.
      split; [intros k [|[<-|]]%W; auto|]. left. exists l. rewrite !W. auto.
    + apply IH with (seen := l :: seen) in H; auto using stamped_set.
      * intros k [<-|]; auto.
      * intros k. rewrite W. cbn [In]. tauto.
Qed.

(** * Both tests together *)

Record chain_marks := { its_stamps : array int; last_stamp : int; its_table : table unit }.

Definition no_marks (_ : unit) := Build_chain_marks (make 1024 0) 0 (empty tt).

(** The quick test gives up on a valid chain if a literal is beyond the array. So the array then
    grows, up to 4 MB. Its length is a power of two, so it has both literals of a variable. *)
Definition grown (stamps : array int) : array int :=
  if PArray.length stamps <? 1 << 19 then make (PArray.length stamps * 8) 0 else stamps.

Definition test_chain p (m : chain_marks) (premises : list packed) (c : clause) :=
  let stamp := last_stamp m + 1 in
  require last_stamp m <? (1 << 62) - 1 otherwise "too many chains";
  let (stamps, confirmed) := refute p (its_stamps m) stamp c premises in
  if confirmed then Ok (Build_chain_marks stamps stamp (its_table m))
  else do table <- chain unpack p (its_table m) premises c;
       Ok (Build_chain_marks (grown stamps) stamp table).

Definition unmarked m := at_most (its_stamps m) (last_stamp m) /\ marked (its_table m) [].

Lemma no_marks_unmarked : unmarked (no_marks tt).
Proof.
  split; intros l; cbn [no_marks its_stamps its_table]; [now rewrite get_make|].
  unfold is_false. now rewrite get_empty.
Qed.

Lemma test_chain_spec p m premises c after : test_chain p m premises c = Ok after -> unmarked m ->
  Chain p (map unpack premises) c /\ unmarked after.
Proof.
  unfold test_chain, unmarked. intros H [A M].
  destruct (last_stamp m <? _) eqn:B; [|easy]. destruct (refute _ _ _ _ _) as [stamps yes] eqn:R.
  apply refute_spec with (whole := c) (seen := []) in R as []; [|clear H R|easy|cbn [In]; tauto].
  - succeeded H; cbn [its_stamps last_stamp its_table]; [auto|].
    edestruct (chain_spec unpack); eauto. split; [easy|]. split; [|easy].
    unfold grown. destruct (PArray.length _ <? _); [|easy]. intros l. rewrite get_make. lia.
  - unfold stamped. change (1 << 62) with 4611686018427387904 in *. split; [lia|].
    intros l. specialize (A l). cbn [In]. lia.
Qed.
