// The user's terminal, with libedit. The loop reads the bytes and feeds them in, so that tasks run while a line is
// typed.
#include <histedit.h>
#include <termios.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <clocale>
#include <csignal>
#include <cwchar>
#include <set>

#include "mote/cpp/failure.hpp"
#include "mote/services/compilers.h"
#include "shell.hpp"

namespace mote::bitlash {
namespace {

constexpr char control_d = 4;
constexpr char escape = 27;
constexpr int history_length = 1000;

/// libedit goes by the locale, which must stay as it is for the rest of the process.
class Utf8 {
 public:
  Utf8() : own_(::newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), before_(::uselocale(own_)) {}
  Utf8(const Utf8&) = delete;
  Utf8& operator=(const Utf8&) = delete;
  ~Utf8() {
    ::uselocale(before_);
    if (own_ != nullptr) ::freelocale(own_);
  }

 private:
  locale_t own_;
  locale_t before_;
};

/// libedit would wait for the rest of a character or of a key's sequence.
bool starts_with_whole_key(std::string_view input) {
  if (input.empty()) return false;
  if (input[0] != escape)
    return std::cmp_greater_equal(input.size(), std::countl_one(static_cast<unsigned char>(input[0])));
  if (input.size() < 2 || (input[1] != '[' && input[1] != 'O')) return input.size() >= 2;
  return input.find_first_not_of("0123456789;", 2) != std::string_view::npos;
}

class Keyboard final : public Terminal {
 public:
  explicit Keyboard(Shell& shell) : Terminal(shell, true), host_(shell.host) {
    const Utf8 locale;
    ::tcgetattr(STDIN_FILENO, &original_);
    editor_ = ::el_init("mote", stdin, stdout, stderr);
    if (editor_ == nullptr) fail("cannot start the line editor");
    HistEvent event;
    ::history(history_, &event, H_SETSIZE, history_length);
    ::history(history_, &event, H_SETUNIQUE, 1);
    ::history(history_, &event, H_LOAD, history_path(false).c_str());
    ::el_set(editor_, EL_CLIENTDATA, this);
    ::el_set(editor_, EL_EDITOR, "emacs");
    ::el_set(editor_, EL_HIST, ::history, history_);
    ::el_set(
        editor_, EL_PROMPT, +[](EditLine* editor) { return of(editor).prompt_.data(); });
    ::el_set(
        editor_, EL_GETCFN,
        +[](EditLine* editor, wchar_t* character) { return of(editor).take_character(*character); });
    // el_set would copy the two texts and never free them.
    ::el_wset(
        editor_, EL_ADDFN, L"complete", L"Complete a name",
        +[](EditLine* editor, std::wint_t /*key*/) { return of(editor).complete(); });
    ::el_set(editor_, EL_BIND, "^I", "complete", nullptr);
    ::el_set(editor_, EL_BIND, "^U", "ed-prev-history", nullptr);
    // Ctrl-C is a byte like any other, also while a line runs.
    ::el_set(editor_, EL_SETTY, "-d", "-isig", nullptr);
    ::el_set(editor_, EL_SETTY, "-x", "-isig", "-icanon", "-echo", nullptr);
    keep_raw();
    watch_.start(STDIN_FILENO, MOTE_READABLE);
    lifeline_.start(Duration::max(), {}, MOTE_KEEP_ALIVE | MOTE_REAL_TIME);
  }

  ~Keyboard() override {
    const Utf8 locale;
    if (is_editing_) put("\n");
    ::el_end(editor_);
    ::history_end(history_);
    ::tcsetattr(STDIN_FILENO, TCSADRAIN, &original_);
  }

  /// A task's output goes above the line that is being typed.
  void write(std::string_view bytes) override {
    if (bytes.empty()) return;
    if (!is_editing_) return put(bytes);
    if (pending_.empty()) redrawing_.start(host_.now());
    pending_ += bytes;
  }

 private:
  static Keyboard& of(EditLine* editor) {
    void* self = nullptr;
    ::el_get(editor, EL_CLIENTDATA, &self);
    return *static_cast<Keyboard*>(self);
  }

  [[nodiscard]] std::string history_path(bool creates) const {
    return host_.data_folder(creates).value_or(".") + "/bitlash.history";
  }

  void put(std::string_view bytes) {
    host_.print(bytes);
    is_inside_line_ = !bytes.ends_with('\n');
  }

  static void keep_raw() {
    termios modes{};
    ::tcgetattr(STDIN_FILENO, &modes);
    modes.c_lflag &= ~static_cast<tcflag_t>(ISIG | ICANON | ECHO);
    modes.c_cc[VMIN] = 1;
    modes.c_cc[VTIME] = 0;
    ::tcsetattr(STDIN_FILENO, TCSANOW, &modes);
  }

  void redraw() {
    if (pending_.empty()) return;
    const Utf8 locale;
    put(concat("\r\x1b[K", pending_, pending_.ends_with('\n') ? "" : "\n"));
    pending_.clear();
    if (is_editing_) ::el_set(editor_, EL_REFRESH);
  }

  void read() {
    std::array<char, 4096> buffer;
    const ssize_t count = ::read(STDIN_FILENO, buffer.data(), buffer.size());
    if (count > 0) return receive({buffer.data(), static_cast<std::size_t>(count)});
    if (count == 0 || (errno != EAGAIN && errno != EINTR)) close();
  }

  void show_prompt(const std::string& prompt) override {
    const Utf8 locale;
    if (is_inside_line_) put("\n");
    const std::size_t last_line = prompt.rfind('\n') + 1;
    if (last_line > 0) put(prompt.substr(0, last_line));
    prompt_ = prompt.substr(last_line);
    is_editing_ = true;
    ::el_resize(editor_);
    ::el_set(editor_, EL_UNBUFFERED, 1);
    keep_raw();
  }

  void drop_line() override {
    if (!std::exchange(is_editing_, false)) return;
    ::el_set(editor_, EL_UNBUFFERED, 0);
    keep_raw();
  }

  int take_character(wchar_t& character) {
    std::mbstate_t state{};
    const std::size_t length = std::mbrtowc(&character, input.data(), input.size(), &state);
    const bool is_whole = length > 0 && length <= input.size();
    // A key that has no meaning.
    if (!is_whole) character = L'\a';
    input.erase(0, is_whole ? length : 1);
    return 1;
  }

  std::optional<std::string> take_line() override {
    const Utf8 locale;
    while (is_editing_ && starts_with_whole_key(input)) {
      int count = 0;
      ::el_gets(editor_, &count);
      const LineInfo& typed = *::el_line(editor_);
      std::string line(typed.buffer, typed.lastchar);
      if (line.starts_with(control_d)) return close(), std::nullopt;
      if (!line.ends_with('\n')) continue;
      drop_line();
      line.pop_back();
      HistEvent event;
      if (!line.empty() && ::history(history_, &event, H_ENTER, line.c_str()) > 0)
        ::history(history_, &event, H_SAVE, history_path(true).c_str());
      return line;
    }
    return std::nullopt;
  }

  [[nodiscard]] std::set<std::string> names_starting_with(const std::string& start) const {
    std::set<std::string> names;
    const auto consider = [&](std::string_view given) {
      std::string name(given);
      for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
      if (name.starts_with(start)) names.insert(name);
    };
    for (const std::string_view name : command_names) consider(name);
    for (const OwnFunction& function : own_functions) consider(function.name);
    for (const Store::Entry& entry : shell().store.entries()) consider(entry.name);
    const auto& compilers = *host_.find_service<mote_compilers>(MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION);
    mote_declaration builtin{.size = sizeof builtin};
    for (std::uint32_t index = 0; compilers.describe(host_.table(), index, &builtin) != nullptr; ++index) {
      if (builtin.kind <= MOTE_VARIABLE && std::string_view(builtin.name).find('.') == std::string_view::npos)
        consider(builtin.name);
    }
    return names;
  }

  unsigned char complete() {
    const LineInfo& line = *::el_line(editor_);
    std::string start(line.buffer, line.cursor);
    for (char& letter : start) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    start.erase(0, start.find_last_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.") + 1);
    const std::set<std::string> names = start.empty() ? std::set<std::string>() : names_starting_with(start);
    if (names.empty()) return CC_REFRESH_BEEP;
    const std::string& first = *names.begin();
    const std::string common(first.begin(), std::ranges::mismatch(first, *names.rbegin()).in1);
    if (common.size() > start.size()) ::el_insertstr(editor_, &common[start.size()]);
    if (common.size() > start.size() || names.size() == 1) return CC_REFRESH;
    for (const std::string& name : names) write(name + ' ');
    return CC_NORM;
  }

  void close() override {
    watch_.stop();
    ::kill(::getpid(), SIGTERM);
  }

  Host host_;
  termios original_{};
  EditLine* editor_ = nullptr;
  History* history_ = ::history_init();
  std::string prompt_;
  std::string pending_;
  bool is_editing_ = false;
  bool is_inside_line_ = false;
  Watch watch_{host_, [this](std::uint32_t /*events*/) { read(); }};
  Timer redrawing_{host_, [this] { redraw(); }};
  Timer lifeline_{host_, [] {}};
};

}  // namespace

std::shared_ptr<Terminal> make_keyboard(Shell& shell) { return std::make_shared<Keyboard>(shell); }

}  // namespace mote::bitlash
