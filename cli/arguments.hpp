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
  index_scope = 1 << 5,
};

struct Arguments {
  std::vector<std::string> words;  // the command and its operands
  Options options;
  Time duration = never;
  std::string output;
  std::string index_folder;
  bool wants_json = false;
  bool wants_markdown = false;
  bool wants_help = false;
  bool wants_version = false;

  struct Given {
    std::string name;
    Scope scope;
  };
  std::vector<Given> given;  // the options that only some commands take
};

/// Options may stand before, between and after the other words. Throws an Error.
Arguments parse_arguments(std::span<char* const> words);

/// The lines of help for the options in these scopes.
std::string describe_options(unsigned scopes);

}  // namespace mote::cli
