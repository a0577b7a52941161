#include "kernel/runtime/compilers.hpp"

#include <array>

#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"
#include "kernel/base/unicode.hpp"
#include "kernel/runtime/sources.hpp"

namespace mote {
namespace {

/// Of a longer source line, only the part around the column is shown.
constexpr std::size_t longest_excerpt = 160;

struct Context {
  const CompileJob& job;
  Console& console;
  Sources sources;
  std::optional<std::string> image{};
};

const char* include(void* context, const char* from, const char* name, mote_source* source) noexcept {
  return static_cast<Context*>(context)->sources.include(from, name, *source);
}

void report(void* context, const mote_diagnostic* diagnostic) noexcept {
  const Context& self = *static_cast<Context*>(context);
  if (self.job.report) return self.job.report(read_sized(diagnostic));
  self.console.message(render(read_sized(diagnostic)));
}

void emit(void* context, const std::uint8_t* image, std::size_t size) noexcept {
  static_cast<Context*>(context)->image.emplace(reinterpret_cast<const char*>(image), size);
}

void list(void* context, const char* listing) noexcept {
  const CompileJob& job = static_cast<Context*>(context)->job;
  job.list(job.list_user, listing);
}

std::string excerpt(std::string_view line, std::size_t column, std::uint32_t line_number) {
  const std::size_t first = column > longest_excerpt ? column - longest_excerpt / 2 : 1;
  std::string shown = first > 1 ? "..." : "";
  std::string caret(shown.size(), ' ');
  for (std::size_t at = 1; !line.empty() && at < first + longest_excerpt; ++at) {
    const CodePoint character = read_utf8(line);
    const std::size_t length = std::max<std::size_t>(character.length, 1);
    const bool is_tab = character.value == '\t';
    if (at >= first)
      shown += (character.value < ' ' && !is_tab) || character.value == 0x7F ? "?" : line.substr(0, length);
    if (at >= first && at < column) caret += is_tab ? '\t' : ' ';
    line.remove_prefix(length);
  }
  std::string margin = concat(line_number);
  margin.insert(0, 5 - std::min<std::size_t>(margin.size(), 4), ' ');
  return concat('\n', margin, " | ", shown, line.empty() ? "" : "...", '\n', std::string(margin.size(), ' '), " | ",
                caret, '^');
}

}  // namespace

std::string render(const mote_diagnostic& diagnostic) {
  constexpr std::array severities{"error", "warning", "note"};
  const char* severity = severities[std::min<std::size_t>(diagnostic.severity, MOTE_NOTE)];
  if (diagnostic.line == 0) return concat(diagnostic.file, ": ", severity, ": ", diagnostic.message);
  return concat(diagnostic.file, ':', diagnostic.line, ':', diagnostic.column, ": ", severity, ": ", diagnostic.message,
                excerpt(diagnostic.source_line, diagnostic.column, diagnostic.line));
}

Compilers::Compilers(const Setup& setup, Console& console) : setup_(setup), console_(console) {
  const std::string folder = setup.options.home + "/languages";
  std::vector<std::string> names;
  for (const std::string& file : list_folder(folder)) {
    const std::vector<std::string_view> parts = split(file, '.');
    if (parts.size() != 3 || parts[2] != "so") continue;
    names.emplace_back(parts[0]);
    languages_.push_back(
        {names.back(), concat('.', parts[1]), resolve_path(folder, file), setup.manifest.has_all_languages});
  }
  for (const Mention& choice : setup.manifest.languages) {
    const auto language = std::ranges::find(languages_, choice.name, &Language::name);
    if (language == languages_.end()) {
      fail(Failure::setup, choice.place, "unknown language '", choice.name, "'; this build has ",
           names.empty() ? "none" : join(names, ", "));
    }
    language->is_enabled = true;
  }
}

const mote_language& Compilers::language_for(const CompileJob& job) {
  const std::string& path = job.path;
  const auto language = std::ranges::find_if(languages_, [&](const Language& item) {
    return job.language.empty() ? upper_case(item.suffix) == upper_case(suffix_of(path)) : item.name == job.language;
  });
  if (language == languages_.end()) {
    std::string known = ".tcb";
    for (const Language& other : languages_) known += ", " + other.suffix;
    fail(languages_.empty() ? Failure::setup : Failure::usage, path,
         "this build has no compiler for this kind of file; it runs ", known,
         languages_.empty() ? ", which 'mote compile' of a full build makes" : "");
  }
  if (!language->is_enabled) {
    fail(Failure::setup, path, "the manifest '", setup_.manifest.name,
         "' has no compiler for this file; add 'languages: [", language->name,
         "]' to it, or make a .tcb file with 'mote compile' and run that");
  }
  if (language->library) return language->description;
  try {
    Library library(language->path, Opening::shared);
    language->description = read_sized(static_cast<const mote_language*>(library.describe("mote_describe_language")));
    check_abi_version(language->description.abi_version);
    language->library = std::move(library);
  } catch (const FileError& problem) {
    fail(Failure::setup, language->path, "cannot load this language: ", problem.what(), "; rebuild or reinstall mote");
  }
  return language->description;
}

std::optional<std::string> Compilers::compile(const CompileJob& job, std::string text) {
  const mote_language& language = language_for(job);
  std::vector<const char*> defines;
  std::vector<mote_declaration> declarations;
  std::size_t count = 0;
  for (const CataloguedPack& pack : setup_.catalogue.packs()) count += pack.index.builtins.size();
  declarations.reserve(count);
  for (const CataloguedPack& pack : setup_.catalogue.packs()) {
    for (const IndexedBuiltin& builtin : pack.index.builtins) {
      declarations.emplace_back(builtin.declaration).is_enabled = pack.is_enabled;
    }
    if (!pack.is_enabled) continue;
    for (const std::string& flag : pack.index.flags) defines.push_back(flag.c_str());
  }
  for (const std::string& define : setup_.options.defines) defines.push_back(define.c_str());

  Context context{job, console_, Sources(setup_, job.path, job.is_confined)};
  const mote_compilation compilation{
      .size = sizeof(mote_compilation),
      .optimize = setup_.options.optimizes,
      .source = context.sources.add(job.path, std::move(text)),
      .defines = defines.data(),
      .declarations = declarations.data(),
      .define_count = static_cast<std::uint32_t>(defines.size()),
      .declaration_count = static_cast<std::uint32_t>(declarations.size()),
      .base_image = job.base_image.empty() ? nullptr : reinterpret_cast<const std::uint8_t*>(job.base_image.data()),
      .base_image_size = job.base_image.size(),
      .context = &context,
      .include = &include,
      .report = &report,
      .emit = &emit,
      .list = job.list != nullptr ? &list : nullptr,
  };
  language.compile(&compilation);
  if (job.includes != nullptr) *job.includes = context.sources.tried();
  return std::move(context.image);
}

void Compilers::check_demands(const Image& image) const {
  std::string problems;
  for (const Demand& demand : image.demands) {
    const std::int64_t limit = setup_.manifest.limits.number(demand.name);
    if (limit < 0 || demand.amount <= limit) continue;
    problems += concat("\n  limits.", demand.name, " is ", limit, ", and it needs ", demand.amount,
                       demand.source.line > 0 ? concat(" at ", image.place(demand.source)) : "");
  }
  if (!problems.empty()) fail(Failure::program, image.files[0], "the program would not fit the chip:", problems);
}

std::optional<Program> Compilers::build(const CompileJob& job) {
  const Settings& limits = setup_.manifest.limits;
  const bool is_named_bytecode = suffix_of(job.path) == ".tcb";
  std::string file;
  try {
    file = job.text ? *job.text : read_file(job.path, limits.number(is_named_bytecode ? "image_size" : "source_size"));
  } catch (const FileError& problem) {
    fail(file_exists(job.path) ? Failure::program : Failure::usage, job.path,
         "cannot read the program: ", problem.what());
  }
  if (!job.language.empty() || (!is_named_bytecode && !looks_like_bytecode(file))) {
    auto compiled = compile(job, std::move(file));
    if (!compiled) return std::nullopt;
    file = std::move(*compiled);
  }
  auto image = std::make_shared<const Image>(load_image(file, job.path));
  check_demands(*image);
  return Program{std::move(file), std::move(image)};
}

}  // namespace mote
