// Advertisements, from the events in which a controller reports them.
#pragma once

#include <map>
#include <vector>

#include "protocol/identifiers.hpp"

namespace mote::ble {

inline constexpr int unknown_rssi = -127;

/// A controller says 127 if it has not measured it.
constexpr int rssi_of(int reported) { return reported == 127 ? unknown_rssi : reported; }

struct Advertisement {
  Address address;
  int address_type = 0;  // 0 is public
  int rssi = unknown_rssi;
  std::string name{};
  std::string manufacturer{};  // from the company's id on
};

/// Takes the name and the manufacturer's data, up to a structure that is cut short (Core, volume 3, part C, 11).
void read_structures(std::string_view data, Advertisement& advertisement);

/// Joins fragments, and adds to each advertisement what its sender's latest scan response has said.
class ReportReader {
 public:
  /// Of a packet from an HCI socket. It ignores other packets, and what is not whole.
  std::vector<Advertisement> read(std::string_view packet);

 private:
  struct Report {
    Advertisement heard;
    bool is_response = false;
    bool is_continued = false;
    std::string_view data{};
  };
  struct Sender {
    std::string fragments;
    std::string advertised;
    std::string response;
  };

  static std::optional<Report> take_legacy(std::string_view& rest);
  static std::optional<Report> take_extended(std::string_view& rest);
  /// False if it is nothing to tell of.
  bool complete(Report& report);

  std::map<Address, Sender> senders_;
};

}  // namespace mote::ble
