file(GLOB python_tests CONFIGURE_DEPENDS test_*.py)
set(python_path ${PROJECT_SOURCE_DIR}/deploy/python:${PROJECT_SOURCE_DIR}/tests/api)
foreach(script ${python_tests})
  get_filename_component(name ${script} NAME_WE)
  string(REPLACE test_ python_ label ${name})
  add_test(NAME ${label} COMMAND /usr/bin/python3 -B -m unittest -v ${name}
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${label} PROPERTIES LABELS python TIMEOUT 600 ENVIRONMENT
                       "CASIMIR_PROGRAM=$<TARGET_FILE:casimir>;PYTHONPATH=${python_path}")
endforeach()
