(** The formula's reader. It takes one byte at a time, and agrees with the specification. *)

From Coq Require Import Ascii.
From Dqrat Require Import Specification Basics Ranks Prefix.

Record formula := { its_prefix : prefix; clauses : list clause (* the last one first *) }.

(** 10 stands for any other byte. *)
Definition digit (c : ascii) : int :=
  match c with
  | "0"%char => 0 | "1"%char => 1 | "2"%char => 2 | "3"%char => 3 | "4"%char => 4
  | "5"%char => 5 | "6"%char => 6 | "7"%char => 7 | "8"%char => 8 | "9"%char => 9 | _ => 10
  end.

(** A number of more than 18 digits is refused, so that a literal cannot overflow. *)
Fixpoint read_decimal (value : int) (digits : list ascii) : option int :=
  match digits with
  | [] => Some value
  | c :: rest => let d := digit c in
      if (d <? 10) && (value <? 100000000000000000) then read_decimal (10 * value + d) rest
      else None
  end.

Definition read_literal (word : list ascii) : option literal :=
  if (hd " " word =? "-")%char
  then and_then (read_decimal 0 (tl word)) (fun v => if v =? 0 then None else Some (2 * v + 1))
  else and_then (read_decimal 0 word) (fun v => Some (2 * v)).

Definition first_ranks (count : int) : ranks := if count =? 0 then [] else [(0, count)].

Definition declare_if_free p (l : literal) :=
  if is_new p (var l) then with_existential p (var l) true [] else p.

Definition take_statement (k : kind) (numbers : list literal) (g : formula) : result formula :=
  let p := its_prefix g in
  match k, clauses g with
  | Clause, _ => Ok (Build_formula (fold_left declare_if_free numbers p) (numbers :: clauses g))
  | _, _ :: _ => Fault "a prefix line is out of place" 0
  | A, [] => do q <- steps declare_universal p numbers; Ok (Build_formula q [])
  | E, [] => do q <- steps (declare_existential true (first_ranks (count p))) p numbers;
             Ok (Build_formula q [])
  | D, [] => match numbers with
             | [] => Fault "the variable is missing" 0
             | x :: set => do q <- declare_with true p x set; Ok (Build_formula q [])
             end
  end.

(** The lists have their last item first. *)
Inductive phase :=
| Header (words : list (list ascii))
| Body (k : kind) (numbers : list literal) (g : formula).

Definition take_word (ph : phase) (word : list ascii) : result phase :=
  match ph with
  | Header [] => Ok (Header (if is_line_end word then [] else [word]))
  | Header [m; n; cnf; p] =>
      if is_line_end p then Fault "no header 'p cnf'" 0 else
      match spells p "p" && spells cnf "cnf" && is_line_end word, read_decimal 0 n,
        read_decimal 0 m with
      | true, Some _, Some _ => Ok (Body Clause [] (Build_formula (no_variables tt) []))
      | _, _, _ => Fault "no header 'p cnf'" 0
      end
  | Header words => Ok (Header (word :: words))
  | Body k numbers g =>
      if is_line_end word then Ok ph else
      match letter word with
      | Some new => match k, numbers with
                    | Clause, [] => Ok (Body new [] g)
                    | _, _ => Fault "a prefix line is out of place" 0
                    end
      | None => match read_literal word with
                | None => Fault "a word that is no plain number of at most 18 digits" 0
                | Some l =>
                    if l =? 0 then do g <- take_statement k (reverse numbers) g;
                    Ok (Body Clause [] g)
                            else Ok (Body k (l :: numbers) g)
                end
      end
  end.

Definition end_word (ph : phase) (reversed : list ascii) : result phase :=
  match reversed with [] => Ok ph | _ => take_word ph (reverse reversed) end.

Record reader := { its_place : place; its_word : list ascii (* reversed *); its_phase : phase }.

Definition new_reader := Build_reader LineStart [] (Header []).

Definition feed (r : reader) (c : ascii) : result reader :=
  match place_after (its_place r) c with
  | InComment => Ok (Build_reader InComment (its_word r) (its_phase r))
  | p => if is_blank c then do ph <- end_word (its_phase r) (its_word r);
                            do ph <- end_word ph (filter is_newline [c]);
                            Ok (Build_reader p [] ph)
         else Ok (Build_reader p (c :: its_word r) (its_phase r))
  end.

Definition finish (r : reader) : result formula :=
  do ph <- end_word (its_phase r) (its_word r);
  match ph with
  | Header _ => Fault "no header 'p cnf'" 0
  | Body Clause [] g => Ok g
  | Body _ _ _ => Fault "the last 0 is missing" 0
  end.
