// What the code that the Scripter compiler generates and this pack agree on.
#pragma once

#include <cstddef>

namespace mote::scripter {

/// In the layout that `scripter.expand` takes, this is followed by a Format, and stands for the next value.
inline constexpr char value_mark = '\x01';
/// Likewise, and the next two values are the name and the index of a member of the message.
inline constexpr char member_mark = '\x02';

/// Each is a digit or a decimal mark, or `unset` for the script's default.
struct NumberFormat {
  static constexpr char unset = '-';

  char width = unset;
  char decimals = unset;
  char mark = unset;
};

/// Of any number in any format, and of any text in a message.
inline constexpr std::size_t longest_number = 64;
inline constexpr std::size_t longest_member = 1024;

/// What a web line is, which decides when it is shown and how.
enum class WebLine : char { standing = '$', top = '@', row = 'r', html = 'h', control = 'c', sent = 'w' };
/// The refreshing part of a script's own page has its HTML as it is written, and that of the main page in rows.
enum class WebPass : char { refresh, own_refresh, standing, response };

enum class CommandKind : char { plain = '=', quiet = '-', heard = '+' };

/// The exported function through which the pack has anything done in the script's own turn. It takes a number.
inline constexpr const char* performer = "(perform)";
/// The exported function that moves the `t:` and `i:` variables on, and runs >S.
inline constexpr const char* second_hand = "(second)";

}  // namespace mote::scripter
