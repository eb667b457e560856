/* OCaml aborts if its heap fills up in a collection: make that exit 3. Also allow a 64 MB stack. */
#include <caml/misc.h>
#include <sys/resource.h>
static void stop(char *f, va_list a) { __builtin_puts("c out of memory\ns NOT VERIFIED"); exit(3); }
__attribute__((constructor)) static void install(void) {
  struct rlimit s; getrlimit(RLIMIT_STACK, &s); caml_fatal_error_hook = stop;
  if (s.rlim_cur < 64 << 20) s.rlim_cur = s.rlim_max < 64 << 20 ? s.rlim_max : 64 << 20;
  setrlimit(RLIMIT_STACK, &s);
}
