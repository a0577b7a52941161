// Debian's asmjit is a static library that was compiled for programs, and expects `stderr` to lie within its reach.
// In a module it does not, so the linker gives asmjit this copy.
#include <cstdio>

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming, misc-use-internal-linkage,
// bugprone-throwing-static-initialization): the linker's names.
extern "C" {
extern std::FILE* __real_stderr;
std::FILE* __wrap_stderr = __real_stderr;
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming, misc-use-internal-linkage,
// bugprone-throwing-static-initialization)
