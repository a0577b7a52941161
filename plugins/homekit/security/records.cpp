#include "security/records.hpp"

#include "crypto/keys.hpp"
#include "pairing/state_file.hpp"
#include "wire/setup_code.hpp"
#include "wire/tlv8.hpp"

namespace mote::homekit {
namespace {

constexpr StateFormat format{"MOTEHAP\n", 1};

namespace field {
enum : std::uint8_t { id, key, code, setup_id, attempts, configuration, fingerprint, next_accessory, pairing, listing };
}
namespace pairing_field {
enum : std::uint8_t { id, key, is_administrator };
}
namespace listing_field {
enum : std::uint8_t { id, program, name, type, bound };
}

}  // namespace

Identity Identity::generate() {
  std::string id;
  for (const char byte : random_bytes(6)) id += concat(id.empty() ? "" : ":", hex_of(View(&byte, 1)));
  return {id, random_bytes(key_size)};
}

Records Records::decode(View file) {
  if (file.empty()) return {Identity::generate(), random_setup_code(), random_setup_id()};
  const Tlv8 saved = Tlv8::parse(format.unwrap(file));
  Records records{.identity = {saved.bytes(field::id), saved.bytes(field::key, key_size)},
                  .setup_code = saved.bytes(field::code),
                  .setup_id = saved.bytes(field::setup_id),
                  .failed_attempts = saved.number(field::attempts),
                  .configuration = saved.number(field::configuration),
                  .fingerprint = saved.bytes(field::fingerprint),
                  .next_accessory = saved.number(field::next_accessory)};
  for (const View bytes : saved.all(field::pairing)) {
    const Tlv8 entry = Tlv8::parse(bytes);
    records.pairings[entry.bytes(pairing_field::id)] = {entry.bytes(pairing_field::key, key_size),
                                                        entry.number(pairing_field::is_administrator) != 0};
  }
  for (const View bytes : saved.all(field::listing)) {
    const Tlv8 entry = Tlv8::parse(bytes);
    records.listings[entry.number(listing_field::id)] = {
        entry.bytes(listing_field::program), entry.bytes(listing_field::name),
        static_cast<std::int32_t>(entry.number(listing_field::type)),
        static_cast<std::uint32_t>(entry.number(listing_field::bound))};
  }
  return records;
}

Octets Records::encode() const {
  Tlv8 all;
  all.add(field::id, identity.id).add(field::key, identity.private_key);
  all.add(field::code, setup_code).add(field::setup_id, setup_id).add_number(field::attempts, failed_attempts);
  all.add_number(field::configuration, configuration).add(field::fingerprint, fingerprint);
  all.add_number(field::next_accessory, next_accessory);
  for (const auto& [id, each] : pairings) {
    Tlv8 entry;
    entry.add(pairing_field::id, id).add(pairing_field::key, each.public_key);
    entry.add_number(pairing_field::is_administrator, each.is_administrator ? 1 : 0);
    all.add(field::pairing, entry.encode()).add_separator();
  }
  for (const auto& [id, each] : listings) {
    Tlv8 entry;
    entry.add_number(listing_field::id, id)
        .add(listing_field::program, each.program)
        .add(listing_field::name, each.name);
    entry.add_number(listing_field::type, each.type).add_number(listing_field::bound, each.bound);
    all.add(field::listing, entry.encode()).add_separator();
  }
  return format.wrap(all.encode());
}

}  // namespace mote::homekit
