// Microscript as a loadable language: the order of its passes.
#include "compiler/microscript/parser.hpp"
#include "compiler/microscript/translation.hpp"

namespace mote::microscript {
namespace {

constexpr const char* language_name = "microscript";

void run_passes(compiler::Job& job) {
  Script script;
  Program program{job, script};
  if (!program.has_builtin("microscript.start") || !program.has_builtin("tasm_temp"))
    job.diagnostics.abandon(
        {}, "a script needs the pack 'microscript', which the manifest lacks; add 'microscript' under 'packs'");
  if (job.request.base_image != nullptr)
    job.diagnostics.abandon({}, "Microscript cannot be added to a slot that is running");

  Parser(script, job.diagnostics).parse({job.request.source.text, job.request.source.length});
  if (job.diagnostics.has_errors()) return;
  infer_types(script);
  translate_script(program);
}

void compile(const mote_compilation* request) { compiler::compile(*request, language_name, &run_passes); }

constexpr mote_language language{sizeof(mote_language), MOTE_ABI_VERSION, language_name, &compile};

}  // namespace
}  // namespace mote::microscript

const mote_language* mote_describe_language() { return &mote::microscript::language; }
