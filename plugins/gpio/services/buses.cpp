#include "services/services.hpp"

namespace mote::gpio {
namespace {

struct Job {
  const Device& device;
  Work work;
};

std::string bytes_of(const mote_transfer& transfer) {
  return transfer.count > 0 ? std::string(reinterpret_cast<const char*>(transfer.bytes), transfer.count) : "";
}

/// `plan` takes the services and gives the Job.
template <class Plan>
mote_id start(void* self, const mote_transfer& transfer, const Plan& plan) {
  Services& services = Services::of(self);
  return services.add("", [&](mote_id id, Claim& /*claim*/) {
    Job job = plan(services);
    start_work(job.device, std::move(job.work),
               [&services, id, done = transfer.done, user = transfer.user](const Outcome& outcome) {
                 if (!outcome.problem.empty()) services.board.host.log(MOTE_LOG_ERROR, outcome.problem);
                 services.notify(id, [&services, id, done, user, reply = outcome.reply] {
                   services.end(id);
                   done(user, reply ? reinterpret_cast<const std::uint8_t*>(reply->data()) : nullptr,
                        reply ? reply->size() : 0);
                 });
               });
  });
}

mote_id transfer_i2c(void* self, std::int32_t bus, std::int32_t address, const mote_transfer* transfer) {
  return start(self, *transfer, [&](Services& services) {
    check_i2c(bus, address);
    I2cBus& adapter = services.board.backend->i2c(bus);
    const I2cRequest request{address, bytes_of(*transfer), transfer->reply_count, true};
    return Job{adapter, [&adapter, request] { return adapter.transfer(request); }};
  });
}

mote_id claim_address(void* self, const char* pack, std::int32_t bus, std::int32_t address) {
  Services& services = Services::of(self);
  return services.add(pack,
                      [&](mote_id /*id*/, Claim& made) { services.board.claim_address(made.owner, bus, address); });
}

mote_id transfer_spi(void* self, std::int32_t number, mote_id select, std::int32_t hertz,
                     const mote_transfer* transfer) {
  return start(self, *transfer, [&](Services& services) {
    Board& board = services.board;
    const int pin = select != 0 ? *services.find(select, &Claim::pin).pin : -1;
    SpiBus* selecting = board.backend->spi_selected_by(pin);
    SpiBus& bus = selecting != nullptr ? *selecting : board.backend->spi(number);
    const SpiTransfer request{pin >= 0 && selecting == nullptr ? board.pins.at(pin).line : nullptr, bytes_of(*transfer),
                              hertz};
    return Job{bus, [&bus, request] { return run_spi_transfer(bus, request); }};
  });
}

OneWireBus& one_wire_of(Services& services, mote_id pin) {
  return services.board.backend->one_wire(*services.find(pin, &Claim::pin).pin);
}

mote_id transfer_one_wire(void* self, mote_id pin, const mote_transfer* transfer) {
  return start(self, *transfer, [&](Services& services) {
    OneWireBus& bus = one_wire_of(services, pin);
    return Job{bus, [&bus, bytes = bytes_of(*transfer), count = transfer->reply_count] {
                 return bus.transfer(true, bytes, count);
               }};
  });
}

mote_id search_one_wire(void* self, mote_id pin, const mote_transfer* transfer) {
  return start(self, *transfer, [&](Services& services) {
    OneWireBus& bus = one_wire_of(services, pin);
    return Job{bus, [&bus] {
                 std::string roms;
                 for (const std::string& rom : bus.search(false)) roms += rom;
                 return roms;
               }};
  });
}

mote_id open_can(void* self, mote_can_action received, void* user) {
  Services& services = Services::of(self);
  return services.add("", [&](mote_id id, Claim& made) {
    made.node = services.board.backend->open_can(false);
    made.node->listener = [=, &services](const mote_can_frame& frame) {
      services.notify(id, [=] { received(user, &frame); });
    };
  });
}

bool send_can(void* self, mote_id id, const mote_can_frame* frame) {
  Services& services = Services::of(self);
  return services.board.host.guard([&] {
    check_frame(*frame);
    services.find(id, &Claim::node).node->send(*frame);
  });
}

}  // namespace

mote_buses buses_table(Services& services) {
  const auto cancel = [](void* self, mote_id id) { Services::of(self).end(id); };
  return {sizeof(mote_buses), &services,         cancel,          transfer_i2c, claim_address,
          transfer_spi,       transfer_one_wire, search_one_wire, open_can,     send_can};
}

}  // namespace mote::gpio
