# The fuzz targets use the libraries of the sanitized build as they are, so nothing is compiled twice. In mote itself,
# the sanitizers' runtime takes the calls that report coverage, and ignores them.
if(NOT MOTE_SANITIZE OR NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  return()
endif()

foreach(target mote_bytecode mote_kernel mote_compiler language_tinyc language_scripter language_bitlash
    language_microscript sml_decoders web_syntax display_drawing ble_protocol matter_stack)
  target_compile_options(${target} PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table)
endforeach()

# mote_add_fuzzer(NAME RUNS file...)
function(mote_add_fuzzer name runs)
  add_executable(fuzz_${name} ${ARGN})
  target_link_libraries(fuzz_${name} PRIVATE mote_kernel)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_compile_definitions(fuzz_${name} PRIVATE MOTE_HOME="${MOTE_HOME}")
  add_test(NAME fuzz/${name} COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/run_fuzzer.py
    $<TARGET_FILE:mote> $<TARGET_FILE:fuzz_${name}> -seed=1 -runs=${runs})
  set_tests_properties(fuzz/${name} PROPERTIES TIMEOUT 600)
endfunction()

mote_add_fuzzer(source 3000 source_fuzzer.cpp)
foreach(suffix tas ems btl)
  mote_add_fuzzer(${suffix} 3000 source_fuzzer.cpp)
  target_compile_definitions(fuzz_${suffix} PRIVATE MOTE_FUZZED_FILE="/input.${suffix}")
endforeach()
mote_add_fuzzer(image 2500 image_fuzzer.cpp image_mutator.cpp)
mote_add_fuzzer(meter 40000 meter_fuzzer.cpp)
target_link_libraries(fuzz_meter PRIVATE sml_decoders)
mote_add_fuzzer(request 40000 request_fuzzer.cpp)
target_link_libraries(fuzz_request PRIVATE web_syntax)
mote_add_fuzzer(display_text 30000 display_text_fuzzer.cpp)
target_link_libraries(fuzz_display_text PRIVATE display_drawing)
mote_add_fuzzer(advertisement 100000 advertisement_fuzzer.cpp)
target_link_libraries(fuzz_advertisement PRIVATE ble_protocol)
mote_add_fuzzer(matter 12000 matter_fuzzer.cpp)
target_link_libraries(fuzz_matter PRIVATE matter_stack)

# A pack exports nothing, so its parsers are compiled again.
set(net ${PROJECT_SOURCE_DIR}/plugins/net)
mote_add_fuzzer(mdns 50000 mdns_fuzzer.cpp ${net}/mdns/message.cpp ${net}/mdns/service.cpp)
mote_add_fuzzer(variable 50000 variable_fuzzer.cpp ${net}/udp/wire.cpp)
mote_add_fuzzer(wav 50000 wav_fuzzer.cpp ${PROJECT_SOURCE_DIR}/plugins/audio/wav.cpp)
target_compile_options(fuzz_wav PRIVATE -fsanitize=fuzzer-no-link)
foreach(target fuzz_mdns fuzz_variable)
  target_compile_options(${target} PRIVATE -fsanitize=fuzzer-no-link -iquote ${net})
endforeach()
