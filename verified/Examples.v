(** The specification is not vacuous: the formulas of Chew and Peitl's paper denote what they
    should, and have their truth values. These proofs do not use the checker. *)

From Coq Require Import Ascii String List ZArith.
From Dqrat Require Import Specification.
Import ListNotations.
Local Open Scope Z_scope.

Definition denotes (text : string) (f : option dqbf) := denotation (list_ascii_of_string text) = f.

Definition example_1 := Build_dqbf [1; 2; 3] [(4, [1; 2; 3]); (5, []); (6, [1; 2]); (7, [1; 3]);
  (8, [1])]
  [[-6; 7; 8]].

Example example_1_denoted : denotes
"c The prefix of Example 1
p cnf 8 1
a 1 2 3 0
d 4 1 2 3 0
d 5 0
d 6 1 2 0
d 7 1 3 0
d 8 1 0
-6 7 8 0
" (Some example_1).
Proof. reflexivity. Qed.

Definition example_2 := Build_dqbf [1; 2] [(3, [1]); (4, [2])]
  [[1; 3; 4]; [1; -3; -4]; [-1; -2; 3; 4]; [-1; -2; -3; -4]; [-1; 2; 3; -4]; [-1; 2; -3; 4]].

Example example_2_denoted : denotes
"p cnf 4 6
a 1 2 0
d 3 1 0
d 4 2 0
1 3 4 0
1 -3 -4 0
-1 -2 3 4 0
-1 -2 -3 -4 0
-1 2 3 -4 0
-1 2 -3 4 0
" (Some example_2).
Proof. reflexivity. Qed.

Definition matrix_4 := [[1; 2; 4]; [1; -2; 3; -4]; [-1; 2; 5]; [-1; -2; -3; -5]].
Definition example_4 := Build_dqbf [1; 2] [(3, [1; 2]); (4, [1; 2]); (5, [1; 2])] matrix_4.
Definition example_5 := Build_dqbf [1; 2] [(3, [1]); (4, [2]); (5, [2])] matrix_4.

Example example_4_denoted : denotes
"p cnf 5 4
a 1 2 0
e 3 4 5 0
1 2 4 0
1 -2 3 -4 0
-1 2 5 0
-1 -2 -3 -5 0
" (Some example_4).
Proof. reflexivity. Qed.

Example example_5_denoted : denotes
"p cnf 5 4
a 1 2 0
d 3 1 0
d 4 2 0
d 5 2 0
1 2 4 0
1 -2 3 -4 0
-1 2 5 0
-1 -2 -3 -5 0
" (Some example_5).
Proof. reflexivity. Qed.

Definition after_header (body : string) := ("p cnf 2 1" ++ String "010" body)%string.

Example these_denote_nothing : Forall (fun text => denotes text None)
  (["1 2 0"; "p cnf 2 1 1 0"; "c" ++ after_header "1 0"; "p cnf 2" ++ String "010" "1 2 0"]%string
   ++ map after_header ["1 2"; "1 -0"; "1 0 a 2 0"; "a 1 0 e 1 0"; "a -1 0";
     "e 1 0 d 2 1 0"]%string).
Proof. repeat constructor. Qed.

Definition evaluate (values : assignment) (clause : list Z) :=
  existsb (fun l => Bool.eqb (values (Z.abs l)) (0 <? l)) clause.

Lemma evaluate_spec values clause : satisfies values clause <-> evaluate values clause = true.
Proof. unfold evaluate. rewrite existsb_exists. now setoid_rewrite Bool.eqb_true_iff. Qed.

(** Each true example is won by the same functions: 4 and 5 are the negation of 2, and all else
    is false. *)
Ltac won :=
  exists (fun x a => if ((x =? 4) || (x =? 5))%bool then negb (a 2) else false); split;
  [ intros x a b H; destruct (Z.eqb_spec x 4) as [->|]; [|destruct (Z.eqb_spec x 5) as [->|]];
    cbn in *; try rewrite H; auto
  | intros a clause I; apply evaluate_spec; repeat destruct I as [<-|I]; try easy;
    cbn; now destruct (a 1), (a 2) ].

Example example_4_true : is_true example_4.
Proof. won. Qed.

Example example_5_true : is_true example_5.
Proof. won. Qed.

Example example_1_true : is_true example_1.
Proof.
  exists (fun _ _ => false). split; [easy|]. intros a clause [<-|[]]. now apply evaluate_spec.
Qed.

(** 3 ignores 2, and 4 ignores 1, so four values fix both functions. No choice of them wins. *)
Example example_2_false : ~ is_true example_2.
Proof.
  intros (skolem & reads & wins). set (a (u v : bool) := fun z => if z =? 1 then u else v).
  assert (X : forall u v, skolem 3 (a u v) = skolem 3 (a u false))
    by (intros; apply reads; now intros ? [<-|[]]).
  assert (Y : forall u v, skolem 4 (a u v) = skolem 4 (a false v))
    by (intros; apply reads; now intros ? [<-|[]]).
  assert (W : forall u v,
            forallb (evaluate (values_under example_2 skolem (a u v))) (matrix example_2) = true)
    by (intros; apply forallb_forall; intros; now apply evaluate_spec, wins).
  generalize (W false false) (W false true) (W true false) (W true true). cbn.
  rewrite (X false true), (X true true), (Y true false), (Y true true).
  now destruct (skolem 3 (a false false)), (skolem 3 (a true false)),
               (skolem 4 (a false false)), (skolem 4 (a false true)).
Qed.

(** With both universals in both sets, the same clauses are true. So the sets matter. *)
Example example_2_true_as_a_qbf :
  is_true (Build_dqbf [1; 2] [(3, [1; 2]); (4, [1; 2])] (matrix example_2)).
Proof.
  exists (fun x a => if x =? 4 then (negb (a 1) || a 2)%bool else false). split.
  - intros x a b H. destruct (Z.eqb_spec x 4) as [->|]; [|easy]. rewrite !H; cbn; auto.
  - intros a clause I. apply evaluate_spec.
    repeat destruct I as [<-|I]; try easy; cbn; now destruct (a 1), (a 2).
Qed.
