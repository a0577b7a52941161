# Parsing the standard headers would take half of a build's time, so they are precompiled: once for all targets that
# have the same options. -DCMAKE_DISABLE_PRECOMPILE_HEADERS=ON builds without.
set(MOTE_COMMON_HEADERS algorithm array bit charconv chrono cmath cstdlib cstring deque functional list map memory
  optional set span string unordered_map vector)
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  # CMake's own form has a path that ccache does not make relative.
  set(CMAKE_CXX_COMPILE_OPTIONS_USE_PCH -include-pch <PCH_FILE>)
endif()

# A precompiled header differs from one checkout to the next, so ccache hashes this file in its place.
function(mote_write_checksum holder headers)
  if(NOT ${holder}_CHECKSUM)
    list(TRANSFORM headers PREPEND "--include=")
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -E -P ${headers} -x c++ /dev/null OUTPUT_VARIABLE text)
    string(SHA256 checksum "${text}")
    set(${holder}_CHECKSUM ${checksum} CACHE INTERNAL "")
  endif()
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/CMakeFiles/${holder}.dir/cmake_pch.hxx${CMAKE_PCH_EXTENSION}.sum
    CONTENT ${${holder}_CHECKSUM})
endfunction()

function(mote_add_header_holder holder headers options)
  set(source ${PROJECT_BINARY_DIR}/precompiled.cpp)
  file(CONFIGURE OUTPUT ${source} CONTENT "")
  add_library(${holder} OBJECT EXCLUDE_FROM_ALL ${source})
  set_target_properties(${holder} PROPERTIES COMPILE_OPTIONS "${options}" EXPORT_COMPILE_COMMANDS OFF)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # Clang's names the files of the checkout that it was made in.
    set_target_properties(${holder} PROPERTIES CXX_COMPILER_LAUNCHER "")
  endif()
  mote_write_checksum(${holder} "${headers}")
  list(TRANSFORM headers REPLACE ".+" "<\\0>")
  target_precompile_headers(${holder} PRIVATE ${headers})
endfunction()

# A target's property MOTE_HEADERS names further headers of the system.
function(mote_precompile_for target)
  get_target_property(sources ${target} SOURCES)
  if(NOT sources MATCHES "\\.cpp;.*\\.cpp" OR sources MATCHES "\\.c(;|$)")
    return()
  endif()
  get_property(headers TARGET ${target} PROPERTY MOTE_HEADERS)
  list(PREPEND headers ${MOTE_COMMON_HEADERS})
  get_property(options TARGET ${target} PROPERTY COMPILE_OPTIONS)
  list(FILTER options EXCLUDE REGEX "-iquote|^/|-fsanitize-coverage")
  get_target_property(type ${target} TYPE)
  if(type STREQUAL "EXECUTABLE")
    list(APPEND options -fPIE)
  endif()

  string(REPLACE ${PROJECT_SOURCE_DIR} "" key "${headers};${options}")
  string(MD5 digest "${key}")
  string(SUBSTRING ${digest} 0 8 digest)
  if(NOT TARGET headers_${digest})
    mote_add_header_holder(headers_${digest} "${headers}" "${options}")
  endif()
  target_precompile_headers(${target} REUSE_FROM headers_${digest})
endfunction()

function(mote_precompile_headers folder)
  # Where a library brings an option of its own, GCC only warns and parses the headers, but clang stops.
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND NOT MOTE_SANITIZE)
    return()
  endif()
  get_property(targets DIRECTORY ${folder} PROPERTY BUILDSYSTEM_TARGETS)
  foreach(target ${targets})
    mote_precompile_for(${target})
  endforeach()
  get_property(folders DIRECTORY ${folder} PROPERTY SUBDIRECTORIES)
  foreach(inner ${folders})
    mote_precompile_headers(${inner})
  endforeach()
endfunction()
