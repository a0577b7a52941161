#include "pairing/qr_code.hpp"

#include <qrencode.h>
#include <unistd.h>

#include <array>

#include "mote/cpp/failure.hpp"

namespace mote::pairing {
namespace {

constexpr int quiet_zone = 4;

class QrCode {
 public:
  explicit QrCode(const std::string& content)
      : code_(::QRcode_encodeString(content.c_str(), 0, QR_ECLEVEL_M, QR_MODE_8, 1), ::QRcode_free) {
    if (!code_) fail("cannot make a QR code");
  }

  /// Two rows to a line, black on white whatever the terminal's colours are.
  [[nodiscard]] std::string as_text() const {
    constexpr std::array blocks{" ", "▀", "▄", "█"};
    std::string lines;
    for (int y = 0; y < side(); y += 2) {
      lines += "\n\033[30;107m";
      for (int x = 0; x < side(); ++x) lines += blocks.at((is_dark(x, y) ? 1 : 0) + (is_dark(x, y + 1) ? 2 : 0));
      lines += "\033[0m";
    }
    return lines;
  }

  [[nodiscard]] std::string as_svg() const {
    std::string path;
    for (int at = 0; at < side() * side(); ++at) {
      if (is_dark(at % side(), at / side())) path += concat("M", at % side(), " ", at / side(), "h1v1h-1z");
    }
    return concat("<svg role=img aria-label='QR code' width=232 viewBox='0 0 ", side(), " ", side(),
                  "' shape-rendering=crispEdges style='background:#fff;border-radius:8px'><path d='", path,
                  "'/></svg>");
  }

 private:
  [[nodiscard]] int side() const { return code_->width + 2 * quiet_zone; }
  [[nodiscard]] bool is_dark(int x, int y) const {
    x -= quiet_zone;
    y -= quiet_zone;
    return std::min(x, y) >= 0 && std::max(x, y) < code_->width && (code_->data[y * code_->width + x] & 1) != 0;
  }

  std::unique_ptr<QRcode, void (*)(QRcode*)> code_;
};

}  // namespace

std::string qr_code_for_log(const std::string& content) {
  return ::isatty(STDERR_FILENO) != 0 ? QrCode(content).as_text() : "";
}

std::string qr_code_as_svg(const std::string& content) { return QrCode(content).as_svg(); }

}  // namespace mote::pairing
