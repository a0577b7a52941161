// A custom build is a choice of files, so making one needs no toolchain.
#include <sys/stat.h>

#include <set>

#include "cli/listings.hpp"
#include "cli/tools/bundle.hpp"
#include "cli/tools/manifest_writer.hpp"
#include "cli/tools/tools.hpp"
#include "kernel/base/error.hpp"
#include "kernel/control/plans.hpp"
#include "kernel/engine/native.hpp"
#include "kernel/runtime/imports.hpp"
#include "kernel/yaml/events.hpp"

namespace mote::cli {
namespace {

std::string file_name_for(std::string name) {
  for (char& letter : name) letter = is_pack_name(concat('a', letter)) ? letter : '-';
  return is_pack_name(name) ? name : "mote" + name;
}

std::string service_unit(const std::string& name) {
  return concat("# With this folder at /opt/", name, ": systemctl enable --now /opt/", name, '/', name, ".service\n",
                "[Unit]\nDescription=mote: ", name, "\nAfter=network.target\n\n",
                "[Service]\nType=notify\nExecStart=/opt/", name, "/bin/mote serve --data %S/", name, '\n',
                "ExecReload=/bin/kill -HUP $MAINPID\nStateDirectory=", name, "\nEnvironmentFile=-/etc/default/", name,
                '\n', "Restart=on-failure\nRestartPreventExitStatus=78\nWatchdogSec=30\nNoNewPrivileges=yes\n\n",
                "[Install]\nWantedBy=multi-user.target\n");
}

/// Names each pack and language that the setup allows, and extends nothing.
Manifest spelt_out(const Setup& setup, const Compilers& compilers) {
  Manifest manifest = setup.manifest;
  manifest.has_all_packs = manifest.has_all_languages = false;
  manifest.packs.clear();
  manifest.languages.clear();
  for (const CataloguedPack& pack : setup.catalogue.packs()) {
    if (!pack.is_enabled) continue;
    const auto given = std::ranges::find(setup.manifest.packs, pack.index.name, &PackChoice::name);
    manifest.packs.push_back(given != setup.manifest.packs.end() ? *given : PackChoice{pack.index.name, "mote"});
  }
  for (const Compilers::Language& language : compilers.languages()) {
    if (language.is_enabled) manifest.languages.push_back({language.name, "mote"});
  }
  return manifest;
}

void reduce_to_program(Manifest& manifest, const Setup& setup, const Image& image, const std::string& path,
                       bool keeps_flags) {
  std::vector<const CataloguedPack*> needed;
  for (const CataloguedPack* pack : needed_packs(image, setup, {}, path))
    setup.catalogue.add_with_requirements(*pack, needed);
  for (const CataloguedPack& pack : setup.catalogue.packs()) {
    if (keeps_flags && pack.is_enabled && !pack.index.flags.empty())
      setup.catalogue.add_with_requirements(pack, needed);
  }
  std::erase_if(manifest.packs, [&](const PackChoice& pack) {
    return std::ranges::count(needed, setup.catalogue.find(pack.name)) == 0 && !pack.starts;
  });
  manifest.name = stem_of(path);
  manifest.slots = {manifest.slot_for(path)};
  manifest.slots[0].autoexec = true;
  manifest.slots[0].packs.reset();
  manifest.slot_packs.clear();
  if (suffix_of(path) != ".tcb") {
    std::erase_if(manifest.languages, [&](const Mention& language) { return language.name != image.language; });
  } else {
    manifest.languages.clear();
  }
}

/// A program can test the flags of packs that it never calls.
bool compiles_alike(const Setup& setup, Manifest manifest, const Image& image, const std::string& path) {
  manifest.has_all_languages = true;
  const Setup reduced(setup.options, std::move(manifest), nullptr);
  StandardConsole unused;
  const auto program =
      Compilers(reduced, unused).build({.path = path, .report = [](const mote_diagnostic& /*diagnostic*/) {}});
  return program && program->file == encode_image(image);
}

class Assembly {
 public:
  Assembly(const Setup& setup, Compilers& compilers, Console& console, Manifest manifest)
      : setup_(setup),
        compilers_(compilers),
        console_(console),
        manifest_(std::move(manifest)),
        name_(file_name_for(manifest_.name)) {
    bundle_.copy_binary("bin/mote", root_of(setup.options) + "/bin/mote");
    bundle_.copy_binary(concat("lib/mote/", yaml::module_file), resolve_path(setup.options.home, yaml::module_file));
    add_row("kernel", "");
    if (manifest_.engine != Engine::interpreter) add_jit();
    for (const Mention& language : manifest_.languages) add_language(language.name);
    for (PackChoice& pack : manifest_.packs) add_pack(pack);
    for (SlotChoice& slot : manifest_.slots) add_program(slot);
    manifest_.pack_path.clear();
    bundle_.add(assembled_manifest, write_manifest(manifest_));
    bundle_.add(name_ + ".service", service_unit(name_));
    add_row("in all", "");
  }

  void write(const std::string& folder, const std::string& tarball) {
    bundle_.write(folder);
    if (!tarball.empty()) bundle_.write_tarball(folder, name_, tarball);
    console_.print(concat(table_, "Debian packages: ", join({debian_.begin(), debian_.end()}, " "),
                          "\nRun it with: ", resolve_path(folder, "bin/mote"), " serve\n"));
  }

 private:
  void add_row(const std::string& part, const std::string& prefix) {
    const std::string size = concat((bundle_.size_under(prefix) + 999) / 1000);
    table_ += concat(padded(part, 38 - size.size()), size, " kB\n");
  }

  void add_jit() {
    const std::string library = resolve_path(setup_.options.home, engine::jit_file);
    if (manifest_.engine == Engine::automatic && !file_exists(library)) return;
    const std::string path = concat("lib/mote/", engine::jit_file);
    bundle_.copy_binary(path, library);
    add_row("JIT", path);
  }

  void add_language(const std::string& name) {
    const std::string& library = std::ranges::find(compilers_.languages(), name, &Compilers::Language::name)->path;
    const std::string path = concat("lib/mote/languages/", name_of(library));
    bundle_.copy_binary(path, library);
    add_row("language " + name, path);
  }

  void add_pack(PackChoice& choice) {
    const PackIndex index(setup_.catalogue.find(choice.name)->index.folder, PackIndex::Trust::never,
                          setup_.options.home);
    if (!index.problem.empty()) fail(Failure::setup, "mote", index.problem);
    if (name_of(index.library) != index.library)
      fail(Failure::setup, index.folder + "/pack.yaml", "to be assembled, a pack's library must lie beside this file");
    const std::string folder = concat("lib/mote/packs/", index.name, '/');
    bundle_.copy_binary(folder + index.library, index.library_path());
    bundle_.copy(folder + "pack.yaml", index.folder + "/pack.yaml");
    // Only an editor shows the documentation, and that needs a compiler.
    bundle_.add(folder + "pack.index", manifest_.languages.empty() ? index.file_without_docs() : index.file());
    debian_.insert(index.debian.begin(), index.debian.end());
    add_row("pack " + index.name, folder);
    for (GivenSetting& setting : choice.settings) {
      if (find_setting(index.settings, setting.key)->type == MOTE_SETTING_PATH) add_file(setting);
    }
  }

  /// A relative path would lead nowhere from another folder, so its file comes along.
  void add_file(GivenSetting& setting) {
    const std::string from = resolve_path(setting.folder, setting.value);
    struct stat status {};
    if (!setting.reference.empty() || setting.value.starts_with('/') || ::stat(from.c_str(), &status) != 0 ||
        !S_ISREG(status.st_mode))
      return;
    setting.value = free_path("files/", name_of(from));
    bundle_.copy(setting.value, from, (status.st_mode & S_IROTH) != 0 ? Bundle::plain : S_IRUSR | S_IWUSR);
    add_row(setting.value, setting.value);
  }

  void add_program(SlotChoice& slot) {
    Image image = *build_program(compilers_, console_, slot.program);
    needed_packs(image, setup_, slot, slot.program);
    // Where the sources lie must not change the bytes.
    const std::string folder = resolve_path(folder_of(slot.program), "");
    for (std::string& file : image.files)
      file = file.starts_with(folder) ? file.substr(folder.size()) : std::string(name_of(file));
    slot.program = free_path("programs/", concat(stem_of(slot.program), ".tcb"));
    bundle_.add(slot.program, encode_image(image));
    add_row(slot.program, slot.program);
  }

  /// The name stays, since a program's store is named after it.
  [[nodiscard]] std::string free_path(std::string_view folder, std::string_view name) const {
    std::string path = concat(folder, name);
    for (int number = 2; bundle_.has(path); ++number) path = concat(folder, number, '/', name);
    return path;
  }

  const Setup& setup_;
  Compilers& compilers_;
  Console& console_;
  Manifest manifest_;
  std::string name_;
  Bundle bundle_;
  std::string table_;
  std::set<std::string> debian_{"libc6", "libstdc++6", MOTE_YAML_PACKAGE};
};

}  // namespace

int assemble(const Arguments& arguments, Console& console) {
  const bool is_for_program = !arguments.for_program.empty();
  if (!is_for_program && arguments.words.size() < 2 && !arguments.has("--manifest")) {
    fail(Failure::usage, "mote", "give a manifest or --for-program, as in 'mote assemble slim -o DIR'");
  }
  if (arguments.output.empty() && (!is_for_program || !arguments.tarball.empty()))
    fail(Failure::usage, "mote", "give the folder to make with -o");
  const std::string_view tarball = arguments.tarball;
  if (!tarball.empty() && suffix_of(tarball) != ".tar" && suffix_of(tarball) != ".tgz" &&
      suffix_of(stem_of(tarball)) != ".tar") {
    fail(Failure::usage, tarball, "--tar takes the name of the tarball to write, such as build.tar.gz");
  }
  Options options = options_with_operand(arguments);
  options.environment = Environment::optional;
  const auto prepared = prepare(options, console);
  const Setup& setup = *prepared;
  if (!is_for_program) check_slots(setup.manifest);
  Manifest manifest = spelt_out(setup, Compilers(setup, console));

  // The programs are compiled here, even for a build that has no compiler.
  Setup with_compilers = setup;
  with_compilers.manifest.has_all_languages = true;
  Compilers compilers(with_compilers, console);
  if (is_for_program) {
    if (arguments.output.empty()) manifest.languages = spelt_out(with_compilers, compilers).languages;
    const std::string& path = arguments.for_program;
    const SharedImage image = build_program(compilers, console, path);
    Manifest least = manifest;
    reduce_to_program(least, setup, *image, path, false);
    reduce_to_program(manifest, setup, *image, path,
                      arguments.output.empty() && !compiles_alike(setup, least, *image, path));
    // A language's own pack may compile more while the program runs.
    const bool has_own_pack = std::ranges::count(image->imports, image->language, &Import::pack) > 0;
    if (!arguments.output.empty()) manifest.languages.assign(has_own_pack ? 1 : 0, {image->language});
  }
  if (arguments.output.empty()) {
    console.print(write_manifest(manifest));
  } else {
    Assembly(setup, compilers, console, std::move(manifest)).write(arguments.output, arguments.tarball);
  }
  return 0;
}

}  // namespace mote::cli
