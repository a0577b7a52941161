// From the build flags of a Tasmota firmware to a manifest.
#include <algorithm>
#include <map>

#include "cli/tools/manifest_writer.hpp"
#include "cli/tools/tools.hpp"
#include "kernel/base/error.hpp"
#include "kernel/base/unicode.hpp"
#include "kernel/runtime/compilers.hpp"

namespace mote::cli {
namespace {

constexpr std::size_t largest_header = 16 << 20;

/// Without comments and strings, and with continued lines joined.
std::string code_of(std::string_view text) {
  std::string code;
  const auto skip_past = [&](std::size_t end, std::size_t length) {
    text.remove_prefix(end == std::string_view::npos ? text.size() : end + length);
  };
  while (!text.empty()) {
    if (text.starts_with("//")) {
      skip_past(text.find('\n'), 0);
    } else if (text.starts_with("/*")) {
      skip_past(text.find("*/", 2), 2);
      code += ' ';
    } else if (text.starts_with('"')) {
      const std::size_t end = text.find_first_of("\"\n", 1);
      skip_past(end, end != std::string_view::npos && text[end] == '"' ? 1 : 0);
    } else if (text.starts_with("\\\n")) {
      text.remove_prefix(2);
    } else {
      code += text[0];
      text.remove_prefix(1);
    }
  }
  return code;
}

std::string_view take_word(std::string_view& text) {
  text = trim(text);
  const std::string_view word =
      text.substr(0, text.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_"));
  text = trim(text.substr(word.size()));
  return word;
}

/// Follows a header's directives. It cannot know what the rest of the firmware defines, such as the chip, so where a
/// condition depends on that, it takes the definitions of every branch.
class Header {
 public:
  explicit Header(std::string_view text) {
    const std::string code = code_of(text);
    for (std::string_view line : split(code, '\n')) {
      if (!line.starts_with('#')) continue;
      line.remove_prefix(1);
      const std::string_view directive = take_word(line);
      follow(directive, line);
    }
  }

  std::vector<std::string> flags;

 private:
  enum class Truth : std::uint8_t { no, maybe, yes };

  struct Conditional {
    Truth outer;
    Truth branch = Truth::no;
    Truth earlier = Truth::no;  // whether a branch has been taken
  };

  static Truth opposite(Truth truth) { return static_cast<Truth>(2 - static_cast<int>(truth)); }
  [[nodiscard]] Truth is_active() const { return conditionals_.empty() ? Truth::yes : conditionals_.back().branch; }

  [[nodiscard]] Truth evaluate(std::string_view directive, std::string_view rest) const {
    if (directive == "else") return Truth::yes;
    if (const auto number = parse_integer(rest)) return *number != 0 ? Truth::yes : Truth::no;
    if (directive != "ifdef" && directive != "ifndef") return Truth::maybe;
    const std::string_view name = take_word(rest);
    const auto known = known_.find(name);
    // An include guard is not defined yet.
    Truth is_defined = name.ends_with("_H_") || name.ends_with("_H") ? Truth::no : Truth::maybe;
    if (known != known_.end()) is_defined = known->second;
    return directive == "ifdef" ? is_defined : opposite(is_defined);
  }

  void follow(std::string_view directive, std::string_view rest) {
    if (directive.starts_with("if")) conditionals_.push_back({is_active()});
    if (directive.starts_with("if") || (directive.starts_with("el") && !conditionals_.empty())) {
      Conditional& conditional = conditionals_.back();
      const Truth holds = evaluate(directive, rest);
      conditional.branch = std::min({conditional.outer, opposite(conditional.earlier), holds});
      conditional.earlier = std::max(conditional.earlier, holds);
    } else if (directive == "endif" && !conditionals_.empty()) {
      conditionals_.pop_back();
    } else if ((directive == "define" || directive == "undef") && is_active() != Truth::no) {
      const std::string name(take_word(rest));
      const bool is_certain = is_active() == Truth::yes;
      known_[name] = directive == "define" ? is_active() : opposite(is_active());
      const bool is_on = directive == "define" && rest != "0" && rest != "false";
      if (!is_on && is_certain) std::erase(flags, name);
      if (is_on && name.starts_with("USE_") && std::ranges::count(flags, name) == 0) flags.push_back(name);
    }
  }

  std::vector<Conditional> conditionals_;
  std::map<std::string, Truth, std::less<>> known_;
};

}  // namespace

int convert_firmware(const Arguments& arguments, Console& console) {
  const std::string& path = arguments.firmware_header;
  std::vector<std::string> flags;
  try {
    flags = Header(decode_text(read_file(path, largest_header))).flags;
  } catch (const FileError& problem) {
    fail(Failure::usage, path, "cannot read it: ", problem.what());
  }
  if (flags.empty())
    fail(Failure::usage, path, "this has no '#define USE_...' line in force; give a user_config_override.h");

  const auto prepared = prepare(arguments.options, console);
  const Setup& setup = *prepared;
  std::vector<std::string> unmatched = flags;
  const auto is_asked_for = [&](const std::string& flag) {
    std::erase(unmatched, flag);
    return std::ranges::count(flags, flag) > 0;
  };
  Manifest manifest{.name = "firmware"};
  const Compilers compilers(setup, console);
  for (const Compilers::Language& language : compilers.languages()) {
    if (is_asked_for("USE_" + upper_case(language.name))) manifest.languages.push_back({language.name, path});
  }
  // Without a language the manifest would run no source, which nobody wants of it.
  const bool names_a_language = !manifest.languages.empty();
  for (const Compilers::Language& language : compilers.languages()) {
    if (!names_a_language) manifest.languages.push_back({language.name, path});
  }
  std::vector<const CataloguedPack*> packs;
  for (const CataloguedPack& pack : setup.catalogue.packs()) {
    const bool is_in_every_firmware = pack.is_installed && pack.index.flags.empty();
    if (std::ranges::count_if(pack.index.flags, is_asked_for) > 0 || is_in_every_firmware)
      setup.catalogue.add_with_requirements(pack, packs);
  }
  for (const CataloguedPack* pack : packs) manifest.choose_pack(pack->index.name, path);

  console.print(write_manifest(manifest));
  if (!unmatched.empty())
    console.print(
        concat("# These flags have no counterpart among the installed packs:\n#   ", join(unmatched, "\n#   "), '\n'));
  return 0;
}

}  // namespace mote::cli
