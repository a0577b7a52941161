#pragma once

#include <span>
#include <string>
#include <vector>

#include "kernel/runtime/clock.hpp"
#include "kernel/setup/setup.hpp"

namespace mote::cli {

/// Which commands take an option.
enum Scope : unsigned {
  setup_scope = 1 << 0,
  compile_scope = 1 << 1,
  run_scope = 1 << 2,
  output_scope = 1 << 3,
  listing_scope = 1 << 4,
  packs_scope = 1 << 5,
  data_scope = 1 << 6,
  watch_scope = 1 << 7,
  assemble_scope = 1 << 8,
  new_pack_scope = 1 << 9,
  scenario_scope = 1 << 10,
  test_scope = 1 << 11,
  engine_scope = 1 << 12,
};

struct Arguments {
  std::vector<std::string> words;  // the command and its operands
  Options options;
  Time duration = never;
  std::string output;
  std::string pack_to_index;
  std::string pack_to_check;
  std::string firmware_header;
  std::string for_program;
  std::string tarball;
  std::string scenario;
  std::string junit;
  std::string coverage;
  std::string language = "c++";
  bool watches = false;
  bool wants_schema = false;
  bool wants_json = false;
  bool wants_markdown = false;
  bool wants_help = false;
  bool wants_version = false;

  [[nodiscard]] bool has(std::string_view option) const;

  struct Given {
    std::string name;
    Scope scope;
  };
  std::vector<Given> given;  // the options that only some commands take
};

/// Options may stand before, between and after the other words. Throws an Error.
Arguments parse_arguments(std::span<char* const> words);

/// Microseconds since 1970 from "2026-01-15T12:00:00". The seconds, or the whole time of day, may be left out.
std::optional<Time> parse_local_time(const std::string& text);

/// The lines of help for the options in these scopes.
std::string describe_options(unsigned scopes);

}  // namespace mote::cli
