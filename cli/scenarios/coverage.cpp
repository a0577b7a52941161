#include "cli/scenarios/coverage.hpp"

#include <filesystem>

#include "kernel/base/text.hpp"

namespace mote::cli {
namespace {

/// These only give the code its shape. Their lines are those of braces, which no program can leave out.
bool is_structure(const Function& function, const Instruction& instruction) {
  const bool is_last = &instruction == &function.code.back();
  return instruction.opcode == Opcode::end || instruction.opcode == Opcode::block ||
         instruction.opcode == Opcode::loop || (is_last && instruction.opcode == Opcode::leave);
}

/// Control may reach what follows from elsewhere, or not at all.
bool ends_run(Opcode opcode) { return opcode <= Opcode::leave; }

/// "3, 7-9". Lines without code do not break a range.
std::string missed_lines(const std::map<std::uint32_t, std::uint32_t>& lines) {
  std::vector<std::string> ranges;
  const auto has_run = [](const auto& line) { return line.second > 0; };
  for (auto first = lines.begin(); (first = std::find_if_not(first, lines.end(), has_run)) != lines.end();) {
    const auto end = std::find_if(first, lines.end(), has_run);
    ranges.push_back(std::next(first) == end ? concat(first->first) : concat(first->first, '-', std::prev(end)->first));
    first = end;
  }
  return join(ranges, ", ");
}

std::size_t count_run(const std::map<std::uint32_t, std::uint32_t>& lines) {
  return std::ranges::count_if(lines, [](const auto& line) { return line.second > 0; });
}

}  // namespace

SharedImage Coverage::instrument(const Image& image) {
  Image copy = image;
  const auto global = static_cast<std::uint32_t>(image.globals.size());
  std::map<std::pair<std::uint32_t, std::uint32_t>, std::uint32_t> numbers;
  std::vector<std::uint32_t*> counts;
  const auto number_of = [&](SourceLine source) {
    const auto [place, is_new] = numbers.try_emplace({source.file, source.line}, counts.size());
    if (is_new)
      counts.push_back(&runs_[std::filesystem::path(image.files[source.file]).lexically_normal()][source.line]);
    return place->second;
  };

  for (Function& function : copy.functions) {
    std::vector<Instruction> code;
    SourceLine marked;
    for (const Instruction& instruction : function.code) {
      const SourceLine source = instruction.source;
      if (source.line > 0 && !is_structure(function, instruction) && std::exchange(marked, source) != source) {
        code.insert(code.end(), {{Opcode::global, global, 0, source},
                                 {Opcode::field, number_of(source), 1, source},
                                 {Opcode::int_constant, 1, 0, source},
                                 {Opcode::put, MOTE_BYTE, 0, source}});
      }
      if (ends_run(instruction.opcode)) marked = {};
      code.push_back(instruction);
    }
    function.code = std::move(code);
  }
  const auto size = static_cast<std::uint32_t>(counts.size() + 1);
  copy.globals.push_back({"(coverage)", 0, size, {{"(coverage)", MOTE_BYTE, 0, {{size, 1}}}}});
  auto verified = std::make_shared<const Image>(load_image(encode_image(copy), image.files.at(0)));
  marks_[verified] = std::move(counts);
  return verified;
}

void Coverage::collect(Slot& slot) {
  const SharedImage& image = slot.code().first_image();
  const std::vector<std::uint32_t*>& counts = marks_.at(image);
  const std::byte* marks = slot.code().globals()[image->globals.size() - 1].data;
  for (std::size_t index = 0; index < counts.size(); ++index)
    *counts[index] += static_cast<std::uint32_t>(marks[index]);
}

std::string Coverage::summary() const {
  std::string text;
  for (const auto& [file, lines] : runs_) {
    const std::size_t run = count_run(lines);
    text += concat(file, ": ", run, " of ", counted(lines.size(), "line"), " ran (", 100 * run / lines.size(), "%)",
                   run < lines.size() ? "; not " + missed_lines(lines) : "", '\n');
  }
  return text;
}

std::string Coverage::lcov() const {
  std::string text;
  for (const auto& [file, lines] : runs_) {
    text += concat("SF:", absolute_path(file), '\n');
    for (const auto& [line, runs] : lines) text += concat("DA:", line, ',', runs, '\n');
    text += concat("LF:", lines.size(), "\nLH:", count_run(lines), "\nend_of_record\n");
  }
  return text;
}

}  // namespace mote::cli
