// The packs that are loaded, and the services that they offer.
#pragma once

#include <list>
#include <map>
#include <string>
#include <vector>

#include "kernel/bytecode/image.hpp"
#include "kernel/setup/catalogue.hpp"

namespace mote {

class Runtime;

struct LoadedPack {
  Runtime& runtime;
  CataloguedPack entry;  // as it was when the pack was loaded
  PackLibrary library;
  mote_host host{};
  void* state = nullptr;
  bool is_started = false;
  std::map<std::string, std::vector<std::string>, std::less<>> setting_children{};  // kept for the pack to point into

  static LoadedPack& of(const mote_host* host) { return *static_cast<LoadedPack*>(host->runtime_data); }
  [[nodiscard]] const std::string& name() const { return entry.index.name; }
};

/// A pack that has been unloaded, with its library still open so that it can come back.
struct ClosedPack {
  CataloguedPack entry;
  PackLibrary library;
};

class Packs {
 public:
  explicit Packs(Runtime& runtime);
  Packs(const Packs&) = delete;
  Packs& operator=(const Packs&) = delete;
  /// Unloads each before those that it requires.
  ~Packs();

  /// Loads those that are not loaded yet. Returns them with all that they require, in that order. Throws an Error.
  std::vector<LoadedPack*> require(const std::vector<const CataloguedPack*>& wanted);

  /// Each after those that it requires.
  [[nodiscard]] const std::list<LoadedPack>& loaded() const { return loaded_; }
  [[nodiscard]] const LoadedPack* find(std::string_view name) const;
  /// No slot and no other pack may be using it.
  ClosedPack close(std::string_view name);
  /// Throws an Error.
  LoadedPack& open(ClosedPack closed);

  /// As in mote_slots. Throws an Error.
  void set_helper(const LoadedPack& owner, const std::string& name, const SharedImage& image);

  /// `provider` is null for the runtime's own.
  bool offer(const LoadedPack* provider, const std::string& name, std::uint32_t version, const void* table);
  void withdraw(const LoadedPack* provider, std::string_view name);
  /// For a `user`, only among the packs that it may use.
  [[nodiscard]] const void* find_service(std::string_view name, std::uint32_t version,
                                         const SlotChoice* user = nullptr) const;
  /// As in mote_host. Throws an Error if the pack cannot start.
  const void* load_service(std::string_view name, std::uint32_t version);

 private:
  struct Service {
    const LoadedPack* provider;
    std::string name;
    std::uint32_t version;
    const void* table;
  };

  struct Helper;

  LoadedPack& load(const CataloguedPack& entry);
  void announce_services();

  Runtime& runtime_;
  std::list<LoadedPack> loaded_;
  std::vector<Service> services_;
  std::list<Helper> helpers_;
};

}  // namespace mote
