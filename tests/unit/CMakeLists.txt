pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Helpers and independent reference solutions that several tests share.
file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/core)
target_link_libraries(test_support PUBLIC casimir_core PkgConfig::CMOCKA)

file(GLOB test_sources CONFIGURE_DEPENDS test_*.c)
foreach(source ${test_sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/tests)
  set_tests_properties(${name} PROPERTIES LABELS unit)
endforeach()

# A process has one set of loops for its matrices.
add_test(NAME test_matrix_avx2 COMMAND test_matrix)
set_tests_properties(test_matrix_avx2 PROPERTIES LABELS unit ENVIRONMENT CASIMIR_KERNEL=avx2)

foreach(name error_bars plane_waves rates)
  add_executable(bench_${name} ../bench/${name}.c)
  target_link_libraries(bench_${name} PRIVATE test_support)
endforeach()
