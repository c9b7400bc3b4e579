pkg_check_modules(OPENBLAS REQUIRED IMPORTED_TARGET openblas)
pkg_check_modules(LAPACKE REQUIRED IMPORTED_TARGET lapacke)

file(GLOB_RECURSE core_sources CONFIGURE_DEPENDS *.c)
add_library(casimir_core STATIC ${core_sources})
target_include_directories(casimir_core PUBLIC ${PROJECT_SOURCE_DIR}/include
                                        PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_definitions(casimir_core PRIVATE CASIMIR_VERSION="${PROJECT_VERSION}")
target_link_libraries(casimir_core PUBLIC PkgConfig::LAPACKE PkgConfig::OPENBLAS Threads::Threads m)
