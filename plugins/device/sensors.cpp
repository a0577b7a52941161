#include "sensors.hpp"

#include <algorithm>

#include "documents.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/cpp/html.hpp"

namespace mote::device {
namespace {

constexpr Duration longest_wait = std::chrono::seconds(5);
constexpr std::size_t longest_report = 64 << 10;
/// Sorting the good from the bad takes a parse for each pair of pieces.
constexpr std::size_t most_pieces_to_sort = 32;

/// Whether it is one or more members, each after a comma.
bool is_fragment(const std::string& text) { return text.starts_with(',') && is_json_object(R"({"":0)" + text + '}'); }

/// The runs of pieces that are valid. After a bad piece only objects count, since a lone value belonged into that.
std::string valid_runs(const std::vector<std::string>& pieces) {
  std::string kept;
  bool has_dropped = false;
  for (std::size_t first = 0; first < pieces.size() && pieces.size() <= most_pieces_to_sort;) {
    std::string run;
    std::size_t end = first;
    while (end < pieces.size() && !is_fragment(run)) run += pieces[end++];
    const bool is_good = is_fragment(run) && (!has_dropped || run.ends_with('}'));
    if (is_good) kept += run;
    has_dropped = has_dropped || !is_good;
    first = is_good ? end : first + 1;
  }
  return kept;
}

std::string_view unit_of(std::string_view label) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> units{{{"Temperature", " °C"},
                                                                                {"Humidity", " %"},
                                                                                {"Pressure", " hPa"},
                                                                                {"Illuminance", " lx"},
                                                                                {"Voltage", " V"},
                                                                                {"Current", " A"},
                                                                                {"Power", " W"},
                                                                                {"Frequency", " Hz"}}};
  for (const auto& [name, unit] : units) {
    if (label.substr(label.rfind(' ') + 1) == name) return unit;
  }
  return "";
}

}  // namespace

Reporter::Reporter(Sensors& sensors, const Slot& slot, std::int32_t function)
    : sensors_(sensors), slot_(slot), function_(function) {
  sensors_.reporters_.push_back(this);
}

Reporter::~Reporter() {
  std::erase(sensors_.reporters_, this);
  sensors_.note(this);
}

void Reporter::ask() {
  if (pieces_) return;
  const auto done = [this](bool /*completed*/, mote_scalar /*result*/) { finish(); };
  if (slot_.fire(function_, MOTE_FIRE_EVENT, {}, done)) pieces_.emplace();
}

void Reporter::append(std::string_view text) {
  if ((size_ += text.size()) > longest_report)
    fail("JsonCall may append ", longest_report >> 10, " kB, and the rest is dropped");
  if (!text.empty()) pieces_->emplace_back(text);
}

void Reporter::finish() {
  const std::vector<std::string> pieces = *std::exchange(pieces_, std::nullopt);
  std::string whole;
  for (const std::string& piece : pieces) whole += piece;
  const bool is_valid = whole.empty() || is_fragment(whole);
  if (!is_valid && !std::exchange(has_warned_, true)) {
    slot_.host().log(MOTE_LOG_WARNING,
                     concat("JsonCall of '", slot_.name(),
                            "' appends what is not a comma and valid JSON members, so that part is dropped: ",
                            json_text(whole.substr(0, 200))));
  }
  members_ = (is_valid ? whole : valid_runs(pieces)).erase(0, 1);
  size_ = 0;
  is_overdue_ = false;
  for (Sensors::Collection& collection : sensors_.collections_) {
    if (collection.awaited.contains(this)) collection.members[this] = members_;
  }
  sensors_.note(this);
}

Sensors::Sensors(Host host) : host_(host), agenda_(host), probes_(host, [this] { note(&probes_); }) {
  add("device", [this](bool /*names_only*/) { return probes_.members(); });
}

mote_id Sensors::add(std::string owner, Source source) {
  sources_[++last_id_] = {std::move(owner), std::move(source)};
  return last_id_;
}

std::string Sensors::checked(std::string members, const std::string& owner) {
  if (members.empty() || is_fragment(',' + members)) return members;
  if (warned_owners_.insert(owner).second)
    host_.log(MOTE_LOG_WARNING, concat("the values of ", owner, " are no valid JSON, and are dropped"));
  return "";
}

std::string Sensors::members(bool names_only) {
  JsonObject all;
  for (const auto& [id, source] : sources_) all.add_members(checked(source.members(names_only), source.owner));
  return all.members();
}

void Sensors::set_rows(mote_id source, std::function<std::string()> rows) {
  if (sources_.contains(source)) sources_[source].rows = std::move(rows);
}

std::string Sensors::rows() {
  std::string html;
  for (const auto& [id, source] : sources_) {
    if (source.rows) {
      html += source.rows();
      continue;
    }
    for (const auto& [label, value] : flatten('{' + checked(source.members(false), source.owner) + '}'))
      html += concat("{s}", html_text(label), "{m}", html_text(value), unit_of(label), "{e}");
  }
  return html;
}

bool Sensors::has_more(const Reporter* except) const {
  return probes_.awaits_first_round() || reporters_.size() > (except != nullptr ? 1 : 0);
}

std::string Sensors::last_reported() const {
  JsonObject all;
  for (const Reporter* reporter : reporters_) all.add_members(reporter->members_);
  return all.members();
}

void Sensors::collect(const Reporter* except, Done done) {
  const auto collection = collections_.emplace(collections_.end());
  collection->done = std::move(done);
  for (Reporter* reporter : reporters_) {
    if (reporter != except) reporter->ask();
    if (reporter != except && reporter->is_reporting() && !reporter->is_overdue_) collection->awaited.insert(reporter);
  }
  if (probes_.awaits_first_round()) collection->awaited.insert(&probes_);
  if (collection->awaited.empty()) return conclude(collection);
  collection->limit.emplace(host_, [this, collection] { conclude(collection); })
      .start(host_.now() + longest_wait, {}, probes_.awaits_first_round() ? MOTE_REAL_TIME | MOTE_KEEP_ALIVE : 0);
}

void Sensors::note(const void* awaited) {
  for (auto next = collections_.begin(); next != collections_.end();) {
    const auto collection = next++;
    if (collection->awaited.erase(awaited) > 0 && collection->awaited.empty()) conclude(collection);
  }
}

void Sensors::conclude(std::list<Collection>::iterator collection) {
  JsonObject all;
  for (Reporter* reporter : reporters_) {
    all.add_members(collection->members[reporter]);
    if (collection->awaited.contains(reporter)) reporter->is_overdue_ = true;
  }
  agenda_.add([done = std::move(collection->done), members = all.members()] { done(members); });
  collections_.erase(collection);
}

}  // namespace mote::device
