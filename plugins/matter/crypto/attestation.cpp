#include "crypto/attestation.hpp"

#include <openssl/core_names.h>
#include <openssl/pem.h>

#include <array>
#include <charconv>

#include "crypto/certificate.hpp"
#include "pairing/openssl.hpp"
#include "wire/der.hpp"

namespace mote::matter {
namespace {

Octets signed_by(const KeyPair& key, const Octets& content) {
  return der::sequence(content, der::ecdsa_with_sha256(), der::bit_string(der::signature(key.sign(content))));
}

/// RFC 7093, section 2.
Octets key_id_of(const KeyPair& key) { return sha256(key.point).substr(0, 20); }

struct Party {
  Value name;
  KeyPair key = KeyPair::generate();
};

Octets certificate_for(const Party& subject, const Party& issuer, bool is_authority) {
  const Value extensions =
      list({{basic_constraints, is_authority ? structure({{1, true}, {2, 0}}) : structure({{1, false}})},
            {key_usage, is_authority ? certificate_signing | list_signing : int{digital_signature}},
            {subject_key_id, bytes(key_id_of(subject.key))},
            {authority_key_id, bytes(key_id_of(issuer.key))}});
  return signed_by(issuer.key, signed_part_of(structure({{serial_tag, bytes('\1' + random_bytes(7))},
                                                         {algorithm_tag, 1},
                                                         {issuer_tag, issuer.name},
                                                         {not_before_tag, 1},
                                                         {not_after_tag, 0},
                                                         {subject_tag, subject.name},
                                                         {key_type_tag, 1},
                                                         {curve_tag, 1},
                                                         {key_tag, bytes(subject.key.point)},
                                                         {extensions_tag, extensions}})));
}

/// As CMS's SignedData, which names its signer by a key id.
Octets declaration_for(std::uint16_t vendor, std::uint16_t product) {
  constexpr std::uint32_t root_node = 0x16;
  const Octets content = structure({{0, 1},
                                    {1, vendor},
                                    {2, array({product})},
                                    {3, root_node},
                                    {4, text("DEV00000MAT00000-00")},
                                    {5, 0},
                                    {6, 0},
                                    {7, 1},
                                    {8, 0}})
                             .encode();
  const KeyPair signer = KeyPair::generate();
  const auto of_pkcs7 = [](const char* type, const Octets& inner) {
    return der::sequence(der::identifier(concat("\x2A\x86\x48\x86\xF7\x0D\x01\x07", type)),
                         der::element(der::explicit_tag, inner));
  };
  const Octets digest = der::sequence(der::identifier("\x60\x86\x48\x01\x65\x03\x04\x02\x01"));
  const Octets signature =
      der::sequence(der::integer(3), der::element(der::implicit_tag, key_id_of(signer)), digest,
                    der::ecdsa_with_sha256(), der::octet_string(der::signature(signer.sign(content))));
  return of_pkcs7("\2", der::sequence(der::integer(3), der::set(digest), of_pkcs7("\1", der::octet_string(content)),
                                      der::set(signature)));
}

/// The first object of a PEM file that `read` takes, or the one of a DER file.
template <class Type, class ReadDer, class ReadPem>
auto decoded(View file, const ReadDer& read_der, const ReadPem& read_pem, void (*release)(Type*), const char* problem) {
  const auto input = owned(::BIO_new_mem_buf(file.data(), size_of(file)), ::BIO_vfree);
  const auto no_password = [](char* /*buffer*/, int /*size*/, int /*mode*/, void* /*user*/) { return -1; };
  auto object = owned(file.find("-----BEGIN") != View::npos ? read_pem(input.get(), nullptr, no_password, nullptr)
                                                            : read_der(input.get(), nullptr),
                      release);
  ::ERR_clear_error();
  if (!object) fail(problem);
  return object;
}

Octets der_of(const X509* certificate) {
  constexpr int largest = 600;
  const int size = ::i2d_X509(certificate, nullptr);
  if (size <= 0 || size > largest) fail("a certificate has at most ", largest, " bytes");
  Octets bytes(size, '\0');
  unsigned char* end = room_in(bytes);
  ::i2d_X509(certificate, &end);
  return bytes;
}

/// From an attribute of its own, or else from a mark in the common name.
std::uint16_t id_in(const X509* certificate, View attribute, View mark) {
  std::array<char, 1024> line{};
  const View subject =
      ::X509_NAME_oneline(::X509_get_subject_name(certificate), line.data(), line.size()) != nullptr ? line.data() : "";
  for (const View prefix : {attribute, mark}) {
    const std::size_t at = subject.find(prefix);
    const View digits = at != View::npos ? subject.substr(at + prefix.size(), 4) : "";
    std::uint16_t id = 0;
    if (digits.size() == 4 && std::from_chars(digits.begin(), digits.end(), id, 16).ptr == digits.end()) return id;
  }
  fail("the DAC names no vendor and product");
}

}  // namespace

Attestation Attestation::for_development() {
  Attestation made;
  const Party root{list({{common_name, text("mote development PAA")}})};
  const Party maker{list({{common_name, text("mote development PAI")}, {vendor_name, made.vendor}})};
  const Party device{
      list({{common_name, text("mote development DAC")}, {vendor_name, made.vendor}, {product_name, made.product}})};
  return {made.vendor,
          made.product,
          certificate_for(device, maker, false),
          device.key,
          certificate_for(maker, root, true),
          declaration_for(made.vendor, made.product)};
}

Attestation Attestation::of(View dac, View key, View pai, View declaration) {
  constexpr std::size_t largest_declaration = 800;
  const auto device =
      decoded(dac, ::d2i_X509_bio, ::PEM_read_bio_X509, ::X509_free, "the DAC is no certificate in DER or PEM");
  const auto maker =
      decoded(pai, ::d2i_X509_bio, ::PEM_read_bio_X509, ::X509_free, "the PAI is no certificate in DER or PEM");
  const auto secret = decoded(key, ::d2i_PrivateKey_bio, ::PEM_read_bio_PrivateKey, ::EVP_PKEY_free,
                              "the key is no private key in DER or PEM without a password");
  std::array<char, 32> curve{};
  if (!succeeds(::EVP_PKEY_get_group_name(secret.get(), curve.data(), curve.size(), nullptr) == 1) ||
      std::string_view(curve.data()) != SN_X9_62_prime256v1)
    fail("the key is not one of P-256");
  if (!succeeds(::X509_check_private_key(device.get(), secret.get()) == 1)) fail("the key is not the DAC's");
  if (!succeeds(::X509_verify(device.get(), ::X509_get0_pubkey(maker.get())) == 1))
    fail("the DAC is not signed by the PAI");
  if (!declaration.starts_with(static_cast<char>(der::sequence_tag)) || declaration.size() > largest_declaration)
    fail("the declaration is not in DER, or has more than ", largest_declaration, " bytes");

  BIGNUM* number = nullptr;
  ::EVP_PKEY_get_bn_param(secret.get(), OSSL_PKEY_PARAM_PRIV_KEY, &number);
  const auto owner = owned(number, ::BN_clear_free);
  Octets scalar(hash_size, '\0');
  if (!succeeds(owner && ::BN_bn2binpad(number, room_in(scalar), size_of(scalar)) > 0))
    fail("the key has no private number of ", hash_size, " bytes");
  return {id_in(device.get(), "37244.2.1=", "Mvid:"),
          id_in(device.get(), "37244.2.2=", "Mpid:"),
          der_of(device.get()),
          KeyPair::of(scalar),
          der_of(maker.get()),
          Octets(declaration)};
}

Octets signing_request(const KeyPair& key) {
  const Octets subject =
      der::sequence(der::set(der::sequence(der::identifier("\x55\x04\x0A"), der::element(der::utf8_tag, "CSR"))));
  return signed_by(
      key, der::sequence(der::integer(0), subject, der::public_key(key.point), der::element(der::explicit_tag, "")));
}

}  // namespace mote::matter
