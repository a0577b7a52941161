#include "model/bridge.hpp"

#include <cmath>

#include "model/documents.hpp"
#include "pairing/secrets.hpp"

namespace mote::homekit {
namespace {

constexpr Trait fixed_text(View name, View type) { return {name, type, Trait::Format::text, Trait::readable}; }

constexpr Trait identify{"Identify", "14", Trait::Format::boolean, Trait::writable};
constexpr Trait manufacturer = fixed_text("Manufacturer", "20");
constexpr Trait model = fixed_text("Model", "21");
constexpr Trait label = fixed_text("Name", "23");
constexpr Trait serial_number = fixed_text("SerialNumber", "30");
constexpr Trait firmware = fixed_text("FirmwareRevision", "52");
constexpr Trait protocol_version = fixed_text("Version", "37");
constexpr View information_service = "3E";
constexpr View protocol_service = "A2";

// Instance ids follow from the type alone, so they never move. The information has 1 to 7.
constexpr std::uint64_t main_service = 8;
constexpr std::uint64_t first_member = 10;

Characteristic text(std::uint64_t instance, const Trait& trait, View value) {
  return {.instance = instance, .trait = &trait, .text = std::string(value)};
}

std::optional<float> accepted(const Trait& trait, const Written& value) {
  if (const bool* flag = std::get_if<bool>(&value))
    return trait.format == Trait::Format::boolean ? std::optional<float>(*flag ? 1 : 0) : std::nullopt;
  const double* number = std::get_if<double>(&value);
  if (number == nullptr || *number < trait.least || *number > trait.most ||
      (trait.format != Trait::Format::real && *number != std::floor(*number)))
    return std::nullopt;
  return static_cast<float>(*number);
}

}  // namespace

Bridge::Bridge(Records& records, std::string name, Observers observers)
    : records_(records), name_(std::move(name)), observers_(std::move(observers)) {
  if (records_.pairings.empty()) {
    records_.listings.clear();
    records_.next_accessory = Records::first_accessory;
  }
  accessories_[own_id] = {name_,
                          {information(own_id, name_),
                           {main_service, protocol_service, {text(main_service + 1, protocol_version, "1.1.0")}}}};
  for (const auto& [id, listing] : records_.listings) accessories_[id] = make(id, listing);
}

Service Bridge::information(std::uint64_t id, const std::string& name) const {
  return {1,
          information_service,
          {{identify_instance, &identify},
           text(3, manufacturer, model_name),
           text(4, model, model_name),
           text(5, label, name),
           text(6, serial_number, concat(records_.identity.id, "-", id)),
           text(7, firmware, MOTE_VERSION)}};
}

Accessory Bridge::make(std::uint64_t id, const Listing& listing) const {
  const Profile* profile = profile_of(listing.type);
  if (profile == nullptr) fail("'", listing.name, "' has the unknown type ", listing.type);
  Service service{main_service, profile->service, {text(main_service + 1, label, listing.name)}};
  std::uint64_t instance = first_member;
  for (const Profile::Member& member : profile->members) {
    const bool is_bound = (listing.bound >> member.variable & 1) != 0;
    if (is_bound || member.is_required)
      service.characteristics.push_back(
          {instance, &member.trait, is_bound ? std::optional(member.variable) : std::nullopt, member.trait.nearest(0)});
    ++instance;
  }
  return {listing.name, {information(id, listing.name), service}};
}

/// 0 for one that is new.
std::vector<std::uint64_t> Bridge::known_ids(const std::string& program, const std::vector<Listing>& wanted,
                                             const std::set<std::string>& running) const {
  std::vector<std::uint64_t> ids(wanted.size());
  for (const bool takes_over : {false, true}) {
    for (std::size_t index = 0; index < wanted.size(); ++index) {
      for (const auto& [id, known] : records_.listings) {
        const bool is_available = takes_over ? !running.contains(known.program) : known.program == program;
        if (ids[index] == 0 && is_available && known.name == wanted[index].name && known.type == wanted[index].type &&
            std::ranges::count(ids, id) == 0)
          ids[index] = id;
      }
    }
  }
  return ids;
}

void Bridge::offer(const std::string& program, Driver& driver, const std::vector<Listing>& wanted,
                   const std::set<std::string>& running) {
  std::vector<std::uint64_t> ids = known_ids(program, wanted, running);
  std::vector<std::uint64_t> gone;
  for (const auto& [id, known] : records_.listings) {
    if (known.program == program && std::ranges::count(ids, id) == 0) gone.push_back(id);
  }
  if (records_.listings.size() - gone.size() + std::ranges::count(ids, 0) > most_accessories)
    fail("a bridge has at most ", most_accessories, " accessories; HomeKitForget removes those of a stopped program");

  for (const std::uint64_t id : gone) remove(id);
  for (std::size_t index = 0; index < wanted.size(); ++index) {
    const std::uint64_t id = ids[index] != 0 ? ids[index] : records_.next_accessory++;
    // One that stays as it is keeps its values, so that subscribers hear of just those that differ now.
    if (ids[index] == 0 || records_.listings[id].bound != wanted[index].bound)
      accessories_[id] = make(id, wanted[index]);
    (records_.listings[id] = wanted[index]).program = program;
    accessories_[id].driver = &driver;
    accessories_[id].device = index;
  }
  renumber();
}

void Bridge::release(const Driver& driver) {
  for (auto& [id, accessory] : accessories_) {
    if (accessory.driver == &driver) accessory.driver = nullptr;
  }
}

std::size_t Bridge::forget(const std::string& program) {
  std::vector<std::uint64_t> gone;
  for (const auto& [id, known] : records_.listings) {
    if ((program.empty() || known.program == program) && accessories_.at(id).driver == nullptr) gone.push_back(id);
  }
  for (const std::uint64_t id : gone) remove(id);
  renumber();
  return gone.size();
}

void Bridge::remove(std::uint64_t id) {
  records_.listings.erase(id);
  accessories_.erase(id);
}

void Bridge::rebuild() {
  for (auto& [id, accessory] : accessories_) accessory.services.front() = information(id, accessory.name);
  renumber();
}

void Bridge::renumber() {
  constexpr std::uint64_t last_number = 65535;
  const Octets fingerprint = sha256(accessories_json(*this, Values::fixed));
  if (std::exchange(records_.fingerprint, fingerprint) != fingerprint)
    records_.configuration = records_.configuration % last_number + 1;
}

const Characteristic* Bridge::find(Address address) const {
  const auto found = accessories_.find(address.accessory);
  if (found == accessories_.end()) return nullptr;
  for (const Service& service : found->second.services) {
    for (const Characteristic& each : service.characteristics) {
      if (each.instance == address.instance) return &each;
    }
  }
  return nullptr;
}

// NOLINTNEXTLINE(readability-make-member-function-const)
Characteristic* Bridge::find_mutable(Address address) { return const_cast<Characteristic*>(find(address)); }

void Bridge::set(std::uint64_t id, Characteristic& characteristic, float value, const void* origin) const {
  value = characteristic.trait->nearest(value);
  if (std::exchange(characteristic.value, value) != value) observers_.changed({id, characteristic.instance}, origin);
}

Status Bridge::sample(std::uint64_t id, const Accessory& accessory, Characteristic& characteristic) const {
  if (!characteristic.variable) return Status::success;
  const float value =
      accessory.driver != nullptr ? accessory.driver->load(accessory.device, *characteristic.variable) : NAN;
  if (std::isnan(value)) return Status::unreachable;
  set(id, characteristic, value, nullptr);
  return Status::success;
}

void Bridge::sample() {
  for (auto& [id, accessory] : accessories_) {
    for (Characteristic& each : accessory.services.back().characteristics) sample(id, accessory, each);
  }
}

Status Bridge::read(Address address) {
  Characteristic* target = find_mutable(address);
  if (target == nullptr) return Status::absent;
  if (!target->trait->is(Trait::readable)) return Status::write_only;
  return sample(address.accessory, accessories_.at(address.accessory), *target);
}

Status Bridge::write(Address address, const Written& value, const void* origin) {
  Characteristic* target = find_mutable(address);
  if (target == nullptr) return Status::absent;
  if (!target->trait->is(Trait::writable)) return Status::read_only;
  const auto number = accepted(*target->trait, value);
  if (!number) return Status::invalid;
  const Accessory& accessory = accessories_.at(address.accessory);
  if (target->trait == &identify) {
    if (*number != 0) observers_.identified(accessory.name);
    return Status::success;
  }
  if (accessory.driver == nullptr) return Status::unreachable;
  accessory.driver->store(accessory.device, *target->variable, *number);
  set(address.accessory, *target, *number, origin);
  return Status::success;
}

void Bridge::report(Address address, const Written& value, Driver::Done done) {
  const Characteristic& target = *find(address);
  const Accessory& accessory = accessories_.at(address.accessory);
  if (!target.variable) return done(true);
  accessory.driver->report(accessory.device, *target.variable, *accepted(*target.trait, value), std::move(done));
}

}  // namespace mote::homekit
