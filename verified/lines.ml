(* The proof's reader. The theorem holds for any steps, so this file is not trusted. It sees neither
   the formula nor the checker's state, and all its accesses have their bounds checked. *)
open Extracted

(* The standard library has these too, but a call to it would box each result. *)
external eight_of_bytes : bytes -> int -> int64 = "%caml_bytes_get64"
external eight_of_string : string -> int -> int64 = "%caml_string_get64"
external swap_bytes : int64 -> int64 = "%bswap_int64"

(* The input from [first] to before [filled] is not used yet. *)
let buffer = Bytes.create 65536 and first = ref 0 and filled = ref 0

(* The xor turns line feeds into zero bytes. The rest is the usual test for a zero byte. *)
let[@inline] has_line_feed bytes =
  let open Int64 in
  let bytes = logxor bytes 0x0A0A0A0A0A0A0A0AL in
  logand (logand (sub bytes 0x0101010101010101L) (lognot bytes)) 0x8080808080808080L <> 0L

let line_end () =
  let i = ref !first and stop = !filled in
  while !i + 8 <= stop && not (has_line_feed (eight_of_bytes buffer !i)) do i := !i + 8 done;
  while !i < stop && Bytes.get buffer !i <> '\n' do incr i done;
  !i

(* Like [input_line], but faster. It too waits for no more input than the line. *)
let read channel =
  let whole = function [piece] -> piece | pieces -> String.concat "" (List.rev pieces) in
  let rec after earlier =
    let stop = line_end () in
    let pieces = Bytes.sub_string buffer !first (stop - !first) :: earlier in
    if stop < !filled then (first := stop + 1; whole pieces)
    else begin
      first := 0;
      filled := input channel buffer 0 (Bytes.length buffer);
      if !filled > 0 then after pieces
      else match whole pieces with "" -> raise End_of_file | last -> last
    end
  in
  after []

exception No_number

let is_blank c = c = ' ' || c = '\t' || c = '\r'

(* A loop over digits would mispredict the length of most numbers, so eight bytes are taken at once.
   These are the ones before [stop], with the last one lowest, and each digit as its value. *)
let[@inline] bytes_before s stop =
  let bytes = eight_of_string s (stop - 8) in
  Int64.logxor (if Sys.big_endian then bytes else swap_bytes bytes) 0x3030303030303030L

(* 16 * 256^k for the lowest byte k that has the bit 16, or 0 if none has. A space and a "-" have
   that bit, and no digit does. Reading the next number must wait for this result, so it uses few
   instructions. *)
let[@inline] digits_end bytes =
  let ends = Int64.logand bytes 0x1010101010101010L in
  Int64.(logand ends (neg ends))

(* From 16 * 256^k to k, which the product has in its top four bits. *)
let[@inline] exponent power = Int64.(to_int (shift_right_logical (mul power 0x01020304050607L) 60))

(* Adding 0x76 to a byte above 9 sets its top bit, unless that is set already. *)
let[@inline] are_digits bytes =
  Int64.(logand (logor bytes (add bytes 0x7676767676767676L)) 0x8080808080808080L) = 0L

(* Each two neighbours among the parts, which have [width] bits, become one number. *)
let[@inline] join width base keep parts =
  Int64.(logand (add parts (mul (shift_right_logical parts width) base)) keep)

let[@inline] decimal digits =
  let pairs = join 8 10L 0x00FF00FF00FF00FFL digits in
  Int64.to_int (join 32 10000L 0xFFFFFFFFL (join 16 100L 0x0000FFFF0000FFFFL pairs))

(* A negative id becomes 0, which no clause has. *)
let[@inline] item is_id n sign = if is_id then n * (1 - sign) else 2 * n + sign

(* The groups of numbers between zeros, in the bytes from [start] to before [stop]. They are read
   from the right, so that each list is built in order. If [has_ids], the group before the last 0
   holds ids. All others hold literals. *)
let groups s start stop has_ids =
  (* The usual word: a space, perhaps a "-", and up to seven digits that are not all 0. *)
  let rec usual stop are_ids group later =
    if stop < 10 then any stop are_ids group later else
    let bytes = bytes_before s stop in
    let power = digits_end bytes in
    let word = Int64.(logand bytes (pred (shift_right_logical power 4))) in
    let before = stop - 1 - exponent power and n = decimal word in
    if n = 0 || not (are_digits word) then any stop are_ids group later
    else if are_ids then
      if s.[before] = ' ' then usual before true (n :: group) later else any stop true group later
    else
      let sign = Bool.to_int (s.[before] = '-') in
      if s.[before - sign] = ' ' then usual (before - sign) false (2 * n + sign :: group) later
      else any stop false group later
  and any stop are_ids group later =
    if stop = start then group :: later
    else if is_blank s.[stop - 1] then usual (stop - 1) are_ids group later
    else digits stop stop 0 1 are_ids group later
  and digits stop i n weight are_ids group later =
    match if i > start then s.[i - 1] else ' ' with
    | '0' .. '9' as c when stop - i < 18 ->
        digits stop (i - 1) (n + weight * (Char.code c - 48)) (10 * weight) are_ids group later
    | '-' when n > 0 && (i - 1 = start || is_blank s.[i - 2]) ->
        any (i - 1) are_ids (item are_ids n 1 :: group) later
    | c when not (is_blank c) -> raise No_number
    | _ when n = 0 -> any i (has_ids && later == []) [] (group :: later)
    | _ -> any i are_ids (item are_ids n 0 :: group) later
  in
  any stop false [] []

(* A word that starts with "c" starts a comment. That is rare, so it is looked for after a fault. *)
let groups_before_comment s start has_ids =
  try groups s start (String.length s) has_ids with No_number ->
    match String.index_from_opt s start 'c' with
    | Some i when i = start || is_blank s.[i - 1] -> groups s start i has_ids
    | _ -> raise No_number

let id_of l = if l land 1 = 0 then l / 2 else 0

let parse s =
  let letter, start = if s.[0] >= 'a' then s.[0], 1 else ' ', 0 in
  match letter, groups_before_comment s start (letter = ' ' || letter = 'r' || letter = 'd') with
  | ' ', [id :: c; premises; []] -> Ok (Inference (id_of id, c, premises))
  | 'r', [id :: c; premises; []] -> Ok (ChainLine (id_of id, c, premises))
  | 'x', [id :: n :: a :: b :: alpha; []] -> Ok (Extension (id_of id, n, a, b, alpha))
  | 's', [[id; x; l]; []] -> Ok (SkolemLine (id_of id, x, l))
  | 'd', [ids; []] -> Ok (Deletion ids)
  | 'a', [us; []] -> Ok (Universals us)
  | 'e', [x :: us; []] -> Ok (ExistentialLine (x, us))
  | _ -> Fault ("not a step of IndExtQURes, or a misplaced 0", 0)
  | exception No_number -> Fault ("a word that is no plain number of at most 18 digits", 0)
