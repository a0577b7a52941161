#include "runtime/program.hpp"

namespace mote::homekit {
namespace {

Listing listing_of(Host host, const Program::Device& device) {
  Listing listing{.name = shortened(host.decode_text(device.name), longest_name), .type = device.type};
  const Profile* profile = profile_of(device.type);
  if (listing.name.empty()) fail("an accessory needs a name");
  if (profile == nullptr)
    fail("'", listing.name, "' has the type ", device.type, ", which is none of the HK_ constants");
  if (device.variables.empty() || !device.variables[0])
    fail("'", listing.name, "' has no variable; bind one with hkVar");
  if (device.variables.size() > profile->variable_count())
    fail("'", listing.name, "' has more variables than the ", profile->variable_count(), " of its type");
  for (std::size_t index = 0; index < device.variables.size(); ++index)
    listing.bound |= (device.variables[index] ? 1U : 0U) << index;
  return listing;
}

}  // namespace

Program::~Program() {
  hub.server.bridge.release(*this);
  hub.programs.remove(this);
}

const std::string& Program::name() {
  for (int rank = 1; name_.empty(); ++rank) {
    const std::string wanted = rank == 1 ? slot.name() : concat(slot.name(), "#", rank);
    if (std::ranges::count(hub.programs, wanted, &Program::name_) == 0) name_ = wanted;
  }
  return name_;
}

void Program::add(Device device) {
  if (std::exchange(is_list_closed_, false)) added_.clear();
  // One too many is kept, for `start` to refuse.
  if (added_.size() > Bridge::most_accessories) added_.pop_back();
  added_.push_back(std::move(device));
}

void Program::bind(const Variable& variable) {
  if (added_.empty()) fail("hkVar must follow hkAdd");
  if (variable.global < 0) fail("HomeKit keeps the variable, so it must be a global");
  Device& device = added_.back();
  const Profile* profile = profile_of(device.type);
  if (profile == nullptr) return;  // `start` tells of that
  if (device.variables.size() >= profile->variable_count())
    fail("'", device.name, "' has all ", profile->variable_count(), " of its variables, so this one is left out");
  device.variables.emplace_back(variable);
}

void Program::start() {
  is_list_closed_ = true;
  std::vector<Listing> listings;
  for (const Device& device : added_) listings.push_back(listing_of(hub.host, device));
  hub.start(*this, listings);
  offered_ = added_;
  is_started_ = true;
}

void Program::start(std::vector<Device> devices) {
  added_ = std::move(devices);
  start();
}

void Program::stop() {
  is_started_ = false;
  hub.stop(*this);
}

float Program::load(std::size_t device, std::size_t variable) const {
  return to_float(offered_[device].variables[variable]->storage.element(0));
}

void Program::store(std::size_t device, std::size_t variable, float value) {
  const Variable& target = *offered_[device].variables[variable];
  // By way of the runtime, a `watch` variable notices.
  slot.global(target.global)->is_scalar ? slot.write_global(target.global, make_value(value))
                                        : target.storage.set_element(0, make_value(value));
  written_.insert(target.storage.data());
}

void Program::report(std::size_t device, std::size_t variable, float value, Done done) {
  const auto callback = slot.find_function("HomeKitWrite");
  if (!callback) return done(true);
  const std::array arguments{make_value(static_cast<std::int32_t>(device)),
                             make_value(static_cast<std::int32_t>(variable)), make_value(value)};
  if (!slot.fire(*callback, MOTE_FIRE_EVENT, arguments,
                 [done](bool completed, mote_scalar /*result*/) { done(completed); }))
    done(false);
}

}  // namespace mote::homekit
