(* Input and output. It is trusted to compute `check` of Soundness.v, up to the proof's goal. *)
open Extracted
let file = ref "" and line = ref 1 and lines_read = ref 0 and count_line = ref ""
let usage = "usage: dqrat-verified FORMULA PROOF"
let help = usage ^ "\n\nCheck an IndExtQURes proof of a DQBF, with a checker that is proved in Coq.\n\
  The files are plain text, and - is standard input.\n\
  Exit: 0 verified, 1 invalid or incomplete, 2 error, 3 out of memory.\n"

(* Success needs the output to be written. *)
let report output code =
  exit (try print_string output; flush stdout; code with Sys_error _ -> if code = 0 then 2 else code)

let exit_with code text =
  let place = if code = 0 || !file = "" then "" else Printf.sprintf "%s:%d: " !file !line in
  let verdict = if code = 0 then "VERIFIED" else "NOT VERIFIED" in
  report (Printf.sprintf "c %s\n%ss %s\n" (String.escaped (place ^ text)) !count_line verdict) code

let spell l = string_of_int (if l land 1 = 0 then l / 2 else -(l / 2))
let fill mark l text = String.concat (spell l) (String.split_on_char mark text)
let or_exit code = function
  | Ok result -> result
  | Fault (cause, l) -> exit_with code (cause |> fill '%' l |> fill '~' (l lxor 1))

let open_file name = file := name; line := 1; if name = "-" then stdin else open_in_bin name
let rec read_formula input reader at =
  match input_char input with
  | exception End_of_file -> or_exit 2 (finish reader)
  | '\n' -> read_formula input (or_exit 2 (feed reader '\n')) (at + 1)
  | c -> line := at; read_formula input (or_exit 2 (feed reader c)) at

let rec next_line input code cause =
  let s = try String.trim (Lines.read input) with End_of_file -> exit_with code cause in
  incr lines_read;
  if s = "" || s.[0] = 'c' then next_line input code cause else (line := !lines_read; s)

let rec read_proof input state =
  if not (is_complete state) then
    let step_read = next_line input 1 "the proof ends before its goal" |> Lines.parse in
    step state (or_exit 2 step_read) |> or_exit 1 |> read_proof input

let run formula proof =
  let g = read_formula (open_file formula) new_reader 1 in
  count_line := Printf.sprintf "c clauses read: %d\n" (List.length g.clauses);
  let input = open_file proof and no_header = "no header 'p iqr'" in
  let header = List.filter ((<>) "") (String.split_on_char ' ' (next_line input 2 no_header)) in
  let claim = header = ["p"; "iqr"; "true"] in
  if not claim && header <> ["p"; "iqr"] then exit_with 2 no_header;
  read_proof input (start g.its_prefix g.clauses claim);
  exit_with 0 (Printf.sprintf "the formula is %b" claim)

let () =
  Sys.catch_break true;
  if List.mem (List.tl (Array.to_list Sys.argv)) [["-h"]; ["--help"]] then report help 0;
  if Array.length Sys.argv <> 3 then exit_with 2 usage;
  try run Sys.argv.(1) Sys.argv.(2) with
  | Sys_error cause -> exit_with 2 cause
  | Sys.Break -> exit_with 130 "interrupted"
  | Out_of_memory | Stack_overflow -> exit_with 3 "out of memory"
