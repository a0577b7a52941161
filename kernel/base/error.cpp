#include "kernel/base/error.hpp"

namespace mote {

void throw_error(Failure failure, std::initializer_list<Piece> pieces) {
  std::string place;
  std::string message;
  for (const Piece& piece : pieces) piece.append_to(&piece == pieces.begin() ? place : message);
  throw Error(failure, place, message);
}

}  // namespace mote
