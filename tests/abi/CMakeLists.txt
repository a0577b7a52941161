# Each C header must compile alone as strict C11.
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/abi ${PROJECT_SOURCE_DIR}/abi/*.h)
foreach(header ${headers})
  add_test(NAME abi/c11/${header}
    COMMAND ${CMAKE_C_COMPILER} -std=c11 -pedantic-errors -Wall -Wextra -Wstrict-prototypes -Werror
      -Wno-unused-function -fsyntax-only -I${PROJECT_SOURCE_DIR}/abi -xc ${PROJECT_SOURCE_DIR}/abi/${header})
endforeach()

find_package(Threads REQUIRED)
mote_add_pack(probe SOURCES probe.c LIBRARIES Threads::Threads FOLDER ${MOTE_TEST_PACKS})
