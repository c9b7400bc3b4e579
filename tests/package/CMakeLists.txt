# A sanitized library cannot be linked into the ordinary programs that this test builds.
if(CASIMIR_SANITIZE OR CASIMIR_SANITIZE_THREADS)
  return()
endif()
add_test(NAME package COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/test_package.py -v)
set(environment PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/api BUILD=${PROJECT_BINARY_DIR}
                DASHBOARD=$<BOOL:${CASIMIR_DASHBOARD}>)
set_tests_properties(package PROPERTIES LABELS package ENVIRONMENT "${environment}")
