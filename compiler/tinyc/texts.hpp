// The operators on strings. They are calls of the builtins strcpy and strcat.
#pragma once

#include "compiler/tinyc/values.hpp"

namespace mote::tinyc {

Code assign_text(Context& context, const Value& target, const Value& source, bool appends);
/// In scratch memory that is large enough.
Value join_texts(Context& context, const Value& left, const Value& right);
Value copy_of_text(Context& context, const Value& text);

/// Sizes the scratch memory for array parameters, once the program's longest array is known.
void close_buffers(Program& program);

}  // namespace mote::tinyc
