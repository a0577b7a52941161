#include "kernel/runtime/packs.hpp"

#include "kernel/base/error.hpp"
#include "kernel/runtime/host.hpp"
#include "kernel/runtime/runtime.hpp"

namespace mote {

struct Packs::Helper {
  const LoadedPack* owner;
  std::unique_ptr<Slot> slot;
};

Packs::Packs(Runtime& runtime) : runtime_(runtime) {}

Packs::~Packs() {
  while (!loaded_.empty()) close(loaded_.back().name());
}

std::vector<LoadedPack*> Packs::require(const std::vector<const CataloguedPack*>& wanted) {
  std::vector<const CataloguedPack*> order;
  for (const CataloguedPack* pack : wanted) runtime_.setup().catalogue.add_with_requirements(*pack, order);
  std::vector<LoadedPack*> packs;
  for (const CataloguedPack* entry : order) {
    const auto loaded = std::ranges::find(loaded_, entry->index.name, &LoadedPack::name);
    packs.push_back(loaded != loaded_.end() ? &*loaded : &load(*entry));
  }
  return packs;
}

LoadedPack& Packs::load(const CataloguedPack& entry) {
  if (!entry.is_enabled) {
    fail(Failure::setup, "mote", "a pack requires '", entry.index.name, "', which the manifest '",
         runtime_.setup().manifest.name, "' leaves out; add it under 'packs'");
  }
  return open({entry, entry.index.open(runtime_.setup().opening_of(entry))});
}

const LoadedPack* Packs::find(std::string_view name) const {
  const auto pack = std::ranges::find(loaded_, name, &LoadedPack::name);
  return pack != loaded_.end() ? &*pack : nullptr;
}

LoadedPack& Packs::open(ClosedPack closed) {
  // A pack that it provides for may have brought it back.
  const auto present = std::ranges::find(loaded_, closed.entry.index.name, &LoadedPack::name);
  if (present != loaded_.end()) return *present;
  LoadedPack& pack = loaded_.emplace_back(LoadedPack{runtime_, std::move(closed.entry), std::move(closed.library)});
  pack.host = make_host_table(pack);
  const mote_pack& described = pack.library.pack;
  pack.is_started = described.load == nullptr || described.load(&pack.host, &pack.state);
  if (pack.is_started && (described.load_providers == nullptr || described.load_providers(pack.state))) return pack;
  while (&loaded_.back() != &pack) close(loaded_.back().name());
  fail(Failure::setup, "mote", "pack '", close(pack.name()).entry.index.name,
       "' could not start; check its settings in the manifest");
}

ClosedPack Packs::close(std::string_view name) {
  const auto place = std::ranges::find(loaded_, name, &LoadedPack::name);
  LoadedPack& pack = *place;
  helpers_.remove_if([&](const Helper& helper) { return helper.owner == &pack || helper.slot->uses(name); });
  const bool was_started = std::exchange(pack.is_started, false);
  if (std::erase_if(services_, [&](const Service& service) { return service.provider == &pack; }) > 0)
    announce_services();
  if (was_started && pack.library.pack.unload != nullptr) pack.library.pack.unload(pack.state);
  runtime_.release(&pack);
  ClosedPack closed{std::move(pack.entry), std::move(pack.library)};
  loaded_.erase(place);
  return closed;
}

void Packs::set_helper(const LoadedPack& owner, const std::string& name, const SharedImage& image) {
  helpers_.remove_if([](const Helper& helper) { return helper.slot->has_ended(); });
  // The call may come from its own code.
  for (const Helper& helper : helpers_) {
    if (helper.owner == &owner) helper.slot->request_stop();
  }
  if (image)
    helpers_.push_back(
        {&owner, std::make_unique<Slot>(runtime_, SlotChoice{.program = name, .is_helper = true}, image)});
}

bool Packs::offer(const LoadedPack* provider, const std::string& name, std::uint32_t version, const void* table) {
  if (std::ranges::count(services_, name, &Service::name) > 0) return false;
  services_.push_back({provider, name, version, table});
  announce_services();
  return true;
}

void Packs::withdraw(const LoadedPack* provider, std::string_view name) {
  const auto is_it = [&](const Service& service) { return service.provider == provider && service.name == name; };
  if (std::erase_if(services_, is_it) > 0) announce_services();
}

const void* Packs::find_service(std::string_view name, std::uint32_t version, const SlotChoice* user) const {
  const auto service = std::ranges::find(services_, name, &Service::name);
  if (service == services_.end() || service->version < version) return nullptr;
  return user == nullptr || service->provider == nullptr || user->may_use(service->provider->name()) ? service->table
                                                                                                     : nullptr;
}

const void* Packs::load_service(std::string_view name, std::uint32_t version) {
  for (const CataloguedPack& pack : runtime_.setup().catalogue.packs()) {
    if (pack.is_enabled && std::ranges::count(pack.index.services, name) > 0 && find_service(name, 0) == nullptr)
      require({&pack});
  }
  return find_service(name, version);
}

void Packs::announce_services() {
  for (const LoadedPack& pack : loaded_) {
    if (pack.is_started && pack.library.pack.services_changed != nullptr)
      pack.library.pack.services_changed(pack.state);
  }
}

}  // namespace mote
