# Compiler and linker options for every target.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(CCACHE ccache)
if(CCACHE)
  # With a base folder, checkouts in different places share the cache. So do builds in different locales.
  # The other settings are for the precompiled headers, and spare a run of the preprocessor.
  set(CMAKE_C_COMPILER_LAUNCHER env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} CCACHE_SLOPPINESS=locale,pch_defines,time_macros
    CCACHE_PCH_EXTSUM=1 CCACHE_DEPEND=1 ${CCACHE})
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_C_COMPILER_LAUNCHER})
endif()

# Programs' floats round after every operation, so the compiler may not fuse a multiplication with an addition.
add_compile_options(-Wall -Wextra -Wno-missing-field-initializers -ffp-contract=off -ffunction-sections -fdata-sections)
add_compile_definitions(_FILE_OFFSET_BITS=64 MOTE_VERSION="${PROJECT_VERSION}")
add_link_options(LINKER:--gc-sections LINKER:--as-needed)
# Smaller relocations, where both the linker and the C library know them.
include(CheckLinkerFlag)
check_linker_flag(C "LINKER:--fatal-warnings,-z,pack-relative-relocs" MOTE_PACKS_RELOCATIONS)
if(MOTE_PACKS_RELOCATIONS)
  add_link_options(LINKER:-z,pack-relative-relocs)
endif()

if(MOTE_WERROR)
  add_compile_options(-Werror)
endif()
if(MOTE_SANITIZE OR MOTE_SANITIZE_THREADS)
  # Else debugging information names the checkout, and ccache shares nothing with another.
  add_compile_options(-fdebug-prefix-map=${PROJECT_SOURCE_DIR}=.)
endif()
if(MOTE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -O1 -g1)
  # A module is reached through dlsym and C types, which the check of C++ function types takes for a mismatch.
  add_compile_options("$<$<COMPILE_LANG_AND_ID:CXX,Clang>:-fno-sanitize=function>")
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
if(MOTE_SANITIZE_THREADS)
  add_compile_options(-fsanitize=thread -O0 -g1)
  add_link_options(-fsanitize=thread)
endif()
