/* OCaml aborts if its heap fills up in a collection: make that exit 3. Also add 64 MB of stack. */
#include <caml/misc.h>
#include <sys/resource.h>
#include <stdio.h>
static void stop(char *f, va_list a) { puts("c out of memory\ns NOT VERIFIED"); exit(3); }
__attribute__((constructor)) static void install(void) {
  struct rlimit s; getrlimit(RLIMIT_STACK, &s); s.rlim_cur |= 1 << 26; setrlimit(RLIMIT_STACK, &s);
  caml_fatal_error_hook = stop;
}
