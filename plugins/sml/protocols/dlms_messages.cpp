#include "protocols/dlms_messages.hpp"

#include <openssl/evp.h>

#include "protocols/text.hpp"

namespace mote::sml {
namespace {

constexpr unsigned llc_tag = 0xE6;
constexpr unsigned block_tag = 0xE0;
constexpr unsigned notification_tag = 0x0F;
constexpr std::size_t llc_size = 3;
constexpr std::size_t title_size = 8;
constexpr std::size_t counter_size = 4;
constexpr std::size_t tag_size = 12;
constexpr std::size_t time_size = 12;
constexpr unsigned authenticated_bit = 0x10;
constexpr unsigned encrypted_bit = 0x20;
constexpr int failures_of_a_wrong_key = 3;

const unsigned char* bytes_of(std::string_view text) { return reinterpret_cast<const unsigned char*>(text.data()); }

/// AES-128-GCM. The tag is checked unless it is empty.
std::optional<std::string> decrypt(const std::string& key, const std::string& nonce, const std::string& associated,
                                   std::string_view ciphertext, std::string tag) {
  const std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> owned(::EVP_CIPHER_CTX_new(), ::EVP_CIPHER_CTX_free);
  EVP_CIPHER_CTX* cipher = owned.get();
  std::string plain(ciphertext.size(), '\0');
  auto* target = reinterpret_cast<unsigned char*>(plain.data());
  int count = 0;
  bool is_good =
      cipher != nullptr &&
      ::EVP_DecryptInit_ex(cipher, ::EVP_aes_128_gcm(), nullptr, bytes_of(key), bytes_of(nonce)) == 1 &&
      ::EVP_DecryptUpdate(cipher, nullptr, &count, bytes_of(associated), static_cast<int>(associated.size())) == 1 &&
      ::EVP_DecryptUpdate(cipher, target, &count, bytes_of(ciphertext), static_cast<int>(ciphertext.size())) == 1;
  if (is_good && !tag.empty()) {
    is_good = ::EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_GCM_SET_TAG, static_cast<int>(tag.size()), tag.data()) == 1 &&
              ::EVP_DecryptFinal_ex(cipher, target, &count) == 1;
  }
  return is_good ? std::optional(plain) : std::nullopt;
}

/// What follows a notification's invoke id and time.
std::optional<std::string_view> body_of(std::string_view message) {
  constexpr std::size_t time_place = 5;
  const unsigned form = byte_at(message, time_place);
  std::size_t start = 0;
  if (form == 0) start = time_place + 1;
  if (form == time_size || form == 0x19) start = time_place + 1 + time_size;
  if (form == 0x09 && byte_at(message, time_place + 1) == time_size) start = time_place + 2 + time_size;
  if (byte_at(message, 0) != notification_tag || start == 0 || start >= message.size()) return std::nullopt;
  return message.substr(start);
}

}  // namespace

std::optional<std::string> Parts::add(std::size_t index, std::string_view part, bool is_last) {
  if (index == 0) clear();
  if (index != count_++ || joined_.size() + part.size() > longest_frame) return clear(), std::nullopt;
  joined_ += part;
  return is_last ? std::optional(std::exchange(*this, {}).joined_) : std::nullopt;
}

CosemLength DlmsMessages::length_of_ciphered(std::string_view bytes) const {
  const std::string_view rest = bytes.substr(std::min(ciphered_head, bytes.size()));
  return meter_.has_short_length ? CosemLength{byte_at(rest, 0), 1} : CosemLength::read(rest);
}

std::size_t DlmsMessages::size_of_ciphered(std::string_view bytes) const {
  if (byte_at(bytes, 0) != ciphered_tag || (bytes.size() > 1 && byte_at(bytes, 1) != title_size)) return 0;
  const CosemLength length = length_of_ciphered(bytes);
  if (length.size == 0) return 0;
  if (bytes.size() < ciphered_head + length.size) return ciphered_head + length.size;
  return length.value > 1 + counter_size && length.value <= longest_frame ? ciphered_head + length.size + length.value
                                                                          : 0;
}

bool DlmsMessages::unwrap(std::string_view message, bool must_be_sound) {
  if (byte_at(message, 0) == llc_tag) message.remove_prefix(std::min(llc_size, message.size()));
  if (byte_at(message, 0) == block_tag) return take_block(message);
  if (byte_at(message, 0) == ciphered_tag) return take_ciphered(message, must_be_sound);
  return take_plain(message, false, must_be_sound, Damage::checksum);
}

/// A control byte, its number from 1, the number that it acknowledges, a length and the data.
bool DlmsMessages::take_block(std::string_view block) {
  constexpr std::size_t length_place = 6;
  const CosemLength length = CosemLength::read(block.substr(std::min(length_place, block.size())));
  if (length.size == 0 || block.size() < length_place + length.size + length.value)
    return frames_.reject(Damage::checksum), false;
  const auto whole =
      blocks_.add(big_endian(block.substr(2, 2)) - 1, block.substr(length_place + length.size, length.value),
                  (byte_at(block, 1) & 0x80) != 0);
  if (!whole) return true;
  return byte_at(*whole, 0) == ciphered_tag ? take_ciphered(*whole, false)
                                            : take_plain(*whole, false, false, Damage::checksum);
}

bool DlmsMessages::take_ciphered(std::string_view message, bool must_be_sound) {
  const std::size_t size = size_of_ciphered(message);
  if (size == 0 || size > message.size()) return frames_.reject(Damage::checksum), false;
  const std::string_view secured = message.substr(0, size).substr(ciphered_head + length_of_ciphered(message).size);
  const unsigned security = byte_at(secured, 0);
  std::string_view content = secured.substr(1 + counter_size);
  std::string tag;
  if ((security & authenticated_bit) != 0 && content.size() > tag_size) {
    if (!meter_.authentication_key.empty()) tag = content.substr(content.size() - tag_size);
    content.remove_suffix(tag_size);
  }
  const bool is_only_signed = (security & (authenticated_bit | encrypted_bit)) == authenticated_bit;
  const std::string nonce = std::string(message.substr(2, title_size)).append(secured.substr(1, counter_size));
  const std::string associated = (secured[0] + meter_.authentication_key).append(is_only_signed ? content : "");
  const auto plain = decrypt(meter_.key, nonce, associated, is_only_signed ? "" : content, tag);
  if (!plain) return frames_.reject(Damage::key), false;
  return take_plain(is_only_signed ? content : *plain, !tag.empty(), must_be_sound, Damage::key);
}

/// Without a tag only its form tells a message from what a wrong key or lost bytes make of one. Some meters' bodies
/// have no sound form, and then a good head has to do, unless many before it had none.
bool DlmsMessages::take_plain(std::string_view message, bool is_proven, bool must_be_sound, Damage damage) {
  const bool is_text = message.starts_with('/');
  const auto body = is_text ? std::optional(message) : body_of(message);
  const bool is_sound = body && (is_text ? is_sound_telegram(*body) : CosemData::is_well_formed(*body));
  const bool may_be_odd = !is_text && !must_be_sound && !has_been_sound_ && failures_ < failures_of_a_wrong_key;
  failures_ = body ? 0 : std::min(failures_ + 1, failures_of_a_wrong_key);
  has_been_sound_ = has_been_sound_ || is_sound;
  if (!body || !(is_proven || is_sound || may_be_odd))
    return frames_.reject(body && !is_text ? Damage::checksum : damage), false;
  return frames_.take(*body), true;
}

}  // namespace mote::sml
