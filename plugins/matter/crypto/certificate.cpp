#include "crypto/certificate.hpp"

#include <array>
#include <chrono>

#include "crypto/primitives.hpp"
#include "wire/der.hpp"

namespace mote::matter {
namespace {

void require(bool holds, const char* problem) {
  if (!holds) throw Malformed(concat("a certificate ", problem));
}

Octets name_attribute(const Value& attribute) {
  constexpr View matter_arc = "\x2B\x06\x01\x04\x01\x82\xA2\x7C";
  constexpr std::array usual{3, 4, 5, 6, 7, 8, 10, 11, 12, 41, 42, 43, 44, 46, 65};  // below 2.5.4
  constexpr int printable = 0x80;
  constexpr int domain_component = 16;
  const auto pair = [](const Octets& type, int tag, View content) {
    return der::set(der::sequence(der::identifier(type), der::element(tag, content)));
  };
  const int tag = attribute.tag;
  if (tag == vendor_name || tag == product_name)
    return pair(concat(matter_arc, "\2", big_endian(tag - vendor_name + 1, 1)), der::utf8_tag,
                hex_of(attribute.as(), 2));
  if (tag >= node_name && tag <= tag_name + 1)
    return pair(concat(matter_arc, "\1", big_endian(tag - node_name + 1, 1)), der::utf8_tag,
                tag == tag_name ? hex_of(attribute.as<std::uint32_t>(), 4) : hex_of(attribute.as(), 8));
  if (tag == domain_component)
    return pair("\x09\x92\x26\x89\x93\xF2\x2C\x64\x01\x19", der::ia5_tag, attribute.as_text());
  const int kind = tag & ~printable;
  require(kind >= 1 && kind <= std::ssize(usual), "has a name of no known kind");
  return pair("\x55\x04" + big_endian(usual.at(kind - 1), 1), kind != tag ? der::printable_tag : der::utf8_tag,
              attribute.as_text());
}

Octets name_of(const Value& name) {
  Octets attributes;
  for (const Value& attribute : name.items()) attributes += name_attribute(attribute);
  return der::sequence(attributes);
}

Octets time_of(std::uint32_t seconds_since_2000) {
  using namespace std::chrono;
  if (seconds_since_2000 == 0) return der::element(der::generalized_time_tag, "99991231235959Z");
  const year_month_day date(sys_days(2000y / 1 / 1) + days(seconds_since_2000 / 86'400));
  std::string digits;
  for (const unsigned part : {static_cast<unsigned>(int{date.year()}), unsigned{date.month()}, unsigned{date.day()},
                              seconds_since_2000 / 3600 % 24, seconds_since_2000 / 60 % 60, seconds_since_2000 % 60})
    digits += concat(part < 10 ? "0" : "", part);
  return date.year() < 2050y ? der::element(der::utc_time_tag, digits.substr(2) + 'Z')
                             : der::element(der::generalized_time_tag, digits + 'Z');
}

/// X.509 has the first flag in the highest bit, and no zeros at the end.
Octets usage_bits(std::uint16_t flags) {
  const int count = static_cast<int>(std::bit_width(flags));
  Octets bits((count + 7) / 8, '\0');
  for (int bit = 0; bit < count; ++bit)
    bits[bit / 8] = static_cast<char>(bits[bit / 8] | (flags >> bit & 1) << (7 - bit % 8));
  return der::bit_string(bits, -count & 7);
}

Octets extension_of(const Value& extension) {
  const Octets yes = der::element(der::boolean_tag, "\xFF");
  const auto wrapped = [&](int number, bool is_critical, const Octets& content) {
    return der::sequence(der::identifier("\x55\x1D" + big_endian(number, 1)), is_critical ? yes : "",
                         der::octet_string(content));
  };
  switch (extension.tag) {
    case basic_constraints:
      return wrapped(19, true,
                     der::sequence(extension[1].as_bool() ? yes : "",
                                   extension[2] ? der::integer(extension[2].as<std::uint8_t>()) : ""));
    case key_usage: return wrapped(15, true, usage_bits(extension.as<std::uint16_t>()));
    case subject_key_id: return wrapped(14, false, der::octet_string(extension.as_bytes()));
    case authority_key_id:
      return wrapped(35, false, der::sequence(der::element(der::implicit_tag, extension.as_bytes())));
    case future_extension: return extension.as_bytes();
    default: break;
  }
  require(extension.tag == extended_key_usage, "has an extension of no known kind");
  constexpr std::array purposes{0, 1, 2, 3, 4, 8, 9};
  Octets identifiers;
  for (const Value& purpose : extension.items())
    identifiers += der::identifier("\x2B\x06\x01\x05\x05\x07\x03" + big_endian(purposes.at(purpose.as(1, 6)), 1));
  return wrapped(37, true, der::sequence(identifiers));
}

bool has_usage(const Value& certificate, KeyUsage usage) {
  return (certificate[extensions_tag][key_usage].as() & usage) != 0;
}
bool is_authority(const Value& certificate) { return certificate[extensions_tag][basic_constraints][1].as_bool(); }

/// `kind` is the attribute that its subject must have, of the three that exclude each other.
Value read_certificate(View encoded, NameTag kind, std::int64_t now) {
  require(encoded.size() <= largest_certificate, "is too large");
  Value certificate = Value::parse(encoded);
  const auto& subject = certificate[subject_tag].items();
  for (const NameTag tag : {node_name, intermediate_name, root_name})
    require(std::ranges::count(subject, int{tag}, &Value::tag) == (tag == kind ? 1 : 0), "is of another kind");
  require(std::ranges::count(subject, int{fabric_name}, &Value::tag) <= 1, "names two fabrics");
  require(is_authority(certificate) == (kind != node_name) &&
              has_usage(certificate, kind == node_name ? digital_signature : certificate_signing),
          "is not for this use");
  const std::int64_t end = certificate[not_after_tag].as<std::uint32_t>();
  require(end == 0 || now <= end, "has expired");
  return certificate;
}

void check_issuer(const Value& certificate, const Value& issuer) {
  require(certificate[issuer_tag].equals(issuer[subject_tag]) &&
              certificate[extensions_tag][authority_key_id].as_bytes() ==
                  issuer[extensions_tag][subject_key_id].as_bytes() &&
              verify(issuer[key_tag].as_bytes(point_size, point_size), signed_part_of(certificate),
                     certificate[signature_tag].as_bytes()),
          "is not signed by its issuer");
}

Identity identity_of(const Value& certificate) {
  constexpr std::size_t most_tags = 3;
  const Value& subject = certificate[subject_tag];
  Identity identity{
      subject[fabric_name].as(1), subject[node_name].as(), {}, certificate[key_tag].as_bytes(point_size, point_size)};
  require(is_operational_node(identity.node), "names no operational node");
  for (const Value& attribute : subject.items()) {
    if (attribute.tag == tag_name)
      require((identity.tags.emplace_back(attribute.as<std::uint32_t>()) & 0xFFFF) != 0 &&
                  identity.tags.size() <= most_tags,
              "has a wrong tag");
  }
  return identity;
}

}  // namespace

Octets signed_part_of(const Value& certificate) {
  for (const CertificateTag tag : {algorithm_tag, key_type_tag, curve_tag})
    require(certificate[tag].as() == 1, "is not for ECDSA on P-256");
  Octets extensions;
  for (const Value& extension : certificate[extensions_tag].items()) extensions += extension_of(extension);
  const Octets validity = der::sequence(time_of(certificate[not_before_tag].as<std::uint32_t>()),
                                        time_of(certificate[not_after_tag].as<std::uint32_t>()));
  return der::sequence(der::element(der::explicit_tag, der::integer(2)),
                       der::element(der::integer_tag, certificate[serial_tag].as_bytes(1, 21)),
                       der::ecdsa_with_sha256(), name_of(certificate[issuer_tag]), validity,
                       name_of(certificate[subject_tag]), der::public_key(certificate[key_tag].as_bytes()),
                       der::element(der::explicit_tag + 3, der::sequence(extensions)));
}

void verify_root(View root, std::int64_t now) {
  const Value certificate = read_certificate(root, root_name, now);
  check_issuer(certificate, certificate);
}

Identity verify_chain(View root, View intermediate, View node, std::int64_t now) {
  const Value top = read_certificate(root, root_name, now);
  const Value issuer = intermediate.empty() ? top : read_certificate(intermediate, intermediate_name, now);
  const Value leaf = read_certificate(node, node_name, now);
  if (!intermediate.empty()) {
    require(top[extensions_tag][basic_constraints][2].optional<std::uint8_t>() != 0, "may have no authority below it");
    check_issuer(issuer, top);
  }
  check_issuer(leaf, issuer);
  Identity identity = identity_of(leaf);
  for (const Value* authority : {&top, &issuer})
    require(
        (*authority)[subject_tag][fabric_name].optional<std::uint64_t>().value_or(identity.fabric) == identity.fabric,
        "is of another fabric");
  identity.root_key = top[key_tag].as_bytes();
  return identity;
}

}  // namespace mote::matter
