#include "kernel/runtime/store.hpp"

#include <bit>
#include <cstdio>
#include <cstring>

#include "kernel/base/bytes.hpp"
#include "kernel/base/error.hpp"
#include "kernel/bytecode/verifier.hpp"
#include "mote/cpp/arrays.hpp"
#include "mote/host.h"

namespace mote {
namespace {

static_assert(std::endian::native == std::endian::little, "elements are stored as they lie in memory");

constexpr Envelope envelope{"\x89PVS", 1};
constexpr std::size_t largest_store = std::size_t{1} << 31;

/// An array of any rank, somewhere in memory.
struct Grid {
  std::byte* data;
  mote_type type;
  std::vector<Dimension> dimensions;
};

Grid dense_grid(const std::string& elements, mote_type type, const std::vector<std::uint32_t>& counts) {
  Grid grid{reinterpret_cast<std::byte*>(const_cast<char*>(elements.data())), type,
            std::vector<Dimension>(counts.size())};
  auto stride = static_cast<std::uint32_t>(mote_type_size(type));
  for (std::size_t level = counts.size(); level-- > 0; stride *= counts[level])
    grid.dimensions[level] = {counts[level], stride};
  return grid;
}

void copy_level(const Grid& to, std::byte* target, const Grid& from, std::byte* source, std::size_t level) {
  const auto number_at = [](std::byte* data, mote_type type) {
    return MutableArray({{.data = data}, 1, static_cast<std::uint8_t>(type), true});
  };
  if (level == to.dimensions.size())
    return number_at(target, to.type).set_element(0, number_at(source, from.type).element(0));
  const Dimension here = to.dimensions[level];
  const Dimension there = from.dimensions[level];
  const std::size_t count = std::min(here.count, there.count);
  if (to.type == from.type && here.stride == mote_type_size(to.type) && there.stride == here.stride) {
    std::memcpy(target, source, count * here.stride);
    return;
  }
  for (std::size_t index = 0; index < count; ++index) {
    copy_level(to, target + index * here.stride, from, source + index * there.stride, level + 1);
  }
}

/// Copies the elements whose subscripts both have. A lesser rank counts as the first row of a greater.
void copy_common(Grid to, Grid from) {
  const std::size_t rank = std::max(to.dimensions.size(), from.dimensions.size());
  for (Grid* grid : {&to, &from})
    grid->dimensions.insert(grid->dimensions.begin(), rank - grid->dimensions.size(), {1, 0});
  copy_level(to, to.data, from, from.data, 0);
}

template <class Visit>
void for_each_persistent(std::span<const PlacedGlobal> globals, Visit visit) {
  for (const PlacedGlobal& global : globals) {
    if (!global.declaration.has(MOTE_GLOBAL_PERSISTENT)) continue;
    for (const Member& member : global.declaration.members) {
      visit(member.path, Grid{global.data + member.offset, member.type, member.dimensions});
    }
  }
}

/// The size of the elements, or one too large for any file.
std::uint64_t dense_size(mote_type type, const std::vector<std::uint32_t>& counts) {
  std::uint64_t size = mote_type_size(type);
  for (const std::uint32_t count : counts) size = std::min<std::uint64_t>(size * count, UINT32_MAX);
  return size;
}

}  // namespace

bool has_persistent_globals(const Image& image) {
  return std::ranges::any_of(image.globals, [](const Global& global) { return global.has(MOTE_GLOBAL_PERSISTENT); });
}

Store::Store(const std::string& folder, const std::string& name) : path_(concat(folder, '/', name, ".vars")) {
  try {
    make_folders(folder);
    // The store itself is replaced at every save, so it cannot carry the lock.
    if (!lock_file(lock_, concat(folder, '/', name, ".lock"))) {
      fail(Failure::setup, path_,
           "these persistent variables are in use by another running program; "
           "stop that one, or give this one another file name or --data folder");
    }
    read();
  } catch (const FileError& problem) {
    fail(Failure::setup, path_, "cannot open the persistent variables: ", problem.what(),
         "; choose another --data folder");
  } catch (const TooNew& problem) {
    fail(Failure::setup, path_, problem.what(), "; upgrade mote, or move the file away to start afresh");
  }
}

void Store::read() {
  const auto file = read_file_if_present(path_, largest_store);
  if (!file) return;
  try {
    ByteReader reader(envelope.open(*file));
    for (std::uint32_t count = reader.number(); count > 0; --count) {
      Entry& entry = entries_[std::string(reader.text())] = {};
      entry.type = static_cast<mote_type>(reader.number(MOTE_UINT16));
      reader.list(entry.counts, [&] { return reader.number(); });
      entry.elements = reader.text();
      if (entry.elements.empty() || entry.elements.size() != dense_size(entry.type, entry.counts) ||
          entry.counts.size() > image_limits::dimensions) {
        throw Malformed("a variable has the wrong size");
      }
    }
    reader.expect_end();
    is_saved_ = true;
  } catch (const Malformed& problem) {
    entries_.clear();
    set_aside(problem.what());
  }
}

void Store::set_aside(std::string_view reason) {
  std::string aside = path_ + ".damaged";
  for (int number = 2; file_exists(aside); ++number) aside = concat(path_, ".damaged-", number);
  check_call(std::rename(path_.c_str(), aside.c_str()));
  damage_ =
      concat(path_, " is damaged: ", reason, "; it is kept as ", name_of(aside), ", and the variables start afresh");
}

void Store::restore(std::span<const PlacedGlobal> globals) const {
  for_each_persistent(globals, [&](const std::string& path, const Grid& variable) {
    const auto entry = entries_.find(path);
    if (entry == entries_.end()) return;
    // The characters of a text would make a senseless number, and the other way round.
    const auto either_is = [&](mote_type type) { return variable.type == type || entry->second.type == type; };
    if (either_is(MOTE_FLOAT) && either_is(MOTE_CHAR)) return;
    copy_common(variable, dense_grid(entry->second.elements, entry->second.type, entry->second.counts));
  });
}

void Store::save(std::span<const PlacedGlobal> globals) {
  for_each_persistent(globals, [&](const std::string& path, const Grid& variable) {
    Entry now{variable.type, {}, {}};
    for (const Dimension dimension : variable.dimensions) now.counts.push_back(dimension.count);
    now.elements.resize(dense_size(now.type, now.counts));
    copy_common(dense_grid(now.elements, now.type, now.counts), variable);
    Entry& stored = entries_[path];
    is_saved_ = is_saved_ && stored.type == now.type && stored.counts == now.counts && stored.elements == now.elements;
    stored = std::move(now);
  });
  if (!is_saved_) write();
}

void Store::write() {
  ByteWriter writer;
  writer.list(entries_, [&](const Entries::value_type& item) {
    writer.text(item.first);
    writer.number(item.second.type);
    writer.list(item.second.counts, [&](std::uint32_t count) { writer.number(count); });
    writer.text(item.second.elements);
  });
  replace_file(path_, envelope.seal(writer.bytes()));
  is_saved_ = true;
}

std::shared_ptr<Store> Stores::open(const std::string& folder, const std::string& name) {
  for (const std::shared_ptr<Store>& store : unsaved_) {
    if (stem_of(store->path()) == name && store.use_count() == 1) return store;
  }
  return std::make_shared<Store>(folder, name);
}

void Stores::close(const std::shared_ptr<Store>& store, bool is_saved) {
  std::erase(unsaved_, store);
  if (!is_saved) unsaved_.push_back(store);
}

void Stores::write_unsaved() {
  std::erase_if(unsaved_, [](const std::shared_ptr<Store>& store) {
    try {
      store->write();
      return true;
    } catch (const FileError&) {
      return false;
    }
  });
}

}  // namespace mote
