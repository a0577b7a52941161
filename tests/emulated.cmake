# A cross build runs the tests of the language, of the kernel and of the JIT, under its emulator. Each start is
# slow there, so only the random programs run on both engines.
list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
set(program ${CMAKE_CURRENT_BINARY_DIR}/emulated-mote)
file(GENERATE OUTPUT ${program} CONTENT "#!/bin/sh\nexec ${emulator} $<TARGET_FILE:mote> \"$@\"\n"
  FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)

file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} compiler/*.tc kernel/*.tc jit/*.tc)
# These two use the colours of the pack `display`.
list(FILTER cases EXCLUDE REGEX "/(operands|shadow-constants)\\.tc$")
foreach(case ${cases})
  mote_add_script_test(${case} -m run_case ${CMAKE_CURRENT_SOURCE_DIR}/${case} --jit-alone)
endforeach()
foreach(script compiler/test_differential.py jit/test_random_loops.py)
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR}/${script} DIRECTORY)
  get_filename_component(name ${script} NAME)
  mote_add_script_test(${script} -m unittest discover -s ${folder} -p ${name})
endforeach()
set_tests_properties(compiler/test_differential PROPERTIES COST 50 ENVIRONMENT_MODIFICATION MOTE_SEEDS=set:0:8)
