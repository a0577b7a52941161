// General Commissioning and Administrator Commissioning (Core, 11.10 and 11.19).
#include "clusters/root.hpp"

namespace mote::matter {
namespace {

enum Outcome : std::uint8_t { fine, outside_range, invalid_authentication, no_fail_safe, busy_with_other };
enum WindowProblem : std::uint8_t { window_busy = 2, bad_parameters, window_not_open };

constexpr Id breadcrumb = 0;
constexpr Id regulatory_location = 2;
constexpr std::uint8_t indoors_and_out = 2;

Outcome arm(Commissioning& commissioning, const Subject& subject, std::chrono::seconds time) {
  // An open window is for a commissioner who comes with the passcode.
  const bool is_taken = commissioning.fail_safe ? commissioning.fail_safe->fabric != subject.fabric
                                                : commissioning.window && subject.proof == Subject::Proof::certificate;
  if (is_taken) return busy_with_other;
  time.count() == 0 ? commissioning.expire() : commissioning.arm(subject.fabric, time);
  return fine;
}

Outcome complete(Commissioning& commissioning, const Subject& subject) {
  if (!commissioning.fail_safe) return no_fail_safe;
  if (subject.proof != Subject::Proof::certificate || subject.fabric != commissioning.fail_safe->fabric)
    return invalid_authentication;
  if (!commissioning.complete()) throw Refusal(Status::failure);
  return fine;
}

void add_general(const Root& root) {
  Commissioning& commissioning = root.commissioning;
  Cluster& target = root.endpoint.add(cluster::general_commissioning, 2);
  target.add(breadcrumb, {Type::u64, 0, 0, Privilege::administer});
  target.add_constant(
      1, structure({{0, Commissioning::usual_fail_safe.count()}, {1, Commissioning::longest_fail_safe.count()}}));
  target.add(regulatory_location, {Type::enum8, indoors_and_out, Attribute::stored});
  target.add_constant(3, indoors_and_out);
  target.add_constant(4, true);
  commissioning.on_disarm = [&target] { target.set(breadcrumb, 0); };

  const auto offer = [&target](Id command, std::uint8_t flags,
                               const std::function<Outcome(const Value&, const Subject&)>& act) {
    target.commands[command] = {[act](const Value& fields, Subject& subject, Session* /*session*/) {
                                  return structure({{0, act(fields, subject)}, {1, text("")}});
                                },
                                Privilege::administer, command + 1, flags};
  };
  offer(0, 0, [&](const Value& fields, const Subject& subject) {
    const std::uint64_t mark = fields[1].as();
    const Outcome outcome = arm(commissioning, subject, std::chrono::seconds(fields[0].as<std::uint16_t>()));
    if (outcome == fine && commissioning.fail_safe) target.set(breadcrumb, mark);
    return outcome;
  });
  offer(2, 0, [&target](const Value& fields, const Subject& subject) {
    if (fields[0].as() > indoors_and_out) return outside_range;
    target.endpoint.clusters.at(cluster::basic_information).write(information::location, subject, fields[1], false);
    target.write(regulatory_location, subject, fields[0], false);
    target.set(breadcrumb, fields[2].as());
    return fine;
  });
  offer(4, Command::by_fabric,
        [&commissioning](const Value& /*fields*/, const Subject& subject) { return complete(commissioning, subject); });
}

Window enhanced_window(const Value& fields) {
  try {
    const Octets& verifier = fields[1].as_bytes(hash_size + point_size, hash_size + point_size);
    return {Window::Kind::enhanced,
            {verifier.substr(0, hash_size), multiply("\1", verifier.substr(hash_size)), fields[4].as_bytes(16, 32),
             fields[3].as<std::uint32_t>(1000, 100'000)},
            fields[2].as<std::uint16_t>(0, 0xFFF)};
  } catch (const Malformed&) {
    throw Refusal(Status::failure, bad_parameters);
  }
}

void add_administration(const Root& root) {
  enum Administering : std::uint8_t { open_enhanced, revoke = 2 };
  Commissioning& commissioning = root.commissioning;
  Cluster& target = root.endpoint.add(cluster::administrator_commissioning, 1);
  const auto is_opened = [&commissioning] {
    return commissioning.window && commissioning.window->kind == Window::Kind::enhanced;
  };
  target.add_computed(0, [is_opened](const Subject& /*subject*/) { return is_opened() ? 1 : 0; });
  target.add_computed(1, [&commissioning](const Subject& /*subject*/) {
    return commissioning.window && commissioning.window->opener != 0 ? commissioning.window->opener : null();
  });
  target.add_computed(2, [&commissioning, is_opened](const Subject& /*subject*/) {
    return is_opened() && commissioning.window ? commissioning.window->opener_vendor : null();
  });

  add_for_fabric(target, open_enhanced, Privilege::administer, {},
                 [&commissioning, is_opened](const Value& fields, Fabric& fabric) {
                   if (is_opened() || commissioning.fail_safe) throw Refusal(Status::failure, window_busy);
                   const std::chrono::seconds time(fields[0].as<std::uint16_t>());
                   if (time < std::chrono::minutes(3) || time > std::chrono::minutes(15))
                     throw Refusal(Status::invalid_command);
                   Window window = enhanced_window(fields);
                   window.opener = fabric.index;
                   window.opener_vendor = fabric.vendor;
                   commissioning.open(std::move(window), time);
                   return Value();
                 });
  add_action(
      target, revoke,
      [&commissioning](const Value& /*fields*/) {
        if (!commissioning.window) throw Refusal(Status::failure, window_not_open);
        commissioning.expire();
        commissioning.close();
      },
      Privilege::administer);
  for (auto& entry : target.commands) entry.second.flags |= Command::timed;
}

}  // namespace

void add_commissioning(const Root& root) {
  add_general(root);
  add_administration(root);
}

}  // namespace mote::matter
