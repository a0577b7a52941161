# The build with ThreadSanitizer runs the tests of the packs that start threads, but for the lab's and the browser's.
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} plugins/test_unloading.py
  plugins/audio/test_*.py plugins/camera/test_*.py plugins/device/test_*.py plugins/display/test_*.py
  plugins/gpio/test_*.py plugins/homekit/test_*.py plugins/net/test_*.py plugins/web/test_*.py
  plugins/homekit/netns_protocol.py plugins/homekit/netns_security.py plugins/net/netns_*.py)
foreach(script ${scripts})
  get_filename_component(folder ${CMAKE_CURRENT_SOURCE_DIR}/${script} DIRECTORY)
  get_filename_component(name ${script} NAME)
  if(name MATCHES "^netns_")
    mote_add_script_test(${script} -m in_netns ${folder}/${name})
    string(REGEX REPLACE "\\.py$" "" test ${script})
    set_tests_properties(${test} PROPERTIES SKIP_RETURN_CODE 77)
  else()
    mote_add_script_test(${script} -m unittest discover -s ${folder} -p ${name})
  endif()
endforeach()
