/* A host that leaves signals as they are, and runs one program in several runtimes by turns.
 * usage: plain_host RUNTIMES PROGRAM [SETTING...] */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

#include "mote/embed.h"

enum { most_runtimes = 2, turn = 1000 };

/* Registered first, it runs after every library's handler. OpenSSL refuses to start once it has cleaned up. */
static void report_openssl(void) {
  void* library = dlopen("libcrypto.so.3", RTLD_LAZY | RTLD_NOLOAD);
  if (library == NULL) return;
  int (*start)(uint64_t, const void*) = NULL;
  *(void**)&start = dlsym(library, "OPENSSL_init_crypto");
  fputs(start(0, NULL) == 1 ? "OpenSSL is usable\n" : "OpenSSL has gone\n", stderr);
}

int main(int count, const char* const* words) {
  const long wanted = count > 2 ? strtol(words[1], NULL, 10) : 0;
  if (wanted < 1 || wanted > most_runtimes || atexit(report_openssl) != 0) return 1;
  const char* const folders[most_runtimes] = {"first", "second"};
  mote_runtime* runtimes[most_runtimes] = {NULL};
  for (long index = 0; index < wanted; ++index) {
    const mote_embedding embedding = {.size = sizeof embedding, .settings = words + 3, .data_folder = folders[index]};
    runtimes[index] = mote_open(&embedding);
    if (runtimes[index] == NULL || !mote_start(runtimes[index], words[2], NULL)) return 1;
  }
  for (bool has_work = true; has_work;) {
    has_work = false;
    for (long index = 0; index < wanted; ++index) has_work = mote_run(runtimes[index], turn) || has_work;
  }
  for (long index = 0; index < wanted; ++index) mote_close(runtimes[index]);
  return 0;
}
