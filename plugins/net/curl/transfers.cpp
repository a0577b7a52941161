#include "curl/transfers.hpp"

namespace mote::net {
namespace {

constexpr long most_idle_connections = 16;

CURL* new_handle() {
  [[maybe_unused]] static const CURLcode once = ::curl_global_init(CURL_GLOBAL_DEFAULT);
  CURL* easy = ::curl_easy_init();
  if (easy == nullptr) fail("libcurl cannot start");
  return easy;
}

std::size_t write_body(char* bytes, std::size_t /*one*/, std::size_t count, void* user) noexcept {
  auto& transfer = *static_cast<Transfer*>(user);
  transfer.has_enough = transfer.take && !transfer.take({bytes, count});
  return transfer.has_enough ? 0 : count;
}

/// What stays with the loop while a thread has the transfer, which is given up when this ends.
class Vigil {
 public:
  Vigil(Host host, std::shared_ptr<Transfer> transfer)
      : transfer_(std::move(transfer)),
        done_(std::exchange(transfer_->done, nullptr)),
        limit_(host, [this] { end(concat(transfer_->host, " has taken too long")); }) {
    limit_.start(transfer_->deadline, {}, MOTE_REAL_TIME | MOTE_KEEP_ALIVE);
  }
  Vigil(const Vigil&) = delete;
  Vigil& operator=(const Vigil&) = delete;
  ~Vigil() { transfer_->is_given_up = true; }

  void end(const std::string& problem) {
    limit_.stop();
    if (!transfer_->is_given_up.exchange(true)) done_(problem);
  }

 private:
  std::shared_ptr<Transfer> transfer_;
  std::function<void(const std::string&)> done_;
  Timer limit_;
};

}  // namespace

Transfer::Transfer(const std::string& url, const char* protocols) : easy(new_handle(), ::curl_easy_cleanup) {
  set(CURLOPT_URL, url.c_str());
  set(CURLOPT_PROTOCOLS_STR, protocols);
  set(CURLOPT_NOSIGNAL, 1L);
  // A proxy from the environment would reach what net.allow does not.
  set(CURLOPT_PROXY, "");
  set(CURLOPT_ERRORBUFFER, error.data());
  set(CURLOPT_WRITEFUNCTION, &write_body);
  set(CURLOPT_WRITEDATA, this);
}

void Transfer::set(CURLoption option, const std::vector<std::string>& lines) {
  curl_slist* list = nullptr;
  for (const std::string& line : lines) list = ::curl_slist_append(list, line.c_str());
  set(option, lists.emplace_back(list, ::curl_slist_free_all).get());
}

int Transfer::status() const {
  long status = 0;
  ::curl_easy_getinfo(easy.get(), CURLINFO_RESPONSE_CODE, &status);
  return static_cast<int>(status);
}

std::string Transfer::problem_of(CURLcode result) const {
  if (result == CURLE_OK || has_enough) return "";
  return concat(host, ": ", error[0] != '\0' ? error.data() : ::curl_easy_strerror(result),
                result == CURLE_PEER_FAILED_VERIFICATION ? Reach::trust_advice : "");
}

Transfers::Transfers(Host host, Reach& reach, Errands& errands)
    : host_(host), reach_(reach), errands_(errands), timer_(host, [this] { act(CURL_SOCKET_TIMEOUT, 0); }) {}

Transfers::~Transfers() {
  for (const auto& [easy, transfer] : running_) ::curl_multi_remove_handle(multi_.get(), easy);
  running_.clear();
}

void Transfers::open_multi() {
  multi_.reset(::curl_multi_init());
  const curl_socket_callback on_socket = [](CURL*, curl_socket_t socket, int wanted, void* self, void*) {
    return static_cast<Transfers*>(self)->follow(socket, wanted), 0;
  };
  const curl_multi_timer_callback on_timer = [](CURLM*, long milliseconds, void* user) {
    auto& self = *static_cast<Transfers*>(user);
    milliseconds < 0 ? self.timer_.stop()
                     : self.timer_.start(self.host_.now() + std::chrono::milliseconds(milliseconds));
    return 0;
  };
  ::curl_multi_setopt(multi_.get(), CURLMOPT_SOCKETFUNCTION, on_socket);
  ::curl_multi_setopt(multi_.get(), CURLMOPT_SOCKETDATA, this);
  ::curl_multi_setopt(multi_.get(), CURLMOPT_TIMERFUNCTION, on_timer);
  ::curl_multi_setopt(multi_.get(), CURLMOPT_TIMERDATA, this);
  ::curl_multi_setopt(multi_.get(), CURLMOPT_MAXCONNECTS, most_idle_connections);
}

void Transfers::start(const std::shared_ptr<Transfer>& transfer) {
  reach_.find(transfer->host, transfer->port, [this, transfer](const Found& found) {
    found.problem.empty() ? connect(transfer, found) : transfer->done(found.problem);
  });
}

void Transfers::connect(const std::shared_ptr<Transfer>& transfer, const Found& found) {
  // curl would look the name up again, on a thread that it waits for when a transfer is given up.
  std::string addresses;
  for (const Address& address : found.addresses)
    addresses +=
        concat(addresses.empty() ? "" : ",", address.family() == AF_INET ? address.text() : '[' + address.text() + ']');
  if (!Address::parse(transfer->host))
    transfer->set(CURLOPT_RESOLVE, std::vector{concat("+", transfer->host, ":", transfer->port, ":", addresses)});
  const bool verifies = reach_.verifies(transfer->host);
  transfer->set(CURLOPT_SSL_VERIFYPEER, verifies ? 1L : 0L);
  transfer->set(CURLOPT_SSL_VERIFYHOST, verifies ? 2L : 0L);
  transfer->set(CURLOPT_CAPATH, Reach::system_certificates);
  transfer->set(CURLOPT_CAINFO, reach_.own_certificates ? reach_.own_certificates->c_str() : nullptr);
  if (transfer->blocks) return run_as_errand(transfer);

  CURL* easy = transfer->easy.get();
  transfer->limit.emplace(host_, [this, easy] { end(easy, concat(running_[easy]->host, " has taken too long")); })
      .start(transfer->deadline, {}, MOTE_REAL_TIME | MOTE_KEEP_ALIVE);
  if (!multi_) open_multi();
  running_[easy] = transfer;
  ::curl_multi_add_handle(multi_.get(), easy);
}

void Transfers::run_as_errand(const std::shared_ptr<Transfer>& transfer) {
  const curl_xferinfo_callback on_progress = [](void* self, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
    return static_cast<Transfer*>(self)->is_given_up ? 1 : 0;
  };
  transfer->set(CURLOPT_XFERINFOFUNCTION, on_progress);
  transfer->set(CURLOPT_XFERINFODATA, transfer.get());
  transfer->set(CURLOPT_NOPROGRESS, 0L);
  const auto vigil = std::make_shared<Vigil>(host_, transfer);
  const auto problem = std::make_shared<std::string>();
  try {
    // Freeing the handle takes leave of the server, which blocks too.
    errands_.run([transfer, problem] { *problem = transfer->problem_of(::curl_easy_perform(transfer->easy.get())); },
                 [vigil, problem] { vigil->end(*problem); }, [transfer] { transfer->easy.reset(); });
  } catch (const Failure& failure) {
    vigil->end(failure.what());
  }
}

void Transfers::follow(curl_socket_t socket, int wanted) {
  if (wanted == CURL_POLL_REMOVE) return static_cast<void>(watches_.erase(socket));
  const auto pass = [this, socket](std::uint32_t events) {
    act(socket,
        ((events & MOTE_READABLE) != 0 ? CURL_CSELECT_IN : 0) | ((events & MOTE_WRITABLE) != 0 ? CURL_CSELECT_OUT : 0));
  };
  watches_.try_emplace(socket, host_, pass)
      .first->second.start(socket, ((wanted & CURL_POLL_IN) != 0 ? MOTE_READABLE : 0) |
                                       ((wanted & CURL_POLL_OUT) != 0 ? MOTE_WRITABLE : 0));
}

void Transfers::act(curl_socket_t socket, int events) {
  int count = 0;
  ::curl_multi_socket_action(multi_.get(), socket, events, &count);
  while (const CURLMsg* message = ::curl_multi_info_read(multi_.get(), &count))
    end(message->easy_handle, running_.at(message->easy_handle)->problem_of(message->data.result));
}

void Transfers::end(CURL* easy, const std::string& problem) {
  const std::shared_ptr<Transfer> transfer = running_.extract(easy).mapped();
  transfer->limit->stop();
  ::curl_multi_remove_handle(multi_.get(), easy);
  transfer->done(problem);
}

}  // namespace mote::net
