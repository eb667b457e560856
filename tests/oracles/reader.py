"""A plain reader of DQDIMACS, after `formats/dqdimacs.md`: the whole file, line by line."""

import re


class Refused(Exception):
    pass


def read(data):
    """The prefix lines, the clauses and the number of warnings."""
    header, records, record, unread = None, [], None, False
    lines = iter(data.split(b"\n"))
    for line in lines:
        words = line.split()
        if words[:1] == [b"p"]:
            if header or records or record:
                raise Refused
            header = read_header(line)
        elif words[:1] == [b"%"]:
            if len(words) > 1:
                raise Refused
            unread = any(re.sub(rb"[\s0]", b"", rest)[:1] not in (b"", b"c") for rest in lines)
            break
        else:
            record = read_words(words, record, records)
    if header is None or record is not None:
        raise Refused
    prefix = [(kind, numbers) for kind, numbers in records if kind]
    clauses = [numbers for kind, numbers in records if not kind]
    if records[: len(prefix)] != prefix:
        raise Refused
    check_prefix(prefix)
    largest = max((abs(number) for _, numbers in records for number in numbers), default=0)
    return prefix, clauses, (largest > header[0]) + (len(clauses) != header[1]) + unread


def read_header(line):
    words = line.split()
    if b"\r" in line.strip() or len(words) < 4 or words[1] != b"cnf":
        raise Refused
    if not all(word.removeprefix(b"+").isdigit() and len(word) <= 64 for word in words[2:4]):
        raise Refused
    if len(words) > 4 and not words[4].startswith(b"c"):
        raise Refused
    return int(words[2]), int(words[3])


def read_words(words, record, records):
    """Add a line's words to the open record, if any. Returns the one that is then open."""
    for i, word in enumerate(words):
        if word == b"c" or (word.startswith(b"c") and (i == 0 or record is None)):
            break
        if word in (b"a", b"e", b"d") and record is None:
            record = word.decode(), []
        elif not re.fullmatch(rb"[-+]?\d{1,19}", word) or re.fullmatch(rb"-0+", word):
            raise Refused
        elif int(word) == 0:
            records.append(record or ("", []))
            record = None
        elif abs(int(word)) < 2**31:
            record = record or ("", [])
            record[1].append(int(word))
        else:
            raise Refused
    return record


def check_prefix(prefix):
    declared, universals = [], set()
    for kind, numbers in prefix:
        if kind == "d" and not (numbers and universals.issuperset(numbers[1:])):
            raise Refused
        declared += numbers[:1] if kind == "d" else numbers
        universals.update(numbers if kind == "a" else ())
    if len(set(declared)) < len(declared) or min(declared, default=1) < 0:
        raise Refused
