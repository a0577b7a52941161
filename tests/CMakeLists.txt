# A test is found by its file name: a program, such as NAME.tc, is a case for run_case.py, test_NAME.py holds unittest tests
# of the built program, lab_NAME.py holds those that need the lab's kernel, netns_NAME.py those that need a network of
# their own, browser_NAME.py those that need Chromium, and NAME_test.cpp holds GoogleTest tests.
find_program(PYTHON python3 HINTS /usr/bin REQUIRED)

set(MOTE_TEST_PACKS ${CMAKE_CURRENT_BINARY_DIR}/packs)
set(program $<TARGET_FILE:mote>)

function(mote_add_script_test file)
  string(REGEX REPLACE "\\.py$" "" name ${file})
  add_test(NAME ${name} COMMAND ${PYTHON} -B ${ARGN})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
    "MOTE=${program};MOTE_TEST_PACKS=${MOTE_TEST_PACKS};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}")
endfunction()

if(CMAKE_CROSSCOMPILING)
  include(emulated.cmake)
  return()
endif()

add_subdirectory(abi)
add_subdirectory(plugins/gpio/gadget)
add_subdirectory(plugins/net/neighbour)
add_subdirectory(plugins/web/kiosk)
add_subdirectory(frozen)
add_subdirectory(${PROJECT_SOURCE_DIR}/examples/primes primes)

if(MOTE_SANITIZE_THREADS)
  include(threads.cmake)
  return()
endif()

find_package(GTest REQUIRED)
add_subdirectory(fuzz)

# Tests and benchmarks build these outside the tree. Here they meet the warnings and the linter.
add_library(templates OBJECT ${PROJECT_SOURCE_DIR}/sdk/template/pack.c ${PROJECT_SOURCE_DIR}/sdk/template/pack.cpp
  ${PROJECT_SOURCE_DIR}/bench/mqtt_peer.c)
target_link_libraries(templates PRIVATE mote::abi)

add_executable(hostile_calls plugins/hostile/calls.cpp plugins/hostile/main.cpp)
target_link_libraries(hostile_calls PRIVATE mote_kernel)
target_compile_definitions(hostile_calls PRIVATE MOTE_HOME="${MOTE_HOME}")

add_executable(embedding_host ${PROJECT_SOURCE_DIR}/examples/embedding/host.c)
target_link_libraries(embedding_host PRIVATE mote_embed)
add_executable(plain_host embed/host.c)
target_link_libraries(plain_host PRIVATE mote_embed ${CMAKE_DL_LIBS})
set_target_properties(embedding_host plain_host PROPERTIES LINKER_LANGUAGE CXX)

# For `./dev bench`, which installs libsml.
find_library(LIBSML sml)
if(LIBSML AND NOT MOTE_SANITIZE)
  add_executable(constant_reply ${PROJECT_SOURCE_DIR}/bench/constant_reply.cpp)
  add_executable(pixels ${PROJECT_SOURCE_DIR}/bench/pixels.cpp)
  target_link_libraries(pixels PRIVATE camera_darkroom display_drawing)
  add_executable(meter_decoding ${PROJECT_SOURCE_DIR}/bench/meter_decoding.cpp
    ${PROJECT_SOURCE_DIR}/plugins/sml/sim/simulated_meter.cpp)
  target_link_libraries(meter_decoding PRIVATE sml_decoders ${LIBSML})
endif()

file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.tc *.tas *.ems *.btl)
list(FILTER cases EXCLUDE REGEX "^frozen/")
foreach(case ${cases})
  mote_add_script_test(${case} -m run_case ${CMAKE_CURRENT_SOURCE_DIR}/${case})
endforeach()

file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py browser_*.py)
foreach(script ${scripts})
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR}/${script} DIRECTORY)
  get_filename_component(name ${script} NAME)
  mote_add_script_test(${script} -m unittest discover -s ${folder} -p ${name})
  if(name MATCHES "^browser_")
    string(REGEX REPLACE "\\.py$" "" test ${script})
    set_tests_properties(${test} PROPERTIES COST 50 LABELS browser)
  endif()
endforeach()

# The sanitizers learn nothing from these that other tests do not show them.
set_tests_properties(frozen/test_examples frozen/test_headers PROPERTIES LABELS plain)

file(GLOB_RECURSE labs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} lab_*.py)
foreach(lab ${labs})
  mote_add_script_test(${lab} -m in_lab ${CMAKE_CURRENT_SOURCE_DIR}/${lab})
  string(REGEX REPLACE "\\.py$" "" name ${lab})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 COST 100 LABELS lab TIMEOUT 1200)
endforeach()

file(GLOB_RECURSE networks CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} netns_*.py)
foreach(network ${networks})
  mote_add_script_test(${network} -m in_netns ${CMAKE_CURRENT_SOURCE_DIR}/${network})
  string(REGEX REPLACE "\\.py$" "" name ${network})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 COST 50)
endforeach()
set_tests_properties(plugins/matter/netns_controllers PROPERTIES COST 100)

file(GLOB_RECURSE units CONFIGURE_DEPENDS *_test.cpp)
add_executable(unit_tests ${units})
target_link_libraries(unit_tests PRIVATE mote_kernel sml_decoders camera_darkroom display_drawing ble_protocol
  matter_stack homekit_stack GTest::gtest_main)
target_compile_definitions(unit_tests PRIVATE MOTE_HOME="${MOTE_HOME}")
set_property(SOURCE plugins/sml/readers_test.cpp PROPERTY COMPILE_DEFINITIONS
  SML_SAMPLES="${CMAKE_CURRENT_SOURCE_DIR}/plugins/sml/samples.tsv")
# The precompiled header gets a target's own options, and not those that its libraries bring.
get_property(gtest_options TARGET GTest::gtest PROPERTY INTERFACE_COMPILE_OPTIONS)
target_compile_options(unit_tests PRIVATE -O0 ${gtest_options})
set_target_properties(unit_tests PROPERTIES MOTE_HEADERS gtest/gtest.h)
include(GoogleTest)
gtest_discover_tests(unit_tests TEST_PREFIX unit/ DISCOVERY_MODE PRE_TEST)
