// Scripter as a loadable language: the order of its passes.
#include "compiler/scripter/parser.hpp"
#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

constexpr const char* language_name = "scripter";

void adopt(Program& program, const Image& base) {
  program.variables.adopt(base);
  if (!program.variables.find_global(result_name))
    program.job.diagnostics.abandon({}, "Scripter code can be added only to a slot that runs a script");
  for (const Function& function : base.functions) {
    const std::string_view name = function.name;
    const std::size_t open = std::min(name.find('('), name.size());
    Routine routine{function.name, {}, name.starts_with('#') && function.type.result.is_void()};
    for (const std::string_view parameter : split(name.substr(open, name.size() - open - 1), ' '))
      routine.parameters.emplace_back(parameter.substr(parameter.starts_with('(') ? 1 : 0));
    program.routines[function.name.substr(0, open)] = std::move(routine);
  }
}

void translate(compiler::Job& job) {
  const mote_compilation& request = job.request;
  const compiler::Builtin* start = job.builtins.find("scripter.start", MOTE_FUNCTION);
  if (start == nullptr || !(*start)->is_enabled)
    job.diagnostics.abandon(
        {}, "a script needs the pack 'scripter', which the manifest lacks; add 'scripter' under 'packs'");

  Program program{.job = job, .is_linked = request.base_image != nullptr};
  Script script = parse_script(job, program.is_linked);
  program.is_descriptor = script.is_descriptor;
  if (program.is_linked) {
    adopt(program, decode_image({reinterpret_cast<const char*>(request.base_image), request.base_image_size}));
  } else {
    program.variables.declare(script, {request.source.text, request.source.length});
  }
  translate_parts(program, script);
  add_entries(program, script);
}

void compile(const mote_compilation* request) { compiler::compile(*request, language_name, &translate); }

constexpr mote_language language{sizeof(mote_language), MOTE_ABI_VERSION, language_name, &compile};

}  // namespace
}  // namespace mote::scripter

const mote_language* mote_describe_language() { return &mote::scripter::language; }
