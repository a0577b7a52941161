// The lower layers without a socket: encodings, counters, and the times of retransmissions.
#include <gtest/gtest.h>

#include "rig.hpp"
#include "wire/onboarding.hpp"

namespace mote::matter {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;

TEST(Tlv, WritesEachKindInItsShortestForm) {
  const std::vector<std::pair<Value, std::string>> rows{
      {false, "08"},
      {42, "042A"},
      {256, "050001"},
      {65536, "0600000100"},
      {integer(-17), "00EF"},
      {integer(128), "018000"},
      {integer(-170000), "02F067FDFF"},
      {integer(40'000'000'000), "0300902F5009000000"},
      {real(17.9F), "0A33338F41"},
      {text("Hi"), "0C024869"},
      {bytes("\0"s), "100100"},
      {null(), "14"},
      {structure({{0, integer(42)}, {1, Value()}, {2, array({1, list({})})}}), "1520002A3602040117181818"}};
  for (const auto& [value, hex] : rows) {
    EXPECT_EQ(hex_of(value.encode()), hex);
    EXPECT_TRUE(Value::parse(value.encode()).equals(value)) << hex;
  }
}

TEST(Tlv, SkipsTagsOfProfilesAndRefusesWhatIsBroken) {
  EXPECT_EQ(Value::parse("\x15\xC4\xF1\xFF\xED\xDE\x01\x00\x2A\x24\x01\x07\x18"s)[1].as(), 7);
  for (const Octets& broken : {""s, "\x15"s, "\x18"s, "\x05\x01"s, "\x13\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF"s, "\x14\x14"s,
                               Octets(99, '\x16') + Octets(99, '\x18')})
    EXPECT_THROW(Value::parse(broken), Malformed);
}

TEST(Onboarding, GivesTheCodesOfTheTestDevice) {
  const Onboarding usual{0xFFF1, 0x8000, 3840, 20'202'021};
  EXPECT_EQ(usual.manual_code(), "34970112332");
  EXPECT_EQ(usual.qr_text(), "MT:Y.K90AFN00KA0648G00");
  EXPECT_EQ(check_digit("236"), '3');
  EXPECT_EQ(check_digit("123456789012"), '0');
}

TEST(Counters, TakeEachOnceAndNoneFromLongAgo) {
  CounterWindow window;
  for (const auto& [counter, is_new] : {std::pair{100, true},
                                        {100, false},
                                        {132, true},
                                        {100, false},
                                        {101, true},
                                        {101, false},
                                        {99, false},
                                        {999, true},
                                        {998, true},
                                        {132, false}})
    EXPECT_EQ(window.accept(counter, true), is_new) << counter;
  EXPECT_TRUE(window.accept(5, false));
  EXPECT_FALSE(window.accept(5, false));
}

Message toggle() {
  return {Protocol::interaction,
          invoke_request,
          structure({{0, false}, {1, false}, {2, array({structure({{0, list({{0, 1}, {1, 6}, {2, 2}})}})})}}).encode(),
          7,
          true,
          true};
}

TEST(Exchanges, SendAgainAtGrowingIntervalsAndGiveUp) {
  Rig rig(Attestation{});
  rig.add(1, 0x10A);
  rig.stack.sessions->receive({}, rig.peer.pack(toggle()));
  rig.pass(1h);
  ASSERT_EQ(rig.sent.size(), 9);
  const std::array least{330ms, 330ms, 528ms, 844ms, 1351ms};
  for (std::size_t index = 0; index < least.size(); ++index) {
    const Duration gap = rig.sent[index + 1].first - rig.sent[index].first;
    EXPECT_TRUE(gap >= least.at(index) - 1ms && gap <= least.at(index) * 1.26) << index;
    EXPECT_EQ(rig.sent[index + 1].second, rig.sent[0].second);
  }
  EXPECT_TRUE(rig.stack.sessions->find(1)->exchanges.empty());
}

TEST(Exchanges, AcknowledgeAloneWhileTheProgramTakesItsTime) {
  Rig rig(Attestation{});
  rig.add(1, 0x10A);
  std::function<void(bool)> answer;
  rig.stack.await_programs = [&](std::function<void(bool)> done) { answer = std::move(done); };
  const Octets packet = rig.peer.pack(toggle());
  rig.stack.sessions->receive({}, packet);
  rig.pass(1s);
  rig.stack.sessions->receive({}, packet);
  answer(true);
  ASSERT_EQ(rig.sent.size(), 3);
  EXPECT_EQ(rig.sent[0].first, 200ms);
  EXPECT_EQ(rig.commands, 1);
  const View reply = rig.sent[2].second;
  Cursor cursor{reply};
  const Octets nonce = PacketHeader::read(cursor).nonce(0);
  EXPECT_EQ(Message::parse(unseal(rig.peer.sending_key, nonce, reply.substr(0, 8), cursor.rest).value_or("")).ack,
            rig.peer.counter);
}

}  // namespace
}  // namespace mote::matter
