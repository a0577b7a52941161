// The data for a read or a subscription, made a message at a time (Core, 8.4).
#pragma once

#include "interaction/protocol.hpp"

namespace mote::matter {

/// Each part that is missing is a wildcard.
struct Path {
  std::optional<EndpointNumber> endpoint;
  std::optional<Id> cluster;
  std::optional<Id> member;

  [[nodiscard]] bool is_concrete() const { return endpoint && cluster && member; }
};

struct Query {
  /// From a request, which has its members at other tags if it is to subscribe. Throws Malformed or a Refusal.
  static Query of(const Value& request, bool subscribes);

  std::vector<Path> attributes;
  std::vector<Path> events;
  bool is_filtered_by_fabric = true;
  /// The versions of clusters that the client has.
  std::map<std::pair<EndpointNumber, Id>, std::uint32_t> versions;
  /// What a subscription has been told of.
  std::optional<std::uint64_t> known_changes;
  std::uint64_t first_event = 0;
};

class Report {
 public:
  Report(Node& node, Subject subject, Query query)
      : node_(node), subject_(std::move(subject)), query_(std::move(query)) {}

  [[nodiscard]] bool is_over() { return !has_attribute() && !has_event(); }
  /// Whether it has had anything but statuses.
  [[nodiscard]] bool has_data() const { return has_data_; }
  /// A ReportData.
  Value next(std::optional<std::uint32_t> subscription);
  /// The number of the first event that it has not had.
  [[nodiscard]] std::uint64_t next_event() const { return query_.first_event; }

 private:
  bool has_attribute();
  bool has_event();
  /// The next that the current path leads to; or null.
  Cluster* next_cluster(const Path& path);
  void add_status(const Path& path);
  void add_data(Cluster& cluster, Id id, const Attribute& attribute);

  Node& node_;
  Subject subject_;
  Query query_;
  std::size_t path_ = 0;
  std::pair<EndpointNumber, std::uint64_t> place_{};  // the endpoint and the cluster to go on with
  std::deque<Value> attributes_;
  std::optional<Value> event_;
  bool has_data_ = false;
};

}  // namespace mote::matter
