#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace mote {

/// Zeroed memory that never moves, and that costs only the pages that are touched.
class Mapping {
 public:
  Mapping() = default;
  explicit Mapping(std::size_t size) : size_(size) {
    void* data = ::mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (data == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr)
    data_ = static_cast<std::byte*>(data);
    // A huge page would turn the first touch of a mostly unused stack into 2 MB.
    ::madvise(data, size, MADV_NOHUGEPAGE);
  }
  Mapping(Mapping&& other) noexcept { *this = std::move(other); }
  Mapping& operator=(Mapping&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Mapping() {
    if (data_ != nullptr) ::munmap(data_, size_);
  }

  [[nodiscard]] std::byte* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::byte* data_ = nullptr;
  std::size_t size_ = 0;
};

/// Keeps a few mappings for reuse. They come back as they were left, not zeroed.
class MappingPool {
 public:
  Mapping take(std::size_t size) {
    while (!spare_.empty() && spare_.back().size() != size) spare_.pop_back();
    if (spare_.empty()) return Mapping(size);
    Mapping mapping = std::move(spare_.back());
    spare_.pop_back();
    return mapping;
  }

  void give_back(Mapping mapping) {
    if (spare_.size() < most_spare) spare_.push_back(std::move(mapping));
  }

 private:
  static constexpr std::size_t most_spare = 4;

  std::vector<Mapping> spare_;
};

}  // namespace mote
