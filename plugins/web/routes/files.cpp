// Downloads at /ufs/, and the plain editor at /ufse.
#include <array>

#include "mote/cpp/html.hpp"
#include "routes/routes.hpp"
#include "routes/time_range.hpp"

namespace mote::web {
namespace {

constexpr std::size_t piece_size = 64 << 10;

/// Reads a file as far as it went when it was opened.
struct Reader {
  bool operator()(std::string& bytes) {
    const std::size_t wanted = std::min<std::uint64_t>(piece_size, file->size - offset);
    std::string piece;
    file->read(offset, wanted, piece);
    if (piece.size() < wanted) fail(file->path, " has shrunk");
    offset += wanted;
    range ? range->filter(piece, bytes) : bytes.swap(piece);
    if (offset == file->size && range) range->finish(bytes);
    return offset < file->size;
  }

  std::shared_ptr<OpenFile> file;
  std::optional<TimeRange> range{};
  std::uint64_t offset = 0;
};

Reader open_reader(const Site& site, const std::string& path) {
  if (auto file = site.files.find(path)) return {std::make_shared<OpenFile>(*std::move(file))};
  const std::size_t mark = path.rfind('@');
  auto file = std::make_shared<OpenFile>(site.files.open(path.substr(0, mark)));
  const auto range = TimeRange::parse(std::string_view(path).substr(mark + 1));
  if (!range) throw Refusal(400, "a time range is written as @1.1.24-00:00_31.1.24-23:59 or @2024-01-01_2024-01-31");
  return {std::move(file), range};
}

// The editor

bool is_text(std::string_view bytes) {
  for (std::size_t length = 0; !bytes.empty(); bytes.remove_prefix(length)) {
    if ((length = utf8_length(bytes)) == 0 || bytes[0] == '\0') return false;
  }
  return true;
}

struct Document {
  std::string path;
  std::string text;
  std::string version;
  bool has_carriage_returns;
};

Response editor(const Site& site, const Document& document, const std::string& message, int status = 200) {
  const std::string path = html_text(document.path);
  const std::string text = site.host.decode_text(document.text);
  // A browser drops the line break that follows the textarea's tag.
  const std::string content =
      concat("<h1>", path, "</h1>", message,
             "<form method=post action=/ufse class=editor><input type=hidden name=name value='", path,
             "'><input type=hidden name=version value='", html_text(document.version), "'>",
             document.has_carriage_returns ? "<input type=hidden name=crlf value=1>" : "",
             "<textarea name=content aria-label=Content wrap=off spellcheck=false autocapitalize=off>\n",
             html_text(text), "</textarea><div class=line><button name=save>", status == 409 ? "Save over it" : "Save",
             "</button><a href='/ide#", url_escaped(document.path), "'>Open in the IDE</a></div></form>");
  return lay_out(site, {Page::Kind::tool, "", path, content, status});
}

void open_document(Site& site, const Pending& exchange) {
  const std::string path = checked_path(exchange->request["file"]);
  const auto file = site.files.find(path);
  const std::string text = file ? file->read_all() : "";
  if (!is_text(text)) throw Refusal(415, path, " is no text in UTF-8, and editing it here would damage it");
  const bool is_saved = exchange->request.find("saved") != nullptr;
  exchange->respond(editor(site, {path, text, file ? file->version : "", text.find('\r') != std::string::npos},
                           is_saved ? "<p role=status class=mote-success>Saved.</p>" : ""));
}

/// What was typed comes back with each refusal, so that it is not lost.
void save_document(Site& site, const Pending& exchange) {
  const Request& request = exchange->request;
  if (request.find("content") == nullptr) throw Refusal(400, "give the file's name and its content");
  Document document{checked_path(request["name"]), request["content"], request["version"],
                    request.find("crlf") != nullptr};
  if (!document.has_carriage_returns) std::erase(document.text, '\r');
  try {
    const std::string version = site.files.version_of(document.path);
    if (request.find("version") != nullptr && std::exchange(document.version, version) != version)
      throw Refusal(409, "This file has changed since you opened it, and your text is not saved. Save over it?");
    site.files.write(document.path, document.text);
    exchange->respond(redirect(concat("/ufse?file=", url_escaped(document.path), "&saved=1")));
  } catch (const Refusal& refusal) {
    exchange->respond(editor(site, document, notice(refusal.what()), refusal.status));
  }
}

void serve_editor(Site& site, const Pending& exchange) {
  exchange->request.only_reads() ? open_document(site, exchange) : save_document(site, exchange);
}

void serve_download(Site& site, const Pending& exchange) {
  exchange->respond(download(site, exchange->request.path.substr(std::string_view("/ufs").size())));
}

}  // namespace

std::string type_of(std::string_view name) {
  constexpr std::array<std::pair<std::string_view, const char*>, 11> types{{
      {".json", json_type},
      {".js", "text/javascript; charset=utf-8"},
      {".css", "text/css; charset=utf-8"},
      {".svg", "image/svg+xml"},
      {".png", "image/png"},
      {".jpg", "image/jpeg"},
      {".jpeg", "image/jpeg"},
      {".gif", "image/gif"},
      {".mp3", "audio/mpeg"},
      {".wav", "audio/wav"},
      {".tcb", "application/octet-stream"},
  }};
  for (const auto& [suffix, type] : types) {
    if (lower_case(name).ends_with(suffix)) return type;
  }
  return plain_type;
}

Response download(const Site& site, const std::string& path) {
  const Reader reader = open_reader(site, path);
  const OpenFile& file = *reader.file;
  const std::string name = url_escaped(file.path.substr(file.path.rfind('/') + 1));
  Response response{.type = type_of(file.path), .source = reader};
  response.headers = {{"Content-Disposition", concat("attachment; filename=\"", name, "\"; filename*=UTF-8''", name)},
                      {"Content-Security-Policy", "sandbox"}};
  if (reader.range) return response;
  response.length = file.size;
  response.headers.emplace_back("ETag", file.version);
  return response;
}

void add_file_routes(Site& site) {
  site.router.add({"/ufs/*", Access::action, with(site, serve_download)});
  site.router.add({"/ufse", Access::action, with(site, serve_editor), allow_document});
}

}  // namespace mote::web
