#include "kernel/base/error.hpp"

namespace mote {

void throw_error(Failure failure, std::string_view place, std::initializer_list<Piece> message) {
  throw Error(failure, place, concat_pieces(message));
}

}  // namespace mote
