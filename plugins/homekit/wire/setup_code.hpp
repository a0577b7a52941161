// The setup code, written XXX-XX-XXX, and what lets a controller find its accessory.
#pragma once

#include "wire/octets.hpp"

namespace mote::homekit {

inline constexpr int bridge_category = 2;

bool is_setup_code(View text);
/// HAP forbids a few that are easy to guess.
bool is_forbidden_code(View code);
std::string random_setup_code();
/// Four letters or digits, which tell the accessory of a QR code from others that are not paired.
std::string random_setup_id();

/// What the QR code says.
std::string setup_uri(View code, View setup_id);
/// For the key `sh` in mDNS.
std::string setup_hash(View setup_id, View device_id);

}  // namespace mote::homekit
