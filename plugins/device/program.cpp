#include "program.hpp"

namespace mote::device {
namespace {

constexpr Duration longest_command_wait = std::chrono::seconds(15);
constexpr std::size_t most_prefixes = 64;
constexpr std::size_t most_requests = 1024;
constexpr std::size_t longest_response = 64 << 10;
/// Programs edit a callback's text in place, as the firmware's buffer lets them.
constexpr std::size_t least_argument = 256;
/// Before this, a board without a clock of its own has not been told the time.
constexpr std::int64_t first_likely_time = 1'700'000'000;

std::string upper_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
  return text;
}

std::string padded(std::string text) {
  text.resize(std::max(text.size() + 1, least_argument));
  return text;
}

}  // namespace

Program::Program(const Slot& slot, Device& shared)
    : device(shared),
      wakeup_cause(device.sleep.note_start(slot.name())),
      slot_(slot),
      staleness_(slot, [this] { refuse_stale(); }) {
  device.programs.push_back(this);
  // A slot's functions are known from the next turn of the loop.
  first_turn_.start(device.host.now());
}

Program::~Program() {
  std::erase(device.programs, this);
  device.sleep.note_stop(slot_.name());
}

void Program::find_reporter() {
  if (const auto function = slot_.find_function("JsonCall")) reporter.emplace(device.sensors, slot_, *function);
}

void Program::ready() {
  is_ready_ = true;
  if (slot_.find_function("OnTimeSet")) device.watch_clock();
  follow_network();
  note_clock();
  if (reporter) device.telemetry.explore();
  run_next();
}

void Program::fire(const char* callback, const std::optional<std::string>& text) const {
  const auto function = slot_.find_function(callback);
  if (!function) return;
  const std::string argument = padded(text.value_or(""));
  const mote_value value = make_value(argument);
  slot_.fire(*function, MOTE_FIRE_EVENT, {&value, text ? 1U : 0U});
}

void Program::follow_network() {
  const auto has = [this](const char* name) { return slot_.find_function(name).has_value(); };
  if (!is_ready_ || !(has("OnInit") || has("OnWifiConnect") || has("OnWifiDisconnect"))) return;
  const bool is_up = device.network.link().is_up;
  if (std::exchange(knows_network_, is_up) == is_up) return;
  if (is_up && !std::exchange(has_initialised_, true)) fire("OnInit");
  fire(is_up ? "OnWifiConnect" : "OnWifiDisconnect");
}

void Program::note_clock() const {
  if (is_ready_ && (device.host.is_virtual_time() || unix_seconds(device.host) >= first_likely_time)) fire("OnTimeSet");
}

// Its own commands

void Program::add_command(const std::string& prefix) {
  const std::string key = upper_case(prefix);
  if (key.empty() || key.starts_with('_') ||
      key.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_") != std::string::npos)
    fail("a command's prefix has only letters, digits and _, which '", prefix, "' has not");
  if (!slot_.find_function("Command")) fail("addCommand needs a function void Command(char cmd[])");
  if (commands_.size() == most_prefixes && !commands_.contains(key))
    fail("a program has at most ", most_prefixes, " prefixes");
  const auto handler = [this, prefix](const mote_command& command) { take(prefix, command); };
  if (commands_.try_emplace(key, device.host, key, handler, MOTE_COMMAND_PREFIX, slot_.handle())
          .first->second.is_added())
    return;
  commands_.erase(key);
  fail("another program has the commands that start with ", prefix);
}

void Program::take(const std::string& prefix, const mote_command& command) {
  if (requests_.size() == most_requests) fail(most_requests, " commands wait for the program already");
  const std::string rest = command.word + prefix.size();
  const std::string argument = concat(rest, rest.empty() || *command.payload == '\0' ? "" : " ", command.payload);
  requests_.push_back({command.id, prefix + rest, argument, device.host.now() + longest_command_wait});
  if (is_ready_) return run_next();
  staleness_.start(requests_.front().limit);
}

void Program::refuse_stale() {
  for (; !is_ready_ && !requests_.empty(); requests_.pop_front()) {
    if (requests_.front().limit > device.host.now()) return staleness_.start(requests_.front().limit);
    command_service(device.host)
        .refuse(device.host.table(), requests_.front().id, "the program takes commands once main has returned");
  }
}

void Program::run_next() {
  if (is_answering_ || requests_.empty()) return;
  const std::string argument = padded(requests_.front().argument);
  const mote_value value = make_value(argument);
  is_answering_ = slot_.fire(*slot_.find_function("Command"), MOTE_FIRE_EVENT, {&value, 1},
                             [this](bool completed, mote_scalar /*result*/) { finish(completed); });
  // The slot is stopping, or full of other callbacks.
  for (; !is_answering_ && !requests_.empty(); requests_.pop_front())
    command_service(device.host).refuse(device.host.table(), requests_.front().id, "the program cannot take it now");
}

bool Program::respond(std::string_view text, bool appends) {
  if (!is_answering_) return false;
  std::optional<std::string>& response = requests_.front().response;
  if (!appends || !response) response.emplace();
  response->append(text.substr(0, longest_response - response->size()));
  return true;
}

void Program::finish(bool completed) {
  const Request request = std::move(requests_.front());
  requests_.pop_front();
  is_answering_ = false;
  const std::string text = request.response.value_or("Done");
  if (completed || request.response) {
    reply(device.host, request.id,
          text.starts_with('{') && is_json_object(text) ? text : JsonObject().add_text(request.name, text).text());
  } else {
    command_service(device.host)
        .refuse(device.host.table(), request.id, "the program's Command did not come to its end");
  }
  run_next();
}

// The commands that it gives

std::int32_t Program::give_command(Call call, const std::string& line) {
  const std::string word = upper_case(line.substr(std::min(line.find_first_not_of(" _"), line.size())));
  const auto is_meant = [&](const auto& command) { return word.starts_with(command.first); };
  if ((!is_ready_ || (is_answering_ && call.in_callback())) && std::ranges::any_of(commands_, is_meant))
    fail("main and Command cannot wait for the program's own command; use tasmDefer");
  const Suspension suspension(call, MOTE_VIRTUAL_WAIT);
  const auto limit = std::make_shared<Timer>(
      device.host, [suspension] { suspension.resume(-1, "the command has given no reply in time"); });
  limit->start(device.host.now() + longest_command_wait);
  device.sender.execute(line, [suspension, limit](const std::string& json) {
    suspension.resume([&](Call resumed) { return array_argument(resumed, 1).assign(json); });
  });
  return 0;
}

}  // namespace mote::device
