/* A program that has mote inside it. It adds a function, runs code in several languages and captures their output.
 *
 *   cc host.c -lmote -o host
 */
#include <ctype.h>
#include <mote/embed.h>
#include <stdio.h>

static mote_scalar triple(mote_call* call) { return (mote_scalar){.i = call->arguments[0].as.i * 3}; }

static const mote_builtin builtins[] = {
    {sizeof(mote_builtin), MOTE_FUNCTION, "triple", "int(int)", "number", "Three times the number.", triple},
};

static const mote_pack pack = {
    .size = sizeof pack, .abi_version = MOTE_ABI_VERSION, .name = "host", .builtins = builtins, .builtin_count = 1};

static void shout(void* user, const char* bytes, size_t count) {
  for (size_t at = 0; at < count; ++at) fputc(toupper((unsigned char)bytes[at]), user);
}

int main(void) {
  const mote_embedding embedding = {
      .size = sizeof embedding, .has_virtual_time = true, .pack = &pack, .user = stdout, .print = shout};
  mote_runtime* runtime = mote_open(&embedding);
  if (runtime == NULL) return 1;

  const bool has_started =
      mote_start(runtime, "one.tc", "int main() { printString(\"TinyC \"); print(triple(1)); return 0; }") &&
      mote_start(runtime, "two.tas", ">D\n>S\nprint Scripter %0triple(upsecs+1)%") &&
      mote_start(runtime, "three.btl", "function count {n++}; run count,400");
  if (has_started && mote_run(runtime, 1500000)) puts(mote_do(runtime, "Bitlash print triple(n)"));
  mote_close(runtime);
  return has_started ? 0 : 1;
}
