#include "security/store.hpp"

#include "pairing/state_file.hpp"
#include "wire/onboarding.hpp"

namespace mote::matter {
namespace {

constexpr StateFormat format{"MOTEMTR\n", 1};

Value encoded(const Fabric& fabric) {
  const Credentials& credentials = fabric.replaced ? *fabric.replaced : fabric.credentials;
  Value tables = array_of(fabric.tables, [](const auto& table) { return array_of(table, std::identity()); });
  if (fabric.settled_access) tables.members[Fabric::access_entries] = array_of(*fabric.settled_access, std::identity());
  return structure({{0, fabric.index},
                    {1, bytes(credentials.root)},
                    {2, bytes(credentials.intermediate)},
                    {3, bytes(credentials.certificate)},
                    {4, bytes(credentials.key.secret)},
                    {5, bytes(fabric.epoch_key)},
                    {6, fabric.vendor},
                    {7, text(fabric.label)},
                    {8, tables}});
}

Fabric decoded(const Value& saved) {
  Credentials credentials{saved[1].as_bytes(), saved[2].as_bytes(), saved[3].as_bytes(),
                          KeyPair::of(saved[4].as_bytes())};
  credentials.identity = verify_chain(credentials.root, credentials.intermediate, credentials.certificate, 0);
  Fabric fabric{saved[0].as<FabricIndex>(1), credentials, saved[5].as_bytes(), saved[6].as<std::uint16_t>(),
                saved[7].as_text()};
  for (std::size_t table = 0; table < std::min(saved[8].items().size(), fabric.tables.size()); ++table)
    fabric.tables.at(table) = saved[8].items()[table].items();
  return fabric;
}

}  // namespace

Octets Fabric::compressed_id() const {
  return hkdf(identity().root_key.substr(1), big_endian(identity().fabric, 8), "CompressedFabric", 8);
}
Octets Fabric::protection_key() const { return hkdf(epoch_key, compressed_id(), "GroupKey v1.0"); }

Store::Store(Platform& platform, View saved) : platform_(platform), saved_(saved) {
  if (saved.empty()) {
    while (!is_valid_passcode(passcode)) passcode = random_number<std::uint32_t>() >> 5;
    discriminator = random_number<std::uint16_t>() >> 4;
    unique_id = hex_of(random_bytes(12));
    return;
  }
  read(Value::parse(format.unwrap(saved)));
}

void Store::read(const Value& saved) {
  passcode = saved[0].as<std::uint32_t>();
  discriminator = saved[1].as<std::uint16_t>();
  unique_id = saved[2].as_text();
  boots = saved[3].as<std::uint32_t>();
  last_index_ = saved[4].as<FabricIndex>();
  for (const Value& fabric : saved[5].items()) fabrics.emplace(fabric[0].as<FabricIndex>(), decoded(fabric));
  for (const Value& entry : saved[6].items()) values[entry[0].as_text()] = entry[1];
}

Fabric* Store::find(FabricIndex index) {
  const auto found = fabrics.find(index);
  return found != fabrics.end() ? &found->second : nullptr;
}

FabricIndex Store::new_index() {
  constexpr FabricIndex last = 254;
  for (last_index_ = last_index_ % last + 1; fabrics.contains(last_index_);) last_index_ = last_index_ % last + 1;
  return last_index_;
}

void Store::touch() {
  is_changed_ = true;
  ++touches_;
  saving_.start(std::chrono::seconds(1));
}

void Store::touch_lightly() {
  is_changed_ = true;
  if (!saving_.is_set()) saving_.start(std::chrono::minutes(1));
}

bool Store::flush() {
  saving_.stop();
  if (!is_changed_) return true;
  const Value all_fabrics =
      array_of(fabrics, [](const auto& entry) { return entry.second.is_pending ? Value() : encoded(entry.second); });
  const Value all_values = array_of(values, [](const auto& entry) {
    return structure({{0, text(entry.first)}, {1, entry.second}});
  });
  const Octets content = format.wrap(structure({{0, passcode},
                                                {1, discriminator},
                                                {2, text(unique_id)},
                                                {3, boots},
                                                {4, last_index_},
                                                {5, all_fabrics},
                                                {6, all_values}})
                                         .encode());
  is_changed_ = content != saved_ && !platform_.save(content);
  is_changed_ ? touch_lightly() : void(saved_ = content);
  return !is_changed_;
}

}  // namespace mote::matter
