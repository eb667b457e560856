(** Which bytes denote which DQBF, and when a DQBF is true. Soundness.v speaks in these terms. *)

From Coq Require Import String Ascii Bool List ZArith.
Import ListNotations.
Local Open Scope Z_scope.

(** * Formulas and their truth *)

(** A variable is a positive number. A literal is a variable, or the negative of one. *)
Record dqbf := {
  universals : list Z;
  existentials : list (Z * list Z);  (* each with its dependency set *)
  matrix : list (list Z);
}.

Definition is_in (variables : list Z) (v : Z) : bool := existsb (Z.eqb v) variables.

(** A variable that the prefix lacks is existential, and depends on nothing. *)
Definition dependencies (f : dqbf) (x : Z) : list Z :=
  match find (fun e => fst e =? x) (existentials f) with Some (_, set) => set | None => [] end.

Definition assignment := Z -> bool.

Definition satisfies (values : assignment) (clause : list Z) : Prop :=
  exists literal, In literal clause /\ values (Z.abs literal) = (0 <? literal).

(** The universals take their values from [a], and the existentials from their functions. *)
Definition values_under (f : dqbf) (skolem : Z -> assignment -> bool) (a : assignment) :=
  fun v => if is_in (universals f) v then a v else skolem v a.

(** There are Skolem functions that read only their dependency sets, and satisfy every clause
    under every assignment. *)
Definition is_true (f : dqbf) : Prop :=
  exists skolem : Z -> assignment -> bool,
    (forall x a b, (forall u, In u (dependencies f x) -> a u = b u) -> skolem x a = skolem x b)
    /\ forall a clause, In clause (matrix f) -> satisfies (values_under f skolem a) clause.

(** * From bytes to words *)

(** The blanks are the line feed, the space, the tab and the carriage return. *)
Definition is_newline (c : ascii) : bool := (c =? "010")%char.
Definition is_blank (c : ascii) : bool :=
  (is_newline c || (c =? " ") || (c =? "009") || (c =? "013"))%char.

Inductive place := LineStart | InLine | InComment.

(** A comment is a line whose first byte is "c". Only a line feed ends it. *)
Definition place_after (p : place) (c : ascii) : place :=
  if is_newline c then LineStart
  else match p with LineStart => if (c =? "c")%char then InComment else InLine | _ => p end.

Definition cons_word (w : list ascii) rest := match w with [] => rest | _ => w :: rest end.

(** The words between blanks, outside comments. A line feed is also a word by itself.
    [word] is the part of one that has been read. *)
Fixpoint words (p : place) (word bytes : list ascii) : list (list ascii) :=
  match bytes with
  | [] => cons_word word []
  | c :: rest =>
      match place_after p c with
      | InComment => words InComment word rest
      | p => if is_blank c then cons_word word (cons_word (filter is_newline [c]) (words p [] rest))
             else words p (word ++ [c]) rest
      end
  end.

Definition is_line_end (word : list ascii) : bool := is_newline (hd " "%char word).

Fixpoint decimal (value : Z) (digits : list ascii) : option Z :=
  match digits with
  | [] => Some value
  | c :: rest =>
      let digit := Z.of_N (N_of_ascii c) - Z.of_N (N_of_ascii "0") in
      if (0 <=? digit) && (digit <=? 9) then decimal (10 * value + digit) rest else None
  end.

(** Digits, perhaps after a minus sign. "-0" is no integer. *)
Definition integer (word : list ascii) : option Z :=
  if (hd " " word =? "-")%char
  then match decimal 0 (tl word) with Some (Zpos n) => Some (Zneg n) | _ => None end
  else decimal 0 word.

(** * From words to a formula *)

Inductive kind := Clause | A | E | D.

Definition letter (word : list ascii) : option kind :=
  let is c := match word with [only] => (only =? c)%char | _ => false end in
  if is "a"%char then Some A else if is "e"%char then Some E
  else if is "d"%char then Some D else None.

Definition is_fresh (f : dqbf) (v : Z) : bool :=
  (0 <? v) && negb (is_in (universals f) v) && negb (is_in (map fst (existentials f)) v).

Definition add_universal (u : Z) (f : dqbf) : option dqbf :=
  if is_fresh f u then Some (Build_dqbf (universals f ++ [u]) (existentials f) (matrix f))
  else None.

Definition add_existential (set : list Z) (x : Z) (f : dqbf) : option dqbf :=
  if is_fresh f x && forallb (is_in (universals f)) set
  then Some (Build_dqbf (universals f) (existentials f ++ [(x, set)]) (matrix f))
  else None.

Definition and_then {X Y} (first : option X) (next : X -> option Y) : option Y :=
  match first with Some x => next x | None => None end.

Fixpoint add_each (add : Z -> dqbf -> option dqbf) (variables : list Z) (f : dqbf) : option dqbf :=
  match variables with [] => Some f | v :: rest => and_then (add v f) (add_each add rest) end.

(** A clause, or a prefix line, which must come before all clauses. *)
Definition add_statement (k : kind) (numbers : list Z) (f : dqbf) : option dqbf :=
  match k, matrix f, numbers with
  | Clause, _, _ => Some (Build_dqbf (universals f) (existentials f) (matrix f ++ [numbers]))
  | A, [], _ => add_each add_universal numbers f
  | E, [], _ => add_each (add_existential (universals f)) numbers f
  | D, [], x :: set => add_existential set x f
  | _, _, _ => None
  end.

(** Each statement is an optional letter, some numbers and a 0. [k] and [numbers] are the part of
    one that has been read. *)
Fixpoint statements (k : kind) (numbers : list Z) (input : list (list ascii)) (f : dqbf) :=
  match input with
  | [] => match k, numbers with Clause, [] => Some f | _, _ => None end
  | word :: rest =>
      if is_line_end word then statements k numbers rest f else
      match letter word, integer word with
      | Some l, _ => match k, numbers with Clause, [] => statements l [] rest f | _, _ => None end
      | None, Some 0 => and_then (add_statement k numbers f) (statements Clause [] rest)
      | None, Some n => statements k (numbers ++ [n]) rest f
      | None, None => None
      end
  end.

Definition spells (word : list ascii) (s : string) := (string_of_list_ascii word =? s)%string.

(** The header has a line to itself, perhaps after empty ones. Its two counts carry no meaning. *)
Fixpoint of_words (input : list (list ascii)) : option dqbf :=
  match input with
  | p :: (cnf :: n :: m :: last :: rest) as later =>
      if is_line_end p then of_words later else
      match spells p "p" && spells cnf "cnf" && is_line_end last, decimal 0 n, decimal 0 m with
      | true, Some _, Some _ => statements Clause [] rest (Build_dqbf [] [] [])
      | _, _, _ => None
      end
  | _ => None
  end.

(** The DQBF that a file denotes, if any. *)
Definition denotation (bytes : list ascii) : option dqbf := of_words (words LineStart [] bytes).
