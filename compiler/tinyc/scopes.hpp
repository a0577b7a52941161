#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

namespace mote::tinyc {

/// Names in nested scopes. A look-up takes the same time at any depth.
template <class Meaning>
class Scopes {
 public:
  /// Opens a scope for as long as it lives.
  class Guard {
   public:
    explicit Guard(Scopes& scopes) : scopes_(scopes), outer_start_(scopes.start_) {
      scopes.start_ = scopes.entries_.size();
    }
    Guard(const Guard&) = delete;
    Guard& operator=(const Guard&) = delete;
    ~Guard() {
      for (; scopes_.entries_.size() > scopes_.start_; scopes_.entries_.pop_back()) {
        scopes_.innermost_[scopes_.entries_.back().name] = scopes_.entries_.back().hidden;
      }
      scopes_.start_ = outer_start_;
    }

   private:
    Scopes& scopes_;
    std::size_t outer_start_;
  };

  struct Entry {
    std::string_view name;
    Meaning meaning;
    std::size_t hidden;  // the number, from 1, of the entry that it hides
  };

  void add(std::string_view name, Meaning meaning) {
    std::size_t& innermost = innermost_[name];
    entries_.push_back({name, std::move(meaning), innermost});
    innermost = entries_.size();
  }

  /// Valid until the next change.
  Meaning* find(std::string_view name) { return find_from(0, name); }
  Meaning* find_in_innermost(std::string_view name) { return find_from(start_, name); }
  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }

 private:
  Meaning* find_from(std::size_t start, std::string_view name) {
    const auto found = innermost_.find(name);
    return found != innermost_.end() && found->second > start ? &entries_[found->second - 1].meaning : nullptr;
  }

  std::vector<Entry> entries_;
  std::unordered_map<std::string_view, std::size_t> innermost_;
  std::size_t start_ = 0;  // of the innermost scope
};

}  // namespace mote::tinyc
