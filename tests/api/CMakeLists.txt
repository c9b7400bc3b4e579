file(GLOB api_tests CONFIGURE_DEPENDS test_*.py)
foreach(script ${api_tests})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ api_ label ${name})
  add_test(NAME ${label} COMMAND /usr/bin/python3 -B -m unittest -v ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${label} PROPERTIES LABELS api TIMEOUT 600
                       ENVIRONMENT CASIMIR_PROGRAM=$<TARGET_FILE:casimir>)
endforeach()
