#include "cli/scenarios/observations.hpp"

namespace mote::cli {
namespace {

constexpr std::size_t tail_size = 2000;
constexpr int tail_lines = 12;

std::unique_ptr<scenario::Step> expect_texts(scenario::Transcript& transcript, const mote_node& value) {
  std::vector<std::string> texts;
  for (const mote_node& item : value.kind == MOTE_NODE_LIST ? scenario::children_of(value) : std::span(&value, 1))
    texts.push_back(item.kind == MOTE_NODE_TEXT ? scenario::text_of(item) : "");
  if (texts.empty() || std::ranges::count(texts, "") > 0) {
    throw scenario::Mistake(value, std::string("'") + value.key +
                                       "' needs a text, or a list of texts; put one that has ': ' in it in quotes");
  }
  return std::make_unique<scenario::StreamExpectation>(transcript, std::move(texts));
}

}  // namespace

Observations::Observations(Console* shown) : shown_(shown) {
  const auto add = [this](const char* word, auto make) {
    kinds_.try_emplace(word, [make](const mote_node& value, const std::string& /*folder*/) { return make(value); });
  };
  add("output", [this](const mote_node& value) { return expect_texts(output_, value); });
  add("log", [this](const mote_node& value) { return expect_texts(log_, value); });
  add("fault", [this](const mote_node& value) { return expect_texts(faults, value); });
  add("reply", [this](const mote_node& value) { return expect_reply(*this, value); });
  add("variable", [this](const mote_node& value) { return expect_variables(*this, value); });
}

void Observations::print(std::string_view bytes) {
  output_.append(bytes);
  remember(bytes);
  if (shown_ != nullptr) shown_->print(bytes);
}

void Observations::message(std::string_view text) {
  const std::string line = std::string(text) + '\n';
  log_.append(line);
  if (!tail_.empty() && !tail_.ends_with('\n')) remember("\n");
  remember(line);
  if (shown_ != nullptr) shown_->message(text);
}

void Observations::remember(std::string_view bytes) {
  tail_ += bytes;
  if (tail_.size() > 2 * tail_size) tail_.erase(0, tail_.size() - tail_size);
}

std::string Observations::tail() const {
  const std::string text = tail_.ends_with('\n') || tail_.empty() ? tail_ : tail_ + '\n';
  std::size_t start = text.size();
  for (int lines = 0; start > 0; --start) {
    if (text[start - 1] == '\n' && lines++ == tail_lines) break;
  }
  return text.substr(start);
}

const mote_step_kind* Observations::find(const std::string& word) const {
  return kinds_.contains(word) ? kinds_.at(word).table() : nullptr;
}

std::vector<std::string> Observations::words() const {
  std::vector<std::string> words;
  for (const auto& [word, kind] : kinds_) words.push_back(word);
  return words;
}

}  // namespace mote::cli
