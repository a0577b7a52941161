#include "board/transfers.hpp"

#include "mote/cpp/worker.hpp"

namespace mote::gpio {
namespace {

Outcome outcome_of(const Work& work) {
  try {
    return {work(), ""};
  } catch (const std::exception& failure) {
    return {std::nullopt, failure.what()};
  }
}

std::string run_selected(SpiBus& bus, Line* select, const std::string& bytes, int hertz) {
  if (select == nullptr) return bus.transfer(bytes, hertz);
  select->write(false);
  const Outcome outcome = outcome_of([&] { return bus.transfer(bytes, hertz); });
  select->write(true);
  if (!outcome.reply) fail(outcome.problem);
  return *outcome.reply;
}

}  // namespace

void start_work(const Device& device, Work work, std::function<void(const Outcome&)> done) {
  if (device.worker == nullptr) return done(outcome_of(work));
  const auto outcome = std::make_shared<Outcome>();
  device.worker->run([outcome, work = std::move(work)] { *outcome = outcome_of(work); },
                     [outcome, done = std::move(done)] { done(*outcome); });
}

std::string run_spi_transfer(SpiBus& bus, const SpiTransfer& transfer) {
  if (!transfer.selects_each_byte) return run_selected(bus, transfer.select.get(), transfer.bytes, transfer.hertz);
  std::string reply;
  for (const char byte : transfer.bytes) reply += run_selected(bus, transfer.select.get(), {byte}, transfer.hertz);
  return reply;
}

void check_i2c(int bus, int address) {
  if (bus < 0 || bus >= bus_count) fail("there is no I2C bus ", bus, "; buses go from 0 to ", bus_count - 1);
  if (address < 0 || address > 0x7F) fail("an I2C address has 7 bits, which ", address, " has not");
}

}  // namespace mote::gpio
