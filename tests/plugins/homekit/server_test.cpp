// What needs a clock of its own, or a client that chooses its numbers.
#include <gtest/gtest.h>

#include "home.hpp"
#include "pairing/openssl.hpp"
#include "wire/setup_code.hpp"

namespace mote::homekit {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;

Tlv8 items_in(const Octets& response) { return Tlv8::parse(View(response).substr(response.find("\r\n\r\n") + 4)); }

TEST(HomeKit, LongValuesAreCutIntoItemsAndJoinedAgain) {
  for (const std::size_t size : {0, 255, 256, 510}) {
    const Octets value(size, 'v');
    const Octets encoded = Tlv8().add(1, value).add_separator().add(1, "next").encode();
    EXPECT_EQ(encoded.size(), size + (size > 255 ? 4 : 2) + 8);
    EXPECT_EQ(Tlv8::parse(encoded).all(1), (std::vector<View>{value, "next"}));
    EXPECT_EQ(Tlv8::parse(Tlv8().add(1, value).add(1, "next").encode()).all(1), (std::vector<View>{value, "next"}));
  }
  EXPECT_THROW(Tlv8::parse("\1\2x"), Malformed);
}

TEST(HomeKit, SetupCodesAreCheckedAndEncoded) {
  for (const char* code : {"000-00-000", "999-99-999", "123-45-678", "876-54-321"})
    EXPECT_TRUE(is_forbidden_code(code));
  EXPECT_FALSE(is_forbidden_code("111-22-333"));
  EXPECT_FALSE(is_setup_code("111-22-33x"));
  EXPECT_TRUE(is_setup_code(random_setup_code()));
  EXPECT_EQ(setup_uri("031-45-154", "ABCD"), "X-HM://0023ISYWYABCD");
}

/// A client whose private key is 1. Its public key is then 5, and its secret (B - kv)^(1 + ux).
struct SmallClient {
  using Operation = decltype(::BN_mod_exp)*;

  explicit SmallClient(const SrpServer& srp) : server(srp) {
    const Octets x = sha512(srp.salt() + sha512("user:code"));
    const Octets mask = apply(::BN_mod_mul, sha512(prime + key), apply(::BN_mod_exp, key, x));
    const Octets exponent = apply(::BN_mod_add, "\1", apply(::BN_mod_mul, sha512(key + srp.public_key()), x));
    secret = apply(::BN_mod_exp, apply(::BN_mod_sub, srp.public_key(), mask), exponent);
  }

  [[nodiscard]] Octets apply(Operation operation, View one, View other) const {
    const BigNumber result = number_of("");
    operation(result.get(), number_of(one).get(), number_of(other).get(), number_of(prime).get(),
              owned(::BN_CTX_new(), ::BN_CTX_free).get());
    return padded(result.get(), 384);
  }

  [[nodiscard]] bool is_accepted(View hashed_key, View hashed_secret) const {
    Octets group = sha512(prime);
    std::ranges::transform(group, sha512("\5"), group.begin(), std::bit_xor<>());
    const Octets shared = sha512(hashed_secret);
    const auto agreement = server.agree(
        key, sha512(concat(group, sha512("user"), server.salt(), hashed_key, server.public_key(), shared)));
    return agreement && agreement->key == shared;
  }

  const SrpServer& server;
  Octets prime = padded(owned(::BN_get_rfc3526_prime_3072(nullptr), ::BN_free).get(), 384);
  Octets key = Octets(383, '\0') + "\5";
  Octets secret;
};

TEST(HomeKit, SrpTakesNumbersWithAndWithoutLeadingZeros) {
  // One secret in 256 starts with a zero.
  while (true) {
    const SrpServer server("user", "code");
    const SmallClient client(server);
    if (client.secret[0] != 0) continue;
    EXPECT_TRUE(client.is_accepted(client.key, client.secret));
    EXPECT_TRUE(client.is_accepted("\5", client.secret.substr(client.secret.find_first_not_of('\0'))));
    EXPECT_FALSE(client.is_accepted("\5", "another secret"));
    return;
  }
}

TEST(HomeKit, SrpRefusesAKeyThatMakesTheSecretZero) {
  const SrpServer server("user", "code");
  SmallClient client(server);
  for (const Octets& key : {Octets(384, '\0'), client.prime}) {
    client.key = key;
    EXPECT_FALSE(client.is_accepted(key, Octets(384, '\0')));
  }
}

TEST(HomeKit, AControllerThatNeverFinishesPairingGivesWayAfterAMinute) {
  Home home(Records::decode(""));
  Visit first(home);
  Visit second(home);
  const Octets start = message(1).add_number(item::method, 0).encode();
  first.ask("POST /pair-setup", start);
  home.time = 59s;
  EXPECT_EQ(items_in(second.ask("POST /pair-setup", start)).number(item::error), 7);
  home.time = 60s;
  EXPECT_EQ(items_in(second.ask("POST /pair-setup", start)).bytes(item::salt).size(), 16);
  EXPECT_TRUE(first.session->is_over());
}

TEST(HomeKit, EventsComeAtOnceAndThenEverySecond) {
  Home home(Records::decode(""));
  Visit owner(home, "owner");
  owner.ask("PUT /characteristics", R"({"characteristics":[{"aid":3,"iid":10,"ev":true}]})");
  const auto heard_at = [&](Duration time, float celsius) {
    home.time = time;
    home.values[1][0] = celsius;
    home.server.bridge.sample();
    const Octets heard = owner.listen();
    return heard.substr(std::min(heard.find("\"value\""), heard.size()));
  };
  EXPECT_EQ(heard_at(1ms, 20.06F), R"("value":20.1}]})");
  EXPECT_EQ(heard_at(500ms, 21), "");
  EXPECT_EQ(heard_at(1000ms, 22), "");
  EXPECT_EQ(heard_at(1001ms, 22), R"("value":22}]})");
  EXPECT_EQ(heard_at(3s, 22.01F), "");
  EXPECT_EQ(heard_at(4s, std::numeric_limits<float>::quiet_NaN()), "");
  EXPECT_EQ(heard_at(5s, -std::numeric_limits<float>::infinity()), R"("value":-270}]})");
}

TEST(HomeKit, ARequestMayComeByteByByteButNotGrowWithoutEnd) {
  Home home(Records::decode(""));
  Visit slow(home);
  Octets heard;
  for (const char byte : "POST /identify HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nab"s)
    heard += slow.send({&byte, 1});
  EXPECT_EQ(heard, "HTTP/1.1 204 No Content\r\n\r\n");

  for (const char* piece : {"a", "A: b\r\n"}) {
    Visit endless(home);
    endless.send("GET / HTTP/1.1\r\n");
    Octets many;
    while (many.size() < 1000) many += piece;
    for (int count = 0; count < 140; ++count) endless.send(many);
    EXPECT_TRUE(endless.session->is_over());
  }
}

TEST(HomeKit, TheConfigurationNumberStartsOverAtOne) {
  Records records = Records::decode("");
  records.configuration = 65535;
  EXPECT_EQ(Home(records).server.records.configuration, 1);
}

}  // namespace
}  // namespace mote::homekit
