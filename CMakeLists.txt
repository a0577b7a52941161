cmake_minimum_required(VERSION 3.25)
project(mote VERSION 0.1.0 LANGUAGES C CXX)

option(MOTE_WERROR "Treat warnings as errors" OFF)
option(MOTE_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(MOTE_TESTS "Build the tests" OFF)

include(cmake/toolchain.cmake)
include(cmake/modules.cmake)

add_subdirectory(abi)
add_subdirectory(kernel)
add_subdirectory(compiler)
add_subdirectory(cli)
add_subdirectory(manifests)
add_subdirectory(plugins)

if(MOTE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
