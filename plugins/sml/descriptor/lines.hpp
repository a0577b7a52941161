// The kinds of line in a descriptor. Each function throws a Failure for what is wrong, and leaves what it could use.
#pragma once

#include "descriptor/descriptor.hpp"
#include "descriptor/scanner.hpp"

namespace mote::sml {

/// From after its number.
void read_meter(Scanner line, MeterLine& meter);
/// From after `=so`.
void read_option(Scanner line, MeterLine& meter);
/// From after its meter's number. The numbers of other values are not checked yet.
void read_metric(Scanner line, const MeterLine& meter, Metric& metric);

}  // namespace mote::sml
