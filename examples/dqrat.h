/* Log DQRAT steps from C or C++, in text or in binary. Copy this file into your project.
 *
 *     dqrat_log log = {fopen("log.dqrat", "wb"), DQRAT_TEXT};
 *     int clause[] = {1, -2, 3};
 *     dqrat_delete(log, -2, clause, 3);                writes "d -2 1 3 0"
 *
 * A literal is a variable's number, negative if it is negated. The checker tries only a step's
 * first literal as its pivot, so these functions take it as a separate argument. It may stay in the
 * array. Where a step needs none, pass 0.
 *
 * Nothing is checked here. To learn of a full disk, test ferror() and fclose() at the end.
 * docs/writing-proofs.md says which steps to write. The licence is MIT.
 */
#ifndef DQRAT_H
#define DQRAT_H

#include <stdio.h>
#include <stdlib.h>

typedef enum { DQRAT_TEXT, DQRAT_BINARY } dqrat_form;
typedef struct {
    FILE *file;
    dqrat_form form;
} dqrat_log;

static inline void dqrat_put_literal(dqrat_log log, int literal) {
    unsigned rest = 2u * (unsigned)abs(literal) + (literal < 0);
    if (log.form == DQRAT_TEXT) {
        fprintf(log.file, literal ? "%d " : "%d\n", literal);
        return;
    }
    for (; rest > 127; rest >>= 7) putc((int)(rest & 127) | 128, log.file);
    putc((int)rest, log.file);
}

/* A step starts with `word` in text, and with `byte` in binary. */
static inline void dqrat_put_step(dqrat_log log, const char *word, char byte, int first,
                                  const int *literals, size_t size) {
    if (log.form == DQRAT_TEXT) fputs(word, log.file);
    else putc(byte, log.file);
    if (first) dqrat_put_literal(log, first);
    for (size_t i = 0; i < size; i++)
        if (literals[i] != first) dqrat_put_literal(log, literals[i]);
    dqrat_put_literal(log, 0);
}

/* Add a clause. */
static inline void dqrat_add(dqrat_log log, int pivot, const int *clause, size_t size) {
    dqrat_put_step(log, "", 'a', pivot, clause, size);
}

/* Delete one copy of a clause. */
static inline void dqrat_delete(dqrat_log log, int pivot, const int *clause, size_t size) {
    dqrat_put_step(log, "d ", 'd', pivot, clause, size);
}

/* Take a universal literal out of a clause. The shorter clause replaces the longer one. */
static inline void dqrat_reduce(dqrat_log log, int literal, const int *clause, size_t size) {
    dqrat_put_step(log, "u ", 'u', literal, clause, size);
}

/* Declare a new universal. */
static inline void dqrat_forall(dqrat_log log, int universal) {
    dqrat_put_step(log, "a ", 'A', universal, NULL, 0);
}

/* Declare an existential. It depends on these universals, and on all that these existentials do. */
static inline void dqrat_exists(dqrat_log log, int existential, const int *variables, size_t size) {
    dqrat_put_step(log, "e ", 'e', existential, variables, size);
}

/* Remove a universal from an existential's dependency set. */
static inline void dqrat_remove(dqrat_log log, int existential, int universal) {
    int removed = -universal;
    dqrat_put_step(log, "e ", 'e', existential, &removed, 1);
}

#endif
