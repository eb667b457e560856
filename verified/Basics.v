(** Results that may be faults, and literals as machine integers. *)

From Coq Require Export String Bool List ZArith Lia Uint63 ZifyBool ZifyUint63.
Export ListNotations.
#[global] Open Scope bool_scope.
#[global] Open Scope uint63_scope.

(** In a fault's message, "%" is replaced by its literal, and "~" by the negation. *)
Inductive result (A : Type) := Ok (value : A) | Fault (cause : string) (subject : int).
Arguments Ok {A}.
Arguments Fault {A}.

Notation "'do' x <- first ; rest" :=
  (match first with Ok x => rest | Fault cause subject => Fault cause subject end)
  (at level 200, x pattern, first at level 100, rest at level 200).

Notation "'require' condition 'otherwise' cause 'of' subject ; rest" :=
  (if condition then rest else Fault cause subject)
  (at level 200, condition at level 100, cause at level 0, subject at level 100, rest at level 200).

Notation "'require' condition 'otherwise' cause ; rest" :=
  (if condition then rest else Fault cause 0)
  (at level 200, condition at level 100, cause at level 0, rest at level 200).

(** From [H : computation = Ok _], get that each of its parts succeeded. *)
Ltac succeeded H :=
  cbv beta zeta in H;
  lazymatch type of H with
  | Fault _ _ = Ok _ => discriminate H
  | Ok _ = Ok _ => inversion H; subst; clear H
  | match ?part with _ => _ end = Ok _ =>
      destruct part eqn:?;
      repeat match goal with N : negb _ = true |- _ => apply negb_true_iff in N end;
      succeeded H
  | _ => idtac
  end.

Fixpoint steps {S X} (step : S -> X -> result S) (state : S) (items : list X) : result S :=
  match items with
  | [] => Ok state
  | x :: rest => do next <- step state x; steps step next rest
  end.

Lemma steps_keep {S X} (step : S -> X -> result S) (P : S -> Prop) :
  (forall s x t, step s x = Ok t -> P s -> P t) ->
  forall items s t, steps step s items = Ok t -> P s -> P t.
Proof. intros K; induction items; simpl; intros s t H ?; succeeded H; eauto. Qed.

Fixpoint each {X} (test : X -> result unit) (items : list X) : result unit :=
  match items with
  | [] => Ok tt
  | x :: rest => do _ <- test x; each test rest
  end.

Lemma each_spec {X} (test : X -> result unit) items t :
  each test items = Ok t -> forall x, In x items -> test x = Ok tt.
Proof.
  induction items; simpl; intros H x I; [easy|]. succeeded H.
  destruct I; subst; auto. now destruct value.
Qed.

(** [List.rev] is quadratic. *)
Definition reverse {X} (items : list X) := rev_append items [].

Lemma reverse_rev {X} (items : list X) : reverse items = rev items.
Proof. symmetry; apply rev_alt. Qed.

(** * Literals: 2v is the variable v, and 2v + 1 is its negation. *)

Notation literal := int (only parsing).
Notation clause := (list int) (only parsing).

Definition var (l : literal) : int := l >> 1.
Definition is_positive (l : literal) : bool := l land 1 =? 0.
Definition negation (l : literal) : literal := l lxor 1.

Definition value (a : int -> bool) (l : literal) : bool := Bool.eqb (a (var l)) (is_positive l).

Lemma literal_parts l : (φ l = 2 * φ (var l) + if is_positive l then 0 else 1)%Z.
Proof.
  generalize (is_even_spec l). change (is_even l) with (is_positive l). unfold var.
  rewrite lsr_spec. change (2 ^ φ 1)%Z with 2%Z. destruct (is_positive l); lia.
Qed.

Lemma var_negation l : var (negation l) = var l.
Proof.
  apply bit_ext. intros i. unfold var, negation. rewrite !bit_lsr.
  destruct (i <=? 1 + i) eqn:?; [|easy]. rewrite lxor_spec, bit_1.
  replace (1 + i =? 0) with false by lia. apply xorb_false_r.
Qed.

Lemma is_positive_negation l : is_positive (negation l) = negb (is_positive l).
Proof.
  change is_positive with is_even. unfold negation. rewrite !is_even_bit, lxor_spec, bit_1.
  now destruct (bit l 0).
Qed.

Lemma same_var k l : var k = var l -> k = l \/ k = negation l.
Proof.
  intros E. generalize (literal_parts k) (literal_parts l) (literal_parts (negation l)).
  rewrite var_negation, is_positive_negation, E.
  destruct (is_positive k), (is_positive l); cbn [negb]; intros;
    (left; apply to_Z_inj; congruence) || (right; apply to_Z_inj; congruence).
Qed.

Lemma negation_negation l : negation (negation l) = l.
Proof.
  apply bit_ext. intros i. unfold negation. rewrite !lxor_spec. now destruct (bit l i), (bit 1 i).
Qed.

Lemma value_negation a l : value a (negation l) = negb (value a l).
Proof.
  unfold value. rewrite var_negation, is_positive_negation.
  now destruct (a (var l)), (is_positive l).
Qed.

Definition tautological (c : clause) : Prop := exists l, In l c /\ In (negation l) c.

#[global] Opaque var is_positive negation.
