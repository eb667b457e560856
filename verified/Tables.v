(** Maps with machine integers as keys. Their memory is proportional to the number of entries. *)

From Coq Require Import PArray.
From Dqrat Require Import Basics.

(** * Digital search trees. The bits of [path] choose left or right on the way to a key. *)

Inductive tree (A : Type) :=
| Leaf
| Node (l : tree A) (key : int) (value : A) (r : tree A)
| Gap (l r : tree A).  (* a node whose entry was removed *)
Arguments Leaf {A}.
Arguments Node {A}.
Arguments Gap {A}.

Fixpoint search {A} (t : tree A) (key path : int) : option A :=
  match t with
  | Leaf => None
  | Node l k v r => if key =? k then Some v
                    else if path land 1 =? 0 then search l key (path >> 1)
                    else search r key (path >> 1)
  | Gap l r => if path land 1 =? 0 then search l key (path >> 1) else search r key (path >> 1)
  end.

Fixpoint insert {A} (t : tree A) (key path : int) (value : A) : tree A :=
  match t with
  | Leaf => Node Leaf key value Leaf
  | Node l k v r => if key =? k then Node l k value r
                    else if path land 1 =? 0 then Node (insert l key (path >> 1) value) k v r
                    else Node l k v (insert r key (path >> 1) value)
  | Gap l r => if path land 1 =? 0 then Gap (insert l key (path >> 1) value) r
               else Gap l (insert r key (path >> 1) value)
  end.

Definition gap {A} (l r : tree A) : tree A :=
  match l, r with Leaf, Leaf => Leaf | _, _ => Gap l r end.

Fixpoint erase {A} (t : tree A) (key path : int) : tree A :=
  match t with
  | Leaf => Leaf
  | Node l k v r =>
      if path land 1 =? 0
      then if key =? k then gap (erase l key (path >> 1)) r
      else Node (erase l key (path >> 1)) k v r
      else if key =? k then gap l (erase r key (path >> 1))
      else Node l k v (erase r key (path >> 1))
  | Gap l r => if path land 1 =? 0 then gap (erase l key (path >> 1)) r
               else gap l (erase r key (path >> 1))
  end.

Lemma search_gap {A} (l r : tree A) k p : search (gap l r) k p = search (Gap l r) k p.
Proof. destruct l, r; try reflexivity. simpl. now destruct (_ =? _). Qed.

Ltac by_cases :=
  repeat (rewrite ?search_gap; cbn [search];
          match goal with |- context [?a =? ?b] => destruct (eqbP a b) as [?%to_Z_inj|] end);
  try congruence.

Lemma search_insert {A} (t : tree A) : forall k p v j q, (j = k -> q = p) ->
  search (insert t k p v) j q = if j =? k then Some v else search t j q.
Proof.
  induction t; intros k p v j q S; cbn [insert];
    try specialize (IHt1 k (p >> 1) v j (q >> 1) ltac:(intros; f_equal; auto));
    try specialize (IHt2 k (p >> 1) v j (q >> 1) ltac:(intros; f_equal; auto));
    (destruct (eqbP j k) as [E%to_Z_inj|]; [rewrite (S E) in *; subst|]); by_cases.
Qed.

Lemma search_erase {A} (t : tree A) : forall k p j q, (j = k -> q = p) ->
  search (erase t k p) j q = if j =? k then None else search t j q.
Proof.
  induction t; intros k p j q S; cbn [erase];
    try specialize (IHt1 k (p >> 1) j (q >> 1) ltac:(intros; f_equal; auto));
    try specialize (IHt2 k (p >> 1) j (q >> 1) ltac:(intros; f_equal; auto));
    (destruct (eqbP j k) as [E%to_Z_inj|]; [rewrite (S E) in *; subst|]); by_cases;
    cbn [search]; congruence.
Qed.

(** * The literals of a clause, as a tree *)

Definition literals_of (c : clause) : tree unit := fold_left (fun t l => insert t l l tt) c Leaf.
Definition has (t : tree unit) (l : literal) : bool := if search t l l then true else false.

Lemma has_spec c l : has (literals_of c) l = true <-> In l c.
Proof.
  unfold has, literals_of. induction c as [|k c IH] using rev_ind; [easy|].
  rewrite fold_left_app, in_app_iff, <- IH. cbn [fold_left In]. rewrite search_insert by auto.
  destruct (eqbP l k) as [?%to_Z_inj|]; intuition congruence.
Qed.

Definition is_tautology (c : clause) : bool :=
  let t := literals_of c in existsb (fun l => has t (negation l)) c.

Lemma is_tautology_spec c : is_tautology c = true <-> tautological c.
Proof. unfold is_tautology. rewrite existsb_exists. now setoid_rewrite has_spec. Qed.

(** * Tables: an array of trees, indexed by the low 18 bits of the key *)

Definition size := 262144.
Definition table (A : Type) := { buckets : array (tree A) | PArray.length buckets = size }.
Definition bucket (key : int) := key land 262143.

Lemma bucket_fits key : bucket key <? size = true.
Proof.
  apply ltb_spec. unfold bucket. rewrite land_spec'. change (φ 262143) with (Z.ones 18).
  rewrite Z.land_ones by easy. now apply Z.mod_pos_bound.
Qed.

(** The argument makes each call build an array of its own, which is then updated in place. *)
Definition empty {A} (_ : unit) : table A := exist _ (make size Leaf) (length_make _ size Leaf).

Definition get {A} (t : table A) (key : int) : option A :=
  search (proj1_sig t).[bucket key] key (key >> 18).

Definition set_bucket {A} (t : table A) (key : int) (new : tree A) : table A :=
  exist _ (proj1_sig t).[bucket key <- new] (eq_trans (length_set _ _ _ _) (proj2_sig t)).

Definition put {A} (t : table A) (key : int) (value : A) : table A :=
  set_bucket t key (insert (proj1_sig t).[bucket key] key (key >> 18) value).

Definition drop {A} (t : table A) (key : int) : table A :=
  set_bucket t key (erase (proj1_sig t).[bucket key] key (key >> 18)).

Lemma get_empty {A} k : get (@empty A tt) k = None.
Proof. unfold get, empty, proj1_sig. now rewrite get_make. Qed.

Lemma get_set_bucket {A} (t : table A) k new j :
  get (set_bucket t k new) j = if bucket j =? bucket k then search new j (j >> 18) else get t j.
Proof.
  unfold get, set_bucket. cbn [proj1_sig]. destruct (eqbP (bucket j) (bucket k)) as [E%to_Z_inj|].
  - rewrite E, get_set_same; [easy|]. rewrite (proj2_sig t). apply bucket_fits.
  - now rewrite get_set_other by congruence.
Qed.

Lemma get_put {A} (t : table A) k v j : get (put t k v) j = if j =? k then Some v else get t j.
Proof. unfold put. rewrite get_set_bucket, search_insert by congruence. unfold get. by_cases. Qed.

Lemma get_drop {A} (t : table A) k j : get (drop t k) j = if j =? k then None else get t j.
Proof. unfold drop. rewrite get_set_bucket, search_erase by congruence. unfold get. by_cases. Qed.

#[global] Opaque empty get put drop has literals_of is_tautology.
