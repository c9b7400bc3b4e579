file(GLOB test_sources CONFIGURE_DEPENDS test_*.c)
add_library(job_fixtures STATIC fixtures.c)
target_link_libraries(job_fixtures PUBLIC casimir_job test_support)
foreach(source ${test_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE job_fixtures)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()

add_test(NAME job_language COMMAND /usr/bin/python3 -B -m unittest -v
         WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(job_language PROPERTIES LABELS api TIMEOUT 600
                     ENVIRONMENT CASIMIR_PROGRAM=$<TARGET_FILE:casimir>)
