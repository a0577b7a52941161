// libcurl's transfers, driven by the runtime's loop.
#pragma once

#include <curl/curl.h>

#include <array>
#include <atomic>

#include "base/reach.hpp"

namespace mote::net {

struct Transfer {
  using List = std::unique_ptr<curl_slist, void (*)(curl_slist*)>;

  /// `protocols` are the only ones that it may speak.
  Transfer(const std::string& url, const char* protocols);

  template <class Value>
  void set(CURLoption option, Value value) {
    ::curl_easy_setopt(easy.get(), option, value);
  }
  void set(CURLoption option, const std::vector<std::string>& lines);
  [[nodiscard]] int status() const;
  /// "" for a success.
  [[nodiscard]] std::string problem_of(CURLcode result) const;

  std::string host;
  int port = 0;
  Duration deadline{};
  /// In some protocols curl waits for the server even in a multi handle. Those get a thread, and have no `take`.
  bool blocks = false;
  /// Gets the body. False ends the transfer, which is then no failure.
  std::function<bool(std::string_view)> take;
  /// From the loop, with "" for success.
  std::function<void(const std::string& problem)> done;

  // In the order in which curl wants them freed, from the last.
  std::vector<List> lists;
  std::unique_ptr<curl_mime, void (*)(curl_mime*)> mime{nullptr, ::curl_mime_free};
  std::array<char, CURL_ERROR_SIZE> error{};
  std::unique_ptr<CURL, void (*)(CURL*)> easy;
  bool has_enough = false;
  std::atomic<bool> is_given_up = false;
  std::optional<Timer> limit;
};

class Transfers {
 public:
  Transfers(Host host, Reach& reach, Errands& errands);
  Transfers(const Transfers&) = delete;
  Transfers& operator=(const Transfers&) = delete;
  ~Transfers();

  /// Finds its host, and connects only to the addresses that are allowed.
  void start(const std::shared_ptr<Transfer>& transfer);

 private:
  void connect(const std::shared_ptr<Transfer>& transfer, const Found& found);
  void run_as_errand(const std::shared_ptr<Transfer>& transfer);
  void open_multi();
  void follow(curl_socket_t socket, int wanted);
  void act(curl_socket_t socket, int events);
  void end(CURL* easy, const std::string& problem);

  Host host_;
  Reach& reach_;
  Errands& errands_;
  std::map<curl_socket_t, Watch> watches_;
  Timer timer_;
  std::map<CURL*, std::shared_ptr<Transfer>> running_;
  std::unique_ptr<CURLM, CURLMcode (*)(CURLM*)> multi_{nullptr, ::curl_multi_cleanup};
};

}  // namespace mote::net
