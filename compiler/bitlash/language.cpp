// Bitlash as a loadable language. Code for a running slot is one function: a line that was typed, or a function's body.
#include "compiler/bitlash/translator.hpp"

namespace mote::bitlash {
namespace {

constexpr const char* language_name = "bitlash";

std::uint32_t add_function(ir::Module& module, const std::string& name, bool is_exported, ValueType result,
                           std::uint32_t line = 1) {
  ir::Function& function = module.functions.emplace_back(ir::Function{name, is_exported, {result, {}}, {0, line}});
  function.body = ir::Builder(module, function).nothing();
  return static_cast<std::uint32_t>(module.functions.size() - 1);
}

void add_global(Image& image, const std::string& name, std::uint32_t length = 0) {
  Global& global = image.globals.emplace_back(Global{name, 0, std::max(length, 1U) * 4, {{name, MOTE_INT}}});
  if (length > 0) global.members[0].dimensions = {{length, 4}};
}

/// The highest number that it gives `arg`; or nothing if it needs its record.
std::optional<std::int32_t> count_arguments(const Node& node) {
  std::int32_t count = 0;
  if (node.is(Node::Kind::call) && (node.text == "arg" || node.text == "isstr") && !node.operands.empty()) {
    count = node.operands[0].number;
    if (node.text != "arg" || !node.operands[0].is(Node::Kind::number) || count < 0 || count > most_arguments)
      return std::nullopt;
  }
  for (const Node& operand : node.operands) {
    const auto inner = count_arguments(operand);
    if (!inner) return std::nullopt;
    count = std::max(count, *inner);
  }
  return count;
}

void collect_definitions(Program& program, const Node& node) {
  if (node.kind < Node::Kind::block) return;
  if (!node.is(Node::Kind::definition)) {
    for (const Node& operand : node.operands) collect_definitions(program, operand);
    return;
  }
  const auto index = static_cast<std::int32_t>(program.definitions.size());
  const std::string name =
      program.definitions.contains(node.text) ? concat(node.text, " (", index + 1, ")") : node.text;
  ir::Module& module = program.job.module;
  Definition definition{&node, index, add_function(module, name, true, int_type, node.position.line)};
  if (const auto count = count_arguments(node)) {
    definition.direct = add_function(module, node.text, false, int_type, node.position.line);
    module.functions.back().type.parameters.assign(record_head + *count, int_type);
  }
  program.definitions.emplace(node.text, definition);
}

void translate_program(Program& program, std::span<const Node> lines) {
  ir::Module& module = program.job.module;
  for (const Node& line : lines) collect_definitions(program, line);
  add_global(module.image, "(bound)", static_cast<std::uint32_t>(program.definitions.size() + 1));
  Translator(program, module.image.entry = add_function(module, "(start)", false, int_type)).translate_start();
  Translator(program, add_function(module, runner_name, true, void_type)).translate_runner();
  for (const auto& [name, definition] : program.definitions) {
    Translator(program, definition.direct.value_or(definition.function))
        .translate_function(definition.node->operands[0]);
    if (definition.direct) Translator(program, definition.function).translate_relay(*definition.direct);
  }
  Translator(program, add_function(module, program_name, true, int_type)).translate_lines(lines);
  module.image.is_exclusive = true;
}

void translate(compiler::Job& job) {
  const bool is_linked = job.request.base_image != nullptr;
  const std::string_view path = job.request.source.path;
  const std::vector<Node> lines = parse(job, is_linked && path != prompt_path);
  if (job.diagnostics.has_errors()) return;

  Program program{job};
  for (const compiler::Builtin& builtin : job.builtins.all()) {
    if (builtin.name().find('.') == std::string_view::npos &&
        (builtin.is(MOTE_FUNCTION) || builtin.is(MOTE_VARIABLE) || builtin.is(MOTE_CONSTANT)))
      program.spellings.emplace(upper_case(builtin.name()), builtin.name());
  }
  Image& image = job.module.image;
  for (char name = 'a'; name <= 'z'; ++name) add_global(image, {name});
  add_global(image, "(records)", records_size);
  add_global(image, "(record)");
  add_global(image, "(line)");
  image.initialiser = add_function(job.module, "(globals)", false, void_type);
  if (!is_linked) return translate_program(program, lines);
  for (Global& global : image.globals) global.flags |= Global::external;
  image.entry = add_function(job.module, std::string(path), false, int_type);
  Translator(program, image.entry)
      .translate_function({.kind = Node::Kind::block, .position = {0, 1, 0}, .operands = lines});
}

void compile(const mote_compilation* request) { compiler::compile(*request, language_name, &translate); }

constexpr mote_language language{sizeof(mote_language), MOTE_ABI_VERSION, language_name, &compile};

}  // namespace
}  // namespace mote::bitlash

const mote_language* mote_describe_language() { return &mote::bitlash::language; }
