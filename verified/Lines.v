(** From the numbers on a line of the proof to a step. The theorem holds for any steps, so nothing
    here needs a proof. *)

From Coq Require Import Ascii.
From Dqrat Require Import Basics Checker.

(** The groups of numbers between zeros, in order, from the numbers in reverse. *)
Fixpoint groups (reversed group : list literal) (later : list (list literal)) :=
  match reversed with
  | [] => group :: later
  | l :: rest => if l =? 0 then groups rest [] (group :: later) else groups rest (l :: group) later
  end.

(** A negative id becomes 0, which no clause has. *)
Definition id_of (l : literal) : int := if is_positive l then var l else 0.
Definition ids_of (ls : list literal) := reverse (fold_left (fun ids l => id_of l :: ids) ls []).

(** A line without a letter has a blank as its [letter]. *)
Definition parse_line (letter : ascii) (reversed : list literal) : result line :=
  match letter, groups reversed [] [] with
  | " "%char, [id :: c; premises; []] => Ok (Inference (id_of id) c (ids_of premises))
  | "r"%char, [id :: c; premises; []] => Ok (ChainLine (id_of id) c (ids_of premises))
  | "x"%char, [id :: n :: a :: b :: alpha; []] => Ok (Extension (id_of id) n a b alpha)
  | "s"%char, [[id; x; l]; []] => Ok (SkolemLine (id_of id) x l)
  | "d"%char, [ids; []] => Ok (Deletion (ids_of ids))
  | "a"%char, [us; []] => Ok (Universals us)
  | "e"%char, [x :: us; []] => Ok (ExistentialLine x us)
  | _, _ => Fault "not a step of IndExtQURes, or a misplaced 0" 0
  end.
