#include "kernel/setup/pack_index.hpp"

#include "kernel/base/bytes.hpp"
#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"
#include "kernel/bytecode/signature.hpp"
#include "kernel/setup/document.hpp"

namespace mote {
namespace {

constexpr Envelope envelope{"\x89IDX", 2};
constexpr std::size_t largest_index = 16 << 20;

/// With its terminator, so that it can be used where it lies. Null is stored as no bytes at all.
void write_c_text(ByteWriter& writer, const char* text) {
  writer.text(text != nullptr ? std::string_view(text, std::strlen(text) + 1) : std::string_view());
}

const char* read_optional_c_text(ByteReader& reader) {
  const std::string_view text = reader.text();
  if (!text.empty() && text.back() != '\0') throw Malformed("a text has no end");
  return text.empty() ? nullptr : text.data();
}

const char* read_c_text(ByteReader& reader) {
  const char* text = read_optional_c_text(reader);
  return text != nullptr ? text : "";
}

std::int64_t read_long(ByteReader& reader) { return parse_integer(reader.text()).value_or(0); }

void check_signature(const mote_builtin& builtin) {
  const std::string_view signature = builtin.signature;
  try {
    if (builtin.kind == MOTE_FUNCTION || builtin.kind == MOTE_CALLBACK) {
      Signature::parse(signature);
    } else if (builtin.kind != MOTE_INTRINSIC && signature != "int" && signature != "float") {
      throw Malformed("a variable or a constant is int or float");
    }
  } catch (const Malformed& problem) {
    throw FileError(concat("the signature of '", builtin.name, "' is not valid: ", problem.what()));
  }
}

[[noreturn]] void refuse(const PackIndex& pack, std::string_view reason) {
  const bool lacks_library = reason.find("cannot open shared object") != std::string_view::npos && !pack.debian.empty();
  fail(Failure::setup, "mote", "cannot load pack '", pack.name, "' from ", pack.library_path(), ": ", reason,
       lacks_library ? concat("; install the Debian packages ", join(pack.debian, " "))
                     : "; rebuild or reinstall the pack, or leave it out of the manifest");
}

}  // namespace

PackIndex::PackIndex(std::string pack_folder, Trust trust, const std::string& home) : folder(std::move(pack_folder)) {
  std::string declaration;
  try {
    declaration = read_file(resolve_path(folder, "pack.yaml"), largest_document);
  } catch (const FileError& error) {
    fail(Failure::setup, resolve_path(folder, "pack.yaml"), "cannot read it: ", error.what());
  }
  try {
    const std::string path = resolve_path(folder, "pack.index");
    auto file = trust == Trust::never ? std::nullopt : read_file_if_present(path, largest_index);
    if (file && decode(std::move(*file), declaration) && (trust == Trust::always || !is_newer(library_path(), path)))
      return;
  } catch (const std::runtime_error&) {
    // The index is only a cache of what follows.
  }
  builtins.clear();
  settings.clear();

  read_declaration(declaration, home);
  describe(declaration);
}

PackIndex::PackIndex(const mote_pack& own)
    : name(own.name != nullptr ? own.name : "host"), abi(own.abi_version), own_(&own) {
  describe("");
}

void PackIndex::describe(const std::string& declaration) {
  try {
    const PackLibrary opened = open();
    try {
      for (const mote_builtin& builtin : opened.builtins) check_signature(builtin);
    } catch (const FileError& error) {
      refuse(*this, error.what());
    }
    decode(encode(declaration, opened), declaration);
  } catch (const Error& error) {
    problem = error.message();
  }
}

void PackIndex::read_declaration(const std::string& text, const std::string& home) {
  const Node root = parse_document(text, resolve_path(folder, "pack.yaml"), home);
  root.expect_keys({"name", "summary", "version", "abi", "library", "requires", "debian", "flags", "services"});
  const auto needed = [&](std::string_view key) -> const Node& {
    if (root.find(key) == nullptr) fail(Failure::setup, root.place, "the key '", key, "' is missing");
    return *root.find(key);
  };
  const auto texts = [&](std::string_view key) {
    return root.find(key) != nullptr ? root.find(key)->as_texts() : std::vector<std::string>();
  };
  name = needed("name").as_text();
  library = needed("library").as_text();
  const auto number = parse_integer(needed("abi").as_text());
  if (!number)
    fail(Failure::setup, needed("abi").place, "'abi' must be a whole number; this mote's is ", MOTE_ABI_VERSION);
  abi = *number;
  version = join(texts("version"), " ");
  summary = join(texts("summary"), " ");
  required = texts("requires");
  debian = texts("debian");
  flags = texts("flags");
  services = texts("services");
}

std::string PackIndex::encode(const std::string& declaration, const PackLibrary& opened) const {
  std::vector<std::string> all_required = required;
  for (const std::string_view other :
       split(opened.pack.required_packs != nullptr ? opened.pack.required_packs : "", ',')) {
    if (std::ranges::count(all_required, other) == 0) all_required.emplace_back(other);
  }

  ByteWriter writer;
  writer.number(crc32(declaration));
  write_c_text(writer, name.c_str());
  for (const std::string* text : {&summary, &version, &library}) writer.text(*text);
  for (const auto* texts : {&std::as_const(all_required), &debian, &flags, &services}) {
    writer.list(*texts, [&](const std::string& text) { writer.text(text); });
  }
  writer.text(concat(abi));
  writer.number(opened.pack.flags);
  writer.list(opened.builtins, [&](const mote_builtin& builtin) {
    writer.number(builtin.kind);
    for (const char* text : {builtin.name, builtin.signature, builtin.parameters}) write_c_text(writer, text);
    writer.signed_number(builtin.value.i);
    writer.number(builtin.setter != nullptr ? 1 : 0);
    write_c_text(writer, builtin.doc);
  });
  writer.list(opened.settings, [&](const mote_setting& setting) {
    writer.number(setting.type);
    for (const char* text : {setting.key, setting.fallback, setting.doc, setting.choices}) write_c_text(writer, text);
    writer.text(concat(setting.minimum));
    writer.text(concat(setting.maximum));
  });
  return envelope.seal(writer.bytes());
}

bool PackIndex::decode(std::string file, const std::string& declaration) {
  file_ = std::make_shared<const std::string>(std::move(file));
  ByteReader reader(envelope.open(*file_));
  if (reader.number() != crc32(declaration)) return false;
  const char* pack = read_c_text(reader);
  name = pack;
  for (std::string* text : {&summary, &version, &library}) *text = reader.text();
  for (auto* texts : {&required, &debian, &flags, &services}) {
    texts->clear();
    reader.list(*texts, [&] { return std::string(reader.text()); });
  }
  abi = read_long(reader);
  pack_flags = reader.number();
  reader.list(builtins, [&] {
    return IndexedBuiltin{{sizeof(mote_declaration),
                           reader.number(),
                           read_c_text(reader),
                           read_c_text(reader),
                           read_c_text(reader),
                           pack,
                           {.i = reader.signed_number()},
                           reader.number() != 0,
                           false},
                          read_c_text(reader)};
  });
  reader.list(settings, [&] {
    return mote_setting{sizeof(mote_setting), reader.number(),
                        read_c_text(reader),  read_optional_c_text(reader),
                        read_c_text(reader),  read_optional_c_text(reader),
                        read_long(reader),    read_long(reader)};
  });
  return true;
}

std::string PackIndex::file_without_docs() const {
  PackLibrary opened = open();
  for (mote_builtin& builtin : opened.builtins) builtin.doc = "";
  return encode(read_file(resolve_path(folder, "pack.yaml"), largest_document), opened);
}

void PackIndex::save() const {
  if (!problem.empty()) fail(Failure::setup, "mote", problem);
  try {
    replace_file(resolve_path(folder, "pack.index"), *file_);
  } catch (const FileError& error) {
    fail(Failure::setup, resolve_path(folder, "pack.index"), "cannot write it: ", error.what());
  }
}

std::string PackIndex::library_path() const { return resolve_path(folder, library); }

PackLibrary PackIndex::open(Opening opening) const {
  try {
    check_abi_version(abi);
    return {own_ != nullptr ? std::nullopt : std::optional(Library(library_path(), opening)), own_, name};
  } catch (const FileError& error) {
    refuse(*this, error.what());
  }
}

}  // namespace mote
