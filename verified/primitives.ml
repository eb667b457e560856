(* Coq's machine integers and arrays, on OCaml's. These are trusted. *)
module Uint63 = struct
  type t = int
  let () = assert (Sys.int_size = 63)
  let of_int (n : int) = n
  let add a b = a + b
  let sub a b = a - b
  let mul a b = a * b
  let l_and a b = a land b
  let l_or a b = a lor b
  let l_xor a b = a lxor b
  let l_sl a n = if 0 <= n && n < 63 then a lsl n else 0
  let l_sr a n = if 0 <= n && n < 63 then a lsr n else 0
  let equal (a : int) b = a = b
  (* The sums wrap around, which turns the unsigned order into the signed one. *)
  let lt a b = a + min_int < b + min_int
  let le a b = a + min_int <= b + min_int
end

(* An update is in place. Using the old version raises an exception, and so does an index out of
   bounds, where Coq returns a default. Both stop the program without a verdict. *)
module Parray = struct
  type 'a t = { items : 'a array; mutable is_old : bool }
  let items t = if t.is_old then raise Exit else t.items
  let make size item = { items = Array.make size item; is_old = false }
  let length t = Array.length (items t)
  let next_version t = t.is_old <- true; { t with is_old = false }
  let get t i = (items t).(i)
  let set t i item = (items t).(i) <- item; next_version t
  (* The same again. Where OCaml knows that the items are integers, it makes faster code. *)
  let get_int (t : int t) i = (items t).(i)
  let set_int (t : int t) i item = (items t).(i) <- item; next_version t
end
