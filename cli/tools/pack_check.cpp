// What is wrong with a pack, for its author.
#include <algorithm>
#include <cctype>

#include "cli/tools/tools.hpp"
#include "kernel/base/error.hpp"
#include "kernel/bytecode/signature.hpp"

namespace mote::cli {
namespace {

bool is_identifier(std::string_view name) {
  const auto is_part = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  return !name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0 && std::ranges::all_of(name, is_part);
}

class PackCheck {
 public:
  PackCheck(const std::string& folder, const Options& options, Console& console)
      : folder_(folder), options_(options), console_(console), index_(folder, PackIndex::Trust::never, options.home) {}

  /// False if the pack has errors.
  bool run() {
    if (!is_pack_name(index_.name))
      error(concat("the name '", index_.name, "' must be letters, digits, '_' and '-', and no section of a manifest"));
    if (index_.summary.empty()) warn("pack.yaml has no 'summary'");
    if (!index_.problem.empty()) {
      error(index_.problem);
      return false;
    }
    const PackLibrary library = index_.open();
    const std::string_view version = library.pack.version != nullptr ? library.pack.version : "";
    if (version != index_.version)
      warn(concat("pack.yaml has the version '", index_.version, "', and the library '", version, "'"));
    if (PackIndex(folder_, PackIndex::Trust::always, options_.home).file() != index_.file())
      warn(concat("pack.index is out of date; run 'mote packs --index ", folder_, "'"));
    for (const mote_builtin& builtin : library.builtins) check_builtin(builtin, {library.builtins.data(), &builtin});
    for (const mote_setting& setting : library.settings) check_setting(setting, {library.settings.data(), &setting});
    if (errors_ == 0) check_among_others(options_);
    if (errors_ > 0) return false;
    console_.print(concat(folder_, ": the pack '", index_.name, "' is usable, with ",
                          counted(index_.builtins.size(), "builtin"), " and ",
                          counted(index_.settings.size(), "setting"), '\n'));
    return true;
  }

 private:
  void warn(std::string_view message) { console_.message(concat(folder_, ": warning: ", message)); }
  void error(std::string_view message) {
    console_.message(concat(folder_, ": error: ", message));
    ++errors_;
  }

  void check_builtin(const mote_builtin& builtin, std::span<const mote_builtin> earlier) {
    const std::string_view name = builtin.name;
    if (!is_identifier(name.substr(0, name.find('.'))))
      error(concat("no program can write the name '", name, "'; use letters, digits and '_'"));
    if (builtin.kind > MOTE_INTRINSIC) return error(concat("'", name, "' has the unknown kind ", builtin.kind));
    if (*builtin.doc == '\0') warn(concat("'", name, "' has no documentation"));
    const bool is_function = builtin.kind == MOTE_FUNCTION;
    const auto hides_it = [&](const mote_builtin& other) {
      return other.name == name &&
             !(is_function && other.kind == MOTE_FUNCTION &&
               Signature::parse(other.signature).parameters != Signature::parse(builtin.signature).parameters);
    };
    if (std::ranges::any_of(earlier, hides_it))
      error(concat("'", name, "' is declared twice; overloads must be functions with different parameters"));
    if (!is_function && builtin.kind != MOTE_CALLBACK) return;
    const std::size_t count = Signature::parse(builtin.signature).parameters.size();
    if (const std::size_t named = split(builtin.parameters, ',').size(); named != count) {
      warn(concat("'", name, "' has ", counted(count, "parameter"), ", but names ", named));
    }
  }

  void check_setting(const mote_setting& setting, std::span<const mote_setting> earlier) {
    const std::string_view key = setting.key;
    if (key == "start") error("every pack has the setting 'start' already; choose another key");
    if (setting.type > MOTE_SETTING_PATH) error(concat("the setting '", key, "' has the unknown type ", setting.type));
    if (find_setting(earlier, key) != nullptr) error(concat("the setting '", key, "' is hidden by an earlier one"));
    if (setting.doc == nullptr || *setting.doc == '\0') warn(concat("the setting '", key, "' has no documentation"));
    try {
      const Settings fallback(index_.name, {&setting, 1}, {});
    } catch (const Error& problem) {
      error(concat("the default of ", problem.message()));
    }
  }

  void check_among_others(Options options) {
    options.pack_path.insert(options.pack_path.begin(), folder_);
    try {
      Manifest manifest = load_manifest("full", options.home, {});
      manifest.choose_pack(index_.name, folder_);
      // As in a rescan, other packs that are broken are passed over.
      const Rescan rescan;
      const Setup setup(options, manifest, &rescan);
      for (const CataloguedPack& other : setup.catalogue.packs()) {
        if (other.index.name != index_.name) check_clashes(other.index);
      }
    } catch (const Error& problem) {
      error(problem.message());
    }
  }

  void check_clashes(const PackIndex& other) {
    for (const IndexedBuiltin& own : index_.builtins) {
      const std::string_view name = own.declaration.name;
      if (std::ranges::any_of(other.builtins,
                              [&](const IndexedBuiltin& builtin) { return builtin.declaration.name == name; })) {
        warn(concat("the pack '", other.name, "' has a '", name, "' too"));
      }
    }
  }

  const std::string& folder_;
  const Options& options_;
  Console& console_;
  PackIndex index_;
  std::size_t errors_ = 0;
};

}  // namespace

int check_pack(const Arguments& arguments, Console& console) {
  std::string path = arguments.pack_to_check;
  if (suffix_of(path) == ".so" || name_of(path) == "pack.yaml") path = folder_of(path);
  const std::vector<std::string> folders = find_pack_folders(path);
  if (folders.empty())
    fail(Failure::setup, path,
         "there is no pack.yaml here or one folder below; give the folder that the pack is built in");
  Options options = arguments.options;
  options.pack_path.push_back(path);
  bool is_usable = true;
  for (const std::string& folder : folders) is_usable = PackCheck(folder, options, console).run() && is_usable;
  return is_usable ? 0 : static_cast<int>(Failure::setup);
}

}  // namespace mote::cli
