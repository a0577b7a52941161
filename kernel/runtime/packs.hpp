// The packs that are loaded, and the services that they offer.
#pragma once

#include <list>
#include <map>
#include <string>
#include <vector>

#include "kernel/setup/catalogue.hpp"

namespace mote {

class Runtime;

struct LoadedPack {
  Runtime& runtime;
  const CataloguedPack& entry;
  PackLibrary library;
  mote_host host{};
  void* state = nullptr;
  bool is_started = false;
  std::map<std::string, std::vector<std::string>, std::less<>> setting_children{};  // kept for the pack to point into

  static LoadedPack& of(const mote_host* host) { return *static_cast<LoadedPack*>(host->runtime_data); }
  [[nodiscard]] const std::string& name() const { return entry.index.name; }
};

class Packs {
 public:
  explicit Packs(Runtime& runtime) : runtime_(runtime) {}
  Packs(const Packs&) = delete;
  Packs& operator=(const Packs&) = delete;
  /// Unloads each before those that it requires.
  ~Packs();

  /// Loads those that are not loaded yet. Returns them with all that they require, in that order. Throws an Error.
  std::vector<LoadedPack*> require(const std::vector<const CataloguedPack*>& wanted);

  /// `provider` is null for the runtime's own.
  bool offer(const LoadedPack* provider, const std::string& name, std::uint32_t version, const void* table);
  void withdraw(const LoadedPack* provider, std::string_view name);
  [[nodiscard]] const void* find_service(std::string_view name, std::uint32_t version) const;

 private:
  struct Service {
    const LoadedPack* provider;
    std::string name;
    std::uint32_t version;
    const void* table;
  };

  LoadedPack& load(const CataloguedPack& entry);
  void unload_last();
  void announce_services();

  Runtime& runtime_;
  std::list<LoadedPack> loaded_;
  std::vector<Service> services_;
};

}  // namespace mote
