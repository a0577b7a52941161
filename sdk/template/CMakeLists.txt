cmake_minimum_required(VERSION 3.20)
project(@NAME@ LANGUAGES @LANGUAGE@)

find_package(mote REQUIRED)
mote_add_pack(@NAME@ SOURCES @SOURCE@)

enable_testing()
add_test(NAME check COMMAND mote::mote packs --check ${PROJECT_BINARY_DIR})
add_test(NAME program
  COMMAND mote::mote run ${PROJECT_SOURCE_DIR}/test.tc --pack-path ${PROJECT_BINARY_DIR} --virtual-time --for 2500ms)
set_tests_properties(program PROPERTIES PASS_REGULAR_EXPRESSION "^42\n1\n2\n$")

# With mote's own prefix, this makes it one of the installed packs.
install(DIRECTORY ${PROJECT_BINARY_DIR}/@NAME@ DESTINATION lib/mote/packs)
