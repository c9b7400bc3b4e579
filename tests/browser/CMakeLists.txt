if(NOT CASIMIR_DASHBOARD)
  return()
endif()

# Only a run of these tests installs their package, so a plain build does not.
casimir_npm_install(packages)
add_custom_target(browser_test_packages DEPENDS ${packages})
add_test(NAME browser_packages
         COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target browser_test_packages)
set_tests_properties(browser_packages PROPERTIES LABELS browser FIXTURES_SETUP browser)

file(GLOB suites CONFIGURE_DEPENDS *.test.js)
foreach(suite IN LISTS suites)
  get_filename_component(name ${suite} NAME_WE)
  add_test(NAME browser_${name} COMMAND ${CASIMIR_NODE} ${suite})
  set_tests_properties(browser_${name} PROPERTIES LABELS browser FIXTURES_REQUIRED browser
                       TIMEOUT 600 ENVIRONMENT CASIMIR_PROGRAM=$<TARGET_FILE:casimir>)
endforeach()
