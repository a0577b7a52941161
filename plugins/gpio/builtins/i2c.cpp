// I2C transfers, and drivers' claims on addresses.
#include "builtins/builtins.hpp"
#include "builtins/program.hpp"
#include "notation.hpp"

namespace mote::gpio {
namespace {

/// Nine bits at 100 kHz.
constexpr Duration byte_time{90};

std::int32_t transfer(Call call, Program& program, std::int32_t bus, I2cRequest request, Program::Finish finish) {
  return attempt(call, 0, [&] {
    check_i2c(bus, request.address);
    I2cBus& adapter = program.board.backend->i2c(bus);
    const Duration time = byte_time * (2 + request.bytes.size() + request.reply_count);
    return program.transfer(
        call, adapter, time, [&adapter, request] { return adapter.transfer(request); }, finish);
  });
}

template <std::size_t Argument>
std::int32_t fill_buffer(Call call, const Reply& reply) {
  if (reply) array_argument(call, Argument).write_bytes(*reply);
  return reply ? 1 : 0;
}

std::string byte_of(std::int32_t value) { return {static_cast<char>(value)}; }

std::int32_t exists(Call call, Program& program, std::int32_t address, std::int32_t bus) {
  return transfer(call, program, bus, {address}, has_succeeded);
}

std::int32_t read_register(Call call, Program& program, std::int32_t address, std::int32_t reg, std::int32_t bus) {
  return transfer(call, program, bus, {address, byte_of(reg), 1, true}, first_byte);
}

template <bool RepeatsStart>
std::int32_t read_registers(Call call, Program& program, std::int32_t address, std::int32_t reg, MutableBytes buffer,
                            std::int32_t length, std::int32_t bus) {
  return transfer(call, program, bus, {address, byte_of(reg), buffer.clamp(length), RepeatsStart}, fill_buffer<2>);
}

std::int32_t read_bytes(Call call, Program& program, std::int32_t address, MutableBytes buffer, std::int32_t length,
                        std::int32_t bus) {
  return transfer(call, program, bus, {address, "", buffer.clamp(length)}, fill_buffer<1>);
}

std::int32_t write_command(Call call, Program& program, std::int32_t address, std::int32_t reg, std::int32_t bus) {
  return transfer(call, program, bus, {address, byte_of(reg)}, has_succeeded);
}

std::int32_t write_register(Call call, Program& program, std::int32_t address, std::int32_t reg, std::int32_t value,
                            std::int32_t bus) {
  return transfer(call, program, bus, {address, byte_of(reg) + byte_of(value)}, has_succeeded);
}

std::int32_t write_registers(Call call, Program& program, std::int32_t address, std::int32_t reg, Bytes buffer,
                             std::int32_t length, std::int32_t bus) {
  return transfer(call, program, bus, {address, byte_of(reg) + buffer.bytes(buffer.clamp(length))}, has_succeeded);
}

std::int32_t is_unclaimed(Call call, Program& program, std::int32_t address, std::int32_t bus) {
  return attempt(call, 0, [&] {
    check_i2c(bus, address);
    if (program.board.i2c_claims.contains({bus, address})) return 0;
    I2cBus& adapter = program.board.backend->i2c(bus);
    const auto probe = [&adapter, address] {
      return adapter.is_taken(address) ? std::nullopt : adapter.transfer({address});
    };
    return program.transfer(call, adapter, byte_time, probe, has_succeeded);
  });
}

void claim(Call call, Program& program, std::int32_t address, std::string_view type, std::int32_t bus) {
  attempt(call, 0, [&] {
    program.board.claim_address(program.owner, bus, address);
    call.host().log(MOTE_LOG_INFO, concat("I2C: ", type, " found at 0x", hex_number(address, 2), " on bus ", bus));
    return 0;
  });
}

void unclaim(Program& program, std::int32_t address, std::int32_t bus) {
  auto& claims = program.board.i2c_claims;
  if (const auto found = claims.find({bus, address}); found != claims.end() && found->second == &program.owner)
    claims.erase(found);
}

constexpr auto builtins = std::array{
    function<exists>("i2cExists", "addr, bus", "1 if a device answers at the address."),
    function<read_register>("i2cRead8", "addr, reg, bus", "One byte from a device's register; 0 on failure."),
    function<read_registers<false>>("i2cRead", "addr, reg, buf, len, bus",
                                    "Write the register's number, stop, and read bytes. 1 on success."),
    function<read_registers<true>>("i2cReadRS", "addr, reg, buf, len, bus",
                                   "The same with a repeated start instead of the stop."),
    function<read_bytes>("i2cRead0", "addr, buf, len, bus", "Read bytes without naming a register. 1 on success."),
    function<write_command>("i2cWrite0", "addr, reg, bus", "Write one byte alone. 1 on success."),
    function<write_register>("i2cWrite8", "addr, reg, val, bus",
                             "Write one byte to a device's register. 1 on success."),
    function<write_registers>("i2cWrite", "addr, reg, buf, len, bus",
                              "Write the register's number and then bytes. 1 on success."),
    function<is_unclaimed>("i2cSetDevice", "addr, bus",
                           "1 if a device answers there that no program, pack or kernel driver has claimed."),
    function<claim>("i2cSetActiveFound", "addr, type, bus", "Claim an address until the program stops, and log that."),
    function<unclaim>("I2cResetActive", "addr, bus", "Give up the program's claim on an address."),
};

}  // namespace

BuiltinTable i2c_builtins() { return builtins; }

}  // namespace mote::gpio
