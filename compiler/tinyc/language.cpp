// TinyC as a loadable language: the order of its passes.
#include "compiler/tinyc/callbacks.hpp"
#include "compiler/tinyc/context.hpp"
#include "compiler/tinyc/preprocessor.hpp"
#include "compiler/tinyc/texts.hpp"

namespace mote::tinyc {
namespace {

constexpr const char* language_name = "tinyc";

std::uint32_t add_empty_function(ir::Module& module, const char* name) {
  ir::Function& function = module.functions.emplace_back(ir::Function{.name = name, .source = {0, 1}});
  function.body = ir::Builder(module, function).nothing();
  return static_cast<std::uint32_t>(module.functions.size() - 1);
}

std::uint32_t find_entry(Program& program) {
  const auto main = program.functions.find("main");
  if (!main) {
    // Code for a running slot may be only functions.
    if (program.job.request.base_image == nullptr && !program.diagnostics.has_errors()) {
      program.diagnostics.error({0, 1, 0}, "the program has no function 'main'; add 'int main() { return 0; }'");
    }
    return add_empty_function(program.job.module, "main");
  }
  const Type& type = program.functions.type(*main);
  const Position position = program.functions.declarator_of("main")->position;
  if (!type.parameters.empty() || type.item->is(Type::Kind::structure)) {
    program.diagnostics.error(position, "'main' takes no parameters, and returns a number or nothing");
  }
  return program.functions.instance(*main, declared_bindings(type), position);
}

void translate(compiler::Job& job) {
  Program program(job);
  Image& image = job.module.image;
  program.parser.parse_program(preprocess(job.request, job.diagnostics, program.macros));

  image.initialiser = add_empty_function(job.module, "(globals)");
  ir::Function& initialiser = job.module.functions[image.initialiser];
  program.functions.collect();
  program.globals.collect();
  program.globals.translate(initialiser);
  program.functions.translate_all();
  program.globals.finish(initialiser);
  close_buffers(program);
  check_callbacks(program);
  image.entry = find_entry(program);
  image.demands = program.demands.list();
}

void compile(const mote_compilation* request) { compiler::compile(*request, language_name, &translate); }

constexpr mote_language language{sizeof(mote_language), MOTE_ABI_VERSION, language_name, &compile};

}  // namespace
}  // namespace mote::tinyc

const mote_language* mote_describe_language() { return &mote::tinyc::language; }
