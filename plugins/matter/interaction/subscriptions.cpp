#include "interaction/subscriptions.hpp"

namespace mote::matter {

struct Subscriptions::Subscription : std::enable_shared_from_this<Subscription> {
  Subscription(Subscriptions& owner, const Session& over, Query wanted)
      : node(owner.node_),
        session(over.id),
        subject(over.subject),
        query(std::move(wanted)),
        alarm(node.platform, [this, &owner] { owner.report(shared_from_this()); }) {}

  /// As soon as it may if there can be news, and else well before the subscriber gives up.
  void schedule(bool may_have_news) {
    is_woken = may_have_news;
    alarm.start(last_report + (may_have_news ? least : quiet_time()) - node.platform.now());
  }
  [[nodiscard]] Duration quiet_time() const { return std::max<Duration>(least, most * 3 / 4); }

  Node& node;
  std::uint32_t id = random_number<std::uint32_t>();
  std::uint16_t session;
  Subject subject;
  Query query;
  Duration least{};
  Duration most{};
  Duration last_report{};
  bool is_reporting = true;
  bool is_woken = false;
  Alarm alarm;
};

/// Sends a report, each message when the one before is answered. A subscription ends unless all of it arrives.
class Subscriptions::Reporting final : public Conversation {
 public:
  explicit Reporting(Subscriptions& owner) : owner_(owner) {}
  ~Reporting() override { owner_.all_.remove(subscription_.lock()); }

  void receive(Exchange& exchange, const Message& message) override {
    try {
      const Value content = Value::parse(message.payload);
      if (!report_) return take_request(exchange, content, message.opcode == subscribe_request);
      if (message.protocol != Protocol::interaction || message.opcode != status_response || content[0].as() != 0)
        return exchange.close();
      has_more_ ? go_on(exchange) : conclude(exchange);
    } catch (const Refusal& refusal) {
      refuse(exchange, refusal.status);
    } catch (const Malformed&) {
      refuse(exchange, Status::invalid_action);
    }
  }

  void begin(Exchange& exchange, const std::shared_ptr<Subscription>& subscription, std::unique_ptr<Report> report) {
    report_ = std::move(report);
    subscription_ = subscription;
    if (subscription) {
      id_ = subscription->id;
      subscription->query.known_changes = owner_.node_.changes;
      subscription->query.versions.clear();
    }
    go_on(exchange);
  }

  void delivered() override {
    if (is_complete_) release();
  }

 private:
  void take_request(Exchange& exchange, const Value& request, bool subscribes) {
    const Query query = Query::of(request, subscribes);
    is_priming_ = subscribes;
    const auto subscription = subscribes ? owner_.subscribe(exchange.session, request, query) : nullptr;
    begin(exchange, subscription, std::make_unique<Report>(owner_.node_, exchange.session.subject, query));
  }

  void go_on(Exchange& exchange) {
    const Value data = report_->next(id_);
    has_more_ = data[3].is_true();
    if (const auto subscription = subscription_.lock()) {
      if (is_priming_ && !has_more_ && !report_->has_data() && subscription->query.events.empty())
        throw Refusal(Status::invalid_action);
      subscription->query.first_event = report_->next_event();
      subscription->last_report = owner_.node_.platform.now();
    }
    send(exchange, report_data, data);
    is_complete_ = data[4].is_true();
    if (is_complete_) exchange.close();
  }

  void conclude(Exchange& exchange) {
    const auto subscription = subscription_.lock();
    if (subscription && is_priming_) {
      send(exchange, subscribe_response,
           structure({{0, subscription->id},
                      {2, std::chrono::duration_cast<std::chrono::seconds>(subscription->most).count()}}));
      is_complete_ = true;
    } else {
      release();
    }
    exchange.close();
  }

  void release() {
    const auto subscription = std::exchange(subscription_, {}).lock();
    if (!subscription) return;
    subscription->is_reporting = false;
    subscription->schedule(subscription->query.known_changes != owner_.node_.changes);
  }

  Subscriptions& owner_;
  std::unique_ptr<Report> report_;
  std::weak_ptr<Subscription> subscription_;
  std::optional<std::uint32_t> id_;
  bool is_priming_ = false;
  bool has_more_ = false;
  bool is_complete_ = false;
};

std::unique_ptr<Conversation> Subscriptions::converse() { return std::make_unique<Reporting>(*this); }

std::shared_ptr<Subscriptions::Subscription> Subscriptions::subscribe(const Session& session, const Value& request,
                                                                      const Query& query) {
  using std::chrono::seconds;
  constexpr std::ptrdiff_t most_of_a_fabric = 8;
  // A controller notices only after this time that a node has restarted.
  constexpr seconds longest_silence{60};
  const seconds least(request[1].as<std::uint16_t>());
  const seconds most(request[2].as<std::uint16_t>(least.count()));
  const auto is_of_fabric = [&](const auto& each) { return each->subject.fabric == session.subject.fabric; };
  if (!request[0].as_bool())
    all_.remove_if([&](const auto& each) { return is_of_fabric(each) && each->subject.node == session.subject.node; });
  if (std::ranges::count_if(all_, is_of_fabric) >= most_of_a_fabric)
    all_.erase(std::ranges::find_if(all_, is_of_fabric));
  const auto& made = all_.emplace_back(std::make_shared<Subscription>(*this, session, query));
  made->least = least;
  made->most = std::max({least, std::min(most, longest_silence), seconds(1)});
  return made;
}

void Subscriptions::report(const std::shared_ptr<Subscription>& subscription) {
  Session* session = sessions_.find(subscription->session);
  if (session == nullptr) return end_session(subscription->session);
  auto report = std::make_unique<Report>(node_, session->subject, subscription->query);
  if (report->is_over() && node_.platform.now() < subscription->last_report + subscription->quiet_time()) {
    subscription->query.known_changes = node_.changes;
    subscription->query.first_event = report->next_event();
    return subscription->schedule(false);
  }
  subscription->is_reporting = true;
  Exchange& exchange = sessions_.initiate(*session, converse());
  static_cast<Reporting&>(*exchange.conversation).begin(exchange, subscription, std::move(report));
}

void Subscriptions::wake() {
  for (const auto& subscription : all_) {
    if (!subscription->is_reporting && !subscription->is_woken) subscription->schedule(true);
  }
}

void Subscriptions::end_session(std::uint16_t session) {
  all_.remove_if([session](const auto& each) { return each->session == session; });
}

}  // namespace mote::matter
