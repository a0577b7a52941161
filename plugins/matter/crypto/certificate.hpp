// Operational certificates, in Matter's own encoding (Core, 6.5).
#pragma once

#include "wire/tlv.hpp"

namespace mote::matter {

inline constexpr std::size_t largest_certificate = 400;

/// The tags of a name's attributes. Those below 17 are X.509's usual ones; the last two are for attestation, and not on
/// the wire.
enum NameTag : std::uint8_t {
  common_name = 1,
  node_name = 17,
  intermediate_name = 19,
  root_name = 20,
  fabric_name = 21,
  tag_name = 22,
  vendor_name = 100,
  product_name
};

/// The members of a certificate, and of its extensions.
enum CertificateTag : std::uint8_t {
  serial_tag = 1,
  algorithm_tag,
  issuer_tag,
  not_before_tag,
  not_after_tag,
  subject_tag,
  key_type_tag,
  curve_tag,
  key_tag,
  extensions_tag,
  signature_tag
};
enum ExtensionTag : std::uint8_t {
  basic_constraints = 1,
  key_usage,
  extended_key_usage,
  subject_key_id,
  authority_key_id,
  future_extension
};
enum KeyUsage : std::uint8_t { digital_signature = 0x01, certificate_signing = 0x20, list_signing = 0x40 };

/// What is signed of it, in X.509's form. Throws Malformed.
Octets signed_part_of(const Value& certificate);

inline bool is_operational_node(std::uint64_t node) { return node >= 1 && node <= 0xFFFF'FFEF'FFFF'FFFF; }
/// Whether a subject stands for a CASE authenticated tag, whose version is never 0.
inline bool is_tag_subject(std::uint64_t subject) { return subject >> 32 == 0xFFFF'FFFD && (subject & 0xFFFF) != 0; }

/// What a chain of certificates says of a node.
struct Identity {
  std::uint64_t fabric = 0;
  std::uint64_t node = 0;
  std::vector<std::uint32_t> tags{};
  Octets key{};
  Octets root_key{};
};

// These throw Malformed, with the reason. `now` is in seconds since 2000. A clock may be behind, so only the end of a
// validity counts.

void verify_root(View root, std::int64_t now);
/// The intermediate one may be empty. The root is trusted.
Identity verify_chain(View root, View intermediate, View node, std::int64_t now);

}  // namespace mote::matter
