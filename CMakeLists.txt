cmake_minimum_required(VERSION 3.25)
project(mote VERSION 0.1.0 LANGUAGES C CXX)

option(MOTE_WERROR "Treat warnings as errors" OFF)
option(MOTE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MOTE_TESTS "Build the tests" OFF)
set(MOTE_MANIFEST full CACHE STRING "Build only the packs and languages of this manifest")

include(cmake/toolchain.cmake)
include(cmake/modules.cmake)
include(cmake/manifest.cmake)

add_subdirectory(abi)
add_subdirectory(kernel)
add_subdirectory(compiler)
add_subdirectory(cli)
add_subdirectory(plugins)
add_subdirectory(sdk)
add_subdirectory(packaging)

if(MOTE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
