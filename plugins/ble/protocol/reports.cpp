#include "protocol/reports.hpp"

#include <algorithm>
#include <utility>

namespace mote::ble {
namespace {

// Core, volume 4, part E, 7.7.65.
constexpr std::string_view le_meta_event = "\x04\x3E";
constexpr std::uint8_t legacy_reports = 0x02;
constexpr std::uint8_t extended_reports = 0x0D;
constexpr std::uint8_t legacy_scan_response = 0x04;
constexpr std::uint8_t scan_response_bit = 0x08;
constexpr std::uint8_t data_status_bits = 0x60;
constexpr std::uint8_t more_data = 0x20;
constexpr std::size_t longest_data = 1650;

constexpr std::uint8_t shortened_name = 0x08;
constexpr std::uint8_t complete_name = 0x09;
constexpr std::uint8_t manufacturer_data = 0xFF;

/// Devices change their random addresses, so the list would grow without end.
constexpr std::size_t most_senders = 2048;

std::uint8_t byte_at(std::string_view bytes, std::size_t index) { return static_cast<std::uint8_t>(bytes[index]); }

/// Of an address's type and its six bytes.
Advertisement sender_of(std::string_view bytes, char rssi) {
  Advertisement heard{.address_type = byte_at(bytes, 0) & 3, .rssi = rssi_of(static_cast<std::int8_t>(rssi))};
  std::reverse_copy(bytes.begin() + 1, bytes.begin() + 7, heard.address.bytes.begin());
  return heard;
}

}  // namespace

void read_structures(std::string_view data, Advertisement& advertisement) {
  while (data.size() >= 2 && byte_at(data, 0) > 0 && byte_at(data, 0) < data.size()) {
    const std::uint8_t type = byte_at(data, 1);
    const std::string_view value = data.substr(2, byte_at(data, 0) - 1);
    if (type == complete_name || (type == shortened_name && advertisement.name.empty()))
      advertisement.name = value.substr(0, value.find('\0'));
    if (type == manufacturer_data && advertisement.manufacturer.empty()) advertisement.manufacturer = value;
    data.remove_prefix(2 + value.size());
  }
}

std::optional<ReportReader::Report> ReportReader::take_legacy(std::string_view& rest) {
  constexpr std::size_t head = 9;
  if (rest.size() <= head || rest.size() <= head + byte_at(rest, head - 1)) return std::nullopt;
  const std::string_view data = rest.substr(head, byte_at(rest, head - 1));
  Report report{sender_of(rest.substr(1), rest[head + data.size()]), byte_at(rest, 0) == legacy_scan_response, false,
                data};
  rest.remove_prefix(head + data.size() + 1);
  return report;
}

std::optional<ReportReader::Report> ReportReader::take_extended(std::string_view& rest) {
  constexpr std::size_t head = 24;
  constexpr std::size_t rssi = 13;
  if (rest.size() < head || rest.size() < head + byte_at(rest, head - 1)) return std::nullopt;
  const std::uint8_t type = byte_at(rest, 0);
  Report report{sender_of(rest.substr(2), rest[rssi]), (type & scan_response_bit) != 0,
                (type & data_status_bits) == more_data, rest.substr(head, byte_at(rest, head - 1))};
  rest.remove_prefix(head + report.data.size());
  return report;
}

bool ReportReader::complete(Report& report) {
  if (senders_.size() >= most_senders && !senders_.contains(report.heard.address)) senders_.clear();
  Sender& sender = senders_[report.heard.address];
  sender.fragments += report.data.substr(0, longest_data - sender.fragments.size());
  if (report.is_continued) return false;
  std::string data = std::exchange(sender.fragments, {});
  if (report.is_response && data == sender.response) return false;
  (report.is_response ? sender.response : sender.advertised) = std::move(data);
  read_structures(sender.advertised, report.heard);
  read_structures(sender.response, report.heard);
  return true;
}

std::vector<Advertisement> ReportReader::read(std::string_view packet) {
  constexpr std::size_t head = 5;
  std::vector<Advertisement> heard;
  if (packet.size() < head || !packet.starts_with(le_meta_event)) return heard;
  const std::uint8_t kind = byte_at(packet, 3);
  std::string_view rest = packet.substr(head);
  for (int left = kind == legacy_reports || kind == extended_reports ? byte_at(packet, 4) : 0; left > 0; --left) {
    auto report = kind == legacy_reports ? take_legacy(rest) : take_extended(rest);
    if (!report) break;
    if (complete(*report)) heard.push_back(std::move(report->heard));
  }
  return heard;
}

}  // namespace mote::ble
